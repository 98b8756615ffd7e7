"""What a planner's own columns say: rows to leave out, and timing that is not modelled."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import suppress

from sanxl.errors import InputError
from sanxl.inputs.cells.dates import day_comes_first, read_date
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.synonyms import fold, means, means_nothing
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.tables.link_columns import Waits, linked_ids
from sanxl.inputs.tables.rows import Row
from sanxl.model.project import Project
from sanxl.wording import counted, listed

_SPANNING_TYPES = ("levelofeffort", "wbssummary", "ttloe", "ttwbs", "hammock")


def left_out(table: Table, rows: Sequence[Row], waits: Waits, warnings: list[str]) -> set[str]:
    """The IDs of rows that are not activities, though they hold none."""
    linked = linked_ids(waits)
    is_primavera = fold(table.headers.get(table.columns.get("name", 0), "")) == "activityname"
    reasons = {
        "inactive tasks": [r.id for r in rows if means("no", r.asides.get("active", "yes"))],
        "level-of-effort and WBS summary tasks, which only span others": [
            r.id for r in rows if fold(str(r.asides.get("task_type"))) in _SPANNING_TYPES
        ],
        # A layout grouped by WBS has each band's name in the ID column, and no activity name.
        "WBS bands": [
            r.id
            for r in rows
            if is_primavera
            and table.has_links
            and "name" not in r.texts
            and r.id not in linked
            and " " in str(table.inputs(r.number).get("id"))
        ],
    }
    for reason, ids in reasons.items():
        if ids:
            warnings.append(
                f"Left out, with their links, are {reason} ({len(ids)}): {listed(ids, 4)}."
            )
    return {activity for ids in reasons.values() for activity in ids}


def stated_starts(rows: Sequence[Row]) -> dict[str, datetime.date]:
    """The Start column's dates, or nothing if they could be read two ways."""
    day_first = day_comes_first(row.asides.get("start") for row in rows)
    with suppress(InputError):
        return {r.id: day for r in rows if (day := read_date(r.asides.get("start"), day_first))}
    return {}


def not_modelled(rows: Sequence[Row], project: Project) -> Iterator[str]:
    def stated(key: str) -> dict[str, str]:
        texts = {row.id: as_text(row.asides[key]) for row in rows if key in row.asides}
        return {activity: text for activity, text in texts.items() if not means_nothing(text)}

    constrained = [
        a for a, text in stated("constraint").items() if fold(text) != "assoonaspossible"
    ]
    if constrained:
        yield f"Date constraints are not modelled ({len(constrained)}): {listed(constrained, 4)}."
    manual = [a for a, text in stated("mode").items() if fold(text).startswith("manual")]
    if manual:
        yield (
            f"Manually scheduled tasks start when their links allow ({len(manual)}): "
            f"{listed(manual, 4)}."
        )
    if len(calendars := set(stated("calendar").values())) > 1:
        yield f"The activities use {len(calendars)} calendars. All are scheduled on one."
    calendar = project.calendar
    if calendar.start and not project.status.starts:
        later = [
            activity
            for activity, day in stated_starts(rows).items()
            if calendar.time_at(day, starting=True)
            > project.planned_starts[activity] + calendar.periods(1, "days")
        ]
        if later:
            yield (
                f"The file starts {counted(len(later), 'activity', 'activities')} later than the "
                "links "
                f"require: {listed(later, 4)}. Such dates are not modelled, so the plan here may "
                "be shorter."
            )
