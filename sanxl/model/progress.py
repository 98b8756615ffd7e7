"""Where a project under way stands on its status date."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sanxl.errors import Problem, raise_if_any
from sanxl.model.activity import Activity, about
from sanxl.model.distributions import Distribution, Fixed
from sanxl.wording import amount, listed

if TYPE_CHECKING:
    from sanxl.model.project import Project

PROGRESS_FIELDS = (
    "actual_start",
    "actual_finish",
    "actual_cost",
    "percent_complete",
    "remaining_work",
)

# What is taken to be left of work that has outrun all its estimates.
_OVERRUN_SHARE = 0.1


@dataclass(frozen=True)
class Status:
    """`starts` has the activities that have begun, and `finishes` those that are done.

    `work` is what is left of each activity, and `spent` what each has cost so far.
    """

    time: float
    work: Mapping[str, Distribution]
    starts: dict[str, float] = field(default_factory=dict)
    finishes: dict[str, float] = field(default_factory=dict)
    spent: dict[str, float] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def is_finished(self) -> bool:
        return len(self.finishes) == len(self.work)


def status_of(project: "Project") -> Status:
    """Raises InputError where progress contradicts itself."""
    work = {activity.id: activity.work for activity in project.activities}
    reported = [
        a for a in project.activities if any(getattr(a, name) for name in PROGRESS_FIELDS[:4])
    ]
    if project.status_date is None:
        which = listed([a.id for a in reported], 3)
        unused = f"Progress is given for {which}, but is not used. To re-plan, set a Status date."
        return Status(0.0, work, warnings=[unused] if reported else [])
    raise_if_any(_undated(project))
    status = Status(max(0.0, project.time_of(project.status_date)), work)
    raise_if_any(
        about(a.id, p) for a in project.activities for p in _contradictions(project, a, status.time)
    )

    guessed, overrun, unpriced = [], [], []
    terms = project.terms
    for index, activity in enumerate(project.activities):
        start, finish = _actual_times(project, activity)
        share, name = activity.percent_complete or 0.0, activity.id
        speed = activity.current_allocation ** terms.duration_exponents[index]
        planned = activity.planned_duration / speed
        begun = start is not None or finish is not None or share > 0
        is_done = (
            finish is not None
            or share == 1
            or (begun and (activity.remaining_work == 0 or activity.is_milestone))
        )
        if activity.actual_cost:
            status.spent[name] = activity.actual_cost
        if not begun:
            continue
        if start is None or (is_done and finish is None):
            guessed.append(name)
        if start is None:
            start = max(
                0.0,
                (status.time if finish is None else finish) - planned * (1 if is_done else share),
            )
        status.starts[name] = start
        if is_done:
            status.finishes[name] = min(status.time, start + planned) if finish is None else finish
            work[name] = Fixed(0.0)
        elif activity.remaining_work is not None:
            work[name] = activity.work.scaled(
                activity.remaining_work / (activity.planned_duration or activity.work.mean)
            )
        elif share:
            work[name] = activity.work.scaled(1 - share)
        elif (left := activity.work.after(speed * (status.time - start))) is not None:
            work[name] = left
        else:
            work[name] = activity.work.scaled(_OVERRUN_SHARE)
            overrun.append(name)
        if activity.actual_cost is None:
            burn = (
                terms.cost_rates[index] * activity.current_allocation ** terms.cost_exponents[index]
            )
            status.spent[name] = (
                burn * (status.finishes.get(name, status.time) - start) + activity.fixed_cost
            )
            unpriced += [name] if status.spent[name] else []

    status.assumptions.append(
        f"The plan is from time {amount(status.time)} on, and money is discounted to then."
    )
    if guessed:
        status.assumptions.append(
            f"Missing actual dates of {listed(guessed, 3)} follow from the planned durations."
        )
    if unpriced:
        status.assumptions.append(
            f"With no actual cost, {listed(unpriced, 3)} cost their rate for the time worked."
        )
    if overrun:
        status.warnings.append(
            f"{listed(overrun, 4)} outran every estimate, so {_OVERRUN_SHARE:.0%} of the work is "
            "taken to be left. Enter the Remaining work."
        )
    if early := _out_of_sequence(project, status):
        status.warnings.append(
            f"Work was done out of sequence on {listed(early, 4)}. It stands, and no longer waits."
        )
    return status


def _actual_times(project: "Project", activity: Activity) -> tuple[float | None, float | None]:
    start, finish = activity.actual_start, activity.actual_finish
    return (
        None if start is None else project.time_of(start, starting=True),
        None if finish is None else project.time_of(finish),
    )


def _undated(project: "Project") -> Iterator[Problem]:
    if project.start_date is None:
        for activity in project.activities:
            for name in ("actual_start", "actual_finish"):
                if isinstance(getattr(activity, name), datetime.date):
                    yield about(
                        activity.id,
                        Problem("This is a date, but there is no Start date. Add one.", name),
                    )


def _contradictions(project: "Project", activity: Activity, now: float) -> Iterator[Problem]:
    start, finish = _actual_times(project, activity)
    for name, time in (("actual_start", start), ("actual_finish", finish)):
        label = name.replace("_", " ").capitalize()
        if time is not None and time > now:
            yield Problem(f"{label} is after the status date. Correct one of them.", name)
        elif time is not None and time < 0:
            yield Problem(f"{label} is before the project's start. Correct one of them.", name)
    if start is not None and finish is not None and finish < start:
        yield Problem(
            "Actual finish is before the actual start. Correct one of them.", "actual_finish"
        )
    share = activity.percent_complete
    if finish is not None and share and share < 1:
        yield Problem(
            f"It has finished, but is {share:.0%} complete. Clear one of them.", "percent_complete"
        )
    if (finish is not None or share == 1) and activity.remaining_work:
        yield Problem(
            "It has finished, but has work remaining. Clear one of them.", "remaining_work"
        )


def _out_of_sequence(project: "Project", status: Status) -> list[str]:
    # Dates are whole days, so a finish and a start on the same day look a day out of order.
    slack = project.calendar.periods(1, "days") if project.start_date else 1e-9
    early: dict[str, None] = {}
    for link in project.links:
        after = (status.finishes if link.to_finish else status.starts).get(link.successor)
        before = (status.finishes if link.from_finish else status.starts).get(link.predecessor)
        allowed = (status.time if before is None else before) + link.lag
        if after is not None and (after + slack < allowed or (before is None and link.lag >= 0)):
            early[link.successor] = None
    return list(early)
