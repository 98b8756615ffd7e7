"""Confidence targets, whole steps, the frontier and the risk analysis."""

import itertools
import math
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sanxl import (
    Activity,
    Exponential,
    Fixed,
    Link,
    Project,
    Risk,
    Uniform,
    evaluate,
    frontier,
    read,
    solve,
)
from sanxl.solvers import whole_steps
from tests import oracle
from tests.projects import exponential_work, random_project
from tests.support import NETWORK1, cells, data_files, sanxl, sanxl_json, workbook


def lone(**terms):
    activity = Activity("a", Exponential(10), max_allocation=3)
    return Project([activity], due_date=10, tardiness_cost=0.5, **terms)


def exponential_scenarios(project, count):
    generator = np.random.default_rng(7)
    return {a.id: generator.exponential(a.work.mean, count) for a in project.activities}


def test_a_confidence_target_is_met_with_the_least_staff():
    result = solve(lone(), confidence=0.8)
    assert 0.8 <= 1 - math.exp(-result.allocation["a"]) <= 0.81
    assert result.on_time_probability >= 0.8
    assert result.lower_bound is None


def test_a_target_out_of_reach_gives_the_best_chance_and_the_date_that_would_do():
    result = solve(lone(), confidence=0.99)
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


def test_the_frontier_follows_the_closed_form():
    traced = frontier(replace(lone(), tardiness_cost=2))
    x = np.linspace(0.5, 3, 10_000)
    assert len(traced.by_due_date) > 5
    for point in traced.by_due_date:
        least = np.min(10 * x + 2 * 10 / x * np.exp(-point.due_date * x / 10))
        assert point.score.cost.total == pytest.approx(least, rel=2e-3)
    assert [point.confidence for point in traced.by_confidence] == [None, 0.7, 0.8, 0.9, 0.95]
    for point in traced.by_confidence[1:]:
        assert (
            point.confidence - 0.002 <= point.score.on_time_probability <= point.confidence + 0.01
        )


def test_the_risk_analysis_follows_the_closed_form():
    project = Project(
        [Activity("a", Uniform(0, 10), cost_rate=2, crew=2), Activity("b", Fixed(5), crew=4)],
        [Link("a", "b")],
        risks=[Risk("r", 0.25, cost=40)],
        due_date=10,
        tardiness_cost=0,
        budget=20,
    )
    analysis = evaluate(project).analysis  # the cost is 2 U + 5, and 40 more a quarter of the time
    assert analysis.within_budget_probability == pytest.approx(0.75 * 0.75, abs=0.002)
    assert analysis.joint_probability == pytest.approx(0.75 * 0.5, abs=0.002)
    expected = {"p50": 5 + 20 * 2 / 3, "p80": 49, "p95": 61}
    assert analysis.to_dict()["cost"] == pytest.approx(expected, rel=0.005)
    risk, work = analysis.drivers
    assert (risk.id, risk.cost_low, risk.cost_high) == pytest.approx(("r", -10, 30), abs=0.05)
    assert (work.cost_high, work.finish_low) == pytest.approx((8, -4), abs=0.05)
    lengths = np.diff([0, *(stretch.end for stretch in analysis.over_time)])
    assert lengths @ [s.spending for s in analysis.over_time] == pytest.approx(25, rel=1e-3)
    assert lengths @ [s.staffing for s in analysis.over_time] == pytest.approx(
        2 * 5 + 4 * 5, rel=1e-3
    )


def test_a_frontiers_dates_give_what_solving_for_them_does():
    path = workbook([*NETWORK1, ["Start date", date(2027, 1, 4)], ["Time unit", "working days"]])
    sanxl("frontier", path, "-o", "out.xlsx")
    dated = [row for row in cells("out.xlsx", "Frontier") if isinstance(row[4], date)]
    assert len(dated) > 5
    for _, cost, _, _, day, *_ in dated[::3]:
        solved = sanxl_json("solve", path, "--due-date", day.date())
        assert cost == pytest.approx(solved["cost"]["total"], rel=1e-3)


@pytest.mark.parametrize("command", [["solve"], ["frontier"], ["compare", "--runs", 1]], ids=str)
def test_with_a_payment_every_report_leads_with_net_present_value(command):
    path = workbook([*NETWORK1, ["Payment on completion", 900], ["Interest rate", 0.2]])
    printed = sanxl(*command, path).stdout.lower()
    assert "net present value" in re.split("true cost|pv cost|present-value cost", printed)[0]
