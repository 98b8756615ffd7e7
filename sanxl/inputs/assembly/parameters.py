"""From the parameters' cells to a project's terms and options."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from sanxl.errors import InputError, Place, Problem, collecting
from sanxl.inputs.assembly.work import DefaultSpread
from sanxl.inputs.cells.dates import day_comes_first
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.cells.notation import Notation, Typed
from sanxl.inputs.cells.numerals import Numerals
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.tables.parameter_cells import Entry, find_parameters
from sanxl.inputs.tables.planner_columns import stated_starts
from sanxl.inputs.tables.rows import Findings, Row
from sanxl.inputs.tables.time_units import implied_unit, read_holidays, time_terms
from sanxl.inputs.vocabulary import COLUMNS, PARAMETERS
from sanxl.model.activity import Activity, Link
from sanxl.model.calendar import calendar_of
from sanxl.model.method_settings import SETTINGS
from sanxl.model.options import Options
from sanxl.model.project import Project
from sanxl.model.risk import Risk
from sanxl.model.terms import check_terms
from sanxl.model.value_checks import check_choice

Settings = TypeVar("Settings", Options, DefaultSpread)


@dataclass(frozen=True)
class GivenTerms:
    """What the parameters say, and how the rest of the file is to be read."""

    values: dict[str, Typed]
    entries: Mapping[str, Entry]
    holidays: tuple[datetime.date, ...]
    options: Options
    spread: DefaultSpread
    notation: Notation

    def project(
        self,
        activities: Sequence[Activity],
        links: Sequence[Link],
        risks: Sequence[Risk],
        rows: Sequence[Row],
        findings: Findings,
    ) -> Project:
        starts = stated_starts(rows)
        # Without a known unit, the Start column's dates cannot be set beside the durations.
        if starts and "start_date" not in self.values and "time_unit" in self.values:
            self.values["start_date"] = min(starts.values())
            findings.assumptions.append(
                f"The project starts on {min(starts.values())}, the earliest start in the table."
            )
        try:
            return Project(
                activities,
                links,
                risks=risks,
                holidays=self.holidays,
                options=self.options,
                assumptions=findings.assumptions,
                warnings=findings.warnings,
                **_arguments(Project, self.values),
            )
        except InputError as error:
            row_of = {row.id: row for row in rows}
            for problem in error.problems:
                if problem.activity in row_of:
                    findings.report(row_of[problem.activity], [problem])
                else:
                    findings.problems.append(_placed(problem, self.entries))
            raise InputError(*findings.problems) from None


def read_terms(
    grids: Sequence[Grid], rows: Sequence[int], implied: Mapping[str, Typed], findings: Findings
) -> GivenTerms:
    """`implied` are values that the file's format gives, which a parameter overrides."""
    table = findings.table
    entries = find_parameters(grids, table, rows, findings.problems, findings.warnings)
    numerals = Numerals.judging_by(_numeric_cells(table, rows, entries), table.grid.delimiter)
    cells = [entry.value for entry in entries.values()]
    cells += [cell for row in rows for cell in table.inputs(row).values()]
    notation = Notation(numerals, day_first=day_comes_first(cells))

    faults: list[Problem] = []
    values = dict(implied)
    # A time can only be read once the calendar is known.
    for is_time in (False, True):
        for key, entry in entries.items():
            if (PARAMETERS[key].kind == "moment") == is_time:
                with collecting(faults):
                    if (value := notation.read(entry.value, PARAMETERS[key])) is not None:
                        values[key] = value
        if not is_time:
            _imply_unit(values, rows, numerals, findings)
            if not any(check_terms(values)):
                notation = replace(
                    notation, calendar=calendar_of({"time_unit": "working days"} | values)
                )
    faults += check_terms(values)
    options = _options(values, faults)
    spread = _settings(DefaultSpread, values, faults)
    findings.problems += [_placed(fault, entries) for fault in faults]
    holidays = read_holidays(
        [g for g in grids if not g.is_result], notation.day_first, findings.problems
    )
    return GivenTerms(values, entries, holidays, options, spread, notation)


def _imply_unit(
    values: dict[str, Typed], rows: Sequence[int], numerals: Numerals, findings: Findings
) -> None:
    terms = time_terms(findings.table, rows, numerals)
    if "time_unit" not in values and (unit := implied_unit(findings.table, terms)):
        values["time_unit"] = unit
        findings.assumptions.append(f"Going by the durations, time is counted in {unit}.")
    if (
        len({term.unit for term in terms}) > 1
        and not {"hours_per_day", "days_per_week"} <= values.keys()
    ):
        hours, days = values.get("hours_per_day", 8), values.get("days_per_week", 5)
        findings.assumptions.append(
            f"A working day has {hours:g} hours, and a week {days:g} working days."
        )
    if elapsed := sum(term.elapsed for term in terms):
        findings.warnings.append(
            f"Elapsed durations ({elapsed}) were turned into average working time."
        )


def _numeric_cells(table: Table, rows: Sequence[int], entries: Mapping[str, Entry]) -> list[object]:
    cells = [(COLUMNS[key], cell) for row in rows for key, cell in table.inputs(row).items()]
    cells += [(PARAMETERS[key], entry.value) for key, entry in entries.items()]
    return [cell for field, cell in cells if field.kind not in ("text", "choice", "aside")]


def _arguments(kind: type[Any], values: Mapping[str, Typed]) -> dict[str, Any]:
    return {field.name: values[field.name] for field in fields(kind) if field.name in values}


def _settings(kind: type[Settings], values: Mapping[str, Typed], faults: list[Problem]) -> Settings:
    with collecting(faults):
        return kind(**_arguments(kind, values))
    return kind()


def _options(values: Mapping[str, Typed], faults: list[Problem]) -> Options:
    analyses = values.get("risk_analysis")
    if analyses is not None:
        faults += check_choice(analyses, "risk_analysis", "Risk analysis", ("yes", "no"))
    options = _settings(Options, values, faults)
    options = replace(options, risk_analysis=None if analyses is None else analyses == "yes")
    for method, kind in SETTINGS.items():
        given: dict[str, Any] = {
            key.partition(".")[2]: value
            for key, value in values.items()
            if key.startswith(f"{method}.")
        }
        with collecting(faults):
            if given:
                settings: Any = replace(kind.for_preset(options.preset), **given)
                options = replace(options, **{method: settings})
    return options


def _placed(problem: Problem, entries: Mapping[str, Entry]) -> Problem:
    """With its parameter's cell. A method's setting may be at fault only through another."""
    method = f"{problem.field.partition('.')[0]}."
    related = (entry for key, entry in entries.items() if key.startswith(method))
    entry = entries.get(problem.field) or next(related, None)
    place: Place | None = entry.place if entry else None
    return replace(problem, place=place)
