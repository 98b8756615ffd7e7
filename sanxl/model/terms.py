"""A project's commercial terms: their checks, and the defaults for those not given."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sanxl.errors import Problem
from sanxl.model.checks import check_choice, check_number
from sanxl.model.discounting import DISCOUNTINGS, TIME_UNITS, Discounting
from sanxl.wording import amount

if TYPE_CHECKING:
    from sanxl.model.project import Project

DUE_DATE_TO_PLANNED_LENGTH = 1.05


@dataclass(frozen=True)
class Terms:
    """The terms in force, with a sentence for each default that was used."""

    due_date: float
    tardiness_cost: float
    cost_rates: tuple[float, ...]
    discounting: Discounting
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def check_terms(given: Mapping[str, object]) -> Iterator[Problem]:
    """Check the terms in `given`, which is keyed like a project's fields."""
    for field, limits in {
        "due_date": {},
        "tardiness_cost": {},
        "cost_rate": {},
        "interest_rate": {"most": 100.0},
        "periods_per_year": {"least": 0.1},
    }.items():
        if (value := given.get(field)) is not None:
            yield from check_number(value, field, field.replace("_", " ").capitalize(), **limits)
    if (mode := given.get("discounting")) is not None:
        yield from check_choice(mode, "discounting", "Discounting", DISCOUNTINGS)
    if (unit := given.get("time_unit")) is not None:
        yield from check_choice(unit, "time_unit", "Time unit", TIME_UNITS)


def settle_terms(project: "Project") -> Terms:
    assumptions: list[str] = []
    warnings: list[str] = []
    length = project.planned_length

    due_date = project.due_date
    if due_date is None:
        due_date = DUE_DATE_TO_PLANNED_LENGTH * length
        assumptions.append(
            f"No due date was given, so it is {amount(due_date)}: "
            f"{DUE_DATE_TO_PLANNED_LENGTH} times the planned length of {amount(length)}."
        )

    project_rate = 1.0 if project.cost_rate is None else project.cost_rate
    rates = tuple(project_rate if a.cost_rate is None else a.cost_rate for a in project.activities)
    unpriced = any(a.cost_rate is None and not a.is_milestone for a in project.activities)
    if project.cost_rate is None and unpriced:
        assumptions.append("Where no cost rate was given, a period at normal staffing costs 1.")

    tardiness_cost = project.tardiness_cost
    if tardiness_cost is None:
        # Summed in order of size, so that the order of the rows cannot change the last digit.
        costs = sorted(r * a.work.mean for r, a in zip(rates, project.activities, strict=True))
        tardiness_cost = sum(costs) / length if length else 0.0
        assumptions.append(
            f"No tardiness cost was given, so each period late costs {amount(tardiness_cost)}: "
            "the resource cost at normal staffing divided by the planned length."
        )

    discounting = _settle_discounting(project, assumptions, warnings)
    return Terms(due_date, tardiness_cost, rates, discounting, tuple(assumptions), tuple(warnings))


def _settle_discounting(
    project: "Project", assumptions: list[str], warnings: list[str]
) -> Discounting:
    mode, rate = project.discounting, project.interest_rate
    if mode is None and rate is None:
        assumptions.append("No interest rate was given, so costs are not discounted.")
    elif mode is None:
        assumptions.append("No discounting was chosen, so it is continuous.")
    elif mode != "none" and rate is None:
        warnings.append(f"Discounting is {mode}, but with no interest rate it has no effect.")
    elif mode == "none" and rate:
        assumptions.append("Discounting is none, so the interest rate is not used.")
    mode = mode or ("none" if rate is None else "continuous")

    periods = project.periods_per_year
    fitting = TIME_UNITS[project.time_unit or "days"]
    if rate and mode != "none":
        if periods is None:
            assumptions.append(f"A year is taken as {fitting} {project.time_unit or 'periods'}.")
        elif project.time_unit and not 0.75 < periods / fitting < 1.25:
            warnings.append(
                f"The schedule is in {project.time_unit}, but a year is set to {amount(periods)} "
                f"periods, not about {fitting}. Check Periods per year."
            )
        if rate >= 1:
            warnings.append(
                f"The interest rate is {amount(100 * rate)}% a year. "
                f"If you meant {rate:g}%, enter {rate / 100:g}."
            )
    return Discounting(mode, rate or 0.0, periods or fitting)
