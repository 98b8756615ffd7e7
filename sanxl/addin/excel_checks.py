"""What only Excel itself can settle, as checks with known answers."""

import datetime
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from sanxl.addin.button_click import Click
from sanxl.hosts.excel import native_calls as native
from sanxl.hosts.excel.cell_reading import CellReader
from sanxl.hosts.excel.live_look import LiveLook
from sanxl.hosts.excel.locales import Locale
from sanxl.hosts.excel.native_calls import area_of
from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.grid import Unreadable
from sanxl.workflows.changed_inputs import OUT_OF_DATE, STATUS_CELL
from sanxl.workflows.solve import solve

# What is checked, how to find it, and what it should be.
Check = tuple[str, Callable[[], Any], Any]

# The paper's network 1, with its exact costs at allocation 1 and at the optimum.
_TABLE = [
    ["ID", "Name", "Predecessors", "Lambda", "Optimal allocation"],
    ["A", "'=1+1", None, 0.2, None],
    ["B", "'007", "A", 0.1, None],
    ["C", "Überprüfung λ", None, 0.07, None],
]
_PARAMETERS = [["Due date", 16], ["Tardiness cost", 2], ["Risk analysis", True]]
_CURRENT_COST, _LEAST_COST = 44.8248, 44.6317
_BEST = [0.964, 1.072, 1.081]
_DAY = datetime.datetime(2027, 3, 1)


class ExcelChecks:
    def __init__(self, click: Click) -> None:
        self._click, self._book = click, click.book
        self._sheet = click.book.sheets[0]
        self._locale = Locale.of(click.book.app)

    def __iter__(self) -> Iterator[Check]:
        _type_project(self._sheet)
        yield from self._solving()
        yield from self._looks()
        yield from self._reading()
        yield from self._seeing()
        if not native.ON_MAC:
            yield from self._functions()

    def _solving(self) -> Iterator[Check]:
        sheets, settings = self._book.sheets, self._settings()
        names = ["=1+1", "007", "Überprüfung λ"]
        yield "Solve finds the known optimum", self._solve, _LEAST_COST
        yield "The summary shows it", lambda: sheets["Summary"].range("C7").value, _LEAST_COST
        yield "The table's output column is filled", self._outputs, _BEST
        yield "Text stays text", lambda: sheets["Plan"].range("B6:B8").value, names
        yield (
            "Solving again works, with a row hidden",
            self._solve_with_a_row_hidden,
            _BEST,
        )
        yield "Excel's settings are restored", self._settings, settings
        yield "A changed input is noticed", lambda: self._status_after(17), OUT_OF_DATE
        yield "An unchanged one is not", lambda: self._status_after(16), None

    def _looks(self) -> Iterator[Check]:
        sheets, mark = self._book.sheets, self._locale.symbols["decimal_separator"]

        def shown(sheet: str, cell: str) -> Any:
            return native.get(sheets[sheet].range(cell), "Text", "string_value")

        def tornado_overlap() -> Any:
            return native.bar_overlap(sheets["Risk analysis"].charts[0])

        def series_counts() -> list[int]:
            return [
                len(chart.series) for name in ("Summary", "Charts") for chart in sheets[name].charts
            ]

        yield "A cost shows two decimals", lambda: shown("Summary", "C7"), f"44{mark}63"
        yield "An allocation shows three", lambda: shown("Plan", "C6"), f"1{mark}000"
        yield "The charts have their series", series_counts, [3, 6, 2, 4]
        yield "The tornado's bars overlap", tornado_overlap, 100

    def _reading(self) -> Iterator[Check]:
        yield "A time is not taken for a number", lambda: self._read(1 / 3, "h"), datetime.time(8)
        yield "A date is read as a date", lambda: self._read(_DAY, "yyyy-mm-dd"), _DAY
        yield (
            "Money keeps all its digits",
            lambda: repr(self._read(0.1234567, "$0.00")),
            "0.1234567",
        )
        yield (
            "An error is not taken for a blank",
            lambda: type(self._read("=1/0", "General")),
            Unreadable,
        )

    def _seeing(self) -> Iterator[Check]:
        sheet, rows = self._sheet, [11, 12, 13, 14]
        look, cells = LiveLook(sheet, {}), [(row, 12) for row in rows]

        def prepared() -> list[Area]:
            sheet.range("L11").value = [[1], [2], [3], [4]]
            sheet.range("M12:M13").merge()
            native.put(sheet.range("L12"), "Font.Strikethrough", "font_object.strikethrough", True)
            native.put(sheet.range("L13"), "EntireRow.OutlineLevel", "entire_row.outline_level", 2)
            native.put(sheet.range("L14"), "EntireRow.Hidden", "entire_row.hidden", True)
            return look.merged(Area(11, 12, 14, 13))

        yield "Merged cells are seen", lambda: str(prepared()), str([Area(12, 13, 13, 13)])
        yield "So is struck-through text", lambda: [at[0] for at in look.struck(cells)], [12]
        yield "So are grouped rows", lambda: look.group_depths(rows), [0, 0, 1, 0]
        yield "So are hidden rows", lambda: look.hidden_rows(12, rows), [14]

    def _functions(self) -> Iterator[Check]:
        for name, text, expected in (
            ("SANCHECK reaches Python", "=SANCHECK(A1:D4,G1:H2)", "OK"),
            ("SANCOST of ranges", "=SANCOST(A1:D4,G1:H2)", _CURRENT_COST),
            ("SANCOST of the optimum", "=SANCOST(,,E2:E4)", _LEAST_COST),
            ("SANSOLVE gives a column", "=ROWS(SANSOLVE())", 3),
            ("Bad input is a real error", "=ERROR.TYPE(SANCOST(A2:D4))", 3),
            ("A bare SANCOST", "=SANCOST()", _CURRENT_COST),
        ):
            yield name, partial(self._formula, text), expected
        yield (
            "It is not a circular reference",
            lambda: self._sheet.api.CircularReference is None,
            True,
        )
        yield "It keeps its value in a workbook that is opened again", self._reopened, _CURRENT_COST

    def _solve(self) -> float:
        return solve(self._click.document(), self._click.progress).cost.total

    def _outputs(self) -> list[float]:
        return list(self._sheet.range("E2:E4").value)

    def _solve_with_a_row_hidden(self) -> list[float]:
        """Windows gets a real filter, under which Excel misplaces an array."""
        self._sheet.range("E2:E4").value = [[0], [0], [0]]
        if not native.ON_MAC:
            self._sheet.range("A1:E4").api.AutoFilter(1, "<>B")
        try:
            self._solve()
        finally:
            native.put(self._sheet, "AutoFilterMode", "autofilter_mode", False)
        return self._outputs()

    def _settings(self) -> tuple[object, ...]:
        app = self._book.app
        return app.calculation, app.screen_updating, app.enable_events

    def _status_after(self, due_date: float) -> Any:
        self._sheet.range("H1").value = due_date
        self._book.app.calculate()
        return self._book.sheets["Summary"].range(STATUS_CELL).value

    def _read(self, value: object, code: str) -> Any:
        cell = self._sheet.range("L1")
        cell.value = value
        native.put(cell, "NumberFormatLocal", "number_format_local", self._locale.to_local(code))
        self._book.app.calculate()
        try:
            return CellReader(self._book).cells(self._sheet, area_of(cell)).values[0][0]
        finally:
            cell.value = None

    def _formula(self, text: str) -> Any:
        self._sheet.range("J1").formula = text
        self._book.app.calculate()
        return native.plain_values(self._sheet.range("J1"))[0][0]

    def _reopened(self) -> Any:
        books = self._book.app.books
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path, book = str(Path(folder) / "sanxl self-test.xlsx"), books.add()
            try:
                _type_project(book.sheets[0])
                book.sheets[0].range("J1").formula = "=SANCOST()"
                book.save(path)
            finally:
                book.close()
            book = books.open(path)
            try:
                return native.plain_values(book.sheets[0].range("J1"))[0][0]
            finally:
                book.close()


def _type_project(sheet: Any) -> None:
    sheet.range("A1").value, sheet.range("G1").value = _TABLE, _PARAMETERS
