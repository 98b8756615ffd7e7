"""Arithmetic for packs and for plain numbers, which unlike calls to libm can be vectorised."""

import math

from sanxl.simulation.compiling import lean
from sanxl.simulation.packs import (
    Pack,
    is_single,
    larger,
    nearest_whole,
    power_of_two,
    smaller,
    where,
)

_LN2 = math.log(2)
_TAYLOR = tuple(1 / math.factorial(power) for power in range(13))


@lean
def _split_exp(x: Pack) -> tuple[Pack, Pack]:
    """(2^k, e) with exp(x) = 2^k · (1 + e), if that does not overflow."""
    x = larger(x, -80.0 if is_single(x) else -700.0)
    k = nearest_whole(x * (1 / _LN2))
    r, c = x - k * _LN2, _TAYLOR
    series = r * c[7] + c[6]
    if not is_single(x):
        series = ((((((r * c[12] + c[11]) * r + c[10]) * r + c[9]) * r + c[8]) * r) + c[7]) * r + c[
            6
        ]
    series = ((((series * r + c[5]) * r + c[4]) * r + c[3]) * r + c[2]) * r + c[1]
    return power_of_two(k), series * r


@lean
def exp(x: Pack) -> Pack:
    power, excess = _split_exp(x)
    return power * excess + power


@lean
def expm1(x: Pack) -> Pack:
    power, excess = _split_exp(x)
    # A choice, not a sum: the compiler may reorder a sum and cancel a tiny excess away.
    return where(power == 1.0, excess, power * excess + power - 1.0)


@lean
def sharpness(smoothing: float) -> float:
    return 0.5 / max(smoothing, 1e-30)


@lean
def smooth_max(held: Pack, rival: Pack, smoothing: float, scale: float) -> tuple[Pack, Pack]:
    """A convex maximum with a continuous slope, and the rival's share of that slope.

    `scale` is the smoothing's `sharpness`.
    """
    share = smaller(larger(0.5 + scale * (rival - held), 0.0), 1.0)
    return larger(held + smoothing * share * share, rival), share
