"""What a planning tool's own columns say: rows to leave out, and timing that is not modelled."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from sanxl.errors import InputError
from sanxl.inputs.cells.dates import day_comes_first, read_date
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.records import INACTIVE, SPANNING, WBS_BAND
from sanxl.inputs.synonyms import fold, means, means_nothing
from sanxl.inputs.tables.rows import Row
from sanxl.inputs.tables.table import Table

_SPANNING_TYPES = ("levelofeffort", "wbssummary", "ttloe", "ttwbs", "hammock")


def read_planner_columns(table: Table, rows: Sequence[Row], linked: Collection[str]) -> None:
    is_primavera = fold(table.headers.get(table.columns.get("name", 0), "")) == "activityname"
    for row in rows:
        texts = {
            key: text for key, cell in row.clues.items() if not means_nothing(text := as_text(cell))
        }
        row.has_constraint = (
            "constraint" in texts and fold(texts["constraint"]) != "assoonaspossible"
        )
        row.is_manual = fold(texts.get("mode", "")).startswith("manual")
        row.calendar = texts.get("calendar", "")
        if means("no", row.clues.get("active", "yes")):
            row.left_out = INACTIVE
        elif fold(texts.get("task_type", "")) in _SPANNING_TYPES:
            row.left_out = SPANNING
        # A layout grouped by WBS has each band's name in the ID column, and no activity name.
        elif (
            is_primavera
            and table.has_links
            and "name" not in row.texts
            and row.id not in linked
            and " " in str(table.inputs(row.number).get("id"))
        ):
            row.left_out = WBS_BAND


def read_starts(rows: Sequence[Row]) -> None:
    """The Start column's dates are used only if none of them can be read in two ways."""
    day_first = day_comes_first(row.clues.get("start") for row in rows)
    with suppress(InputError):
        days = [read_date(row.clues.get("start"), day_first) for row in rows]
        for row, day in zip(rows, days, strict=True):
            row.planned_start = day
