"""Crash tables, in whichever form they give the shortest time and its cost."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sanxl.errors import InputError, Problem
from sanxl.inputs.records import ActivityRecord
from sanxl.model.activity import Activity

CRASH_KEYS = frozenset({"crash_time", "crash_cost", "crash_reduction", "crash_slope", "crash_rate"})


def is_crash_table(records: Sequence[ActivityRecord]) -> bool:
    return any(record.numbers.keys() & {"crash_time", "crash_reduction"} for record in records)


def with_crash_point(
    activity: Activity, numbers: Mapping[str, float], usual_rate: float | None
) -> tuple[Activity, str]:
    """The activity with its crash point, and what had to be assumed (a clause, or nothing)."""
    normal, time = activity.planned_duration, numbers.get("crash_time")
    if time is None and "crash_reduction" in numbers:
        time = normal - numbers["crash_reduction"]
    has_limits = bool(numbers.keys() & {"min_allocation", "max_allocation"})
    if time is None and has_limits:
        return activity, ""
    rate = usual_rate if activity.cost_rate is None else activity.cost_rate
    normal_cost = (1.0 if rate is None else rate) * normal + activity.fixed_cost
    if time is None or not normal:
        clause = "there is no crash time, so the duration stays as it is" if normal else ""
        return replace(activity, crash_time=normal, crash_cost=normal_cost), clause

    clause = "the crash time sets the limits, so Min and Max are not used" if has_limits else ""
    cost = numbers.get("crash_cost")
    if cost is not None and rate is None and time < normal:
        message = "It has a Crash cost but no normal cost. Enter its Cost, which may be 0."
        raise InputError(Problem(message, "crash_cost"))
    if cost is None and "crash_slope" in numbers:
        cost = normal_cost + numbers["crash_slope"] * (normal - time)
    elif cost is None and "crash_rate" in numbers:
        cost = numbers["crash_rate"] * time + activity.fixed_cost
    elif cost is None and time >= normal:
        cost = normal_cost
    elif cost is None:
        clause = "there is no crash cost, so the Cost exponent sets the cost of going faster"
    return replace(activity, crash_time=time, crash_cost=cost), clause
