"""From rows to activities."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from sanxl.errors import Problem
from sanxl.inputs.assembly.costs import priced
from sanxl.inputs.assembly.work import DefaultSpread, read_work
from sanxl.inputs.tables.rows import Findings, Row
from sanxl.inputs.vocabulary import COLUMNS, WORK_COLUMNS
from sanxl.model.activity import DEFAULT_MAX, DEFAULT_MIN, Activity
from sanxl.model.actuals import ACTUAL_FIELDS
from sanxl.model.distributions import Distribution, Fixed
from sanxl.wording import listed

_GIVEN = frozenset(field.name for field in fields(Activity)) - {"id"}


def read_activities(
    rows: Sequence[Row], spread: DefaultSpread, findings: Findings
) -> list[Activity]:
    activities = []
    assumed: dict[str, list[str]] = defaultdict(list)
    for row in rows:
        findings.report(row, list(row.faults.values()))
        # A stand-in for faulty work lets the rest of the row be checked too.
        work: Distribution = Fixed(0.0)
        if not row.faults.keys() & {"distribution", "std_dev", *WORK_COLUMNS}:
            with findings.reporting(row):
                work, clause = read_work(row.numbers, row.texts.get("distribution"), spread)
                assumed[clause].append(row.id)
        for key, default in (("min_allocation", DEFAULT_MIN), ("max_allocation", DEFAULT_MAX)):
            if key not in row.numbers and work.mean:
                assumed[f"{COLUMNS[key].label} is {default}"].append(row.id)
        if row.id:
            given: dict[str, Any] = {
                key: value for key, value in row.values.items() if key in _GIVEN
            }
            with findings.reporting(row):
                activities.append(priced(Activity(row.id, work, **given), row.numbers.get("cost")))
        elif "id" not in row.faults:
            findings.report(
                row, [Problem("This row has no ID. Give it one, or clear the row.", "id")]
            )
    findings.assumptions += [
        f"For {listed(ids, 3)}, {clause}." for clause, ids in assumed.items() if clause
    ]
    return activities


def settle_progress(rows: Sequence[Row], is_used: bool, findings: Findings) -> None:
    """Read 40 as 40%. Without a status date, an unreadable actual is no reason to refuse a file."""
    shares = {
        row.number: row.numbers["percent_complete"]
        for row in rows
        if "percent_complete" in row.numbers
    }
    in_points = any(share > 2 for share in shares.values())  # 1.2 is likelier a wrong 120%
    for row in rows:
        typed = str(findings.table.inputs(row.number).get("percent_complete"))
        if in_points and row.number in shares and "%" not in typed:
            row.numbers["percent_complete"] /= 100
        for key in () if is_used else ACTUAL_FIELDS:
            row.faults.pop(key, None)
