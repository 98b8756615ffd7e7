"""What solving or evaluating a project gives."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from sanxl.model.project import Project
from sanxl.model.rule import Rule
from sanxl.results.outlook import Outlook
from sanxl.results.resource_use import Dispatch, ResourceUse
from sanxl.results.risk_analysis import RiskAnalysis
from sanxl.results.score import Cost, Finish, MilestoneScore, Score

# The method of a plan that was given, not searched for.
EVALUATE = "evaluate"

# The plans that a result may be set beside: the best that does not adapt, the best that ignores
# whole steps, and the one with the best chance of finishing on time.
FIXED, CONTINUOUS, FASTEST = "fixed", "continuous", "fastest"
UNLIMITED = "unlimited"  # the best if there were no limits on resources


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
    error, or None where none is proven. `unproven_with` names the project's features that rule
    a bound out. `search_cost` is what the method saw on its own
    scenarios: it is usually too low, so never quote it as the cost.

    Where the plan adapts, `policy` holds each activity's rule and `allocation` its average.
    `history` is the progress of EMA or ES. Every key of `to_dict()` is also an attribute.

    No fixed allocation's net present value is above `net_present_value_bound`. The allocations
    need so many `decimals` to score as they do here. Only the commands fill in the `outlook`.
    Within limits on resources the plan is the `dispatch` list, and `allocation` its average.
    """

    project: Project = field(repr=False)
    method: str
    plan: Score
    baseline: Score
    saving_standard_error: float
    lower_bound: float | None
    unproven_with: tuple[str, ...] = ()
    search_cost: float | None
    policy: Mapping[str, Rule] | None = field(repr=False)
    rivals: Mapping[str, Rival] = field(repr=False)
    analysis: RiskAnalysis | None = field(repr=False)
    history: tuple[Step, ...] = field(repr=False)
    search_notes: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    seconds: float
    net_present_value_bound: float | None = None
    decimals: int = 3
    dispatch: tuple[Dispatch, ...] | None = field(default=None, repr=False)
    resources: Mapping[str, ResourceUse] | None = field(default=None, repr=False)
    outlook: Outlook = field(default_factory=Outlook, repr=False)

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
        return (
            self.room / abs(self.cost.total) if self.cost.total else math.inf if self.room else 0.0
        )

    @property
    def room(self) -> float:
        """The most that a better fixed allocation could gain, where a bound is proven."""
        if self.net_present_value_bound is not None:
            return self.net_present_value_bound - self.plan.worth
        return self.cost.total - (self.lower_bound or 0.0)

    @property
    def milestones(self) -> Mapping[str, MilestoneScore]:
        return self.plan.milestones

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

    @property
    def scenarios(self) -> int:
        return self.plan.scenarios

    @property
    def finish_dates(self) -> dict[str, datetime.date | None] | None:
        """`finish` as dates, by the names of its fields. None without a start date."""
        return dict(self.plan.finish_dates) or None

    @property
    def beside(self) -> Mapping[str, Rival]:
        """`rivals`, under its name in the JSON."""
        return self.rivals

    @property
    def risk_analysis(self) -> RiskAnalysis | None:
        """`analysis`, under its name in the JSON."""
        return self.analysis

    @property
    def progress(self) -> dict[str, Any] | None:
        """`cost_so_far`, `cost_to_go` and `change_now`. None without a status date."""
        if self.project.status_date is None:
            return None
        return {
            "cost_so_far": self.cost.so_far,
            "cost_to_go": self.cost.to_go,
            "change_now": self.changes_now,
        }

    @property
    def confidence(self) -> dict[str, Any] | None:
        """`target`, `met`, `best_chance` and `soonest_due_date`. None without a target."""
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
            "finish_dates": self.finish_dates
            and {name: day and day.isoformat() for name, day in self.finish_dates.items()},
            "scenarios": self.plan.scenarios,
            "policy": self.policy and {name: rule.to_list() for name, rule in self.policy.items()},
            "net_present_value": self.plan.net_present_value,
            "net_present_value_bound": self.net_present_value_bound,
            "milestones": {name: score.to_dict() for name, score in self.milestones.items()},
            "dispatch": None if self.dispatch is None else [asdict(each) for each in self.dispatch],
            "resources": self.resources
            and {name: use.to_dict() for name, use in self.resources.items()},
            "confidence": self.confidence,
            "beside": {
                name: {
                    "cost": asdict(rival.score.cost),
                    "difference_standard_error": rival.standard_error,
                }
                for name, rival in self.rivals.items()
            },
            "risk_analysis": self.analysis and self.analysis.to_dict(),
            "progress": self.progress,
            "search_notes": list(self.search_notes),
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }
