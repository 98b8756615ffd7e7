"""Arithmetic that the compiler can turn into vector instructions, unlike calls to libm."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from sanxl.simulation.compiling import LANES, helper

_LN2 = math.log(2)
_TAYLOR = tuple(1 / math.factorial(power) for power in range(12, 0, -1))


@intrinsic  # type: ignore[untyped-decorator]
def reverse_bits(_context: Any, _value: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitreverse(arguments[0])

    return types.uint32(types.uint32), generate


@intrinsic  # type: ignore[untyped-decorator]
def _float_from_bits(_context: Any, _bits: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(types.float64))

    return types.float64(types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def lane_buffer(_context: Any) -> Any:
    """Room for a number per lane, on the stack.

    The compiler knows that it overlaps no array, which it must know to vectorise a busy loop.
    """

    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_value_type(types.float64), size=LANES)

    return types.CPointer(types.float64)(), generate


@helper
def _split_exp(x: float) -> tuple[float, float]:
    """(2^k, e) with exp(x) = 2^k · (1 + e), for x ≤ 700."""
    x = max(x, -700.0)
    k = np.floor(x * (1 / _LN2) + 0.5)
    r = x - k * _LN2
    c = _TAYLOR
    high = ((((c[0] * r + c[1]) * r + c[2]) * r + c[3]) * r + c[4]) * r + c[5]
    series = (((((high * r + c[6]) * r + c[7]) * r + c[8]) * r + c[9]) * r + c[10]) * r + c[11]
    return _float_from_bits((np.int64(np.int32(k)) + 1023) << 52), series * r


@helper
def exp(x: float) -> float:
    power, excess = _split_exp(x)
    return power * excess + power


@helper
def expm1(x: float) -> float:
    power, excess = _split_exp(x)
    # A choice, not a sum: the compiler may reorder a sum and cancel a tiny excess away.
    return excess if power == 1.0 else power * excess + power - 1.0
