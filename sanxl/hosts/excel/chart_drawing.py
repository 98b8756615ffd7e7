"""Chart descriptions as charts in an open workbook."""

from typing import Any

from sanxl.hosts.excel import native_calls
from sanxl.report.page import Chart, axis_format

_TYPES = {
    "lines": "xy_scatter_lines_no_markers",
    "bars": "bar_clustered",
    "tornado": "bar_clustered",
    "stacked bars": "bar_stacked",
}
_POINTS_PER_PIXEL = 0.75


def draw_chart(sheet: Any, anchor: tuple[int, int], chart: Chart, data_sheet: Any) -> None:
    top, left = chart.source.header_row, chart.source.column
    bottom = top + chart.source.length
    # A scatter chart would take its first series for x values, so each chart begins as lines.
    drawn = sheet.charts.add(
        width=chart.width * _POINTS_PER_PIXEL,
        height=chart.height * _POINTS_PER_PIXEL,
        chart_type="line",
        source=data_sheet.range((top, left + 1), (bottom, left + len(chart.series))),
        plot_by="columns",
        anchor=sheet.range(anchor),
    )
    drawn.chart_type = _TYPES[chart.kind]
    drawn.set_x_axis_values(data_sheet.range((top + 1, left), (bottom, left)))
    drawn.title = chart.title
    drawn.legend.visible = True
    drawn.legend.position = "bottom"
    for series, wanted in zip(drawn.series, chart.series, strict=True):
        series.name = wanted.legend
        if wanted.colour is None:
            native_calls.hide_fill(series)
        elif chart.kind == "lines":
            series.line_color = wanted.colour
        else:
            series.fill_color = wanted.colour
    drawn.value_axis.set(
        title=chart.y_title,
        number_format=axis_format(chart.y_format, chart.y_range),
        **_limits(chart.y_range),
    )
    if chart.kind == "lines":
        drawn.category_axis.set(
            title=chart.x_title,
            number_format=axis_format(chart.x_format, chart.x_range),
            **_limits(chart.x_range),
        )
    else:
        drawn.category_axis.set(reverse_order=True)


def _limits(limits: tuple[float, float] | None) -> dict[str, float]:
    return {"minimum_scale": limits[0], "maximum_scale": limits[1]} if limits else {}
