"""A result in plain words, shared by the summary sheet and the terminal."""

import datetime
import math

from sanxl.model.discounting import DISCOUNTINGS
from sanxl.model.project import Project
from sanxl.result import EVALUATE, Result
from sanxl.version import __version__
from sanxl.wording import amount, counted, decimals_for


def plan_name(result: Result) -> str:
    return "Evaluated plan" if result.method == EVALUATE else "Optimised plan"


def periods(project: Project) -> str:
    return project.time_unit or "periods"


def chance(probability: float) -> str:
    """A percentage that is never rounded to certainty.

    >>> chance(0.456), chance(0.9991), chance(1.0), chance(0.001)
    ('46%', 'over 99%', '100%', 'under 1%')
    """
    if 0 < probability < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < probability < 1 else f"{probability:.0%}"


def headline(result: Result) -> str:
    cost = f"The {plan_name(result).lower()} has an expected present-value cost of "
    cost += amount(result.cost.total)
    saving, before = result.saving, result.baseline_cost.total
    if result.plan == result.baseline:
        change = ". It is the current plan."
    elif abs(saving) <= max(2 * result.saving_standard_error, 5e-6 * before):
        change = ", the same as the current plan's as far as can be measured."
    else:
        percent = 100 * abs(saving) / before if before else math.inf
        share = f" ({percent:.{1 if percent > 1 else 3}f}%)" if percent < 1000 else ""
        side = "less" if saving > 0 else "more"
        change = f", which is {amount(abs(saving))}{share} {side} than the current plan."
    on_time = f" Its chance of finishing on time is {chance(result.on_time_probability)}."
    adapts = " It adapts as work goes: follow the playbook, not the average allocations."
    return cost + change + on_time + (adapts if result.adapts else "")


def proof(result: Result) -> list[str]:
    """How near to optimal the plan is known to be."""
    if result.method == EVALUATE:
        return ["This plan was costed, not optimised. Solve looks for a cheaper one."]
    if result.gap is None or result.lower_bound is None:
        if result.method == "auto":
            return ["No lower bound on the cost is proven with discounting.", *result.search_notes]
        seen = f"The search itself saw a cost of {amount(result.search_cost or 0)}."
        return ["This method proves no lower bound on the cost.", *result.search_notes, seen]
    within = max(0.01, math.ceil(result.gap * 1e4) / 100)
    error = ", up to sampling error" if result.cost.standard_error else ""
    return [
        f"It is proven to be within {within:g}% of the best: no fixed allocation within the limits "
        f"can cost less than {_rounded_down(result.lower_bound)}{error}.",
        *result.search_notes,
    ]


def terms(project: Project, any_discounting: bool = False) -> str:
    given, discounting = project.terms, project.terms.discounting
    due = f"{amount(given.due_date)} {periods(project)} from the start"
    if day := project.calendar.date_at(given.due_date):
        day = project.due_date if isinstance(project.due_date, datetime.date) else day
        due = f"{day}, {due} on {project.start_date}"
    money = "Costs are not discounted."
    if discounting.interest_rate and (any_discounting or discounting.decay):
        paid = f", and work is {DISCOUNTINGS[discounting.mode]} ({discounting.mode} discounting)"
        money = (
            f"Interest is {100 * discounting.interest_rate:.6g}% a year, with "
            f"{discounting.periods_per_year:g} periods a year{'' if any_discounting else paid}."
        )
    return (
        f"The due date is {due}, and each period late costs {amount(given.tardiness_cost)}. {money}"
    )


def provenance(result: Result) -> str:
    basis = "All work is fixed, so the figures are exact."
    if result.plan.scenarios > 1:
        error = amount(float(f"{result.cost.standard_error:.2g}"))
        basis = (
            f"The figures come from {counted(result.plan.scenarios, 'scenario')} that no search "
            f"has seen. The cost's standard error is {error}."
        )
    return f"{basis} Method {result.method}, seed {result.seed}, sanxl {__version__}."


def _rounded_down(bound: float) -> str:
    unit = 10 ** -decimals_for(bound)
    return amount(math.floor(bound / unit + 1e-9) * unit)
