"""The finish-time S-curve, the allocation chart and the Gantt chart."""

import math

from sanxl.model.activity import Activity
from sanxl.model.project import Project
from sanxl.report import sentences
from sanxl.report.chart_data import ChartData
from sanxl.report.page import BLUE, GREY, RED, ROW_PIXELS, Cell, Chart, Page, Series
from sanxl.results.result import Result
from sanxl.wording import amount

CHARTS = "Charts"
_MOST_BARS = 60
_MOST_POINTS = 200
_USUALLY = 0.5


def s_curve(result: Result, data: ChartData, width: int) -> Chart:
    scores = {"Current plan": result.baseline, sentences.plan_name(result): result.plan}
    ends = [score.finish_by(share) for score in scores.values() for share in (0.001, 0.99)]
    due_date, title = result.project.terms.due_date, "Chance of finishing by each time"
    shows_due_date = due_date <= 3 * max(ends)
    # The due date comes twice, as the foot and the head of an upright line.
    due = [due_date] * 2 * shows_due_date
    low, high = round_range(min(ends + due), max(ends + due))
    first, last = round_range(min(ends), max(ends))
    times = sorted(
        [*{low, high, *(first + (last - first) * n / 120 for n in range(121))} - {due_date}, *due]
    )
    table: dict[str, list[Cell]] = {
        name: [score.chance_by(time) for time in times] for name, score in scores.items()
    }
    series = list(map(Series, table, (GREY, BLUE)))
    if shows_due_date:
        heights = iter((0.0, 1.0))
        series.append(Series(f"Due date ({amount(due_date)})", RED, dashed=True))
        table[series[-1].name] = [next(heights) if time == due_date else None for time in times]
    else:
        title += f" (the due date, {amount(due_date)}, is much later)"
    return Chart(
        kind="lines",
        title=title,
        x_title=time_axis(result.project),
        y_title="Chance",
        source=data.add({"Time": times, **table}),
        series=series,
        width=width,
        height=300,
        x_range=(low, high),
        y_range=(0, 1),
        y_format="0%",
    )


def charts_page(result: Result, data: ChartData) -> Page:
    page = Page(CHARTS, "Schedule and staffing", [100, 100], landscape=True, one_page=True)
    width = page.pixels_wide // 2 - 8
    page.charts[page.next_row, 1] = _gantt(result, data, width)
    if any(not activity.is_milestone for activity in result.project.activities):
        page.charts[page.next_row, 2] = _allocations(result, data, width)
    if len(result.history) > 1:
        page.next_row += 1 + max(chart.height for chart in page.charts.values()) // ROW_PIXELS
        page.add_chart(_convergence(result, data, width))
    return page


def round_range(low: float, high: float) -> tuple[float, float]:
    """Round axis limits around the values. Excel's own start at 0 and squash a narrow curve.

    >>> round_range(612, 788), round_range(0.4, 61)
    ((600, 800), (0, 70))
    """
    rough = (high - low or abs(high) or 1) / 8
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * size for size in (1, 2, 5, 10) if unit * size >= rough)
    first = math.floor(low / step)
    return first * step, max(first + 1, math.ceil(high / step)) * step


def label(activity: Activity) -> str:
    return shortened(f"{activity.id} {activity.name}")


def shortened(text: str) -> str:
    return text.strip() if len(text) <= 40 else text[:39] + "…"


def _gantt(result: Result, data: ChartData, width: int) -> Chart:
    scores, activities = result.plan.activities, result.project.activities
    ranked = sorted(activities, key=lambda a: (-scores[a.id].criticality, -scores[a.id].duration))
    shown = sorted(ranked[:_MOST_BARS], key=lambda a: (scores[a.id].start, scores[a.id].finish))
    bars = [scores[activity.id] for activity in shown]
    table = {
        "Expected start": [bar.start for bar in bars],
        "Critical at least half the time": [b.duration * (b.criticality >= _USUALLY) for b in bars],
        "Critical less often": [b.duration * (b.criticality < _USUALLY) for b in bars],
    }
    source = data.add(
        {"Activity": [("◆ " if a.is_milestone else "") + label(a) for a in shown], **table}
    )
    return Chart(
        kind="stacked bars",
        title="Expected schedule" + _selection(len(shown), len(activities), "most critical"),
        x_title="",
        y_title=time_axis(result.project),
        source=source,
        series=list(map(Series, table, (None, RED, BLUE))),
        width=width,
        height=170 + 20 * len(shown),
        y_range=round_range(0, max(bar.finish for bar in bars)),
    )


def _allocations(result: Result, data: ChartData, width: int) -> Chart:
    scores = result.plan.activities
    working = [activity for activity in result.project.activities if not activity.is_milestone]
    most_expensive = {a.id for a in sorted(working, key=lambda a: -scores[a.id].cost)[:_MOST_BARS]}
    shown = [activity for activity in working if activity.id in most_expensive]
    table = {
        "Current plan": [activity.current_allocation for activity in shown],
        sentences.plan_name(result) + (", on average" if result.adapts else ""): [
            scores[activity.id].allocation for activity in shown
        ],
    }
    source = data.add({"Activity": [label(activity) for activity in shown], **table})
    return Chart(
        kind="bars",
        title="Allocations" + _selection(len(shown), len(working), "most expensive"),
        x_title="",
        y_title="Allocation (1 is normal staffing)",
        source=source,
        series=list(map(Series, table, (GREY, BLUE))),
        width=width,
        height=170 + 20 * len(shown),
        y_range=round_range(0, max(max(values) for values in table.values())),
    )


def _convergence(result: Result, data: ChartData, width: int) -> Chart:
    last = len(result.history) - 1
    shown = sorted({*range(0, last, 1 + last // _MOST_POINTS), last})
    table = {
        "Median of the population": [result.history[step].median for step in shown],
        "Best so far": [result.history[step].best for step in shown],
    }
    source = data.add({"Iteration": shown, **table})
    costs = [cost for values in table.values() for cost in values]
    # With these, a search minimises a shifted figure that is not the cost.
    is_shifted = result.project.early_bonus or result.project.payment
    return Chart(
        kind="lines",
        title="Convergence of the search",
        x_title="Iteration",
        y_title="Search score (lower is better)" if is_shifted else "Cost on its own scenarios",
        source=source,
        series=list(map(Series, table, (GREY, BLUE))),
        width=width,
        height=320,
        x_range=round_range(0, last),
        y_range=round_range(min(costs), max(costs)),
    )


def _selection(shown: int, total: int, which: str) -> str:
    return f": the {shown} {which} of {total:,} activities" if shown < total else ""


def time_axis(project: Project) -> str:
    return f"{sentences.periods(project).capitalize()} from the start"
