"""From grids to a Project: the one route for files, the Solve button and formulas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from sanxl.errors import InputError, Place, Problem, collecting, raise_if_any
from sanxl.model.options import Options
from sanxl.model.project import Project
from sanxl.model.settings import SETTINGS
from sanxl.model.terms import check_terms
from sanxl.reading.grid import Grid
from sanxl.reading.layout import Table, activity_rows, find_table, overflowing
from sanxl.reading.numerals import Numerals
from sanxl.reading.parameters import Entry, find_parameters
from sanxl.reading.rows import Row, RowReader
from sanxl.reading.values import Typed, read_value
from sanxl.reading.vocabulary import COLUMNS, PARAMETERS
from sanxl.reading.work import DefaultSpread
from sanxl.stamp import STAMP_CELL
from sanxl.version import FORMAT_VERSION

Settings = TypeVar("Settings", Options, DefaultSpread)


@dataclass(frozen=True)
class Reading:
    """A project, with where it was found and the typed values that it was made from."""

    project: Project
    table: Table
    rows: Sequence[Row]
    parameters: Mapping[str, Typed]


def read_project(
    grids: Sequence[Grid],
    sheet: str | None = None,
    *,
    preferred: str = "",
    parameters: Sequence[Grid] | None = None,
) -> Reading:
    """Raises an InputError that holds every problem, in the order of the cells.

    Parameters are looked for in `grids`, unless other grids are given for them.
    """
    raise_if_any(_newer_formats(grids))
    table = find_table(grids, sheet, preferred)
    problems: list[Problem] = []
    warnings: list[str] = []
    numbers = activity_rows(table, warnings)
    entries = find_parameters(parameters or grids, table, numbers, problems, warnings)
    numerals = Numerals.judging_by(_numeric_cells(table, numbers, entries), table.grid.delimiter)
    problems += overflowing(table, numbers)
    if not numbers:
        message = "The table has no activities. Add a row for each, under the headers."
        problems.append(Problem(message, place=table.place(table.header_row + 1, "id")))

    faults: list[Problem] = []
    values: dict[str, Typed] = {}
    for key, entry in entries.items():
        with collecting(faults):
            if (value := read_value(entry.value, PARAMETERS[key], numerals)) is not None:
                values[key] = value
    faults += check_terms(values)
    options = _options(values, faults)
    spread = _settings(DefaultSpread, values, faults)
    problems += [replace(fault, place=_place_of(fault.field, entries)) for fault in faults]

    reader = RowReader(table, numerals, problems)
    rows = [reader.row(number) for number in numbers]
    activities = [activity for row in rows if (activity := reader.activity(row, spread))]
    links = reader.links(rows)
    if problems:
        raise InputError(*sorted(dict.fromkeys(problems), key=_position))

    project = Project(
        activities,
        links,
        options=options,
        assumptions=(*table.grid.notes, *reader.assumptions),
        warnings=(*warnings, *reader.warnings),
        **_arguments(Project, values),
    )
    return Reading(project, table, rows, values)


def _newer_formats(grids: Sequence[Grid]) -> Iterator[Problem]:
    for grid in grids:
        if grid.stamp and grid.stamp.format > FORMAT_VERSION:
            yield Problem(
                f"This sheet is in format {grid.stamp.format}, from a newer sanxl. Upgrade sanxl.",
                place=grid.place(*STAMP_CELL),
            )


def _numeric_cells(table: Table, rows: Sequence[int], entries: Mapping[str, Entry]) -> list[object]:
    cells = [(COLUMNS[key], cell) for row in rows for key, cell in table.inputs(row).items()]
    cells += [(PARAMETERS[key], entry.value) for key, entry in entries.items()]
    return [cell for field, cell in cells if field.kind not in ("text", "choice")]


def _arguments(kind: type[Any], parameters: Mapping[str, Typed]) -> dict[str, Any]:
    return {
        field.name: parameters[field.name] for field in fields(kind) if field.name in parameters
    }


def _settings(
    kind: type[Settings], parameters: Mapping[str, Typed], faults: list[Problem]
) -> Settings:
    with collecting(faults):
        return kind(**_arguments(kind, parameters))
    return kind()


def _options(parameters: Mapping[str, Typed], faults: list[Problem]) -> Options:
    options = _settings(Options, parameters, faults)
    for method, kind in SETTINGS.items():
        given: dict[str, Any] = {
            key.partition(".")[2]: value
            for key, value in parameters.items()
            if key.startswith(f"{method}.")
        }
        with collecting(faults):
            if given:
                settings: Any = replace(kind.for_preset(options.preset), **given)
                options = replace(options, **{method: settings})
    return options


def _place_of(key: str, entries: Mapping[str, Entry]) -> Place:
    """A parameter's cell. A method's setting may be at fault only because another was set."""
    method = key.partition(".")[0]
    return (entries.get(key) or next(e for k, e in entries.items() if k.startswith(method))).place


def _position(problem: Problem) -> tuple[str, int, int]:
    place = problem.place
    return (place.sheet, place.row, place.column) if place else ("", 0, 0)
