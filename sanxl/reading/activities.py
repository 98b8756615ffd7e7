"""From rows to activities."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from sanxl.errors import Problem
from sanxl.model.activity import DEFAULT_MAX, DEFAULT_MIN, Activity
from sanxl.model.distributions import Distribution, Fixed
from sanxl.reading.rows import Findings, Row
from sanxl.reading.vocabulary import COLUMNS, WORK_COLUMNS
from sanxl.reading.work import DefaultSpread, read_work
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
                activities.append(Activity(row.id, work, **given))
        elif "id" not in row.faults:
            findings.report(
                row, [Problem("This row has no ID. Give it one, or clear the row.", "id")]
            )
    findings.assumptions += [
        f"For {listed(ids, 3)}, {clause}." for clause, ids in assumed.items() if clause
    ]
    return activities
