from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sanxl import (
    frontier,
)
from tests.projects import lone_activity
from tests.support import NETWORK1, cells, sanxl, sanxl_json, workbook


def test_the_frontier_follows_the_closed_form():
    traced = frontier(replace(lone_activity(), tardiness_cost=2))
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


def test_a_frontiers_dates_give_what_solving_for_them_does():
    path = workbook([*NETWORK1, ["Start date", date(2027, 1, 4)], ["Time unit", "working days"]])
    sanxl("frontier", path, "-o", "out.xlsx")
    dated = [row for row in cells("out.xlsx", "Frontier") if isinstance(row[4], date)]
    assert len(dated) > 5
    for _, cost, _, _, day, *_ in dated[::3]:
        solved = sanxl_json("solve", path, "--due-date", day.date())
        assert cost == pytest.approx(solved["cost"]["total"], rel=1e-3)
