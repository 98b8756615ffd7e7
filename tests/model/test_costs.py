"""Costs and uncertainty beyond the paper's model, against closed forms."""

import math

import numpy as np
import pytest

from sanxl import (
    Activity,
    Exponential,
    Fixed,
    Project,
    evaluate,
    read,
    solve,
)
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
