import pytest

from sanxl import (
    solve,
)
from sanxl.report.chart_data import ChartData
from sanxl.report.charts import charts_page
from tests.projects import network1


@pytest.mark.parametrize(("bonus", "is_cost"), [(None, True), (1, False)])
def test_the_convergence_chart_says_cost_only_where_it_shows_one(bonus, is_cost):
    result = solve(network1(early_bonus=bonus), method="es", preset="paper")
    *_, chart = charts_page(result, ChartData()).charts.values()
    assert (result.history[-1].best == pytest.approx(result.search_cost)) == is_cost
    assert chart.y_title.startswith("Cost") == is_cost
