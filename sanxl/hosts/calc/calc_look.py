"""How a sheet that is open in Calc looks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sanxl.hosts.calc.number_styles import NumberStyles
from sanxl.hosts.calc.remote import Office, area_of, cell_of, cells_of, enum
from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.look import At, StoredLook

_NOT_STRUCK = (0, 3)  # FontStrikeout's NONE and DONTKNOW
_MIXED_FONTS = 512  # a CellFlag
_MOST_LEVELS = 7

Filled = Mapping[int, Mapping[int, object]]


@dataclass
class CalcLook(StoredLook):
    find_depths: Callable[[], Mapping[int, int]] = field(default=dict, compare=False)

    def group_depths(self, rows: Sequence[int]) -> list[int]:
        depths = self.find_depths()
        return [depths.get(row, 0) for row in rows]


def read_look(office: Office, name: str, areas: Sequence[Area], filled: Filled) -> CalcLook:
    """Calc gives the cells in groups that look alike, so each look is asked about once."""
    sheet, look = office.book.Sheets.getByName(name), CalcLook()
    groups = [g for a in areas for g in office.members(cells_of(sheet, a).UniqueCellFormatRanges)]
    found = office.fetch(
        [
            [
                group.RangeAddresses,
                group.getByIndex(0).getIsMerged(),
                group.getPropertyValues(["CharStrikeout", "NumberFormat", "ParaIndent"]),
            ]
            for group in groups
        ]
    )
    codes = NumberStyles(office).codes_of({key for _, _, (_, key, _) in found})
    # Calc gives lengths, whose step depends on the fonts. Only their order matters.
    indents, corners = sorted({0, *(indent for _, _, (_, _, indent) in found)}), []
    for addresses, is_merged, (strike, key, indent) in found:
        for area in map(area_of, addresses):
            corners += [(r, c) for r in area.rows for c in area.columns] if is_merged else []
            for at in _filled_in(area, filled):
                look.codes[at] = codes[key]
                if indent:
                    look.indented[at] = indents.index(indent)
                if strike not in _NOT_STRUCK:
                    look.left_unstruck[at] = ""
    look.merges = _merges_at(office, sheet, corners)
    if filled:
        whole = Area.holding([corner for area in areas for corner in (area[:2], area[2:])])
        _note_partly_struck(office, sheet, whole, filled, look)
        _note_hidden(office, sheet, whole, look)
    return look


def read_depths(office: Office, name: str, last_row: int) -> dict[int, int]:
    """Calc cannot be asked for a row's group. So a copy of the sheet is folded, level by level."""
    spare, depths = office.service("sheet.SpreadsheetDocument"), dict[int, int]()
    spare.initNew()
    try:
        spare.enableAutomaticCalculation(False)
        spare.Sheets.getByIndex(0).Name = "b" if name.lower() == "a" else "a"
        sheet = spare.Sheets.getByIndex(spare.Sheets.importSheet(office.book, name, 0))
        column = cells_of(sheet, Area(1, 1, last_row, 1))
        column.Columns.IsVisible = True
        for level in range(_MOST_LEVELS):
            column.Rows.IsVisible = True
            before = column.queryVisibleCells().RangeAddresses
            sheet.showLevel(level, enum("table.TableOrientation", "ROWS"))
            after = column.queryVisibleCells().RangeAddresses
            shown, left = (_lines(found, "rows") for found in office.fetch([before, after]))
            if shown == left:
                break
            depths |= dict.fromkeys(shown - left, level + 1)
    finally:
        office.fetch(spare.close(True))
    return depths


def _filled_in(area: Area, filled: Filled) -> Iterator[At]:
    for row in area.rows:
        cells = filled.get(row, ())
        yield from ((row, column) for column in area.columns if column in cells)


def _merges_at(office: Office, sheet: Any, corners: Sequence[At]) -> list[Area]:
    cursors = [sheet.createCursorByRange(cell_of(sheet, *corner)) for corner in corners]
    for cursor in cursors:
        cursor.collapseToMergedArea()
    areas = map(area_of, office.fetch([cursor.RangeAddress for cursor in cursors]))
    return sorted({area for area in areas if area.size > 1})


def _note_partly_struck(
    office: Office, sheet: Any, whole: Area, filled: Filled, look: CalcLook
) -> None:
    mixed = office.fetch(cells_of(sheet, whole).queryContentCells(_MIXED_FONTS).RangeAddresses)
    for at in (at for address in mixed for at in _filled_in(area_of(address), filled)):
        runs = [
            office.fetch([run.String, run.CharStrikeout])
            for paragraph in _enumerated(office, cell_of(sheet, *at))
            for run in _enumerated(office, paragraph)
        ]
        look.left_unstruck.pop(at, None)
        if any(text.strip() and strike not in _NOT_STRUCK for text, strike in runs):
            look.left_unstruck[at] = "".join(text for text, strike in runs if strike in _NOT_STRUCK)


def _enumerated(office: Office, container: Any) -> Iterator[Any]:
    enumeration = container.createEnumeration()
    while office.fetch(enumeration.hasMoreElements()):
        yield enumeration.nextElement()


def _note_hidden(office: Office, sheet: Any, whole: Area, look: CalcLook) -> None:
    visible = office.fetch(cells_of(sheet, whole).queryVisibleCells().RangeAddresses)
    look.rows_hidden = set(whole.rows) - _lines(visible, "rows")
    look.columns_hidden = [range(c, c + 1) for c in set(whole.columns) - _lines(visible, "columns")]


def _lines(addresses: Sequence[dict[str, int]], kind: str) -> set[int]:
    return {line for address in addresses for line in getattr(area_of(address), kind)}
