"""Costs and uncertainty beyond the paper's model, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from sanxl import (
    Activity,
    Exponential,
    Fixed,
    Link,
    Lognormal,
    Pert,
    Project,
    Risk,
    Uniform,
    evaluate,
    read,
    solve,
)
from sanxl.report.chart_data import ChartData
from sanxl.report.charts import charts_page
from sanxl.simulation.simulator import Simulator
from tests import oracle
from tests.projects import network1, random_project, with_every_cost
from tests.support import workbook


def one_activity(work=None, **terms):
    terms = {"due_date": 100, "tardiness_cost": 0} | terms
    return Project(
        [Activity("a", work or Fixed(10), min_allocation=0.1, max_allocation=9)], **terms
    )


def test_overhead_and_exponents_set_the_best_staffing():
    # 10 (x^0.7 + 2 x^-0.8) is least where x^1.5 = 16/7.
    result = solve(one_activity(cost_exponent=1.5, duration_exponent=0.8, overhead=2))
    best = (16 / 7) ** (2 / 3)
    assert result.allocation["a"] == pytest.approx(best, rel=1e-3)
    assert result.cost.total == pytest.approx(10 * (best**0.7 + 2 * best**-0.8), rel=1e-6)
    assert result.lower_bound == pytest.approx(result.cost.total, rel=1e-4)


def test_the_bonus_is_paid_for_each_period_early():
    project = one_activity(Exponential(10), due_date=10, tardiness_cost=5, early_bonus=3)
    cost = evaluate(project).cost
    assert cost.bonus == pytest.approx(3 * 10 / math.e, rel=1e-3)
    assert cost.total == pytest.approx(10 + (5 - 3) * 10 / math.e, rel=1e-3)


def test_a_payment_stops_discounting_from_rewarding_delay():
    money = {"discounting": "discrete2", "interest_rate": 0.1, "periods_per_year": 1}
    assert solve(one_activity(**money)).allocation["a"] == 0.1
    result = solve(one_activity(payment=100, **money))
    x = np.linspace(0.1, 9, 100_000)
    values = (100 - 10 * x) * 1.1 ** (-10 / x)
    assert result.net_present_value == pytest.approx(values.max(), rel=1e-5)


@pytest.mark.parametrize(
    "terms", [{"early_bonus": 9}, {"cost_exponent": 0.5}, {"discounting": "continuous"}], ids=str
)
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


@pytest.mark.parametrize("correlation", [0.2, 0.6, 0.95])
def test_a_group_has_its_rank_correlation_and_keeps_its_distributions(correlation):
    works = {"a": Exponential(4), "b": Pert(1, 2, 9), "c": Lognormal(5, 2), "d": Uniform(1, 3)}
    activities = [Activity(i, work, group="" if i == "d" else "rain") for i, work in works.items()]
    simulator = Simulator(Project(activities, correlation=correlation))
    drawn = oracle.work_in(simulator, simulator.sampler.for_tuning(2**15))
    expected = np.eye(4)
    expected[:3, :3] = correlation + (1 - correlation) * np.eye(3)
    assert stats.spearmanr([drawn[i] for i in works], axis=1)[0] == pytest.approx(
        expected, abs=0.005
    )
    assert stats.kstest(drawn["a"], stats.expon(scale=4).cdf).statistic < 0.005
    assert stats.kstest(drawn["b"], stats.beta(1.5, 4.5, 1, 8).cdf).statistic < 0.005


def test_a_risk_hits_all_its_activities_together():
    project = Project(
        [Activity("a", Fixed(4)), Activity("b", Fixed(6))],
        [Link("a", "b")],
        risks=[Risk("flood", 0.3, activities=["a", "b"], work=2, cost=50)],
        due_date=13,
        tardiness_cost=7,
    )
    result = evaluate(project)
    assert result.on_time_probability == pytest.approx(0.7, abs=1e-3)
    parts = result.cost.resource, result.cost.risks, result.cost.tardiness
    assert parts == pytest.approx((10 + 0.3 * 4, 0.3 * 50, 0.3 * 7), rel=1e-3)


def test_a_workbook_gives_every_cost_and_risk():
    rows = [
        ["ID", "Predecessors", "Duration", "Distribution", "Cost", "Fixed cost", "Cost exponent"],
        ["A", None, 4, "fixed", 80, 5, 1],
        ["B", "A", 6, "fixed", 60],
        [],
        ["Due date", 12],
        ["Overhead", 3],
        ["Early bonus", 2],
    ]
    risks = [["Risk ID", "Probability", "Activities hit", "Cost impact"], ["R", 0.5, "B", 8]]
    result = evaluate(read(workbook(rows, Risks=risks)), {"A": 1, "B": 1.5})
    # A's cost includes its fixed cost. B takes 4 periods at 10 × 1.5² each, so the whole takes 8.
    assert result.cost.total == pytest.approx(80 + 90 + 3 * 8 - 2 * 4 + 4, rel=1e-4)


def test_a_register_under_the_table_is_read_without_a_warning():
    rows = [["ID", "Predecessors", "Duration", "Allocation step"], ["A", None, 4, 0.25], []]
    project = read(workbook([*rows, ["Risk ID", "Probability", "Cost impact"], ["R", 0.5, 8]]))
    assert (project.risks[0].cost, project.activities[0].step, project.warnings) == (8, 0.25, ())


@pytest.mark.parametrize(("bonus", "is_cost"), [(None, True), (1, False)])
def test_the_convergence_chart_says_cost_only_where_it_shows_one(bonus, is_cost):
    result = solve(network1(early_bonus=bonus), method="es", preset="paper")
    *_, chart = charts_page(result, ChartData()).charts.values()
    assert (result.history[-1].best == pytest.approx(result.search_cost)) == is_cost
    assert chart.y_title.startswith("Cost") == is_cost
