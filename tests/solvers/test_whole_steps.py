import itertools
from dataclasses import replace

import pytest

from sanxl import (
    Activity,
    Fixed,
    Project,
    solve,
)
from sanxl.solvers import whole_steps
from tests import oracle
from tests.projects import exponential_scenarios, exponential_work, random_project


@pytest.mark.parametrize("enumerated", [0, 2000], ids=["searched", "enumerated"])
@pytest.mark.parametrize("seed", range(6))
def test_whole_steps_equal_brute_force(seed, enumerated, monkeypatch):
    monkeypatch.setattr(whole_steps, "_MOST_ENUMERATED", enumerated)
    project = random_project(seed, 5, work=exponential_work, tardiness_cost=6)
    project = replace(project, activities=[replace(a, crew=2) for a in project.activities])
    work = exponential_scenarios(project, 50_000)
    costs = {
        plan: oracle.simulate(project, dict(zip(project.ids, plan, strict=True)), work)[
            "total"
        ].mean()
        for plan in itertools.product([0.5, 1.0, 1.5], repeat=5)
    }
    result = solve(project)
    # The margin is the brute force's own sampling error.
    assert costs[tuple(result.allocation.values())] <= 1.001 * min(costs.values())
    assert result.to_dict()["beside"]["continuous"]["cost"]["total"] <= result.cost.total


def test_whole_steps_are_searched_and_not_just_rounded():
    project = Project([Activity("a", Fixed(11), crew=2)], due_date=10, tardiness_cost=50)
    assert solve(project).allocation == {"a": 1.5}  # 1.1 is nearer to 1
