"""How a file was understood, for Check."""

from typing import Any

from sanxl.errors import column_letters
from sanxl.model.project import Project
from sanxl.reading.reader import Reading
from sanxl.reading.vocabulary import COLUMNS
from sanxl.wording import amount, counted, listed


def overview_lines(reading: Reading, project: Project) -> list[str]:
    table = reading.table
    columns = (f"{COLUMNS[key].label} ({column_letters(c)})" for key, c in table.columns.items())
    unused = list(table.other_columns.values())
    return [
        f"The table starts at {table}, with columns {', '.join(columns)}.",
        *([f"Not used: {listed(unused, 20)}."] if unused else []),
        f"It has {counted(len(project.activities), 'activity', 'activities')} and "
        f"{counted(len(project.links), 'link')}.",
        f"The planned length is {amount(project.planned_length)}, "
        f"and the due date is {amount(project.terms.due_date)}.",
    ]


def overview_dict(project: Project) -> dict[str, Any]:
    """The object that `check --json` prints."""
    return {
        "activities": len(project.activities),
        "links": len(project.links),
        "planned_length": project.planned_length,
        "due_date": project.terms.due_date,
        "assumptions": list(project.all_assumptions),
        "warnings": list(project.all_warnings),
    }
