"""The plan: a row for each activity."""

from dataclasses import replace

from sanxl.report import sentences
from sanxl.report.blocks import PALE_BLUE, SHARE, STAFF, TEXT, Cell, Page, figure_like
from sanxl.result import Result

PLAN = "Plan"
_WIDEST_TEXT = 60


def plan_page(result: Result) -> Page:
    activities, plan = result.project.activities, result.plan
    rows: list[list[Cell]] = []
    for activity in activities:
        score = plan.activities[activity.id]
        staff = (
            [None] * 2 if activity.is_milestone else [activity.current_allocation, score.allocation]
        )
        times = [score.start, score.duration, score.finish]
        rows.append([activity.id, activity.name, *staff, *times, score.cost, score.criticality])

    widths = [text_width([a.id for a in activities]), text_width([a.name for a in activities], 16)]
    page = Page(PLAN, "The plan, activity by activity", [*widths, 11, 11, 10, 10, 10, 16, 11])
    page.add_prose(
        "Allocation 1 is normal staffing, and 1.5 is half as much again. Times are averages, in "
        f"{sentences.periods(result.project)} from the start. An activity is critical when any "
        "delay to it would delay the project."
    )
    chosen = (
        "Average allocation"
        if result.adapts
        else sentences.plan_name(result).replace("plan", "allocation")
    )
    page.add_header(
        ["ID", "Name", "Current allocation", chosen, "Expected start", "Expected duration",
         "Expected finish", "Expected PV cost", "How often critical"],
        text_columns=2,
    )  # fmt: skip
    page.frozen_rows = page.next_row - 1
    time, money = figure_like(plan.finish.mean), figure_like(plan.cost.total / 10)
    text = replace(TEXT, wrap=max(widths) == _WIDEST_TEXT)
    page.add(
        rows,
        [
            text,
            text,
            STAFF,
            replace(STAFF, bold=True, fill=PALE_BLUE),
            time,
            time,
            time,
            money,
            SHARE,
        ],
    )
    totals = {
        "Resources": plan.cost.resource,
        "Tardiness": plan.cost.tardiness,
        "Total": plan.cost.total,
    }
    page.add(
        [[None, label, *[None] * 5, cost] for label, cost in totals.items()],
        [*[replace(TEXT, bold=True)] * 7, replace(money, bold=True)],
    )
    return page


def text_width(texts: list[str], least: int = 6) -> int:
    return min(_WIDEST_TEXT, max([least, *(round(1.05 * len(text)) + 2 for text in texts)]))
