"""Quantile functions as tables, which are far quicker to look up than to compute."""

import math
from functools import cache, lru_cache

import numpy as np
import scipy
from numpy.polynomial import chebyshev
from numpy.polynomial.polynomial import polyval

from sanxl.model.distributions import Distribution, Floats, Pert, normal_quantile

# A table runs from each tail to the median, evenly in the fourth root of the tail's probability,
# which crowds the knots where the function is steep. Its last value is repeated.
KNOTS = 256
MEDIAN_ROOT = 0.5**0.25

# For correlated work, a table runs evenly over the standard normal's values instead.
NORMAL_KNOTS = np.linspace(-6.5, 6.5, 2081)

_PERT_TERMS = 20  # enough for single precision
_BETA_TERMS, _NEWTON_STEPS = 64, 7
_ROOTS = np.linspace(0, MEDIAN_ROOT, KNOTS + 1)
_TAILS = np.maximum(_ROOTS**4, 2.0**-33)
_PROBABILITIES = np.concatenate([_TAILS, 1 - _TAILS[-2::-1]])
_MEAN_TAIL = np.diff(_ROOTS**5) / (5 * np.diff(_ROOTS))
_MEAN_CDF = np.concatenate([_MEAN_TAIL, 1 - _MEAN_TAIL[::-1]])


@lru_cache(maxsize=4096)
def table_of(shape: Distribution | None) -> Floats:
    """The table of a distribution with mean 1 or, for None, of the standard normal."""
    if shape is None:
        return _padded(normal_quantile(_PROBABILITIES))
    table = _pert_table(shape) if isinstance(shape, Pert) else shape.quantile(_PROBABILITIES)
    # Interpolation shifts the mean by a few parts in a million. Put it back.
    mean = table[-1] - (table[1:] - table[:-1]) @ _MEAN_CDF
    return _padded(table / mean)


@lru_cache(maxsize=4096)
def table_by_normal(shape: Distribution) -> Floats:
    return _padded(shape.quantile(scipy.special.ndtr(NORMAL_KNOTS)))


def _pert_table(shape: Pert) -> Floats:
    """Inverting the beta function is slow. Its quantiles are smooth in the mode, so interpolate."""
    width = shape.pessimistic - shape.optimistic
    angle = math.acos(min(1.0, 2 * (shape.most_likely - shape.optimistic) / width - 1))
    shares = np.cos(angle * np.arange(_PERT_TERMS)) @ _pert_series()
    return np.asarray(shape.optimistic + width * shares.clip(0, 1))


@cache
def _pert_series() -> Floats:
    modes = chebyshev.chebpts1(_PERT_TERMS)
    lower = _lower_quantiles(3 + 2 * modes[:, None])
    # The upper half is the lower half of the mirror image.
    tables = np.hstack([lower, 1 - lower[::-1, -2::-1]])
    return np.asarray(chebyshev.chebfit(modes, tables, _PERT_TERMS - 1), np.float64)


def _lower_quantiles(a: Floats) -> Floats:
    """Of Beta(a, 6 − a) for each row's a, up to the median. scipy's would take longer to import.

    The probability below x is x^a times a power series, and Newton's method inverts it in ln x.
    """
    b, k = 6 - a, np.arange(_BETA_TERMS)
    gamma = np.vectorize(math.gamma)
    terms = np.cumprod(np.where(k > 0, 1 - b / np.maximum(k, 1), 1), axis=1) / (a + k)
    wanted = _TAILS * gamma(a) * gamma(b) / math.gamma(6)
    x = (a * wanted) ** (1 / a)
    for _ in range(_NEWTON_STEPS):
        series = polyval(x, terms.T[:, :, None], tensor=False)
        x = x * (wanted / (x**a * series)) ** (series / (1 - x) ** (b - 1))
    return np.asarray(x)


def _padded(table: Floats) -> Floats:
    return np.append(table, table[-1])
