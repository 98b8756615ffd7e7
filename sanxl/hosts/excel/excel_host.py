"""The workbook that is open in Excel, as a host."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sanxl.errors import Place
from sanxl.hosts.excel import native_calls
from sanxl.hosts.excel.cell_reading import CellReader
from sanxl.hosts.excel.output_cells import fill, occupied
from sanxl.hosts.excel.page_writing import PageWriter
from sanxl.inputs.cells.grid import Grid
from sanxl.report.page import Page


class ExcelHost:
    def __init__(self, book: Any) -> None:
        self._book = book

    def grids(self) -> Sequence[Grid]:
        return CellReader(self._book).grids()

    def sheet_names(self) -> Sequence[str]:
        return native_calls.all_sheet_names(self._book)

    def occupied(self, places: Collection[Place]) -> set[Place]:
        return occupied(self._book, places)

    def write(
        self, numbers: Mapping[Place, float], pages: Sequence[Page], names: Mapping[str, str]
    ) -> None:
        writer, app = PageWriter(self._book, names), self._book.app
        writer.check_protection()
        app.status_bar = "sanxl: Writing the results."
        with app.properties(screen_updating=False, calculation="manual", enable_events=False):
            fill(self._book, numbers)
            writer.write(pages)
