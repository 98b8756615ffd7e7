"""The paper's methods: their time and memory at its 14 sizes, and their cost beside auto's."""

from collections.abc import Iterator

from benchmarks.measuring import in_own_process, print_table, psplib_files
from benchmarks.networks import layered
from sanxl import read, solve

# Table 1 gives these. The networks' arcs and rates are not published, so ours are stand-ins.
SIZES = (3, 5, 7, 9, 11, 11, 12, 14, 14, 17, 18, 24, 38, 49)
TARDINESS_COSTS = (2, 8, 5, 4, 8, 5, 4, 3, 6, 7, 10, 12, 5, 5)
METHODS = ("dp", "ema", "es")


def run() -> None:
    print("\nStand-ins, not the paper's networks. Seconds, with the default / paper preset.")
    print_table(["activities", "auto", *METHODS, "peak MiB"], _stand_in_rows())
    print_table(["true cost against auto's, best to worst", *METHODS], _quality_rows())


def _stand_in_rows() -> Iterator[list[object]]:
    for seed, (size, tardiness_cost) in enumerate(zip(SIZES, TARDINESS_COSTS, strict=True)):
        times, peak = in_own_process(_time_methods, size, seed, tardiness_cost)
        yield [size, *times, f"{peak:.0f}"]


def _time_methods(size: int, seed: int, tardiness_cost: float) -> list[str]:
    project = layered(size, seed, tardiness_cost=tardiness_cost, interest_rate=0.086957)
    solve(project)  # loads the kernel
    return [
        f"{solve(project).seconds:.2f}",
        *(
            " / ".join(
                f"{solve(project, method=m, preset=p).seconds:.2f}" for p in ("default", "paper")
            )
            for m in METHODS
        ),
    ]


def _quality_rows() -> Iterator[list[str]]:
    for series in ("j30", "j60"):
        projects = [read(path) for path in psplib_files(series)]
        least = [solve(project).cost.total for project in projects]
        row = [f"{series}, {len(projects)} files"]
        for method in METHODS if projects else ():
            excess = [
                solve(p, method=method).cost.total / c - 1
                for p, c in zip(projects, least, strict=True)
            ]
            row.append(f"{min(excess):+.2%} to {max(excess):+.2%}")
        yield row
