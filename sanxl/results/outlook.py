"""What a manager needs besides the cost: what to change, and what to expect."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Change:
    """One activity's new allocation. `worth` is what it adds to the changes before it."""

    id: str
    allocation: float
    worth: float


@dataclass(frozen=True)
class PlainWages:
    """Savings as shares of the current plan's cost, if fewer staff cost the same in all.

    `best_saving` is that of the best plan then, which is not looked for in a large project.
    """

    saving: float
    best_saving: float | None


@dataclass(frozen=True)
class CashFlow:
    """Payments received less money spent, up to each of the `times`. It is not discounted."""

    times: tuple[float, ...]
    mean: tuple[float, ...]
    p10: tuple[float, ...]
    p90: tuple[float, ...]
    peak_need: float
    peak_need_p90: float


@dataclass(frozen=True)
class Outlook:
    """`changes` are the main ones, and `chance` that of finishing on time with those alone."""

    changes: tuple[Change, ...] = ()
    chance: float | None = None
    plain_wages: PlainWages | None = None
    cash_flow: CashFlow | None = field(default=None, repr=False)
    finish_p80: Mapping[str, float] = field(default_factory=dict, repr=False)
