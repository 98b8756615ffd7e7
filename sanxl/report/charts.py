"""The finish-time S-curve, the allocation chart and the Gantt chart."""

import math

from sanxl.model.activity import Activity
from sanxl.report import sentences
from sanxl.report.blocks import BLUE, GREY, RED, ROW_PIXELS, Chart, Page, Series
from sanxl.report.chart_data import ChartData
from sanxl.result import Result
from sanxl.wording import amount

CHARTS = "Charts"
_MOST_BARS = 60
_MOST_POINTS = 200
_CURVE = (0.001, 0.005, *(step / 100 for step in range(1, 100)))
_USUALLY = 0.5


def s_curve(result: Result, data: ChartData, width: int) -> Chart:
    scores = {"Current plan": result.baseline, sentences.plan_name(result): result.plan}
    curves = {name: [score.finish_by(p) for p in _CURVE] for name, score in scores.items()}
    chances, *finishes = data.add({"Chance of having finished": _CURVE, **curves})
    series = [
        Series(name, finish, chances, colour)
        for name, finish, colour in zip(curves, finishes, (GREY, BLUE), strict=True)
    ]
    times = [time for curve in curves.values() for time in curve]
    due_date, title = result.project.terms.due_date, "Chance of finishing by each time"
    if due_date <= 3 * max(times):
        x, y = data.add({"Due date": [due_date] * 2, "Due date line": [0.0, 1.0]})
        series.append(Series(f"Due date ({amount(due_date)})", x, y, RED, dashed=True))
        times.append(due_date)
    else:
        title += f" (the due date, {amount(due_date)}, is far beyond)"
    return Chart(
        kind="lines", title=title, x_title=_time_axis(result), y_title="Chance", series=series,
        width=width, height=300, x_range=round_range(min(times), max(times)), y_range=(0, 1),
        y_format="0%",
    )  # fmt: skip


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
    """Round axis limits round the values. Excel's own start at 0 and squash a narrow curve.

    >>> round_range(612, 788), round_range(0.4, 61)
    ((600, 800), (0, 70))
    """
    rough = (high - low or abs(high) or 1) / 8
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * size for size in (1, 2, 5, 10) if unit * size >= rough)
    first = math.floor(low / step)
    return first * step, max(first + 1, math.ceil(high / step)) * step


def label(activity: Activity) -> str:
    text = f"{activity.id} {activity.name}".strip()
    return text if len(text) <= 40 else text[:39] + "…"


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
    names, *columns = data.add(
        {"Activity": [("◆ " if a.is_milestone else "") + label(a) for a in shown], **table}
    )
    return Chart(
        kind="stacked bars",
        title="Expected schedule" + _selection(len(shown), len(activities), "most critical"),
        x_title="",
        y_title=_time_axis(result),
        series=[
            Series(n, names, c, colour)
            for n, c, colour in zip(table, columns, (None, RED, BLUE), strict=True)
        ],
        width=width,
        height=170 + 20 * len(shown),
        y_range=round_range(0, max(bar.finish for bar in bars)),
    )


def _allocations(result: Result, data: ChartData, width: int) -> Chart:
    scores = result.plan.activities
    working = [activity for activity in result.project.activities if not activity.is_milestone]
    dearest = {a.id for a in sorted(working, key=lambda a: -scores[a.id].cost)[:_MOST_BARS]}
    shown = [activity for activity in working if activity.id in dearest]
    table = {
        "Current plan": [activity.current_allocation for activity in shown],
        sentences.plan_name(result) + (", on average" if result.adapts else ""): [
            scores[activity.id].allocation for activity in shown
        ],
    }
    names, *columns = data.add({"Activity": [label(activity) for activity in shown], **table})
    return Chart(
        kind="bars",
        title="Allocations" + _selection(len(shown), len(working), "costliest"),
        x_title="",
        y_title="Allocation (1 is normal staffing)",
        series=[
            Series(n, names, c, colour)
            for n, c, colour in zip(table, columns, (GREY, BLUE), strict=True)
        ],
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
    steps, *columns = data.add({"Iteration": shown, **table})
    costs = [cost for values in table.values() for cost in values]
    return Chart(
        kind="lines",
        title="Convergence of the search",
        x_title="Iteration",
        y_title="Cost on its own scenarios",
        series=[
            Series(n, steps, c, colour)
            for n, c, colour in zip(table, columns, (GREY, BLUE), strict=True)
        ],
        width=width,
        height=320,
        x_range=round_range(0, last),
        y_range=round_range(min(costs), max(costs)),
    )


def _selection(shown: int, total: int, which: str) -> str:
    return f": the {shown} {which} of {total:,} activities" if shown < total else ""


def _time_axis(result: Result) -> str:
    return f"{sentences.periods(result.project).capitalize()} from the start"
