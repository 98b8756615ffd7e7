"""What solving or evaluating a project gives."""

import bisect
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from sanxl.model.policy import Rule
from sanxl.model.project import Project

# The method of a plan that was given, not searched for.
EVALUATE = "evaluate"


@dataclass(frozen=True)
class Cost:
    """An expected present-value cost. `standard_error` is the sampling error of `total`."""

    total: float
    resource: float
    tardiness: float
    standard_error: float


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

    @property
    def finish(self) -> float:
        return self.start + self.duration


@dataclass(frozen=True)
class Score:
    """How one plan does on fresh scenarios.

    `finish_quantiles` runs from 0% to 100% in equal steps. `activities` is in table order.
    """

    cost: Cost
    on_time_probability: float
    finish: Finish
    scenarios: int
    activities: Mapping[str, ActivityScore] = field(repr=False)
    finish_quantiles: tuple[float, ...] = field(repr=False)

    @property
    def allocation(self) -> dict[str, float]:
        return {activity: score.allocation for activity, score in self.activities.items()}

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


@dataclass(frozen=True)
class Step:
    """A population after one iteration: the best cost so far and its median, as it saw them."""

    best: float
    median: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """A plan beside the current one, both scored on scenarios that no search has seen.

    `lower_bound` is a cost that no fixed allocation within the limits can beat, up to sampling
    error, or None where none is proven. `search_cost` is what the method saw on its own
    scenarios: it flatters the plan, so never quote it as the cost.

    Where the plan adapts, `policy` holds each activity's rule and `allocation` its average.
    """

    project: Project = field(repr=False)
    method: str
    plan: Score
    baseline: Score
    saving_standard_error: float
    lower_bound: float | None
    search_cost: float | None
    policy: Mapping[str, Rule] | None = field(repr=False)
    history: tuple[Step, ...] = field(repr=False)
    search_notes: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    seconds: float

    @property
    def discounting(self) -> str:
        return self.project.terms.discounting.mode

    @property
    def seed(self) -> int:
        return self.project.options.seed_or_default

    @property
    def allocation(self) -> dict[str, float]:
        return self.plan.allocation

    @property
    def cost(self) -> Cost:
        return self.plan.cost

    @property
    def baseline_cost(self) -> Cost:
        return self.baseline.cost

    @property
    def on_time_probability(self) -> float:
        return self.plan.on_time_probability

    @property
    def finish(self) -> Finish:
        return self.plan.finish

    @property
    def adapts(self) -> bool:
        return any(rule.adapts for rule in (self.policy or {}).values())

    @property
    def saving(self) -> float:
        return self.baseline_cost.total - self.cost.total

    @property
    def gap(self) -> float | None:
        """The largest share of the cost that a better fixed allocation could save."""
        if self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.cost.total if self.cost.total else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "method": self.method,
            "discounting": self.discounting,
            "seed": self.seed,
            "seconds": self.seconds,
            "allocation": self.allocation,
            "cost": asdict(self.cost),
            "baseline_cost": asdict(self.baseline_cost),
            "lower_bound": self.lower_bound,
            "search_cost": self.search_cost,
            "on_time_probability": self.on_time_probability,
            "finish": asdict(self.finish),
            "finish_dates": self.project.start_date
            and {
                name: (day := self.project.calendar.date_at(time)) and day.isoformat()
                for name, time in asdict(self.finish).items()
            },
            "scenarios": self.plan.scenarios,
            "policy": self.policy and {name: rule.to_list() for name, rule in self.policy.items()},
            "search_notes": list(self.search_notes),
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }
