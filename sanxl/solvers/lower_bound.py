"""The lower bound for a convex project. docs/model.md derives it."""

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.simulation import arrays
from sanxl.simulation.outcome import Outcome
from sanxl.simulation.simulator import Simulator


def lower_bound(simulator: Simulator, allocation: Floats, outcome: Outcome) -> float:
    """A cost that no allocation beats on the scenarios of `outcome`, a gradient at `allocation`.

    The gradient weighs the paths of each scenario, and a weighted mean of paths is never longer
    than the longest. So this holds for any allocation and smoothing; they only make it tight.
    """
    speed = simulator.network.duration_exponent[:-1]
    power = simulator.network.cost_exponent[:-1] - speed
    costs = outcome.per_activity(arrays.COST)[0]
    delays = (power * costs - outcome.gradient[0]) / speed
    # At r times its allocation, an activity adds costs·r^power + delays·r^−speed.
    balance = np.maximum(speed * delays, 0.0) / np.maximum(power * costs, 1e-200)
    with np.errstate(over="ignore"):
        ratio = (balance ** (1 / (power + speed))).clip(
            simulator.lowest / allocation, simulator.highest / allocation
        )
    least = np.sum(costs * ratio**power + delays * ratio**-speed)
    return float(outcome.per_plan(arrays.INTERCEPT)[0] + outcome.one_offs[0] + least)
