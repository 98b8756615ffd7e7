"""Running kernels over scenarios, on all threads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.simulation import arrays
from sanxl.simulation.arrays import Blocks, Network, Request, Workspace
from sanxl.simulation.outcome import Outcome
from sanxl.simulation.scenarios import Scenarios
from sanxl.simulation.threads import in_threads

_MOST_SHARES = 32


@dataclass(frozen=True)
class Run:
    """What is to be simulated. `kernel` already has its plans, and `space` is the thread's own."""

    kernel: Callable[..., None]
    space: Callable[[], Workspace]
    network: Network
    request: Request
    plan_sums: tuple[int, int]  # their shape
    keeps_samples: bool


def run_together(runs: Sequence[Run], sets: Sequence[Scenarios]) -> list[list[Outcome]]:
    """For each run, an outcome for each set. A scenario is drawn once for all of them."""

    def run_share(batches: Scenarios) -> list[Outcome]:
        tallies = [_Tally(run) for run in runs]
        for batch in batches:
            blocks = (batch.passing_blocks or batch.blocks)()
            for tally in tallies:
                tally.add(blocks, batch.count)
        return [tally.outcome() for tally in tallies]

    # The shares are fixed and added up in order, so the number of threads changes no digit.
    shared = [_shares(scenarios, -(-_MOST_SHARES // len(sets))) for scenarios in sets]
    done = in_threads(run_share, [share for shares in shared for share in shares])
    return [
        [sum((next(outcomes) for _ in shares[1:]), next(outcomes)) for shares in shared]
        for outcomes in map(iter, zip(*done, strict=True))
    ]


def _shares(scenarios: Scenarios, most: int) -> list[Scenarios]:
    size = -(-len(scenarios) // most)
    return [scenarios[first : first + size] for first in range(0, len(scenarios), size)]


class _Tally:
    def __init__(self, run: Run) -> None:
        plans, nodes = run.plan_sums[0], len(run.network.mean_work)
        self._sums = np.zeros(run.plan_sums), np.zeros((plans, arrays.NODE_SUMS, nodes))
        self._run, self._count, self._samples = run, 0, list[Floats]()

    def add(self, blocks: Blocks, count: int) -> None:
        run, rows = self._run, arrays.SAMPLED_TIMES + len(self._run.request.watched)
        samples = np.empty((run.plan_sums[0], rows, count * run.keeps_samples))
        run.kernel(blocks, count, run.request, run.space(), *self._sums, samples)
        self._count += 1 if run.request.in_pairs else count
        self._samples += [samples] * run.keeps_samples

    def outcome(self) -> Outcome:
        return Outcome(self._run.network, self._count, *self._sums, tuple(self._samples))
