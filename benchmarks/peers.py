"""Beside pmcontrols, CMA-ES, differential evolution and ASTRO-DF. It needs the bench extra."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any

import numpy as np
from scipy import optimize

from benchmarks.measuring import ROOT, fastest, print_table, psplib_files
from benchmarks.networks import layered
from sanxl import Options, Pert, Project, evaluate, read, solve
from sanxl.analysis.solving import running
from sanxl.model.distributions import Floats
from sanxl.model.network import links_into
from sanxl.progress import no_progress
from sanxl.simulation.arrays import Plans
from sanxl.simulation.outcome import Outcome
from sanxl.simulation.quantile_tables import table_of
from sanxl.simulation.scenarios import Scenarios
from sanxl.simulation.simulator import Simulator
from sanxl.solvers import auto

# From a row of points in the unit cube for each member of a population, to their costs.
Costs = Callable[[Floats], Floats]

_SEEDS = (1, 2, 3)
_NEAR = 1.005
_PEER_SCENARIOS = (2**11, 2**12)  # each peer gets whichever is quicker
_MOST_SECONDS = 10
_SAN1_OPTIMUM = 18.049271


def run() -> None:
    print_table(["activities", "sanxl, ns", "pmcontrols, ns", "ratio"], map(_pert, (100, 1000)))
    header = ["to within 0.5%", "sanxl, s", "CMA-ES, s", "differential evolution, s", "ratio"]
    print_table(header, _optimisers())
    print_table(["SAN-1", "seconds", "above the optimum"], _san1())


def _pert(size: int) -> list[object]:
    """Both are timed from their input to their result, on every activity's own Beta-PERT shape."""
    import pmcontrols

    count, shares = 100_000, np.random.default_rng(0)
    project = layered(
        size, work=lambda m: Pert(m * shares.uniform(0.5, 0.9), m, m * shares.uniform(1.2, 2))
    )
    waits = links_into(project.links)
    rows = [
        {"id": a.id, "predecessors": [link.predecessor for link in waits[a.id]]}
        | dict(zip("amb", vars(a.work).values(), strict=False))
        for a in project.activities
    ]

    def ours() -> None:
        table_of.cache_clear()
        evaluate(project, scenarios=count)

    seconds = fastest(ours, lambda: pmcontrols.pert(rows, n_sim=count), repeats=3)
    each = [f"{1e9 * time / (size * count):.1f}" for time in seconds]
    return [f"{size:,}", *each, f"{seconds[1] / seconds[0]:.0f}×"]


def _optimisers() -> Iterator[list[str]]:
    for series in ("j60", "j120"):
        runs = [
            _race(replace(read(path), options=Options(seed=seed)))
            for path, seed in zip(psplib_files(series), _SEEDS, strict=False)
        ]
        if runs:
            times = [median(column) for column in zip(*runs, strict=True)]
            shown = [f"{t:.3g}" if t < _MOST_SECONDS else f"over {_MOST_SECONDS}" for t in times]
            yield [series, *shown, f"{median(min(peers) / ours for ours, *peers in runs):.0f}×"]


class _StopError(Exception):
    """Near enough, or out of time."""


class _Watched(Simulator):
    """Stops a search once its best plan is near on fresh scenarios. The checks are not timed."""

    def __init__(self, project: Project, fresh: Scenarios, goal: float) -> None:
        super().__init__(project)
        self._fresh, self._goal, self._least = fresh, goal, np.inf
        self.began = time.perf_counter()

    def run(self, plans: Plans | Floats, scenarios: Scenarios, **request: Any) -> Outcome:
        outcome, now = super().run(plans, scenarios, **request), time.perf_counter()
        totals, is_near = outcome.total, False
        if totals.min() < self._least or len(totals) == 1:
            best = np.atleast_2d(np.asarray(plans))[totals.argmin()]
            is_near = super().run(best, self._fresh).total[0] <= self._goal
        self._least = min(self._least, totals.min())
        self.began += time.perf_counter() - now
        if is_near or time.perf_counter() - self.began > _MOST_SECONDS:
            raise _StopError
        return outcome


def _race(project: Project) -> list[float]:
    best = list(solve(project).allocation.values())
    with running(project, no_progress) as simulator:
        fresh = simulator.sampler.for_tuning(2**15, draw=99)
        goal = _NEAR * simulator.run(simulator.from_table_order(best), fresh).total[0]

        def timed(search: Callable[[Simulator], object]) -> float:
            watched = _Watched(project, fresh, goal)
            try:
                search(watched)
            except _StopError:
                return time.perf_counter() - watched.began
            return np.inf

        peers = [
            min(timed(partial(_by_peer, peer, count)) for count in _PEER_SCENARIOS)
            for peer in (_cma, _differential_evolution)
        ]
        return [timed(partial(auto.search, progress=no_progress)), *peers]


def _by_peer(peer: Callable[[Costs, int, int], None], count: int, simulator: Simulator) -> None:
    sample = simulator.sampler.for_tuning(count, parts=2)
    low, high = simulator.lowest, simulator.highest
    peer(
        lambda points: simulator.run(low * (high / low) ** points, sample).total,
        len(low),
        simulator.project.options.seed_or_default,
    )


def _cma(costs: Costs, size: int, seed: int) -> None:
    import cma

    search = cma.CMAEvolutionStrategy(
        [0.5] * size, 0.25, {"bounds": [0, 1], "seed": seed, "verbose": -9}
    )
    while not search.stop():
        points = search.ask()
        search.tell(points, costs(np.array(points)).tolist())


def _differential_evolution(costs: Costs, size: int, seed: int) -> None:
    search: Any = optimize.differential_evolution  # its stubs know no vectorised function
    options = {"vectorized": True, "updating": "deferred", "polish": False, "popsize": 2, "tol": 0}
    search(lambda columns: costs(columns.T), [(0, 1)] * size, maxiter=10**6, rng=seed, **options)


def _san1() -> Iterator[list[str]]:
    """SimOpt's variables are the arcs' mean durations, in the order of our example's rows."""
    from simopt.experiment_base import ProblemSolver

    project = read(ROOT / "workbooks" / "san1.xlsx")
    ours, theirs = [], []
    for seed in _SEEDS:
        with running(replace(project, options=Options(seed=seed)), no_progress) as simulator:
            began = time.perf_counter()
            plan = auto.search(simulator, no_progress).allocation
            ours.append((time.perf_counter() - began, simulator.to_table_order(plan)))
    experiment = ProblemSolver("ASTRODF", "SAN-1", create_pickle=False)
    experiment.run(len(_SEEDS), n_jobs=1)
    for seconds, means in zip(experiment.timings, experiment.all_recommended_xs, strict=True):
        theirs.append((seconds, [1 / mean for mean in means[-1]]))
    for name, runs in {"sanxl": ours, "ASTRO-DF": theirs}.items():
        costs = [evaluate(project, plan, scenarios=2**22).cost.total for _, plan in runs]
        yield [
            name,
            f"{median(s for s, _ in runs):.3g}",
            f"{median(costs) / _SAN1_OPTIMUM - 1:.3%}",
        ]
    yield ["ratio", f"{median(s for s, _ in theirs) / median(s for s, _ in ours):.0f}×", ""]
