"""PSPLIB (.sm) and Patterson (.rcp) benchmark networks."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import psplib

from sanxl.errors import InputError
from sanxl.inputs.formats.planner_resources import assign
from sanxl.inputs.records import ActivityRecord, Findings, LinkRecord, Parameters, ProjectRecords

_FORMATS = {".sm": "psplib", ".rcp": "patterson"}

_NOTE = "Work is exponential, with the file's duration as its mean."
# Under this heading: project number, jobs, release date, due date, tardiness cost, length.
_PROJECT_LINE = re.compile(rb"duedate\s+tardcost\s+MPM-Time\s+\d+\s+\d+\s+\d+\s+(\d+)\s+(\d+)")


def read_benchmark(data: bytes, name: str) -> ProjectRecords:
    kind = _FORMATS[Path(name).suffix.lower()]
    try:
        with TemporaryDirectory() as folder:  # the library reads only from a disk
            (copy := Path(folder) / "project").write_bytes(data)
            instance = psplib.parse(copy, kind)
        jobs = instance.activities
        (modes,) = {len(job.modes) for job in jobs}
        numbers = range(1, len(jobs) + 1)
        pairs = [(numbers[after], n) for n, job in enumerate(jobs, 1) for after in job.successors]
    except (ValueError, IndexError, StopIteration):
        modes = 0
    if modes != 1:
        raise InputError(
            f"{name} is not a complete, single-mode file in {kind.title()} format. "
            "Check that it has not been cut short."
        )
    activities = [
        ActivityRecord(id=str(number), numbers={"mean": float(job.modes[0].duration)})
        for number, job in enumerate(jobs, 1)
    ]
    links = [LinkRecord(str(before), str(after)) for after, before in sorted(pairs)]
    found = _PROJECT_LINE.search(data)
    terms = {"due_date": float(found[1]), "tardiness_cost": float(found[2])} if found else {}
    limits = {
        str(n): (f"R{n}", float(r.capacity))
        for n, r in enumerate(instance.resources, 1)
        if r.renewable
    }
    needs = (
        (record, str(n), need)
        for record, job in zip(activities, jobs, strict=True)
        for n, need in enumerate(job.modes[0].demands, 1)
    )
    resources = sorted(assign(limits, needs), key=lambda resource: int(resource.name[1:]))
    return ProjectRecords(
        activities, links, Parameters({**terms}), Findings(assumptions=[_NOTE]), resources=resources
    )
