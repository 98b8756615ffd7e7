"""The kernel beside the tests' NumPy oracle, on two threads, and in vector instructions."""

import os
from collections.abc import Iterator
from importlib import import_module
from tempfile import TemporaryDirectory
from unittest import mock

from benchmarks.measuring import fastest, in_own_process, on_threads, print_table
from benchmarks.networks import layered
from sanxl import evaluate
from sanxl.simulation.simulator import Simulator

_SIZE, _SCENARIOS = 100, 2**14


def run() -> None:
    header = [
        "discounting",
        "cost, ns",
        "cost and gradient, ns",
        "oracle's cost alone, ns",
        "ratio",
    ]
    print_table(header, _beside_the_oracle())
    print_table(["work", "two threads against one"], _on_two_threads())
    print_table(["loops", "with vector instructions against without"], _without_vectors())


def _beside_the_oracle() -> Iterator[list[str]]:
    return map(_time_both, ("none", "continuous"))


def _time_both(discounting: str) -> list[str]:
    oracle = import_module("tests.oracle")
    project = layered(_SIZE, discounting=discounting, interest_rate=0.08)
    simulator = Simulator(project)
    sample, plan = simulator.sampler.for_tuning(_SCENARIOS), simulator.current
    work, by_id = oracle.work_in(simulator, sample), dict.fromkeys(project.ids, 1.0)
    with on_threads(1):
        seconds = fastest(
            lambda: simulator.run(plan, sample),
            lambda: simulator.run(plan, sample, gradient=True, rough=True),
            lambda: oracle.simulate(project, by_id, work),
        )
    each = [f"{1e9 * time / (_SIZE * _SCENARIOS):.1f}" for time in seconds]
    return [discounting, *each, f"{seconds[2] / seconds[1]:.1f}×"]


def _on_two_threads() -> Iterator[list[str]]:
    project = layered(1000)
    simulator = Simulator(project)
    sample = simulator.sampler.for_tuning(_SCENARIOS)
    works = {
        "cost and gradient": lambda: simulator.run(simulator.current, sample, gradient=True),
        "scoring, sampling included": lambda: evaluate(project, scenarios=2**17),
    }
    for name, work in works.items():
        one, two = fastest(on_threads(1)(work), on_threads(2)(work), repeats=10)
        yield [name, f"{one / two:.2f}×"]


def _without_vectors() -> Iterator[list[str]]:
    """A loop that the compiler had left scalar would take the same time both ways."""
    with TemporaryDirectory() as cache:
        scalar = {"NUMBA_LOOP_VECTORIZE": "0", "NUMBA_SLP_VECTORIZE": "0", "NUMBA_CACHE_DIR": cache}
        with mock.patch.dict(os.environ, scalar):
            slow, _ = in_own_process(_time_loops)
    for name, seconds in _time_loops().items():
        yield [name, f"{slow[name] / seconds:.1f}×"]


def _time_loops() -> dict[str, float]:
    simulator = Simulator(layered(_SIZE, interest_rate=0.08))
    sample = simulator.sampler.for_tuning(_SCENARIOS)
    with on_threads(1):
        drawing, pricing = fastest(
            lambda: simulator.sampler.for_tuning(_SCENARIOS),
            lambda: simulator.run(simulator.current, sample, gradient=True),
        )
    return {"sampling": drawing, "discounted cost and gradient": pricing}
