"""All the sheets that a result is written to."""

from collections.abc import Collection
from functools import partial

from sanxl.report.blocks import Page
from sanxl.report.chart_data import ChartData
from sanxl.report.charts import charts_page, s_curve
from sanxl.report.plan import plan_page
from sanxl.report.playbook import PLAYBOOK, playbook_page, unused_playbook
from sanxl.report.summary import summary_page
from sanxl.result import Result


def result_pages(result: Result, existing: Collection[str] = ()) -> list[Page]:
    """`existing` names the pages that earlier runs left, none of which may be left out of date."""
    data = ChartData()
    pages = [summary_page(result, partial(s_curve, result, data))]
    if result.policy:
        pages.append(playbook_page(result, result.policy))
    elif PLAYBOOK in existing:
        pages.append(unused_playbook())
    return [*pages, plan_page(result), charts_page(result, data), data.page]
