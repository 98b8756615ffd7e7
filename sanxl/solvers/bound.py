"""The lower bound for an undiscounted project. docs/model.md derives it."""

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.simulation import kernel
from sanxl.simulation.simulator import Outcome, Simulator


def lower_bound(simulator: Simulator, allocation: Floats, outcome: Outcome) -> float:
    """A cost that no allocation beats on the scenarios of `outcome`, a gradient at `allocation`.

    The gradient weighs the paths of each scenario, and a weighted mean of paths is never longer
    than the longest. So this holds for any allocation and smoothing; they only make it tight.
    """
    costs = outcome.per_activity(kernel.COST)[0]
    price = costs / allocation
    delay = outcome.gradient[0] + costs * allocation  # the tardiness cost's part of the slope
    # Each activity's price·x + delay/x is least at √(delay/price), or else at a limit.
    balanced = np.sqrt(np.maximum(delay, 0.0) / np.maximum(price, 1e-200))
    best = balanced.clip(simulator.lowest, simulator.highest)
    return float(outcome.per_plan(kernel.INTERCEPT)[0] + np.sum(price * best + delay / best))
