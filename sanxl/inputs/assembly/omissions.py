"""Warnings about what a file says and the project leaves out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sanxl.inputs.records import ActivityRecord
from sanxl.model.project import Project
from sanxl.wording import counted, listed


def left_out(records: Sequence[ActivityRecord]) -> Iterator[str]:
    by_reason = defaultdict(list)
    for record in records:
        if record.left_out:
            by_reason[record.left_out].append(record.id)
    for reason, ids in by_reason.items():
        yield f"These {reason} ({len(ids)}) and their links were left out: {listed(ids, 4)}."


def not_modelled(records: Sequence[ActivityRecord], project: Project) -> Iterator[str]:
    if constrained := [record.id for record in records if record.has_constraint]:
        yield (
            f"Date constraints are not modelled ({len(constrained)}): {listed(constrained, 4)}. "
            "Put their dates in a Not before or a Deadline column."
        )
    if manual := [record.id for record in records if record.is_manual]:
        yield (
            f"These manually scheduled tasks ({len(manual)}) start as soon as their links allow, "
            f"not on their own dates: {listed(manual, 4)}."
        )
    if len(calendars := {record.calendar for record in records} - {""}) > 1:
        yield (
            f"The activities use {len(calendars)} calendars, but all are scheduled on one. To "
            "keep them apart, add a table of calendars."
        )
    calendar = project.calendar
    if calendar.start and not project.status.starts:
        later = [
            record.id
            for record in records
            if record.planned_start
            and calendar.time_at(record.planned_start, starting=True)
            > project.planned_starts[record.id] + calendar.periods(1, "days")
        ]
        if later:
            yield (
                f"The file starts {counted(len(later), 'activity', 'activities')} later than the "
                f"links require: {listed(later, 4)}. Such dates are not modelled, so the plan here "
                "may be shorter."
            )
