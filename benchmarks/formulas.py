"""A warm, uncached SANCOST on 50 activities, from cells to number."""

import statistics
import time

from benchmarks.measuring import print_table
from benchmarks.networks import layered
from sanxl.inputs.cells.grid import Cells, Value
from sanxl.model.network import links_into
from sanxl.workflows.formulas.san_functions import sancost

_SIZE, _CALLS = 50, 30


def run() -> None:
    rows = [
        [estimates, discounting, f"{_milliseconds(estimates, discounting):.0f}"]
        for estimates in ("Mean work", "Duration")
        for discounting in ("none", "continuous")
    ]
    print_table(["column", "discounting", f"median ms of {_CALLS} calls"], rows)


def _milliseconds(estimates: str, discounting: str) -> float:
    project = layered(_SIZE)
    waits = links_into(project.links)
    table: list[list[Value]] = [["ID", "Predecessors", estimates]]
    table += [
        [a.id, ";".join(link.predecessor for link in waits[a.id]), a.work.mean]
        for a in project.activities
    ]
    parameters = Cells([["Interest rate", 0.08], ["Discounting", discounting]])
    times = []
    for call in range(1 + _CALLS):
        began = time.perf_counter()
        sancost(list, Cells(table), parameters, Cells([[1 + call / 1000] * _SIZE]))
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times[1:])
