import threading

import numpy as np
import pytest

from sanxl.simulation import scenarios
from sanxl.simulation.simulator import Simulator
from sanxl.simulation.threads import Threads, in_threads
from tests.projects import network1


def test_results_keep_their_order_and_a_helpers_error_is_raised(monkeypatch):
    monkeypatch.setattr(Threads, "count", 3)
    assert in_threads(lambda n: n * n, range(50)) == [n * n for n in range(50)]
    both, caller = threading.Barrier(2, timeout=30), threading.current_thread()

    def failing_elsewhere(_):
        both.wait()
        return 1 / (threading.current_thread() is caller)

    with pytest.raises(ZeroDivisionError):
        in_threads(failing_elsewhere, range(2))


def test_scenarios_that_do_not_fit_in_memory_are_drawn_again_unchanged(monkeypatch):
    simulator = Simulator(network1())
    stored = simulator.sampler.for_long_tuning(2**16)
    monkeypatch.setattr(scenarios, "_MOST_CELLS_STORED", 2**16)
    partly = simulator.sampler.for_long_tuning(2**16)
    assert {batch.passing_blocks is None for batch in partly} == {True, False}
    sums = [simulator.run(simulator.current, s, gradient=True).node_sums for s in (stored, partly)]
    assert np.array_equal(*sums)
