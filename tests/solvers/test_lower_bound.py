from dataclasses import replace

import numpy as np
import pytest

from sanxl import (
    Risk,
    evaluate,
    solve,
)
from tests.projects import network1, random_project, with_every_cost


@pytest.mark.parametrize("terms", [{"early_bonus": 9}, {"cost_exponent": 0.5}], ids=str)
def test_there_is_no_bound_where_the_cost_is_not_convex(terms):
    assert solve(network1(**terms)).lower_bound is None


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_and_is_tight_with_every_cost(seed):
    project = with_every_cost(random_project(seed, tardiness_cost=4))
    project = replace(project, risks=[Risk("r", 0.3, cost=20)])
    result = solve(project)
    assert 0.995 * result.cost.total <= result.lower_bound <= result.cost.total
    others = np.random.default_rng(seed).uniform(-0.05, 0.05, (5, 8)) + list(
        result.allocation.values()
    )
    assert all(evaluate(project, x).cost.total >= result.lower_bound for x in others.clip(0.5, 1.5))
