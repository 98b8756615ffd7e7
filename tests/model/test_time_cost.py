from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from sanxl import Fixed, TimeCostCurve, evaluate
from tests.projects import any_project


@given(any_project)
def test_the_kernel_follows_the_curve_and_the_discounting(project):
    fixed = [replace(a, work=Fixed(a.work.mean), fixed_cost=0) for a in project.activities]
    project = replace(project, activities=fixed)
    allocation = np.linspace(0.6, 1.4, len(fixed))
    scores = evaluate(project, allocation).plan.activities.values()
    for activity, curve, staff, score in zip(
        fixed, project.terms.curves, allocation, scores, strict=True
    ):
        duration = curve.duration(activity.work.mean, staff)
        cost = project.terms.discounting.present_value(curve.spending(staff), score.start, duration)
        assert (score.duration, score.cost) == pytest.approx((duration, cost))


@pytest.mark.parametrize("price", [0, 1, 6, 90])
def test_the_least_cost_of_work_and_time_equals_a_grid_search(price):
    curve, one = TimeCostCurve(3.0, 1.6, 0.8), np.ones(1)
    staff = np.linspace(0.5, 2, 100_001)
    totals = 3 * 10 * staff**0.8 + price * 10 * staff**-0.8
    slope = 0.8 * (30 - price * 10) * one
    assert curve.least_cost(30 * one, 10 * one, one, slope, 0.5 * one, 2 * one) == pytest.approx(
        [totals.min()]
    )
