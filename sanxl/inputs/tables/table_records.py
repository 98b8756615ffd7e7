"""From grids to a Project: the one route for files, the Solve button and formulas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from sanxl.errors import InputError, Problem, raise_if_any
from sanxl.format_stamp import STAMP_CELL
from sanxl.inputs.assembly.activities import read_activities, settle_progress
from sanxl.inputs.assembly.costs import drop_unused_costs
from sanxl.inputs.assembly.parameters import read_terms
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.cells.notation import Typed
from sanxl.inputs.tables import planner_columns
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.tables.layout import Choice, activity_rows, find_table, overflowing
from sanxl.inputs.tables.link_columns import link_activities, read_waits
from sanxl.inputs.tables.outline import find_parents, leaves_of
from sanxl.inputs.tables.risk_register import Register, find_registers, read_risks
from sanxl.inputs.tables.rows import Findings, Row, typed_rows
from sanxl.inputs.tables.side_sheets import companion_of
from sanxl.inputs.vocabulary import COLUMNS
from sanxl.limits import MOST_ROWS, check_size
from sanxl.model.activity import Activity
from sanxl.model.project import Project
from sanxl.version import FORMAT_VERSION
from sanxl.wording import counted, listed


@dataclass(frozen=True)
class Reading:
    """A project, with where it was found and the typed values that it was made from.

    `rows` are the activities'. `companions` are other sheets that it took values from.
    """

    project: Project
    table: Table
    rows: Sequence[Row]
    parameters: Mapping[str, Typed]
    companions: Sequence[Grid]
    registers: Sequence[Register]


def read_project(
    grids: Sequence[Grid], choice: Choice | None = None, parameters: Sequence[Grid] | None = None
) -> Reading:
    """Raises an InputError that holds every problem, in the order of the cells.

    Parameters are looked for in `grids`, unless other grids are given for them.
    """
    raise_if_any(_newer_formats(grids))
    table = find_table(grids, choice or Choice())
    findings = Findings(table, warnings=[*table.grid.warnings], assumptions=[*table.grid.notes])
    findings.assumptions += [
        f'The column "{table.headers[table.columns[key]]}" was taken as {COLUMNS[key].label}.'
        for key in table.guessed
    ]
    numbers = activity_rows(table, findings.warnings)
    check_size(f"The table at {table}", len(numbers), MOST_ROWS, "rows")
    findings.problems += overflowing(table, numbers)

    companion = companion_of(grids, table)
    terms = read_terms(parameters or grids, numbers, companion.parameters, findings)
    rows = typed_rows(table, numbers, terms.notation)
    companion.complete(rows, terms.notation, findings)
    waits = read_waits(rows, terms.notation, findings)

    named = {activity: {link.other for link in links} for activity, links in waits.items()}
    parents, source = find_parents([row for row in rows if row.id], named, findings)
    leaves = leaves_of(parents, [row.id for row in rows if row.id])
    if leaves:
        findings.assumptions.append(
            f"The {source} shows {counted(len(leaves), 'summary row')}, not counted as "
            f"activities: {listed(list(leaves), 4)}. Their links apply to what they contain."
        )
    dropped = planner_columns.left_out(table, rows, waits, findings.warnings)
    dropped |= companion.headings([row for row in rows if row.id not in leaves], waits, findings)
    working = [row for row in rows if row.id not in leaves and row.id not in dropped]
    if not working:
        message = "The table has no activities. Add a row for each, under the headers."
        findings.problems.append(Problem(message, place=table.place(table.header_row + 1, "id")))

    settle_progress(working, "status_date" in terms.values, findings)
    drop_unused_costs(working, findings)
    activities = read_activities(working, terms.spread, findings)
    links = link_activities(rows, waits, leaves, dropped, _durations(rows, activities), findings)
    registers = list(find_registers(parameters or grids, table))
    # Faulty activities are missing, and the risks that name them would be blamed.
    risks = (
        []
        if findings.problems
        else read_risks(registers, activities, leaves, terms.notation, findings.problems)
    )
    if findings.problems:
        raise InputError(*sorted(dict.fromkeys(findings.problems), key=_position))

    project = terms.project(activities, links, risks, working, findings)
    warnings = (*project.warnings, *planner_columns.not_modelled(working, project))
    project = replace(project, warnings=warnings) if warnings != project.warnings else project
    return Reading(project, table, working, terms.values, companion.grids, registers)


def _durations(rows: Sequence[Row], activities: Sequence[Activity]) -> dict[str, float]:
    stated = {row.id: row.numbers.get("duration", 0.0) for row in rows}
    return stated | {activity.id: activity.planned_duration for activity in activities}


def _newer_formats(grids: Sequence[Grid]) -> Iterator[Problem]:
    for grid in grids:
        if grid.stamp and grid.stamp.format > FORMAT_VERSION:
            yield Problem(
                f"This sheet is in format {grid.stamp.format}, from a newer sanxl. Upgrade sanxl.",
                place=grid.place(*STAMP_CELL),
            )


def _position(problem: Problem) -> tuple[str, int, int]:
    place = problem.place
    return (place.sheet, place.row, place.column) if place else ("", 0, 0)
