"""Crash tables: cost is linear in duration between the normal and the crash point."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from sanxl import Activity, InputError, Project, Uniform, evaluate, read, solve
from sanxl.model.options import METHODS
from sanxl.simulation.simulator import Simulator
from tests import oracle
from tests.projects import (
    DISCOUNTINGS,
    exponential_work,
    fixed_work,
    random_project,
    with_crash_points,
)
from tests.support import row_starting, sanxl, sanxl_json, workbook

HEADER = ["Activity", "Predecessors", "Normal time", "Crash time", "Normal cost", "Crash cost"]
TEXTBOOK = [
    ["A", None, 4, 4, 1000, 1000],
    ["B", "A", 6, 3, 3000, 5100],
    ["C", "A", 3, 2, 600, 700],
    ["D", "B,C", 2, 2, 500, 500],
]
CERTAIN = [
    [],
    ["Default optimistic", 1],
    ["Default pessimistic", 1],
    ["Time unit", "days"],
    ["Due date", 10],
    ["Tardiness cost", 900],
]


def by_linear_programme(project):
    """The variables are the durations, the starts and the lateness."""
    n, terms = len(project.ids), project.terms
    duration, start, late = np.split(np.eye(2 * n + 1), [n, 2 * n])
    rows, floors = oracle.link_constraints(project, start, duration, late)
    points = [
        (a.planned_duration, a.crash_time, a.cost_rate * a.planned_duration, a.crash_cost)
        for a in project.activities
    ]
    slopes = [
        (extra - cost) / (normal - crash) if crash < normal else 0
        for normal, crash, cost, extra in points
    ]
    found = optimize.linprog(
        [*(-slope for slope in slopes), *[0] * n, terms.tardiness_cost],
        -np.array(rows),
        -np.array(floors),
        bounds=[(crash, normal) for normal, crash, _, _ in points] + [(0, None)] * (n + 1),
    )
    return found.fun + sum(
        cost + slope * normal for slope, (normal, _, cost, _) in zip(slopes, points, strict=True)
    )


@pytest.mark.parametrize("seed", range(24))
def test_fixed_work_matches_a_linear_programme(seed):
    project = with_crash_points(random_project(seed, 4 + 2 * seed, work=fixed_work), seed)
    due_date = project.planned_length * (0.5, 0.8)[seed % 2]
    project = replace(project, due_date=due_date, tardiness_cost=(3, 12, 500)[seed % 3])
    result, least = solve(project), by_linear_programme(project)
    assert result.cost.total == pytest.approx(least, rel=1e-3)
    assert 0.99 * least <= result.lower_bound <= least * (1 + 1e-7)


@pytest.mark.parametrize("discounting", DISCOUNTINGS)
def test_cost_and_gradient_match_the_oracle_for_plans_and_curves(discounting):
    terms = {"discounting": discounting, "interest_rate": 0.3, "periods_per_year": 12}
    project = with_crash_points(
        random_project(3, 6, ["FS", "SS"], exponential_work, (0, 2), **terms)
    )
    simulator = Simulator(project)
    scenarios, span = simulator.sampler.for_tuning(200), np.log(simulator.highest)
    work = oracle.work_in(simulator, scenarios)

    def cost(offsets, steepness):
        rules = {
            activity: lambda t, s=s, o=o: np.exp(s / (1 + np.exp(-o - steepness * t)))
            for activity, s, o in zip(project.order, span, offsets, strict=True)
        }
        return oracle.simulate(project, rules, work)["total"].mean()

    for steepness in (0, 0.05):
        plan = simulator.fixed_plans(np.exp(span / 2))
        if steepness:
            plan = plan._replace(curves=np.array([[0, s, 0, steepness] for s in (*span, 0)]))
        outcome = simulator.run(plan, scenarios, gradient=True)
        assert outcome.total[0] == pytest.approx(cost(0 * span, steepness))
        slopes = [
            (cost(step, steepness) - cost(-step, steepness)) / 2e-6 for step in 1e-6 * np.eye(6)
        ]
        found = outcome.gradient[0] * (span > 0 if steepness else span / 4)
        assert found == pytest.approx(slopes, rel=1e-4, abs=1e-5)


def test_the_cost_scales_with_the_work_that_is_needed():
    activity = Activity(
        "a", Uniform(6, 18), duration=10, cost_rate=100, crash_time=5, crash_cost=2000
    )
    result = evaluate(Project([activity], tardiness_cost=0), [1.25])
    assert (result.finish.mean, result.cost.total) == pytest.approx((1.2 * 8, 1.2 * 1400), rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_shortens_only_what_can_be_and_says_so(method):
    result = sanxl_json(
        "solve", workbook([HEADER, *TEXTBOOK, *CERTAIN]), "--method", method, "--in-place"
    )
    assert result["cost"]["total"] == pytest.approx(5100 + 1400, rel=2e-3)
    assert [result["allocation"][name] for name in "AD"] == [1, 1]
    if method == "auto":
        assert [row_starting("plan.xlsx", "Plan", name)[-1] for name in "ABC"] == [
            "cannot be shortened",
            "shorten by 2 days, for 1,400",
            "keep the normal time",
        ]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            ["Duration", "Min_Duration", "Normal_Cost_per_day", "Crash_Cost_per_day"],
            [6, 3, 500, 1700],
        ),
        (["Normal time", "Crash time", "Normal cost", "Crash cost per day"], [6, 3, 3000, 700]),
        (["Normal duration", "Maximum reduction", "Cost", "Cost slope"], [6, 3, 3000, 700]),
        (
            ["Normal time", "Crash time", "Normal cost", "Crash cost", "Crash cost/day"],
            [6, 3, 3000, 5100, 700],
        ),
        (
            ["Time (weeks)", "Crash time (weeks)", "Cost per day", "Cost per day saved"],
            [6, 3, 100, 140],
        ),
    ],
    ids=lambda value: value[-1],
)
def test_other_forms_of_the_same_table(header, row):
    sanxl("new", "new.xlsx", "--from", workbook([["ID", *header], ["B", *row]]))
    for path in ("plan.xlsx", "new.xlsx"):
        (activity,) = read(path).activities
        assert (activity.cost_rate, activity.crash_time, activity.crash_cost) == pytest.approx(
            (500, 3, 5100)
        )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([6, 7, 10, 20], "D2.*above the normal time"),
        ([6, 0, 10, 20], "D2.*Enter a time above 0"),
        ([6, 3, 10, 4], "F2.*below the normal cost"),
        ([6, 3, None, 4], "F2.*no normal cost"),
    ],
)
def test_a_crash_point_that_makes_no_sense_is_refused_by_cell(row, words):
    with pytest.raises(InputError, match=words):
        read(workbook([HEADER, ["A", None, *row]]))


def test_a_row_without_a_crash_time_keeps_its_duration():
    project = read(workbook([HEADER, *TEXTBOOK[:2], ["C", "A", 3, None, 600]]))
    assert [(a.min_allocation, a.max_allocation) for a in project.activities] == [
        (1, 1),
        (1, 2),
        (1, 1),
    ]
