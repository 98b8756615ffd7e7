"""What every method must do."""

from dataclasses import replace

import pytest

from sanxl import Activity, Exponential, Fixed, Link, Project, solve
from sanxl.model.options import METHODS
from tests.projects import DISCOUNTINGS, network1, random_project

pytestmark = pytest.mark.parametrize("method", METHODS)

DEGENERATE = {
    "milestones only": (
        Project([Activity("a", Fixed(0)), Activity("b", Fixed(0))], [Link("a", "b")]),
        0,
    ),
    "no choice": (
        Project(
            [Activity("a", Exponential(4), min_allocation=2, max_allocation=2)], tardiness_cost=0
        ),
        8,
    ),
    "nothing costs": (Project([Activity("a", Exponential(4))], cost_rate=0, tardiness_cost=0), 0),
    "free staff": (
        Project([Activity("a", Fixed(3))], cost_rate=0, due_date=0, tardiness_cost=1),
        2,
    ),
    "no penalty": (
        Project([Activity("a", Exponential(4)), Activity("b", Fixed(2))], tardiness_cost=0),
        3,
    ),
}


@pytest.mark.parametrize("discounting", DISCOUNTINGS)
def test_plans_keep_within_limits_and_beat_the_current_one(method, discounting):
    project = random_project(
        7, kinds=["FS"], lags=(0, 2), discounting=discounting, interest_rate=0.2
    )
    activities = [
        replace(activity, min_allocation=0.6 + 0.05 * i, max_allocation=1.4 - 0.05 * i)
        for i, activity in enumerate(project.activities)
    ]
    result = solve(replace(project, activities=activities), method=method)
    for activity in activities:
        assert activity.min_allocation <= result.allocation[activity.id] <= activity.max_allocation
    assert result.saving > 0
    assert result.search_cost == pytest.approx(result.cost.total, rel=0.05)


def test_the_seed_decides_the_answer(method):
    first, again, other = (solve(network1(), method=method, seed=seed) for seed in (1, 1, 2))
    assert replace(first, seconds=0) == replace(again, seconds=0)
    assert first.cost != other.cost


def test_raising_from_progress_stops_the_search(method):
    stages = []

    def stop(stage, fraction):
        assert 0 <= fraction <= 1
        stages.append(stage)
        if stage == "Searching":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(network1(), method=method, progress=stop)
    assert stages.count("Searching") == 1
    assert "Scoring" not in stages


@pytest.mark.parametrize("case", DEGENERATE)
def test_degenerate_projects(method, case):
    project, least = DEGENERATE[case]
    assert solve(project, method=method).cost.total == pytest.approx(least, rel=2e-3)
