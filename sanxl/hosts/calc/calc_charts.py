"""Chart descriptions as Calc's own charts."""

import secrets
from collections.abc import Mapping
from typing import Any

from sanxl.hosts.calc.number_styles import NumberStyles
from sanxl.hosts.calc.remote import (
    PER_PIXEL,
    PER_POINT,
    Office,
    assign,
    cell_of,
    cells_of,
    colour,
    enum,
    struct,
)
from sanxl.inputs.cells.areas import Area
from sanxl.report.page import BAR_GAP, CHART_RULE, CHART_TEXT, NAVY, Chart, Series, axis_format

_FONT = {"CharFontName": "Calibri", "CharHeight": 9.0, "CharColor": colour(CHART_TEXT)}
_NO_LINE, _NO_FILL = enum("drawing.LineStyle", "NONE"), enum("drawing.FillStyle", "NONE")
_DASHES = struct("drawing.LineDash", Dashes=1, DashLen=200, Distance=150)
_CIRCLE, _LABEL_ABOVE, _LEAVE_GAP = 8, 2, 0


def add_chart(
    office: Office,
    sheet: Any,
    anchor: tuple[int, int],
    chart: Chart,
    data_sheet: Any,
    styles: NumberStyles,
) -> None:
    top, left = chart.source.header_row, chart.source.column
    data = cells_of(
        data_sheet, Area(top, left, top + chart.source.length, left + len(chart.series))
    )
    corner = cell_of(sheet, *anchor).Position
    size = {"Width": round(chart.width * PER_PIXEL), "Height": round(chart.height * PER_PIXEL)}
    name = f"sanxl {secrets.token_hex(4)}"  # Undo keeps the earlier charts, under their names
    frame = struct("awt.Rectangle", X=corner.X, Y=corner.Y, **size)
    sheet.Charts.addNewByName(name, frame, [data.RangeAddress], True, chart.kind != "lines")
    drawn = sheet.Charts.getByName(name).EmbeddedObject
    drawn.lockControllers()
    if chart.kind == "lines":
        drawn.Diagram = drawn.createInstance("com.sun.star.chart.XYDiagram")
    else:
        assign(drawn.Diagram, Vertical=True, Stacked=chart.kind == "stacked bars")
    _set_frame(drawn, chart)
    _set_axes(drawn.Diagram, chart, styles)
    kind = drawn.FirstDiagram.CoordinateSystems[0].ChartTypes[0]
    if chart.kind != "lines":
        assign(kind, OverlapSequence=[chart.overlap] * 2, GapwidthSequence=[BAR_GAP] * 2)
    all_series = kind.DataSeries
    for number, wanted in enumerate(chart.series):
        _set_series(office, all_series[number], chart, wanted)
    drawn.unlockControllers()


def _set_frame(drawn: Any, chart: Chart) -> None:
    assign(drawn, HasMainTitle=True, HasLegend=len(chart.series) > 1)
    font = _FONT | {"CharHeight": 12.0, "CharColor": colour(NAVY), "CharWeight": 150.0}
    assign(drawn.Title, String=chart.title, **font)
    if len(chart.series) > 1:
        assign(drawn.Legend, Alignment=enum("chart.ChartLegendPosition", "BOTTOM"), **_FONT)
        assign(drawn.Legend, LineStyle=_NO_LINE, FillStyle=_NO_FILL)
    assign(drawn.Area, LineStyle=enum("drawing.LineStyle", "SOLID"), LineColor=colour(CHART_RULE))
    assign(drawn.Diagram.Wall, LineStyle=_NO_LINE, FillStyle=_NO_FILL)
    drawn.Diagram.MissingValueTreatment = _LEAVE_GAP


def _set_axes(diagram: Any, chart: Chart, styles: NumberStyles) -> None:
    for letter, title, limits, code in (
        ("X", chart.x_title, chart.x_range, chart.x_format),
        ("Y", chart.y_title, chart.y_range, chart.y_format),
    ):
        axis, has_numbers = (
            getattr(diagram, f"{letter}Axis"),
            chart.kind == "lines" or letter == "Y",
        )
        assign(axis, LineColor=colour(CHART_RULE), **_FONT)
        axis.LabelPosition = enum("chart.ChartAxisLabelPosition", "OUTSIDE_START")
        if limits:
            assign(axis, Min=float(limits[0]), Max=float(limits[1]))
        if has_numbers:
            key = styles.key_of(axis_format(code, limits))
            assign(axis, LinkNumberFormatToSource=False, NumberFormat=key)
        else:
            assign(axis, ReverseDirection=True, TextCanOverlap=True, TextBreak=False, Marks=0)
        if title:
            setattr(diagram, f"Has{letter}AxisTitle", True)
            assign(getattr(diagram, f"{letter}AxisTitle"), String=title, **_FONT)
        setattr(diagram, f"Has{letter}AxisGrid", has_numbers and not chart.is_picture)
        if chart.is_picture:
            setattr(diagram, f"Has{letter}Axis", False)
        elif has_numbers:
            getattr(diagram, f"{letter}MainGrid").LineColor = colour(CHART_RULE)
    if chart.kind != "lines":  # the first category is on top, and the numbers stay at the bottom
        diagram.YAxis.CrossoverPosition = enum("chart.ChartAxisPosition", "END")
        diagram.YAxis.LabelPosition = enum("chart.ChartAxisLabelPosition", "NEAR_AXIS")


def _set_series(office: Office, series: Any, chart: Chart, wanted: Series) -> None:
    if wanted.colour is None:
        assign(series, FillStyle=_NO_FILL, ShowLegendEntry=False)
        return
    series.Color = colour(wanted.colour)
    if wanted.labels is not None:
        dot = struct(
            "chart2.Symbol",
            Style=enum("chart2.SymbolStyle", "STANDARD"),
            StandardSymbol=_CIRCLE,
            Size=struct("awt.Size", Width=round(10 * PER_POINT), Height=round(10 * PER_POINT)),
        )
        assign(series, LineStyle=_NO_LINE, Symbol=dot, LabelPlacement=_LABEL_ABOVE, **_FONT)
        _label(office, series, wanted.labels)
    elif chart.kind == "lines":
        width = round(chart.line_width(wanted) * PER_POINT)
        assign(series, Symbol=struct("chart2.Symbol"), LineWidth=width)
        if wanted.dashed:
            assign(series, LineStyle=enum("drawing.LineStyle", "DASH"), LineDash=_DASHES)


def _label(office: Office, series: Any, labels: Mapping[int, str]) -> None:
    shown = struct("chart2.DataPointLabel", ShowCustomLabel=True)
    for number, text in labels.items():
        field = office.service("chart2.DataPointCustomLabelField")
        assign(field, String=text, **_FONT)
        assign(series.getDataPointByIndex(number), Label=shown, CustomLabelFields=[field])
