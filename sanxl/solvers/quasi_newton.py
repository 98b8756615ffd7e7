"""Projected L-BFGS, for a smooth cost within bounds.

Unlike scipy's, it keeps what it has learnt of the curvature for the next sample, stops by the
gradient before rounding noise shows, and spares a short command the import of `scipy.optimize`.
"""

from collections.abc import Callable

import numpy as np

from sanxl.model.distributions import Floats

_PAIRS_KEPT = 24
_MOST_STEPS, _MOST_TRIALS = 300, 12
_LEAST_GAIN = 1e-4  # of what the slope promises
_NOISE = 1e-7  # in the cost


class QuasiNewton:
    """The variables must be scaled so that the curvature is about 1 or more."""

    def __init__(self, size: int) -> None:
        self._moves, self._turns = np.zeros((0, size)), np.zeros((0, size))

    def minimise(
        self,
        cost_of: Callable[[Floats], tuple[float, Floats]],
        start: Floats,
        bounds: tuple[Floats, Floats],
        tolerance: float,
        share: float = 0.0,
    ) -> tuple[Floats, float]:
        """Until no more than `tolerance` can be gained, or that `share` of what could at first."""
        point = start.clip(*bounds)
        cost, slope = cost_of(point)
        for number in range(_MOST_STEPS):
            plain = (point - slope).clip(*bounds) - point
            room = -plain @ (slope + plain / 2)  # what a curvature of 1 would leave to gain
            tolerance = tolerance if number else max(tolerance, share * room)
            if room <= tolerance:
                break
            direction, length = self._direction(point, slope, bounds), 1.0
            for _ in range(_MOST_TRIALS):
                trial = (point + length * direction).clip(*bounds)
                trial_cost, trial_slope = cost_of(trial)
                promised = slope @ (trial - point)
                if promised < 0 and trial_cost <= cost + _LEAST_GAIN * promised + _NOISE:
                    break
                excess = trial_cost - cost - promised
                length *= min(0.5, max(0.1, -promised / (2 * excess))) if excess > 0 else 0.5
            else:
                if not len(self._moves):
                    break
                self._moves = self._turns = self._moves[:0]  # what it had learnt misleads it
                continue
            self._moves = np.vstack([self._moves[1 - _PAIRS_KEPT :], trial - point])
            self._turns = np.vstack([self._turns[1 - _PAIRS_KEPT :], trial_slope - slope])
            point, cost, slope = trial, trial_cost, trial_slope
        return point, cost

    def _direction(self, point: Floats, slope: Floats, bounds: tuple[Floats, Floats]) -> Floats:
        """Newton's step in the variables that no bound holds, by the compact form of L-BFGS."""
        is_free = np.where(slope > 0, point > bounds[0], point < bounds[1])
        moves, turns, own = self._moves * is_free, self._turns * is_free, slope * is_free
        bends = np.einsum("ij,ij->i", moves, turns)
        is_usable = bends > 0.05 * np.einsum("ij,ij->i", moves, moves)
        if not is_usable.any():
            return -own / max(1.0, 4 * np.linalg.norm(own))
        moves, turns, bends = moves[is_usable], turns[is_usable], bends[is_usable]
        scale = bends[-1] / (turns[-1] @ turns[-1])
        inverse = np.linalg.inv(np.triu(moves @ turns.T))
        back = inverse @ (moves @ own)
        rest = scale * (own - back @ turns)
        return np.asarray(-rest - ((bends * back - turns @ rest) @ inverse) @ moves)
