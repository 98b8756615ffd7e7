"""The default method: L-BFGS-B on the exact gradient of a smoothed, sampled cost.

It tunes on ever larger independent samples until a larger one has nothing left to teach.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from sanxl.model.distributions import Floats
from sanxl.simulation import kernel
from sanxl.simulation.scenarios import Scenarios
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.bound import lower_bound
from sanxl.solvers.method import SEARCHING, Answer, Progress, Tangent

_SAMPLE_SIZES = (2**10, 2**13, 2**15, 2**17, 2**19)
_RANDOM_STARTS = 3
_WIDEST_SMOOTHING = 0.02  # of the mean finish
_SMOOTHING_STEP = 4
_MOST_SMOOTHINGS = 12

# Shares of the cost.
_SAMPLED_TOLERANCE = 3e-5
_CERTAIN_TOLERANCE = 2e-6
_SETTLED_GAP = 1e-3  # of the last plan to its bound, on a new sample
_SETTLED_GAIN = 2.5e-4  # from tuning the last plan to a new sample, where there is no bound
_SAME_OPTIMUM = 1e-3


@dataclass(frozen=True)
class _Optimum:
    allocation: Floats
    cost: float
    tangent: Tangent
    bound: float


def search(simulator: Simulator, progress: Progress) -> Answer:
    """Find the fixed allocation with the least expected cost."""
    convex = simulator.network.decay == 0
    sizes = [n for n in _SAMPLE_SIZES if n <= simulator.sampler.most_stored]
    sizes = [1] if simulator.sampler.is_certain else sizes
    current = simulator.current.clip(simulator.lowest, simulator.highest)

    def descent_on(draw: int) -> _Descent:
        scenarios = simulator.sampler.for_tuning(sizes[draw], draw)
        return _Descent(simulator, scenarios, lambda: progress(SEARCHING, draw / len(sizes)))

    descent = descent_on(0)
    starts = [current] if convex else _starts(simulator, current)
    optima = [descent.run(start) for start in starts]
    best = min(optima, key=lambda optimum: optimum.cost)
    agreeing = sum(optimum.cost <= best.cost * (1 + _SAME_OPTIMUM) for optimum in optima)

    for draw in range(1, len(sizes)):
        descent, previous = descent_on(draw), best
        cost, bound = descent.judge(previous.allocation, previous.tangent.smoothing)
        best = descent.run(previous.allocation, previous.tangent.smoothing)
        settled = (
            cost - bound <= _SETTLED_GAP * cost
            if convex
            else cost - best.cost <= _SETTLED_GAIN * cost
        )
        if settled:
            break

    # A current plan that is already optimal must not be traded for one a hair worse.
    current_cost, _ = descent.judge(current, 0.0)
    allocation, cost = (
        (current, current_cost) if current_cost <= best.cost else (best.allocation, best.cost)
    )
    note = (
        f"The search began from {len(starts)} different plans, and {agreeing} ended at this cost."
    )
    return Answer(
        simulator.fixed_plans(allocation),
        search_cost=cost,
        tangent=best.tangent if convex else None,
        notes=() if convex else (note,),
    )


def _starts(simulator: Simulator, current: Floats) -> list[Floats]:
    """Discounting can make both hurrying and dawdling locally best, so try both, and between."""
    low, high = simulator.lowest, simulator.highest
    generator = simulator.sampler.generator()
    mixed = low * (high / low) ** generator.random((_RANDOM_STARTS, len(low)))
    return [current, low, high, *mixed]


class _Descent:
    """Minimises the cost on one sample, over the logarithms of the allocations."""

    def __init__(
        self, simulator: Simulator, scenarios: Scenarios, tick: Callable[[], None]
    ) -> None:
        self._simulator, self._scenarios, self._tick = simulator, scenarios, tick
        certain = simulator.sampler.is_certain
        self._tolerance = _CERTAIN_TOLERANCE if certain else _SAMPLED_TOLERANCE
        # The cost curves in an activity's allocation about as much as that activity costs.
        work = simulator.mean_work
        costs = work * simulator.network.cost_rate[:-1]
        weights = _shares(costs) + 0.1 * _shares(work)
        self._scale = np.sqrt(np.maximum(weights, 1e-12))

    def run(self, allocation: Floats, smoothing: float | None = None) -> _Optimum:
        """Descend with less and less smoothing, until it no longer matters."""
        if smoothing is None:
            outcome = self._simulator.run(allocation, self._scenarios)
            smoothing = _WIDEST_SMOOTHING * float(outcome.per_plan(kernel.FINISH)[0])
        steps: list[_Optimum] = []
        for _ in range(_MOST_SMOOTHINGS):
            allocation, smoothed = self._minimise(allocation, smoothing)
            cost, bound = self.judge(allocation, smoothing)
            steps.append(_Optimum(allocation, cost, Tangent(allocation, smoothing), bound))
            slack = self._tolerance * cost
            stalled = len(steps) > 1 and steps[-2].cost - cost <= slack
            if cost - bound <= slack or (stalled and abs(smoothed - cost) <= 10 * slack):
                break
            smoothing /= _SMOOTHING_STEP
        cheapest = min(steps, key=lambda step: step.cost)
        tightest = max(reversed(steps), key=lambda step: step.bound)
        return _Optimum(cheapest.allocation, cheapest.cost, tightest.tangent, tightest.bound)

    def judge(self, allocation: Floats, smoothing: float) -> tuple[float, float]:
        """The unsmoothed cost, and the bound from this point where there is one."""
        simulator = self._simulator
        cost = float(simulator.run(allocation, self._scenarios).total[0])
        if simulator.network.decay:
            return cost, -math.inf
        outcome = simulator.run(allocation, self._scenarios, smoothing=smoothing, gradient=True)
        return cost, lower_bound(simulator, allocation, outcome)

    def _minimise(self, start: Floats, smoothing: float) -> tuple[Floats, float]:
        simulator, scale = self._simulator, self._scale
        low, high = np.log(simulator.lowest) * scale, np.log(simulator.highest) * scale

        def log_cost(point: Floats) -> tuple[float, Floats]:
            # The logarithm makes the tolerances relative, whatever the currency and the start.
            self._tick()
            allocation = np.exp(point / scale)
            outcome = simulator.run(allocation, self._scenarios, smoothing=smoothing, gradient=True)
            cost = float(outcome.total[0]) + 1e-300
            return math.log(cost), -outcome.gradient[0] / (allocation * scale * cost)

        found = optimize.minimize(
            log_cost,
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


def _shares(values: Floats) -> Floats:
    return values / values.sum() if values.any() else values
