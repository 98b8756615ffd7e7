import math
from dataclasses import replace

import numpy as np
import pytest

from sanxl import Activity, Exponential, Project, evaluate, solve
from sanxl.simulation.threads import Threads
from tests.projects import network1, random_project


def one_exponential(due_date=12, tardiness_cost=3):
    return Project(
        [Activity("a", Exponential(10))], due_date=due_date, tardiness_cost=tardiness_cost
    )


def test_every_figure_matches_the_closed_form():
    result = evaluate(one_exponential(), [1.25])
    assert result.cost.resource == pytest.approx(12.5, rel=1e-4)
    assert result.cost.tardiness == pytest.approx(3 * 8 * math.exp(-1.5), rel=3e-4)
    assert result.on_time_probability == pytest.approx(1 - math.exp(-1.5), abs=1e-4)
    finish = result.finish
    expected = [8, *(-8 * math.log(1 - p) for p in (0.5, 0.8, 0.95))]
    assert [finish.mean, finish.p50, finish.p80, finish.p95] == pytest.approx(expected, rel=3e-4)


def test_standard_errors_are_honest():
    runs = [
        evaluate(network1(), [0.964, 1.072, 1.081], seed=seed, scenarios=2048)
        for seed in range(150)
    ]
    costs = [(run.cost.total - 44.6317) / run.cost.standard_error for run in runs]
    savings = [(run.saving - (44.8248 - 44.6317)) / run.saving_standard_error for run in runs]
    for scores in (costs, savings):
        assert 0.8 < np.std(scores) < 1.4
        assert abs(np.mean(scores)) < 0.45


def test_a_noisy_cost_gets_more_scenarios():
    calm, noisy = evaluate(one_exponential()), evaluate(one_exponential(60, 1e3))
    assert noisy.plan.scenarios > calm.plan.scenarios
    assert noisy.cost.standard_error < 0.001 * noisy.cost.total
    assert noisy.cost.total == pytest.approx(10 + 1e4 * math.exp(-6), rel=0.003)


@pytest.mark.parametrize("count", [2, 100, 1000, 300_001])
def test_the_number_of_scenarios_can_be_set(count):
    result = evaluate(network1(), scenarios=count)
    assert result.plan.scenarios == count
    assert any("standard error" in warning for warning in result.warnings) == (count <= 1000)


def test_solve_and_evaluate_agree_to_the_last_digit():
    project = random_project(5)
    solved = solve(project)
    assert evaluate(project, solved.allocation).cost == solved.cost
    assert evaluate(project).cost == solved.baseline_cost
    assert solved.search_cost != solved.cost.total


def test_the_number_of_threads_changes_nothing(monkeypatch):
    project, results = random_project(2, 60), []
    for threads in (1, 2, 5):
        monkeypatch.setattr(Threads, "count", threads)
        results.append(replace(solve(project), seconds=0))
    assert results[0] == results[1] == results[2]


def test_the_order_of_rows_changes_nothing():
    project = random_project(4, 15)
    mirrored = replace(project, activities=project.activities[::-1], links=project.links[::-1])
    assert solve(mirrored).plan == solve(project).plan
    assert list(solve(mirrored).allocation) == list(mirrored.ids)
