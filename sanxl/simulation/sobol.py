"""The Sobol sequence's direction numbers, which are Joe and Kuo's as scipy ships them."""

from functools import cache
from importlib.resources import files

import numpy as np

from sanxl.simulation.arrays import Integers

INDEX_BITS = 14


def direction_numbers(dimensions: int) -> Integers:
    """Indexed [bit, dimension], as multiples of 2^-INDEX_BITS."""
    try:
        return from_tables(dimensions)
    except (OSError, KeyError):  # the tables are private, and may move
        return from_engine(dimensions)


def from_tables(dimensions: int) -> Integers:
    """This spares a sixth of a short command's time, which importing scipy.stats would take."""
    polynomials, initial = (table[:dimensions] for table in _tables())
    degrees = np.frexp(polynomials)[1] - 1
    numbers = initial[:, :INDEX_BITS].T.copy()
    for bit in range(INDEX_BITS):
        value = numbers[np.maximum(0, bit - degrees), np.arange(dimensions)]
        for back in range(1, bit + 1):
            has_term = (back <= degrees) & (polynomials >> np.maximum(0, degrees - back) & 1)
            value ^= has_term * (numbers[bit - back] << back)
        numbers[bit] = np.where(bit < degrees, numbers[bit], value)
    numbers[:, 0] = 1
    return np.asarray(numbers << np.arange(INDEX_BITS)[::-1, None])


def from_engine(dimensions: int) -> Integers:
    from scipy.stats import qmc

    engine, points = qmc.Sobol(dimensions, scramble=False, bits=32), []
    for bit in range(INDEX_BITS):
        # In Gray-code order, point 2^(k+1) − 1 is direction number k.
        engine.fast_forward(2 ** (bit + 1) - 1 - engine.num_generated)
        points.append(engine.random(1)[0])
    return np.asarray(np.array(points) * 2**INDEX_BITS, np.int64)


@cache
def _tables() -> tuple[Integers, Integers]:
    path = files("scipy") / "stats" / "_sobol_direction_numbers.npz"
    with path.open("rb") as file, np.load(file) as tables:
        return tables["poly"].astype(np.int64), tables["vinit"].astype(np.int64)
