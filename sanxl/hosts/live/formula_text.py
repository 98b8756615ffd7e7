"""The references in a formula, which is spelt as in Excel's files."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from openpyxl.utils.cell import range_boundaries

from sanxl.inputs.cells.areas import Area

EVERYWHERE = Area(1, 1, 2**20, 2**14)
TEXT = r'"(?:[^"]|"")*"'
QUOTED_SHEET = r"'(?:[^']|'')+'"
CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?\d+", r"\$?[A-Z]{1,3}", r"\$?\d+"
CELLS = rf"(?:{CELL}(?::{CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[])"
BRACKETS = r"\[(?:'.|[^][]|\[(?:'.|[^]])*])*]"
TOKEN = re.compile(
    rf"{TEXT}|(?:(?P<sheet>{QUOTED_SHEET}|(?:\[[^]]*])?[\w.]+(?::[\w.]+)?)!)?"
    rf"(?:(?P<cells>{CELLS})|(?P<name>[\w.\\]*)(?P<columns>{BRACKETS})|(?P<word>[\w.\\]+))"
)

Cell = tuple[str, int, int]


@dataclass(frozen=True)
class NamedTable:
    """An Excel Table, or a database range in Calc. Its headers are fetched only if needed."""

    sheet: str
    area: Area
    headers: Callable[[], Sequence[str]]
    has_totals: bool = False

    def cells_in(self, brackets: str, row: int) -> Area:
        """What a reference such as [[#Headers],[#Data],[ID]] means in a formula on this row."""
        top, bottom, said = self.area.top, self.area.bottom, brackets.lower()
        data = (top + 1, bottom - self.has_totals)
        parts = {
            "#all": (top, bottom),
            "#headers": (top, top),
            "#data": data,
            "#totals": (bottom, bottom),
            "#this row": (row, row),
            "@": (row, row),
        }
        rows = [row for word, ends in parts.items() if f"[{word}" in said for row in ends] or data
        return self.columns_in(brackets)._replace(top=min(rows), bottom=max(rows))

    def columns_in(self, brackets: str) -> Area:
        """The whole of the columns that are named, or else of all."""
        parts = re.findall(r"\[@?((?:'.|[^][])+)]", brackets)
        wanted = {re.sub("'(.)", r"\1", part).lower() for part in parts if part[0] != "#"}
        headers = enumerate(self.headers() if wanted else (), self.area.left)
        at = [column for column, text in headers if text.lower() in wanted]
        is_known = at and len(at) == len(wanted)
        return self.area._replace(left=min(at), right=max(at)) if is_known else self.area


@dataclass(frozen=True)
class Formulas:
    """A workbook's formulas, and what they can refer to by a name, which is in upper case."""

    texts: Mapping[Cell, str]
    meanings: Callable[[str], Sequence[str]]
    tables: Mapping[str, NamedTable]
    spill_of: Callable[[Cell], Area | None] = lambda _: None


def area_at(address: str) -> Area:
    try:
        left, top, right, bottom = range_boundaries(address)
    except ValueError:
        return EVERYWHERE
    return Area(top or 1, left or 1, bottom or EVERYWHERE.bottom, right or EVERYWHERE.right)
