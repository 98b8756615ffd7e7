"""All the sheets that a result is written to."""

from functools import partial

from sanxl.report.blocks import Page
from sanxl.report.chart_data import ChartData
from sanxl.report.charts import charts_page, s_curve
from sanxl.report.plan import plan_page
from sanxl.report.summary import summary_page
from sanxl.result import Result


def result_pages(result: Result) -> list[Page]:
    data = ChartData()
    summary = summary_page(result, partial(s_curve, result, data))
    return [summary, plan_page(result), charts_page(result, data), data.page]
