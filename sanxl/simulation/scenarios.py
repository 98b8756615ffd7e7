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

from sanxl.model.distributions import Distribution, Floats
from sanxl.simulation.arrays import Blocks
from sanxl.simulation.compiling import LANES, compiled
from sanxl.simulation.dependence import Drivers
from sanxl.simulation.quantile_tables import KNOTS, MEDIAN_ROOT, table_of
from sanxl.simulation.sobol import INDEX_BITS, direction_numbers
from sanxl.simulation.vector_math import reverse_bits

Bits = NDArray[np.uint32]

REPLICATE_SIZE = 2**INDEX_BITS
# A cell is one activity in one scenario, and takes four bytes.
_CELLS_PER_BATCH = 2**19
_MOST_CELLS_STORED = 2**26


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
    """Draws all that is random in a project."""

    def __init__(self, drivers: Drivers, seed: int) -> None:
        self._drivers, self._seed, self._run = drivers, seed, 0
        self._dimensions = np.array(drivers.dimensions)
        self._directions = _sobol_directions(max(drivers.dimensions) + 1)[self._dimensions]
        works = drivers.draws
        shapes: dict[Distribution | None, int] = {}
        self._shape_of = np.array(
            [
                -1 if w and not w.variance else shapes.setdefault(w and w.shape(), len(shapes))
                for w in works
            ],
            np.int64,
        )
        self._tables = np.array([table_of(shape) for shape in shapes], np.float32).reshape(
            -1, 2 * KNOTS + 2
        )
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
        least = math.ceil(count / self._batch_size)
        if 4 * count >= self._batch_size:  # worth sharing between threads, and evenly
            least += least % 2
        step = LANES * math.ceil(count / (max(parts, least) * LANES))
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
        return self._drivers.combine(blocks)


@lru_cache(maxsize=8)
def _sobol_directions(dimensions: int) -> Bits:
    """For each dimension, the first LANES points and then the direction numbers beyond them.

    All are bit-reversed, the form in which they are scrambled.
    """
    lane_bits = LANES.bit_length() - 1
    columns = [np.zeros(dimensions, np.uint32)]
    for bit, point in enumerate(direction_numbers(dimensions).astype(np.uint32)):
        direction = np.zeros_like(point)
        for place in range(INDEX_BITS):
            direction |= (point >> (INDEX_BITS - 1 - place) & 1) << place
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
                position = np.sqrt(np.sqrt(tail)) * f32(KNOTS / MEDIAN_ROOT)
                position = f32(2 * KNOTS) - position if upper else position
                knot = np.int32(position)
                knots[lane] = knot
                fractions[lane] = position - f32(knot)
            for lane in range(lanes):
                below = tables[shape, knots[lane]]
                above = tables[shape, knots[lane] + u32(1)]
                blocks[block, node, lane] = below + fractions[lane] * (above - below)


def draws_in(scenarios: Scenarios) -> Floats:
    """By the rows of the blocks, and then by scenario."""
    rows = [np.concatenate(batch.blocks(), axis=1)[:, : batch.count] for batch in scenarios]
    return np.concatenate(rows, axis=1).astype(float)
