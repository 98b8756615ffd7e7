"""The whole `sanxl solve` command, from starting Python to saving, at every size."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measuring import ROOT, fastest, print_table, spread
from benchmarks.networks import layered
from sanxl.model.network import links_into

_SIZES = (100, 1000, 2000, 10_000)
_COMMAND = """
import atexit, sys
from benchmarks.measuring import peak_mib
from sanxl.cli.main import main
atexit.register(lambda: print(peak_mib(), file=sys.stderr))
main()
"""


def run() -> None:
    with TemporaryDirectory() as folder:
        _beside_the_imports(Path(folder))
        print_table(["project", "seconds", "peak MiB", "gap to the bound"], _rows(Path(folder)))


def _beside_the_imports(folder: Path) -> None:
    example = ROOT / "workbooks" / "water-works.xlsx"
    commands = (
        ["-m", "sanxl", "solve", str(example), "-o", str(folder / "out.xlsx")],
        ["-c", "import numba, scipy.optimize, openpyxl"],
    )
    works = [
        partial(subprocess.run, [sys.executable, *c], capture_output=True, check=True, cwd=ROOT)
        for c in commands
    ]
    ours, imports = np.array([fastest(*works, repeats=4) for _ in range(5)]).T
    header = ["`sanxl solve`, s", "importing numba, scipy.optimize and openpyxl, s", "ratio"]
    print_table(header, [[spread(ours), spread(imports), spread(ours / imports)]])


def _rows(folder: Path) -> Iterator[list[str]]:
    example = ROOT / "workbooks" / "water-works.xlsx"
    yield ["water-works.xlsx, first run ever", *_solve(example, folder)]
    yield ["water-works.xlsx", *_solve(example, folder)]
    for size in _SIZES:
        project, path = layered(size), folder / f"{size}.csv"
        waits = links_into(project.links)
        rows = [
            f"{a.id},{';'.join(link.predecessor for link in waits[a.id])},{a.work.mean:.2f}\n"
            for a in project.activities
        ]
        path.write_text("".join(["ID,Predecessors,Mean work\n", *rows]), "utf-8")
        yield [f"{size:,} activities", *_solve(path, folder)]


def _solve(path: Path, folder: Path) -> list[str]:
    command = [
        sys.executable,
        "-c",
        _COMMAND,
        "solve",
        str(path),
        "--json",
        "-o",
        str(folder / "out.xlsx"),
    ]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True, cwd=ROOT, env=environment)
    seconds, result = time.perf_counter() - began, json.loads(done.stdout)
    gap = f"{1 - bound / result['cost']['total']:.2%}" if (bound := result["lower_bound"]) else ""
    return [f"{seconds:.1f}", f"{float(done.stderr.split()[-1]):.0f}", gap]
