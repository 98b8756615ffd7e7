"""Working out a file's time unit."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from sanxl.errors import InputError
from sanxl.inputs.cells.durations import Term, parse_duration
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.cells.numerals import Numerals
from sanxl.inputs.records import Findings, Typed
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.vocabulary import WORK_COLUMNS


def imply_time_unit(
    table: Table,
    rows: Sequence[int],
    numerals: Numerals,
    values: dict[str, Typed],
    findings: Findings,
) -> None:
    """Add the time unit to the parameters' values, if they have none and the durations show it."""
    terms = _time_terms(table, rows, numerals)
    if "time_unit" not in values and (unit := _implied_unit(table, terms)):
        values["time_unit"] = unit
        findings.assumptions.append(f"The durations show that time is counted in {unit}.")
    has_several_units = len({term.unit for term in terms}) > 1
    if has_several_units and not {"hours_per_day", "days_per_week"} <= values.keys():
        hours, days = values.get("hours_per_day", 8), values.get("days_per_week", 5)
        findings.assumptions.append(
            f"A working day has {hours:g} hours, and a week has {days:g} working days."
        )
    findings.elapsed(sum(term.elapsed for term in terms))


def _time_terms(table: Table, rows: Iterable[int], numerals: Numerals) -> list[Term]:
    """Every amount with a unit in the columns of work."""
    terms: list[Term] = []
    for row in rows:
        for key, cell in table.inputs(row).items():
            if key in WORK_COLUMNS and isinstance(cell, str):
                with suppress(InputError):
                    terms += parse_duration(as_text(cell), numerals) or []
    return terms


def _implied_unit(table: Table, terms: Sequence[Term]) -> str | None:
    """The unit of the headers, or the only one in the cells. Days are working days."""
    in_headers = {unit for key in WORK_COLUMNS if (unit := table.unit_of(key))}
    units = in_headers or {term.unit for term in terms}
    if len(units) == 1 and units <= ({"hours"} & in_headers) | {"weeks", "months", "years"}:
        return units.pop()
    return "working days" if units else None
