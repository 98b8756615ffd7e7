"""The grids that work, allocations and realisation times are put on."""

from collections.abc import Sequence

import numpy as np

from sanxl.model.distributions import Distribution, Floats
from sanxl.solvers.dp.stages import Event

# Limits further apart than this factor get levels on a logarithmic scale.
WIDE = 4.0
_QUADRATURE = np.polynomial.legendre.leggauss(24)


def work_points(work: Distribution, count: int) -> Floats:
    """The mean of each of `count` equally likely slices.

    >>> from sanxl import Exponential
    >>> work_points(Exponential(10), 4).round(4).tolist()
    [1.3695, 4.7675, 10.0, 23.8629]
    """
    if not work.variance:
        return np.array([work.mean], float)
    nodes, weights = _QUADRATURE
    means = work.quantile((np.arange(count - 1)[:, None] + (nodes + 1) / 2) / count) @ weights / 2
    # The last slice has the tail, where quadrature is poor. The known mean settles it.
    return np.append(means, count * work.mean - means.sum())


def levels_between(low: float, high: float, count: int) -> Floats:
    if low == high:
        return np.array([low])
    return np.geomspace(low, high, count) if high > WIDE * low else np.linspace(low, high, count)


class TimeGrids:
    """For each event, its possible times if there are few, or else even steps across them."""

    def __init__(
        self, waits: Sequence[Event], works: Sequence[Floats], levels: Sequence[Floats], points: int
    ) -> None:
        self._points = points
        # Each node's possible finishes: all of them, or (if not `_complete`) the outermost two.
        self._finishes: list[Floats] = []
        self._complete: list[bool] = []
        for wait, work, level in zip(waits, works, levels, strict=False):
            starts, complete = self._times(wait)
            durations, whole = self._thinned(np.divide.outer(work, level), True)
            finishes, complete = self._thinned(np.add.outer(starts, durations), complete and whole)
            self._finishes.append(finishes)
            self._complete.append(complete)

    def of(self, event: Event) -> Floats:
        times, complete = self._times(event)
        return times if complete else np.unique(np.linspace(times[0], times[-1], self._points))

    def _times(self, event: Event) -> tuple[Floats, bool]:
        options = [self._finishes[node] + lag for node, lag in event] or [np.zeros(1)]
        times = np.maximum(np.concatenate(options), max(option[0] for option in options))
        return self._thinned(times, all(self._complete[node] for node, _ in event))

    def _thinned(self, times: Floats, complete: bool) -> tuple[Floats, bool]:
        times = np.unique(times)
        if complete and len(times) <= self._points:
            return times, True
        return times[[0, -1]], False


def midpoints(grid: Floats) -> Floats:
    return (grid[1:] + grid[:-1]) / 2
