"""What solving or evaluating a project gives."""

import bisect
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from sanxl.model.project import Project
from sanxl.model.rule import Rule
from sanxl.results.risk_analysis import RiskAnalysis

# The method of a plan that was given, not searched for.
EVALUATE = "evaluate"

# The plans that a result may be set beside: the best that does not adapt, the best that ignores
# whole steps, and the one with the best chance of finishing on time.
FIXED, CONTINUOUS, FASTEST = "fixed", "continuous", "fastest"


@dataclass(frozen=True)
class Cost:
    """An expected present-value cost. `standard_error` is the sampling error of `total`.

    `total` is the sum of the other parts, but that the `bonus` is taken off. `risks` is their
    money alone, and `so_far` is what was spent before the status date.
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
    net_present_value: float | None
    activities: Mapping[str, ActivityScore] = field(repr=False)
    finish_quantiles: tuple[float, ...] = field(repr=False)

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


@dataclass(frozen=True)
class Rival:
    """Another plan on the same scenarios, with the standard error of the difference in cost."""

    score: Score
    standard_error: float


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
    rivals: Mapping[str, Rival] = field(repr=False)
    analysis: RiskAnalysis | None = field(repr=False)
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
    def net_present_value(self) -> float | None:
        return self.plan.net_present_value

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
        return (self.cost.total - self.lower_bound) / (self.cost.gross or 1)

    @property
    def changes_now(self) -> dict[str, float]:
        """The new allocation of each running activity that should be restaffed."""
        status = self.project.status
        return {
            a.id: new
            for a in self.project.activities
            if a.id in status.starts
            and abs((new := self.plan.activities[a.id].allocation) / a.current_allocation - 1)
            > 0.01
        }

    def _confidence(self) -> dict[str, Any] | None:
        if not (target := self.project.options.confidence):
            return None
        fastest = self.rivals[FASTEST].score if FASTEST in self.rivals else None
        return {
            "target": target,
            "met": self.on_time_probability >= target,
            "best_chance": fastest and fastest.on_time_probability,
            "soonest_due_date": fastest and fastest.finish_by(target),
        }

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
            "net_present_value": self.plan.net_present_value,
            "confidence": self._confidence(),
            "beside": {
                name: {
                    "cost": asdict(rival.score.cost),
                    "difference_standard_error": rival.standard_error,
                }
                for name, rival in self.rivals.items()
            },
            "risk_analysis": self.analysis and self.analysis.to_dict(),
            "progress": None
            if self.project.status_date is None
            else {
                "cost_so_far": self.cost.so_far,
                "cost_to_go": self.cost.to_go,
                "change_now": self.changes_now,
            },
            "search_notes": list(self.search_notes),
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }
