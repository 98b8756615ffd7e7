"""Scenarios of work, from Owen-scrambled Sobol points.

A scenario is a function of the seed, its stream, its replicate and its number alone. So any
thread can draw any block, and nothing has to be kept.
"""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray
from scipy.stats import qmc

from sanxl.model.distributions import Distribution, Floats
from sanxl.simulation.compiling import LANES, compiled
from sanxl.simulation.vector_math import reverse_bits

# Indexed [block, node, lane]. Work is held as a multiple of its mean, so that fixed work is exact
# in single precision.
Blocks = NDArray[np.float32]
Bits = NDArray[np.uint32]

_INDEX_BITS = 14
REPLICATE_SIZE = 2**_INDEX_BITS
# A cell is one activity in one scenario, and takes four bytes.
_CELLS_PER_BATCH = 2**17
_MOST_CELLS_STORED = 2**26

# A quantile function is tabulated from each tail to the median, evenly in the fourth root of the
# tail's probability, which crowds the knots where the function is steep.
_KNOTS = 256
_MEDIAN_ROOT = 0.5**0.25
_SMALLEST_TAIL = 2.0**-33


class Stream(IntEnum):
    """Independent supplies of scenarios. No method may look at SCORING's while it searches."""

    SCORING = 0
    TUNING = 1
    SEARCH = 2


@dataclass(frozen=True)
class Batch:
    """The scenarios that one thread takes in one go."""

    count: int
    blocks: Callable[[], Blocks]

    def stored(self) -> "Batch":
        blocks = self.blocks()
        return Batch(self.count, lambda: blocks)


Scenarios = Sequence[Batch]


class Sampler:
    """Draws work for each node, using the given Sobol dimension for each."""

    def __init__(self, works: Sequence[Distribution], dimensions: Sequence[int], seed: int) -> None:
        self._seed, self._run = seed, 0
        self._dimensions = np.array(dimensions)
        self._directions = _sobol_directions(max(dimensions) + 1)[self._dimensions]
        shapes: dict[Distribution, int] = {}
        self._shape_of = np.array(
            [shapes.setdefault(_shape(w), len(shapes)) if w.variance else -1 for w in works]
        )
        self._tables = np.array([_tabulate(shape) for shape in shapes], np.float32)
        self._tables = self._tables.reshape(len(shapes), 2 * _KNOTS + 2)
        self._batch_size = LANES * max(1, _CELLS_PER_BATCH // (LANES * len(works)))

    @property
    def is_certain(self) -> bool:
        return len(self._tables) == 0

    @property
    def most_stored(self) -> int:
        return _MOST_CELLS_STORED // len(self._dimensions)

    def for_run(self, run: int) -> "Sampler":
        twin = copy.copy(self)
        twin._run = run
        return twin

    def generator(self) -> np.random.Generator:
        """Random numbers for a method's own choices."""
        return np.random.default_rng([self._seed, Stream.SEARCH, self._run])

    def replicate(self, stream: Stream, number: int, count: int, parts: int = 1) -> Scenarios:
        """The first `count` scenarios, up to REPLICATE_SIZE, of one independent scrambling.

        `parts` asks for smaller batches, to keep threads busy when each batch meets many plans.
        """
        run = 0 if stream is Stream.SCORING else self._run
        entropy = np.random.SeedSequence(self._seed, spawn_key=(stream, run, number))
        keys = entropy.generate_state(self._dimensions.max() + 1)[self._dimensions]
        step = min(self._batch_size, LANES * math.ceil(count / (parts * LANES)))
        sizes = {first: min(step, count - first) for first in range(0, count, step)}
        return [
            Batch(size, partial(self._draw, keys, first, size)) for first, size in sizes.items()
        ]

    def for_tuning(self, count: int, draw: int = 0, parts: int = 1) -> Scenarios:
        """Scenarios kept in memory, for a search to return to. Each `draw` is independent.

        There are fewer than `count` where work is certain, or they would not fit in memory.
        """
        count = 1 if self.is_certain else min(count, self.most_stored)
        return [
            batch.stored()
            for first in range(0, count, REPLICATE_SIZE)
            for batch in self.replicate(
                Stream.TUNING, (draw << 32) + first, min(REPLICATE_SIZE, count - first), parts
            )
        ]

    def _draw(self, keys: Bits, first: int, count: int) -> Blocks:
        blocks = np.empty((-(-count // LANES), len(keys), LANES), np.float32)
        _fill(blocks, first, self._directions, keys, self._shape_of, self._tables)
        return blocks


def _shape(work: Distribution) -> Distribution:
    """`work` at mean 1, rounded so that multiples of one distribution share a table."""
    return type(work)(**{k: round(v / work.mean, 9) for k, v in work.parameters.items()})


@lru_cache(maxsize=4096)
def _tabulate(shape: Distribution) -> Floats:
    roots = np.linspace(0, _MEDIAN_ROOT, _KNOTS + 1)
    tails = np.maximum(roots**4, _SMALLEST_TAIL)
    table = shape.quantile(np.concatenate([tails, 1 - tails[-2::-1]]))
    # Interpolation shifts the mean by a few parts in a million. Put it back.
    mean_cdf = np.diff(roots**5) / (5 * np.diff(roots))
    mean_cdf = np.concatenate([mean_cdf, 1 - mean_cdf[::-1]])
    mean = table[-1] - np.sum(np.diff(table) * mean_cdf)
    return np.asarray(np.append(table, table[-1]) / mean)


@lru_cache(maxsize=8)
def _sobol_directions(dimensions: int) -> Bits:
    """For each dimension, the first LANES points and then the direction numbers beyond them.

    All are bit-reversed, the form in which they are scrambled.
    """
    engine = qmc.Sobol(dimensions, scramble=False, bits=32)
    lane_bits = LANES.bit_length() - 1
    columns = [np.zeros(dimensions, np.uint32)]
    for bit in range(_INDEX_BITS):
        # In Gray-code order, point 2^(k+1) − 1 is direction number k.
        engine.fast_forward(2 ** (bit + 1) - 1 - engine.num_generated)
        point = (engine.random(1)[0] * 2**_INDEX_BITS).astype(np.uint32)
        direction = np.zeros_like(point)
        for place in range(_INDEX_BITS):
            direction |= (point >> (_INDEX_BITS - 1 - place) & 1) << place
        columns += [column ^ direction for column in columns] if bit < lane_bits else [direction]
    return np.stack(columns, axis=1)


@compiled
def _fill(
    blocks: Blocks,
    first: int,
    directions: Bits,
    keys: Bits,
    shape_of: NDArray[np.int64],
    tables: NDArray[np.float32],
) -> None:
    u32, f32 = np.uint32, np.float32
    knots = np.empty(LANES, np.uint32)
    fractions = np.empty(LANES, np.float32)
    lanes = blocks.shape[2]
    for block in range(blocks.shape[0]):
        number = first // LANES + block
        for node in range(blocks.shape[1]):
            shape = shape_of[node]
            if shape < 0:
                for lane in range(lanes):
                    blocks[block, node, lane] = 1
                continue
            offset = u32(0)
            for bit in range(directions.shape[1] - LANES):
                if number >> bit & 1:
                    offset = u32(offset ^ directions[node, LANES + bit])
            key = keys[node]
            for lane in range(lanes):
                # Each bit is changed by lower bits only, which is Owen's scrambling once the bits
                # are reversed (Laine and Karras's hash, with Vegdahl's constants).
                x = u32(directions[node, lane] ^ offset)
                x = u32(x ^ u32(x * u32(0x3D20ADEA)))
                x = u32(u32(x + key) * u32(key >> u32(16) | u32(1)))
                x = u32(x ^ u32(x * u32(0x05526C56)))
                x = u32(x ^ u32(x * u32(0x53A22864)))
                x = reverse_bits(x)
                upper = x >= u32(2**31)
                tail = (f32(np.int32(~x if upper else x)) + f32(0.5)) * f32(2.0**-32)
                position = np.sqrt(np.sqrt(tail)) * f32(_KNOTS / _MEDIAN_ROOT)
                position = f32(2 * _KNOTS) - position if upper else position
                knot = np.int32(position)
                knots[lane] = knot
                fractions[lane] = position - f32(knot)
            for lane in range(lanes):
                below = tables[shape, knots[lane]]
                above = tables[shape, knots[lane] + u32(1)]
                blocks[block, node, lane] = below + fractions[lane] * (above - below)
