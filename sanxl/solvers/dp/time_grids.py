"""The grids that work, allocations and realisation times are put on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sanxl.model.distributions import Distribution, Floats
from sanxl.scheduling.forward_pass import Schedule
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


@dataclass(frozen=True)
class _PossibleTimes:
    """All of them, in order, if there are at most `most`. Otherwise only the first and last."""

    times: Floats
    is_complete: bool
    most: int

    @classmethod
    def of(cls, times: Floats, is_complete: bool, most: int) -> "_PossibleTimes":
        times = np.unique(times)
        is_complete = is_complete and len(times) <= most
        return cls(times if is_complete else times[[0, -1]], is_complete, most)

    @classmethod
    def latest(cls, options: Sequence["_PossibleTimes"]) -> "_PossibleTimes":
        times = np.concatenate([option.times for option in options])
        times = np.maximum(times, max(option.times[0] for option in options))
        return cls.of(times, all(option.is_complete for option in options), options[0].most)

    def __add__(self, other: "_PossibleTimes | float") -> "_PossibleTimes":
        if not isinstance(other, _PossibleTimes):
            return replace(self, times=self.times + other)
        is_complete = self.is_complete and other.is_complete
        return self.of(np.add.outer(self.times, other.times), is_complete, self.most)


class TimeGrids:
    """For each event, its possible times if there are few, or else even steps across them."""

    def __init__(self, waits: Sequence[Event], durations: Sequence[Floats], points: int) -> None:
        """`durations` has every duration that each node can have."""
        self._zero = _PossibleTimes(np.zeros(1), True, points)
        self._schedule: Schedule[int, _PossibleTimes] = Schedule(latest=_PossibleTimes.latest)
        for node, possible in enumerate(durations):
            duration = _PossibleTimes.of(possible, True, points)
            self._schedule.add(node, waits[node], duration, self._zero)

    def of(self, event: Event) -> Floats:
        possible = self._schedule.ready(event, self._zero)
        if possible.is_complete:
            return possible.times
        return np.unique(np.linspace(possible.times[0], possible.times[-1], possible.most))


def midpoints(grid: Floats) -> Floats:
    return (grid[1:] + grid[:-1]) / 2
