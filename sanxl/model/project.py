"""The project: everything that a solver needs to know."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from sanxl.errors import InputError, Problem, raise_if_any, suggestion
from sanxl.model.activity import Activity, Link, about, check_allocation
from sanxl.model.calendar import Calendar
from sanxl.model.network import check_network, earliest_starts, precedence_order
from sanxl.model.options import Options
from sanxl.model.terms import Terms, calendar_of, check_dates, check_terms, settle_terms

# Each activity takes one dimension of the Sobol sequence, which has 21,201.
MOST_ACTIVITIES = 20_000


@dataclass(frozen=True)
class Project:
    """Activities, their links and the commercial terms. Raises InputError if any is wrong.

    A term left as None takes its default; `terms` holds the values in force. The paper writes T
    for `due_date`, c_L for `tardiness_cost` and c_R for `cost_rate`. With a `start_date`, the due
    date may be a date, and is met by finishing on that day. `assumptions` and `warnings` are what
    a reader wants said beside every result.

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
        for name in ("activities", "links", "holidays", "assumptions", "warnings"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name, value in list(vars(self).items()):
            if isinstance(value, datetime.datetime):
                object.__setattr__(self, name, value.date())
        raise_if_any(self._problems())
        raise_if_any(check_dates(self))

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

    @property
    def all_assumptions(self) -> tuple[str, ...]:
        """Every default that was used, and whatever else a reader had to assume."""
        unplanned = any(a.allocation is None and not a.is_milestone for a in self.activities)
        current = "Where no allocation was given, the current plan is 1, normal staffing."
        return (*self.assumptions, *self.terms.assumptions, *([current] if unplanned else []))

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return (*self.warnings, *self.terms.warnings)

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
