"""Quantile functions as tables, which are far quicker to look up than to compute."""

from functools import lru_cache

import numpy as np
from scipy import special

from sanxl.model.distributions import Distribution, Floats

# A table runs from each tail to the median, evenly in the fourth root of the tail's probability,
# which crowds the knots where the function is steep. Its last value is repeated.
KNOTS = 256
MEDIAN_ROOT = 0.5**0.25

# For correlated work, a table runs evenly over the standard normal's values instead.
NORMAL_KNOTS = np.linspace(-6.5, 6.5, 2081)

_ROOTS = np.linspace(0, MEDIAN_ROOT, KNOTS + 1)
_TAILS = np.maximum(_ROOTS**4, 2.0**-33)
_PROBABILITIES = np.concatenate([_TAILS, 1 - _TAILS[-2::-1]])
_MEAN_CDF = np.diff(_ROOTS**5) / (5 * np.diff(_ROOTS))


@lru_cache(maxsize=4096)
def table_of(shape: Distribution | None) -> Floats:
    """The table of a distribution with mean 1 or, for None, of the standard normal."""
    if shape is None:
        return _padded(special.ndtri(_PROBABILITIES))
    table = shape.quantile(_PROBABILITIES)
    # Interpolation shifts the mean by a few parts in a million. Put it back.
    mean = table[-1] - np.sum(np.diff(table) * np.concatenate([_MEAN_CDF, 1 - _MEAN_CDF[::-1]]))
    return _padded(table / mean)


@lru_cache(maxsize=4096)
def table_by_normal(shape: Distribution) -> Floats:
    return _padded(shape.quantile(special.ndtr(NORMAL_KNOTS)))


def _padded(table: Floats) -> Floats:
    return np.append(table, table[-1])
