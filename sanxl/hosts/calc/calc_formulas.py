"""The formulas of a workbook that is open in Calc. Listing them computes nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

from sanxl.hosts.calc.formula_spelling import with_excels_references
from sanxl.hosts.calc.remote import Office, area_of, cells_of
from sanxl.hosts.live.formula_text import Cell, Formulas, NamedTable
from sanxl.inputs.cells.areas import Area

FORMULAS = 16  # a CellFlag
# The service that holds our functions. Calc puts its name before theirs.
SERVICE = "org.sanxl.Functions"


def formula_texts(office: Office, sheets: Sequence[str]) -> dict[Cell, str]:
    """As Calc spells them. Each cell of an array formula has it, in braces."""
    held = {name: office.book.Sheets.getByName(name) for name in sheets}
    found = office.fetch([s.queryContentCells(FORMULAS).RangeAddresses for s in held.values()])
    areas = [(name, area_of(a)) for name, some in zip(held, found, strict=True) for a in some]
    arrays = office.fetch([cells_of(held[name], area).FormulaArray for name, area in areas])
    return {
        (name, row, column): text
        for (name, area), rows in zip(areas, arrays, strict=True)
        for row, texts in enumerate(rows, area.top)
        for column, text in enumerate(texts, area.left)
    }


def named_formulas(office: Office, sheets: Sequence[str]) -> list[tuple[str, str, Any]]:
    """Each defined name, what it stands for, and the object that holds it."""
    owners = [office.book, *(office.book.Sheets.getByName(name) for name in sheets)]
    names = [name for owner in owners for name in office.members(owner.NamedRanges)]
    found = office.fetch([[name.Name, name.Content] for name in names])
    return [(word, text, name) for (word, text), name in zip(found, names, strict=True)]


def named_tables(office: Office) -> dict[str, NamedTable]:
    ranges = office.members(office.book.DatabaseRanges)
    sheets = office.fetch(office.book.Sheets.ElementNames)
    tables = {}
    for name, address, has_totals in office.fetch(
        [[r.Name, r.DataArea, r.TotalsRow] for r in ranges]
    ):
        sheet, area = sheets[address["Sheet"]], area_of(address)
        headers = cache(partial(_headers, office, sheet, area))
        tables[name.upper()] = NamedTable(sheet, area, headers, has_totals)
    return tables


def formulas_in(
    office: Office, sheets: Sequence[str], tables: Mapping[str, NamedTable]
) -> Formulas:
    def for_tracing(text: str) -> str:
        return with_excels_references(text).replace(f"{SERVICE.upper()}.", "")

    meanings = defaultdict(list)
    for word, text, _ in named_formulas(office, sheets):
        meanings[word.upper()].append(for_tracing(text))
    texts = {cell: for_tracing(text) for cell, text in formula_texts(office, sheets).items()}
    return Formulas(texts, meanings.__getitem__, tables)


def _headers(office: Office, sheet: str, area: Area) -> list[str]:
    first_row = cells_of(office.book.Sheets.getByName(sheet), area._replace(bottom=area.top))
    return [text.removeprefix("'") for text in office.fetch(first_row.FormulaArray)[0]]
