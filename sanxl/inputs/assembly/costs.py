"""The Cost column, which gives an activity's rate by its total at normal staffing."""

from collections.abc import Sequence
from dataclasses import replace

from sanxl.errors import InputError, Problem
from sanxl.inputs.records import ActivityRecord, Findings
from sanxl.inputs.vocabulary import WORK_COLUMNS
from sanxl.model.activity import Activity
from sanxl.wording import listed


def drop_unused_costs(records: Sequence[ActivityRecord], findings: Findings) -> None:
    """Planning tools export a cost of 0 for every activity of a schedule that has no costs."""
    totals = [
        record.numbers["cost"] - record.numbers.get("fixed_cost", 0)
        for record in records
        if "cost" in record.numbers
    ]
    if totals and not any(abs(total) > 0.005 for total in totals):
        if any(record.numbers.get("cost") for record in records):
            findings.warnings.append(
                "All of the file's costs are fixed, so it does not say what staff cost. "
                "Enter a Cost rate. Until you do, savings are counted in periods, not in money."
            )
        for record in records:
            record.numbers.pop("cost", None)


def priced(activity: Activity, total: float | None) -> Activity:
    """The total includes the fixed cost. A milestone's is all fixed."""
    if total is None:
        return activity
    if activity.cost_rate is not None:
        raise InputError(Problem("It has both a Cost and a Cost rate. Clear one of them.", "cost"))
    if total < activity.fixed_cost - 0.01:
        message = (
            f"Cost ({total:g}) must include the fixed cost ({activity.fixed_cost:g}). Raise Cost."
        )
        raise InputError(Problem(message, "cost"))
    if not activity.planned_duration:
        return replace(activity, fixed_cost=max(0.0, total))
    return replace(
        activity, cost_rate=max(0.0, total - activity.fixed_cost) / activity.planned_duration
    )


def hold_the_unpriced(records: Sequence[ActivityRecord], findings: Findings) -> None:
    """Where others have a price, an activity whose staff cost nothing would be hurried for free."""
    held = [
        record
        for record in records
        if "cost" in record.numbers
        and record.numbers["cost"] - record.numbers.get("fixed_cost", 0) <= 0.005
        and not record.numbers.keys() & {"min_allocation", "max_allocation"}
        and any(record.numbers.get(key) for key in WORK_COLUMNS)
    ]
    for record in held:
        record.update(
            dict.fromkeys(
                ("min_allocation", "max_allocation"), record.numbers.get("allocation", 1.0)
            )
        )
    if held:
        findings.assumptions.append(
            f"Activities with no cost for their staff are held as planned ({len(held):,}): "
            f"{listed([record.id for record in held], 4)}. To let one change, give it a "
            "Cost, or a Min and a Max."
        )
