"""L-BFGS-B on the exact gradient of a smoothed, sampled cost."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from sanxl.model.distributions import Floats
from sanxl.simulation import arrays
from sanxl.simulation.scenarios import Scenarios
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.lower_bound import has_lower_bound, lower_bound
from sanxl.solvers.method import Tangent

# An allocation's objective, which is above 0, and its slope in ln(allocation).
Objective = Callable[[Floats], tuple[float, Floats]]

_WIDEST_SMOOTHING = 0.02  # of the mean finish
_SMOOTHING_STEP = 4
_MOST_SMOOTHINGS = 12

# Shares of the cost.
_SAMPLED_TOLERANCE = 3e-5
_CERTAIN_TOLERANCE = 2e-6


@dataclass(frozen=True)
class Optimum:
    """`cost` and `bound` are in terms of the objective."""

    allocation: Floats
    cost: float
    tangent: Tangent
    bound: float


class Descent:
    """Minimises on one sample, over the logarithms of the allocations."""

    def __init__(
        self, simulator: Simulator, scenarios: Scenarios, tick: Callable[[], None]
    ) -> None:
        self._simulator, self._scenarios, self._tick = simulator, scenarios, tick
        self._tolerance = _CERTAIN_TOLERANCE if simulator.sampler.is_certain else _SAMPLED_TOLERANCE
        self._scale = curvature_scale(simulator)

    def run(self, allocation: Floats, smoothing: float | None = None) -> Optimum:
        """Descend with less and less smoothing, until it no longer matters."""
        simulator = self._simulator
        if smoothing is None:
            finish = simulator.run(allocation, self._scenarios).per_plan(arrays.FINISH)[0]
            smoothing = _WIDEST_SMOOTHING * max(0.0, float(finish))

        def objective(allocation: Floats) -> tuple[float, Floats]:
            outcome = simulator.run(allocation, self._scenarios, smoothing=smoothing, gradient=True)
            return float(outcome.objective[0]), outcome.gradient[0]

        steps: list[Optimum] = []
        for _ in range(_MOST_SMOOTHINGS):
            allocation, smoothed = self.minimise(objective, allocation)
            cost, bound = self.judge(allocation, smoothing)
            steps.append(Optimum(allocation, cost, Tangent(allocation, smoothing), bound))
            slack = self._tolerance * cost
            stalled = len(steps) > 1 and steps[-2].cost - cost <= slack
            if cost - bound <= slack or (stalled and abs(smoothed - cost) <= 10 * slack):
                break
            smoothing /= _SMOOTHING_STEP
        cheapest = min(steps, key=lambda step: step.cost)
        tightest = max(reversed(steps), key=lambda step: step.bound)
        return Optimum(cheapest.allocation, cheapest.cost, tightest.tangent, tightest.bound)

    def judge(self, allocation: Floats, smoothing: float) -> tuple[float, float]:
        """The unsmoothed objective, and the bound from this point where there is one."""
        simulator = self._simulator
        exact = simulator.run(allocation, self._scenarios)
        cost = float(exact.objective[0])
        if not has_lower_bound(simulator.project, smoothed=not simulator.dated):
            return cost, -math.inf
        outcome = simulator.run(allocation, self._scenarios, smoothing=smoothing, gradient=True)
        return cost, cost - float(exact.total[0]) + lower_bound(simulator, allocation, outcome)

    def minimise(self, objective: Objective, start: Floats) -> tuple[Floats, float]:
        simulator, scale = self._simulator, self._scale
        low, high = np.log(simulator.lowest) * scale, np.log(simulator.highest) * scale

        def in_logarithms(point: Floats) -> tuple[float, Floats]:
            # The logarithm makes the tolerances relative, whatever the currency and the start.
            self._tick()
            value, gradient = objective(np.exp(point / scale))
            value = max(value, 1e-300)
            return math.log(value), gradient / (scale * value)

        found = optimize.minimize(
            in_logarithms,
            np.log(start) * scale,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(low, high),
            options={"ftol": self._tolerance * 1e-5, "gtol": 1e-6, "maxiter": 1000, "maxls": 50},
        )
        allocation = np.exp(found.x / scale).clip(simulator.lowest, simulator.highest)
        allocation = np.where(found.x <= low, simulator.lowest, allocation)
        allocation = np.where(found.x >= high, simulator.highest, allocation)
        return allocation, math.exp(found.fun)


def curvature_scale(simulator: Simulator) -> Floats:
    """The cost curves in an activity's allocation about as much as that activity costs."""
    work, curves = simulator.mean_work, simulator.curves
    weights = _shares(work * (curves.cost_rate + curves.crash_slope)) + 0.1 * _shares(work)
    return np.sqrt(np.maximum(weights, 1e-12))


def _shares(values: Floats) -> Floats:
    return values / values.sum() if values.any() else values
