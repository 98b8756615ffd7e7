"""A project as it was given, and its planned schedule."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from sanxl.model.activity import Activity, Link
from sanxl.model.calendar import Calendar, calendar_of
from sanxl.model.network import links_into, precedence_order
from sanxl.model.options import Options
from sanxl.model.risk import Risk
from sanxl.scheduling.forward_pass import Schedule, critical_path, forward_pass


@dataclass(frozen=True)
class ProjectDefinition:
    """The fields of a Project, which describes them, before any check or default is applied."""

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
    def calendar(self) -> Calendar:
        return calendar_of(vars(self))

    def time_of(self, moment: float | datetime.date, starting: bool = False) -> float:
        """A date's end or start as a time; or the time itself."""
        return (
            self.calendar.time_at(moment, starting) if isinstance(moment, datetime.date) else moment
        )

    @cached_property
    def _planned(self) -> Schedule[str, float]:
        return forward_pass(self.order, links_into(self.links), self.planned_durations, 0.0)

    @property
    def planned_starts(self) -> Mapping[str, float]:
        return self._planned.starts

    @cached_property
    def planned_length(self) -> float:
        """The finish at normal staffing, if each activity takes its stated or mean duration."""
        return self._planned.finish

    @property
    def critical_path(self) -> list[str]:
        """The IDs along a chain of activities that sets the planned length."""
        return critical_path(self._planned, links_into(self.links))
