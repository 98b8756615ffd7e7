"""The project: everything that a solver needs to know."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from sanxl.errors import InputError, Problem, raise_if_any, suggestion
from sanxl.limits import MOST_ACTIVITIES, MOST_RISKS_AND_GROUPS
from sanxl.model.activity import Activity, Link, about, check_allocation
from sanxl.model.actuals import Status, status_of
from sanxl.model.calendar import Calendar
from sanxl.model.network import check_network, earliest_starts, precedence_order
from sanxl.model.options import Options
from sanxl.model.risk import Risk, check_groups, check_targets
from sanxl.model.terms import (
    PAPER_EXPONENTS,
    Terms,
    calendar_of,
    check_dates,
    check_terms,
    settle_terms,
)


@dataclass(frozen=True)
class Project:
    """Activities, their links and the commercial terms. Raises InputError if any is wrong.

    A term left as None takes its default; `terms` holds the values in force. The paper writes T
    for `due_date`, c_L for `tardiness_cost` and c_R for `cost_rate`. With a `start_date`, the due
    date may be a date, and is met by finishing on that day. `assumptions` and `warnings` are what
    a reader wants said beside every result.

    `overhead` is for each period until the finish, `early_bonus` for each period early, and
    `payment` is received at the finish. With a `status_date`, the plan is for what is left.

    >>> from sanxl import Exponential
    >>> design, build = Activity("design", Exponential(5)), Activity("build", Exponential(15))
    >>> project = Project([design, build], [Link("design", "build")])
    >>> project.planned_length, project.terms.due_date
    (20.0, 21.0)
    """

    activities: Sequence[Activity]
    links: Sequence[Link] = ()
    _: KW_ONLY
    due_date: float | datetime.date | None = None
    tardiness_cost: float | None = None
    cost_rate: float | None = None
    interest_rate: float | None = None
    periods_per_year: float | None = None
    discounting: str | None = None
    time_unit: str | None = None
    cost_exponent: float | None = None
    duration_exponent: float | None = None
    overhead: float | None = None
    early_bonus: float | None = None
    payment: float | None = None
    budget: float | None = None
    correlation: float | None = None
    risks: Sequence[Risk] = ()
    status_date: float | datetime.date | None = None
    start_date: datetime.date | None = None
    hours_per_day: float | None = None
    days_per_week: float | None = None
    working_days: str | None = None
    holidays: Sequence[datetime.date] = ()
    name: str = ""
    options: Options = field(default_factory=Options)
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("activities", "links", "risks", "holidays", "assumptions", "warnings"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name, value in list(vars(self).items()):
            if isinstance(value, datetime.datetime):
                object.__setattr__(self, name, value.date())
        raise_if_any(self._problems())
        raise_if_any(check_dates(self))
        _ = self.status  # which checks the progress

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(activity.id for activity in self.activities)

    @cached_property
    def order(self) -> tuple[str, ...]:
        """The IDs, with predecessors first."""
        return tuple(precedence_order(self.ids, self.links))

    @cached_property
    def planned_durations(self) -> Mapping[str, float]:
        return {activity.id: activity.planned_duration for activity in self.activities}

    @cached_property
    def planned_starts(self) -> Mapping[str, float]:
        return earliest_starts(self.order, self.links, self.planned_durations)

    @cached_property
    def planned_length(self) -> float:
        """The finish at normal staffing, if each activity takes its stated or mean duration."""
        return max(self.planned_starts[name] + self.planned_durations[name] for name in self.ids)

    @cached_property
    def calendar(self) -> Calendar:
        return calendar_of(vars(self))

    @cached_property
    def terms(self) -> Terms:
        return settle_terms(self)

    @cached_property
    def status(self) -> Status:
        return status_of(self)

    def time_of(self, moment: float | datetime.date, starting: bool = False) -> float:
        """A date's end or start as a time; or the time itself."""
        return (
            self.calendar.time_at(moment, starting) if isinstance(moment, datetime.date) else moment
        )

    @property
    def counts_people(self) -> bool:
        """People and crews cannot be added up, so every activity must have a crew size."""
        return all(activity.crew or activity.is_milestone for activity in self.activities)

    @property
    def beyond_the_paper(self) -> list[str]:
        """The features in use that the paper's cost model and its independent work lack."""
        terms = self.terms
        used = {
            "exponents": set(zip(terms.cost_exponents, terms.duration_exponents, strict=True))
            != {PAPER_EXPONENTS},
            "fixed costs": any(activity.fixed_cost for activity in self.activities),
            "overhead, a bonus or a payment": self.overhead or self.early_bonus or self.payment,
            "correlation": any(terms.correlations.values()),
            "risks": self.risks,
            "progress": self.status.time or self.status.starts,
        }
        return [feature for feature, is_used in used.items() if is_used]

    @property
    def all_assumptions(self) -> tuple[str, ...]:
        """Every default that was used, and whatever else a reader had to assume."""
        unplanned = any(a.allocation is None and not a.is_milestone for a in self.activities)
        current = "Where no allocation was given, the current plan is 1, normal staffing."
        return (
            *self.assumptions,
            *self.terms.assumptions,
            *self.status.assumptions,
            *([current] if unplanned else []),
        )

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return (*self.warnings, *self.terms.warnings, *self.status.warnings)

    @property
    def current_allocation(self) -> tuple[float, ...]:
        return tuple(activity.current_allocation for activity in self.activities)

    def in_table_order(
        self, allocation: Mapping[str, float] | Iterable[float]
    ) -> tuple[float, ...]:
        """Check an allocation, given by ID or in table order, against this project."""
        if isinstance(allocation, Mapping):
            raise_if_any(self._unmatched(allocation))
            allocation = [allocation[activity] for activity in self.ids]
        values = tuple(allocation)
        if len(values) != len(self.ids):
            raise InputError(
                f"The allocation has {len(values)} numbers and the project has {len(self.ids)} "
                "activities. Give one number for each, in table order."
            )
        raise_if_any(
            about(activity, problem)
            for activity, value in zip(self.ids, values, strict=True)
            for problem in check_allocation(value, "allocation", "Allocation")
        )
        return tuple(map(float, values))

    def _unmatched(self, allocation: Mapping[str, float]) -> Iterator[Problem]:
        for activity in sorted(allocation.keys() - set(self.ids), key=str):
            hint = suggestion(str(activity), self.ids)
            yield Problem(f"The allocation names {activity!r}, which is not an ID.{hint}")
        for activity in self.ids:
            if activity not in allocation:
                yield Problem(f'The allocation has no number for "{activity}". Add one.')

    def _problems(self) -> Iterator[Problem]:
        if not self.activities:
            yield Problem("The project has no activities. Add at least one.")
        if len(self.activities) > MOST_ACTIVITIES:
            yield Problem(
                f"The project has {len(self.activities):,} activities and the limit is "
                f"{MOST_ACTIVITIES:,}. Split it, or merge small activities."
            )
        yield from check_network(self.ids, self.links)
        yield from check_terms(vars(self))
        yield from check_groups(self.activities)
        by_id = dict(zip(self.ids, self.activities, strict=True))
        for risk in self.risks:
            yield from check_targets(risk, by_id)
        if len(self.risks) + len({a.group for a in self.activities}) > MOST_RISKS_AND_GROUPS:
            yield Problem(f"There are over {MOST_RISKS_AND_GROUPS:,} risks and groups. Merge some.")
