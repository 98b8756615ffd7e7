"""How a file was understood, for Check."""

from typing import Any

from sanxl.errors import column_letters
from sanxl.inputs.tables.table_records import Reading
from sanxl.inputs.vocabulary import COLUMNS
from sanxl.model.project import Project
from sanxl.wording import amount, counted, listed

_LONGEST_PATH_SHOWN = 40


def overview_lines(reading: Reading, project: Project) -> list[str]:
    table, path = reading.table, _critical_path(project)
    columns = (f"{COLUMNS[key].label} ({column_letters(c)})" for key, c in table.columns.items())
    unused = list(table.other_columns.values())
    shown = path if len(path) <= _LONGEST_PATH_SHOWN else [*path[:20], "…", *path[-20:]]
    return [
        f"The table starts at {table}, with columns {', '.join(columns)}.",
        *([f"Not used: {listed(unused, 20)}."] if unused else []),
        f"It has {counted(len(project.activities), 'activity', 'activities')} and "
        f"{counted(len(project.links), 'link')}.",
        f"The planned length is {amount(project.planned_length)} {project.time_unit or 'periods'}, "
        f"and the due date is {amount(project.terms.due_date)}.",
        f"The critical path is {' → '.join(shown)}.",
    ]


def overview_warnings(project: Project) -> list[str]:
    """A result's warnings, and doubts about the network that are worth raising once."""
    waiting, followed = {k.successor for k in project.links}, {k.predecessor for k in project.links}
    unlinked = [name for name in project.ids if name not in waiting and name not in followed]
    loose_ends = [name for name in project.ids if name in waiting and name not in followed]
    warnings = list(project.all_warnings)
    if unlinked and len(project.ids) > 1:
        warnings.append(
            f"Activities with no links start at once ({len(unlinked)}): {listed(unlinked)}."
        )
    if len(loose_ends) > 1:
        warnings.append(
            f"Nothing waits for {listed(loose_ends)}, so each may run until the project ends."
        )
    return warnings


def overview_dict(reading: Reading, project: Project) -> dict[str, Any]:
    """The object that `check --json` prints."""
    table = reading.table
    return {
        "sheet": table.grid.name,
        "columns": {key: column_letters(column) for key, column in table.columns.items()},
        "activities": len(project.activities),
        "links": len(project.links),
        "planned_length": project.planned_length,
        "time_unit": project.time_unit,
        "critical_path": _critical_path(project),
        "due_date": project.terms.due_date,
        "assumptions": list(project.all_assumptions),
        "warnings": overview_warnings(project),
    }


def _critical_path(project: Project) -> list[str]:
    return project.critical_path
