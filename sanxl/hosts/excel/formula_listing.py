"""The formulas of a workbook that is open in Excel. Listing them computes nothing."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from sanxl.hosts.excel import native_calls as native
from sanxl.hosts.excel.cell_reading import filled_areas, output_stamp
from sanxl.hosts.excel.native_calls import area_of, range_of
from sanxl.hosts.live.formula_text import Cell, Formulas, NamedTable


def formulas_of(book: Any) -> Formulas:
    names: dict[str, list[Any]] = defaultdict(list)
    for name in book.api.Names:  # through COM, since there are no functions on macOS
        names[name.Name.rpartition("!")[2].upper()].append(name)
    return Formulas(
        dict(_texts(book)),
        lambda word: [name.RefersTo for name in names.get(word, ())],
        {
            table.name.upper(): NamedTable(
                sheet.name, area_of(table.range), cache(partial(_headers, table))
            )
            for sheet in book.sheets
            for table in sheet.tables
        },
        lambda cell: native.spill_of(book.sheets[cell[0]].range(cell[1:])),
    )


def _headers(table: Any) -> list[str]:
    return [column.Name for column in table.api.ListColumns]


def _texts(book: Any) -> Iterator[tuple[Cell, str]]:
    for sheet in book.sheets:
        name = sheet.name
        for area in () if output_stamp(sheet) else filled_areas(sheet):
            cells = range_of(sheet, area)
            if native.get(cells, "HasFormula", "has_formula") is not False:
                for row, texts in enumerate(native.as_rows(cells.formula, cells), area.top):
                    for column, text in enumerate(texts, area.left):
                        if isinstance(text, str) and text.startswith("="):
                            yield (name, row, column), text
