"""PSPLIB (.sm) and Patterson (.rcp) benchmark networks, as activity tables."""

import re
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import psplib

from sanxl.errors import InputError
from sanxl.inputs.cells.grid import Value
from sanxl.inputs.records import Schedule

FORMATS = {".sm": "psplib", ".rcp": "patterson"}

_NOTES = (
    "Work is exponential, with the file's duration as its mean.",
    "The file's resource capacities are ignored: each activity gets the staff allocated to it.",
)
# Under this heading: project number, jobs, release date, due date, tardiness cost, length.
_PROJECT_LINE = re.compile(rb"duedate\s+tardcost\s+MPM-Time\s+\d+\s+\d+\s+\d+\s+(\d+)\s+(\d+)")


def read_benchmark(path: Path, data: bytes) -> Schedule:
    kind = FORMATS[path.suffix.lower()]
    try:
        with TemporaryDirectory() as folder:  # the library reads only from a disk
            (copy := Path(folder) / "project").write_bytes(data)
            jobs = psplib.parse(copy, kind).activities
        (modes,) = {len(job.modes) for job in jobs}
        predecessors = defaultdict(list)
        for number, job in enumerate(jobs, 1):
            for successor in job.successors:
                predecessors[range(1, len(jobs) + 1)[successor]].append(str(number))
    except (ValueError, IndexError, StopIteration):
        modes = 0
    if modes != 1:
        raise InputError(
            f"{path.name} is not a whole, single-mode file in {kind.title()} format. "
            "Check that it has not been cut short."
        )
    rows: list[dict[str, Value | None]] = [
        {
            "id": str(number),
            "predecessors": ", ".join(predecessors[number]),
            "mean": float(job.modes[0].duration),
        }
        for number, job in enumerate(jobs, 1)
    ]
    found = _PROJECT_LINE.search(data)
    terms = {"due_date": float(found[1]), "tardiness_cost": float(found[2])} if found else {}
    return Schedule(path.name, rows, terms, notes=_NOTES)
