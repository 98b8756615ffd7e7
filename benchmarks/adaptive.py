"""What a playbook saves over the best fixed plan, on the same fresh scenarios."""

from collections.abc import Iterator
from statistics import mean

from benchmarks.measuring import print_table, psplib_files
from sanxl import read, solve


def run() -> None:
    print_table(["files", "mean saving", "least", "most", "longest, s"], _rows())


def _rows() -> Iterator[list[str]]:
    everything: list[tuple[float, float]] = []
    for series in ("j30", "j60", "j120"):
        measured = []
        for project in map(read, psplib_files(series)):
            fixed, adaptive = solve(project), solve(project, method="adaptive")
            measured.append((1 - adaptive.cost.total / fixed.cost.total, adaptive.seconds))
        everything += measured
        yield from _summary(series, measured)
    yield from _summary("all", everything)


def _summary(name: str, measured: list[tuple[float, float]]) -> Iterator[list[str]]:
    if measured:
        savings, seconds = zip(*measured, strict=True)
        shares = [f"{figure(savings):.2%}" for figure in (mean, min, max)]
        yield [f"{name}, {len(measured)}", *shares, f"{max(seconds):.1f}"]
