"""The time value of money."""

import math
from dataclasses import dataclass

DISCOUNTINGS = {
    "none": "not discounted",
    "discrete1": "paid every period",
    "discrete2": "paid at completion",
    "continuous": "paid as it is done",
}


@dataclass(frozen=True)
class Discounting:
    """When work is paid for (`mode`) and how fast money loses worth.

    The paper writes i_a for `interest_rate` and n_p for `periods_per_year`.
    """

    mode: str
    interest_rate: float
    periods_per_year: float

    @property
    def decay(self) -> float:
        """r, such that money at time t is worth exp(−r·t) now. The paper's factor is exp(−r)."""
        if self.mode == "none":
            return 0.0
        per_period = math.log1p(self.interest_rate) / self.periods_per_year
        return math.expm1(per_period) if self.mode == "continuous" else per_period

    @property
    def paid_at_completion(self) -> bool:
        return self.mode == "discrete2"
