"""How one plan does."""

import bisect
import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Cost:
    """An expected present-value cost. `standard_error` is the sampling error of `total`.

    `total` is the sum of the other parts, less the `bonus`. `risks` is only the money that risks
    cost directly, and `so_far` is what was spent before the status date.
    """

    total: float
    resource: float
    tardiness: float
    standard_error: float
    fixed: float = 0.0
    risks: float = 0.0
    overhead: float = 0.0
    bonus: float = 0.0
    so_far: float = 0.0
    late_costs: float = 0.0

    @property
    def gross(self) -> float:
        """The size of the sums involved, which a bonus cannot cancel."""
        return self.total + 2 * self.bonus

    @property
    def to_go(self) -> float:
        return self.total - self.so_far


@dataclass(frozen=True)
class Finish:
    """When the project ends: on average, and in 50%, 80% and 95% of scenarios."""

    mean: float
    p50: float
    p80: float
    p95: float


@dataclass(frozen=True)
class ActivityScore:
    """One activity's means. `criticality` is the share of scenarios in which it has no float."""

    allocation: float
    start: float
    duration: float
    cost: float
    criticality: float
    start_date: datetime.date | None = field(default=None, repr=False)
    finish_date: datetime.date | None = field(default=None, repr=False)

    @property
    def finish(self) -> float:
        return self.start + self.duration


@dataclass(frozen=True)
class MilestoneScore:
    """An activity with a deadline or a payment. The sums are expected present values."""

    deadline: float | datetime.date | None
    on_time_probability: float | None
    late_cost: float
    payment: float

    def to_dict(self) -> dict[str, Any]:
        is_date = isinstance(self.deadline, datetime.date)
        return vars(self) | ({"deadline": str(self.deadline)[:10]} if is_date else {})


@dataclass(frozen=True)
class Score:
    """How one plan does on fresh scenarios.

    `finish_quantiles` runs from 0% to 100% in equal steps. `activities` is in table order.
    """

    cost: Cost
    on_time_probability: float
    finish: Finish
    scenarios: int
    net_present_value: float | None
    activities: Mapping[str, ActivityScore] = field(repr=False)
    finish_quantiles: tuple[float, ...] = field(repr=False)
    finish_dates: Mapping[str, datetime.date | None] = field(default_factory=dict, repr=False)
    milestones: Mapping[str, MilestoneScore] = field(default_factory=dict, repr=False)

    @property
    def allocation(self) -> dict[str, float]:
        return {activity: score.allocation for activity, score in self.activities.items()}

    @property
    def worth(self) -> float:
        """What plans are ranked by: the net present value or, with no payment, minus the cost."""
        return -self.cost.total if self.net_present_value is None else self.net_present_value

    def finish_by(self, probability: float) -> float:
        """The time by which the project ends with this probability, from 0 to 1."""
        position = probability * (len(self.finish_quantiles) - 1)
        index = min(int(position), len(self.finish_quantiles) - 2)
        below, above = self.finish_quantiles[index : index + 2]
        return below + (position - index) * (above - below)

    def chance_by(self, time: float) -> float:
        """The probability that the project has ended by this time."""
        passed = bisect.bisect_right(self.finish_quantiles, time)
        if passed in (0, len(self.finish_quantiles)):
            return float(passed > 0)
        below, above = self.finish_quantiles[passed - 1 : passed + 1]
        return (passed - 1 + (time - below) / (above - below)) / (len(self.finish_quantiles) - 1)
