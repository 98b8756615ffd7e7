import math
from dataclasses import replace

import numpy as np
import pytest

from sanxl import (
    evaluate,
    read,
    solve,
)
from tests import oracle
from tests.projects import exponential_scenarios, lone_activity
from tests.support import data_files


def test_a_confidence_target_is_met_with_the_least_staff():
    result = solve(lone_activity(), confidence=0.8)
    assert 0.8 <= 1 - math.exp(-result.allocation["a"]) <= 0.81
    assert result.on_time_probability >= 0.8
    assert result.lower_bound is None


def test_a_target_out_of_reach_gives_the_best_chance_and_the_date_that_would_do():
    result = solve(lone_activity(), confidence=0.99)
    warning = next(warning for warning in result.warnings if "99%" in warning)
    assert f"{1 - math.exp(-3):.0%}" in warning.replace(".0%", "%")
    assert f"{10 / 3 * math.log(100):.0f}" in warning


@pytest.mark.parametrize("path", data_files("psplib/j[36]0*.sm"))
def test_a_target_holds_on_independent_scenarios(path):
    project = read(path)
    fastest = evaluate(project, [a.max_allocation for a in project.activities])
    project = replace(project, due_date=1.1 * fastest.finish.p80, tardiness_cost=1)
    assert solve(project).on_time_probability < 0.75
    allocation = solve(project, confidence=0.8).allocation
    finish = oracle.simulate(project, allocation, exponential_scenarios(project, 100_000))["finish"]
    assert np.mean(finish <= project.due_date) == pytest.approx(0.8, abs=0.01)
