"""What xlwings has no portable call for, each through COM on Windows and AppleScript on macOS."""

import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from importlib import import_module
from typing import Any

import numpy as np

from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.grid import Unreadable, Value
from sanxl.report.page import Page

ON_MAC = sys.platform == "darwin"

_PORTRAIT, _LANDSCAPE = 1, 2
_LABELS_LOW, _DASHED, _SUMMARY_ABOVE, _NO_LINE = -4134, 4, 0, -4142
_INTERNATIONAL = {
    "decimal_separator": 3,
    "thousands_separator": 4,
    "year_code": 19,
    "month_code": 20,
    "day_code": 21,
    "hour_code": 22,
    "minute_code": 23,
    "second_code": 24,
    "general_format_name": 26,
}
# COM gives an error cell as a whole number: this, plus Excel's own code.
_FIRST_ERROR = -2146828288
_ERRORS = {
    2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?",
    2036: "#NUM!", 2042: "#N/A", 2045: "#SPILL!", 2050: "#CALC!",
}  # fmt: skip

Rows = list[list[Any]]


def get(owner: Any, windows: str, mac: str) -> Any:
    """A property of an xlwings object. It is None where a range's cells do not all agree."""
    target = owner.api
    for name in (mac if ON_MAC else windows).split("."):
        target = getattr(target, name)
    if not ON_MAC:
        return target
    value = target.get()
    return None if value == _keyword("missing_value") else value


def put(owner: Any, windows: str, mac: str, value: object) -> None:
    *path, last = (mac if ON_MAC else windows).split(".")
    target = owner.api
    for name in path:
        target = getattr(target, name)
    if ON_MAC:
        getattr(target, last).set(value)
    else:
        setattr(target, last, value)


def range_of(sheet: Any, area: Area) -> Any:
    return sheet.range(area[:2], area[2:])


def area_of(cells: Any) -> Area:
    (top, left), (height, width) = (cells.row, cells.column), cells.shape
    return Area(top, left, top + height - 1, left + width - 1)


def all_sheet_names(book: Any) -> list[str]:
    """xlwings lists worksheets only, and a chart sheet's name is taken too."""
    if ON_MAC:
        return list(book.api.sheets.name.get())
    return [sheet.Name for sheet in book.api.Sheets]


def international(app: Any, name: str) -> object:
    if ON_MAC:
        return app.api.get_international(data_type=_keyword(name))
    setting = app.api.International  # a tuple or a function, depending on how COM was bound
    return setting(_INTERNATIONAL[name]) if callable(setting) else setting[_INTERNATIONAL[name] - 1]


def plain_values(cells: Any) -> list[list[Value | None]]:
    """Numbers as Excel keeps them. `Value` rounds currency, and misses some times."""
    values = as_rows(get(cells, "Value2", "value2"), cells)
    if ON_MAC:  # where an error is a blank that shows its name, in the user's language
        texts = as_rows(cells.api.string_value.get(), cells)
        values = [
            [
                Unreadable.error(text) if value in ("", None) and text[:1] == "#" else value
                for value, text in zip(*pair, strict=True)
            ]
            for pair in zip(values, texts, strict=True)
        ]
    return [[from_com(value) for value in row] for row in values]


def from_com(value: Any) -> Value | None:
    if type(value) is int:
        code = value - _FIRST_ERROR
        return Unreadable.error(_ERRORS.get(code, "value")) if 0 <= code < 10_000 else float(value)
    if isinstance(value, Decimal):
        return float(value)
    result: Value | None = None if value == "" else value
    return result


def as_rows(values: Any, cells: Any) -> Rows:
    """One cell comes bare, and on macOS so does one row."""
    rows: Rows = np.array(values, object).reshape(cells.shape).tolist()
    return rows


def is_empty(cells: Any) -> bool:
    """Formulas are ruled out first, so that a formula that asks never waits for its own value."""
    if get(cells, "HasFormula", "has_formula") is not False:
        return False
    if ON_MAC:
        return not cells.sheet.book.app.api.evaluate(
            name=f"COUNTA({cells.get_address(external=True)})"
        )
    return not cells.sheet.book.app.api.WorksheetFunction.CountA(cells.api)


def is_all_showing(cells: Any) -> bool:
    """Whether no cell with a value is in a hidden row. SUBTOTAL(103, …) leaves those out."""
    app = cells.sheet.book.app.api
    if ON_MAC:
        address = cells.get_address(external=True)
        formulas = f"SUBTOTAL(103,{address})", f"COUNTA({address})"
        return bool(app.evaluate(name=formulas[0]) == app.evaluate(name=formulas[1]))
    functions = app.WorksheetFunction
    return bool(functions.Subtotal(103, cells.api) == functions.CountA(cells.api))


def unstruck_text(cell: Any) -> str:
    """The characters of a text that are not struck through."""

    def is_struck(position: int) -> object:
        if ON_MAC:
            return cell.api.characters[position].font_object.strikethrough.get()
        return cell.api.GetCharacters(position, 1).Font.Strikethrough

    kept, position = [], 1
    for character in str(get(cell, "Value2", "value2")):
        kept += [] if is_struck(position) else [character]
        position += len(character.encode("utf-16-le")) // 2  # as Excel counts
    return "".join(kept)


def has_summaries_above(sheet: Any) -> bool:
    where = get(sheet, "Outline.SummaryRow", "outline_object.summary_row")
    return bool(where == (_keyword("summary_above") if ON_MAC else _SUMMARY_ABOVE))


def spill_of(cell: Any) -> Area | None:
    """The cells that this one's formula fills. An Excel without dynamic arrays has no such call."""
    try:
        spill = cell.api.SpillingToRange if cell.api.HasSpill else None
    except AttributeError:
        return None
    if spill is None:
        return None
    top, left = spill.Row, spill.Column
    return Area(top, left, top + spill.Rows.Count - 1, left + spill.Columns.Count - 1)


def ask_for_file(app: Any, suffixes: Sequence[str]) -> str:
    """Nothing, if the user cancels. Excel for Mac may part the path with colons."""
    if not ON_MAC:
        patterns = ";".join(f"*{suffix}" for suffix in suffixes)
        return str(app.api.GetOpenFilename(f"Schedules,{patterns}", 1, "Import a schedule") or "")
    path = str(app.api.get_open_filename() or "")
    return path if path[:1] in ("", "/") else f"/Volumes/{path.replace(':', '/')}"


def ask_for_text(app: Any, question: str, default: str) -> str:
    if ON_MAC:
        return str(app.api.input_box(prompt=question, title="sanxl", default=default) or "")
    return str(app.api.InputBox(question[:255], "sanxl", default) or "")


def freeze_rows(sheet: Any, rows: int) -> None:
    """Panes belong to the window, so the sheet must be showing."""
    sheet.activate()
    app = sheet.book.app
    for windows, mac, value in (
        ("FreezePanes", "freeze_panes", False),
        ("ScrollRow", "scroll_row", 1),
        ("SplitColumn", "split_column", 0),
        ("SplitRow", "split_row", rows),
        ("FreezePanes", "freeze_panes", True),
    ):
        put(app, f"ActiveWindow.{windows}", f"active_window.{mac}", value)


def hide_fill(series: Any) -> None:
    put(series, "Format.Fill.Visible", "chart_format.fill_format.visible", False)


def dash_line(series: Any) -> None:
    if ON_MAC:
        series.api.border.line_style.set(_keyword("dash"))
    else:
        series.api.Format.Line.DashStyle = _DASHED


def show_as_labelled_dots(series: Any, labels: Mapping[int, str]) -> None:
    if ON_MAC:
        series.api.border.line_style.set(_keyword("line_style_none"))
    else:
        series.api.Border.LineStyle = _NO_LINE
    for position, text in labels.items():
        if ON_MAC:
            point = series.api.series_points[position + 1]
            point.has_data_label.set(True)
            point.data_label_object.data_label_text.set(f" {text}")
        else:
            point = series.api.Points(position + 1)
            point.HasDataLabel = True
            point.DataLabel.Text = f" {text}"  # with the space, it cannot be a formula


def space_bars(chart: Any, overlap: int, gap: int) -> None:
    drawn = chart.api[1]
    if ON_MAC:
        drawn.chart_groups[1].overlap.set(overlap)
        drawn.chart_groups[1].gap_width.set(gap)
    else:
        group = drawn.ChartGroups(1)
        group.Overlap, group.GapWidth = overlap, gap


def bar_overlap(chart: Any) -> object:
    drawn = chart.api[1]
    return drawn.chart_groups[1].overlap.get() if ON_MAC else drawn.ChartGroups(1).Overlap


def put_labels_outside(axis: Any) -> None:
    """Or those of a tornado chart would lie across its bars."""
    low = _keyword("tick_label_position_low") if ON_MAC else _LABELS_LOW
    put(axis, "TickLabelPosition", "tick_label_position", low)


def set_up_printing(sheet: Any, page: Page) -> None:
    if not ON_MAC:
        setup = sheet.api.PageSetup
        setup.Orientation = _LANDSCAPE if page.landscape else _PORTRAIT
        setup.Zoom, setup.FitToPagesWide = False, 1
        setup.FitToPagesTall = 1 if page.one_page else False


def _keyword(name: str) -> Any:
    return getattr(import_module("appscript").k, name)
