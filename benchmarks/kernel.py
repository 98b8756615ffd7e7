"""The kernel beside the tests' NumPy oracle, and on two threads."""

import hashlib
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module

import numpy as np

from benchmarks.measuring import SEEDS, fastest, on_threads, print_table, spread
from benchmarks.networks import layered
from sanxl import evaluate, solve
from sanxl.simulation.simulator import Simulator
from sanxl.simulation.threads import in_threads

_SIZE, _SCENARIOS = 100, 2**14


def run() -> None:
    header = ["discounting", "cost and gradient, ns", "oracle's cost alone, ns", "ratio"]
    print_table([*header, "ratio in double precision"], map(_oracle_row, ("none", "continuous")))
    print_table(["work", "two threads against one"], _on_two_threads())


def _oracle_row(discounting: str) -> list[str]:
    times = np.array([_beside_the_oracle(discounting, seed) for seed in SEEDS])
    single, double, oracle = 1e9 * times.T / (_SIZE * _SCENARIOS)
    figures = single, oracle, oracle / single, oracle / double
    return [discounting, *(spread(figure, ".1f") for figure in figures)]


@on_threads(1)
def _beside_the_oracle(discounting: str, seed: int) -> list[float]:
    oracle = import_module("tests.oracle")
    project = layered(_SIZE, seed, discounting=discounting, interest_rate=0.08)
    simulator = Simulator(project)
    sample, plan = simulator.sampler.for_tuning(_SCENARIOS), simulator.current
    work, by_id = oracle.work_in(simulator, sample), dict.fromkeys(project.ids, 1.0)
    with_gradient = partial(simulator.run, plan, sample, smoothing=0.1, gradient=True)
    return fastest(
        partial(with_gradient, rough=True),
        with_gradient,
        lambda: oracle.simulate(project, by_id, work),
    )


def _on_two_threads() -> Iterator[list[str]]:
    ratios: dict[str, list[float]] = {}
    for seed in SEEDS:
        for name, work in _works(seed).items():
            one, two = fastest(on_threads(1)(work), on_threads(2)(work), repeats=8)
            ratios.setdefault(name, []).append(one / two)
    return ([name, spread(found)] for name, found in ratios.items())


def _works(seed: int) -> dict[str, Callable[[], object]]:
    project, middling, zeros = layered(1000, seed), layered(200, seed), bytes(2**22)
    simulator = Simulator(project)
    sample = simulator.sampler.for_tuning(2**16)
    return {
        "cost and gradient": partial(
            simulator.run, simulator.current, sample, gradient=True, rough=True
        ),
        "`evaluate`": partial(evaluate, project, scenarios=2**17),
        "`solve`, 200 activities": partial(solve, middling),
        "hashing, which shows what the machine allows": lambda: in_threads(
            hashlib.sha512, [zeros] * 16
        ),
    }
