"""From risk records to risks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sanxl.errors import Problem, collecting
from sanxl.inputs.assembly.links import Leaves
from sanxl.inputs.records import Findings, RiskRecord
from sanxl.model.activity import Activity
from sanxl.model.risk import Risk, check_targets


def build_risks(
    records: Sequence[RiskRecord],
    activities: Sequence[Activity],
    leaves: Leaves,
    findings: Findings,
) -> list[Risk]:
    """A risk that names a summary hits the activities in it."""
    by_id = {activity.id: activity for activity in activities}
    risks: dict[str, Risk] = {}
    for record in records:
        faults = list(record.faults.values())
        if not faults and "probability" not in record.numbers:
            faults.append(Problem("Probability is empty. Enter one, such as 20%.", "probability"))
        if record.id in risks:
            faults.append(
                Problem(f'"{record.id}" is the ID of two risks. Give each its own.', "id")
            )
        hit = [
            name
            for named in record.activities
            for name in leaves.get(named, [named])
            if name in record.activities or (name in by_id and not by_id[name].is_milestone)
        ]
        with collecting(faults):
            if not faults:
                given: dict[str, Any] = record.values
                risks[record.id] = Risk(activities=hit, **given)
                faults += check_targets(risks[record.id], by_id)
        findings.problems += [replace(fault, place=record.place(fault.field)) for fault in faults]
    return list(risks.values())
