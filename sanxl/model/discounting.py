"""The time value of money."""

import math
from dataclasses import dataclass
from typing import Any

DISCOUNTINGS = {
    "none": "not discounted",
    "discrete1": "paid at the start of every period",
    "discrete2": "paid at completion",
    "continuous": "paid as it is done",
}


@dataclass(frozen=True)
class Discounting:
    """When work is paid for (`mode`) and how fast money loses value.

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
        decay = math.log1p(self.interest_rate) / self.periods_per_year
        if self.mode == "continuous":
            decay = math.expm1(decay / self._steps) * self._steps
        return decay if decay > 1e-100 else 0.0  # formulas divide by it

    @property
    def perpetuity(self) -> float:
        """What spending 1 in every period from now on is worth, or 0 without discounting."""
        return self.decay and -1 / (self._steps * math.expm1(-self.decay / self._steps))

    @property
    def _steps(self) -> float:
        """The payments in a period. Continuous ones are daily, whatever the time unit."""
        return 365 / self.periods_per_year if self.mode == "continuous" else 1.0

    def present_value(self, spending: Any, start: Any, duration: Any) -> Any:
        """What work that costs `spending` in each period is worth now. It takes arrays too."""
        import numpy as np  # here, so that the command line's help does not wait for it

        decay = self.decay
        if decay == 0:
            return spending * duration
        if self.paid_at_completion:
            return spending * duration * np.exp(-decay * duration) * np.exp(-decay * start)
        return -spending * np.expm1(-decay * duration) * self.perpetuity * np.exp(-decay * start)

    @property
    def paid_at_completion(self) -> bool:
        return self.mode == "discrete2"
