"""Beta-PERT with criticality, beside pmcontrols, on one core each."""

from typing import Any

import numpy as np

from benchmarks.measuring import SEEDS, fastest, on_threads, print_table, spread
from benchmarks.networks import layered
from sanxl import Activity, Link, Options, Pert, Project, evaluate
from sanxl.model.network import links_into
from sanxl.simulation.quantile_tables import table_of

_SCENARIOS = 100_000


def run() -> None:
    print_table(["activities", "sanxl, ns", "pmcontrols, ns", "ratio"], map(_row, (100, 300, 1000)))


def _row(size: int) -> list[str]:
    times = 1e9 * np.array([_race(size, seed) for seed in SEEDS]) / (size * _SCENARIOS)
    ours, theirs = times.T
    return [f"{size:,}", spread(ours, ".1f"), spread(theirs, ".0f"), spread(theirs / ours, ".0f")]


def _race(size: int, seed: int) -> list[float]:
    """Both are timed from the same rows to their result. Every activity has its own shape."""
    import pmcontrols

    network, shares = layered(size, seed), np.random.default_rng(seed)
    waits = links_into(network.links)
    rows: list[dict[str, Any]] = [
        {"id": a.id, "predecessors": [link.predecessor for link in waits[a.id]], "m": a.work.mean}
        | {"a": a.work.mean * shares.uniform(0.5, 0.9), "b": a.work.mean * shares.uniform(1.2, 2)}
        for a in network.activities
    ]

    @on_threads(1)
    def ours() -> None:
        table_of.cache_clear()
        activities = [Activity(row["id"], Pert(row["a"], row["m"], row["b"])) for row in rows]
        links = [Link(before, row["id"]) for row in rows for before in row["predecessors"]]
        evaluate(Project(activities, links, options=Options(seed=seed, scenarios=_SCENARIOS)))

    repeats = max(2, 600 // size)
    return fastest(
        ours, lambda: pmcontrols.pert(rows, n_sim=_SCENARIOS, seed=seed), repeats=repeats
    )
