"""What a risk analysis gives."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Driver:
    """How far the mean cost and finish move when one thing goes well, and when it goes badly.

    For an activity or a correlated group, that is the best and worst fifth of its work. For a
    risk, it is whether it happens.
    """

    id: str
    name: str
    is_risk: bool
    cost_low: float
    cost_high: float
    finish_low: float
    finish_high: float


@dataclass(frozen=True)
class Stretch:
    """Averages over the time up to `end`. `spending` is per period, and not discounted."""

    end: float
    spending: float
    staffing: float


@dataclass(frozen=True)
class RiskAnalysis:
    """`cost_quantiles` has each percentile of the PV cost, from the 0th to the 100th."""

    scenarios: int
    budget: float | None
    within_budget_probability: float | None
    joint_probability: float | None
    drivers: tuple[Driver, ...]
    over_time: tuple[Stretch, ...] = field(repr=False)
    cost_quantiles: tuple[float, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        content = asdict(self)
        quantiles = content.pop("cost_quantiles")
        return content | {"cost": {f"p{share}": quantiles[share] for share in (50, 80, 95)}}
