"""Chart descriptions as charts in an open workbook."""

from typing import Any

from sanxl.hosts.excel import native_calls
from sanxl.hosts.excel.locales import Locale
from sanxl.report.page import BAR_GAP, Chart, axis_format

_TYPES = {
    "lines": "xy_scatter_lines_no_markers",
    "bars": "bar_clustered",
    "tornado": "bar_clustered",
    "stacked bars": "bar_stacked",
}
_POINTS_PER_PIXEL = 0.75


def draw_chart(
    sheet: Any, anchor: tuple[int, int], chart: Chart, data_sheet: Any, locale: Locale
) -> None:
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
    drawn.legend.visible = len(chart.series) > 1
    if len(chart.series) > 1:
        drawn.legend.position = "bottom"
    for series, wanted in zip(drawn.series, chart.series, strict=True):
        series.name = wanted.legend
        if wanted.colour is None:
            native_calls.hide_fill(series)
        elif wanted.labels is not None:
            series.set(
                marker_style="circle",
                marker_size=10,
                marker_foreground_color=wanted.colour,
                marker_background_color=wanted.colour,
            )
            native_calls.show_as_labelled_dots(series, wanted.labels)
        elif chart.kind == "lines":
            series.line_color = wanted.colour
        else:
            series.fill_color = wanted.colour
        if wanted.dashed:
            native_calls.dash_line(series)
    if chart.is_picture:
        for axis, limits in (
            (drawn.category_axis, chart.x_range),
            (drawn.value_axis, chart.y_range),
        ):
            low, high = limits or (0, 1)
            axis.set(minimum_scale=low, maximum_scale=high)
            native_calls.put(axis, "HasMajorGridlines", "has_major_gridlines", False)
            axis.visible = False
        return
    native_calls.put_labels_outside(drawn.category_axis)
    _set_axis(drawn.value_axis, chart.y_title, chart.y_range, chart.y_format, locale)
    if chart.kind == "lines":
        _set_axis(drawn.category_axis, chart.x_title, chart.x_range, chart.x_format, locale)
    else:
        drawn.category_axis.set(reverse_order=True)
        native_calls.space_bars(drawn, chart.overlap, BAR_GAP)


def _set_axis(
    axis: Any, title: str, limits: tuple[float, float] | None, code: str, locale: Locale
) -> None:
    scale = {"minimum_scale": limits[0], "maximum_scale": limits[1]} if limits else {}
    axis.set(title=title, **scale)
    local = locale.to_local(axis_format(code, limits))
    native_calls.put(axis, "TickLabels.NumberFormatLocal", "tick_labels.number_format_local", local)
