"""One file's work. It takes bytes and gives bytes, so a worker needs no shared disk."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sanxl.analysis import solving
from sanxl.errors import InputError, SaveError
from sanxl.inputs.tables.layout import Choice
from sanxl.inputs.tables.table_records import read_project
from sanxl.model.overrides import overridden
from sanxl.version import __version__
from sanxl.workflows.files import ProjectFile, SourceFile
from sanxl.workflows.formulas.recalc import with_result_and_formulas

SOLVED, REFUSED, FAILED, SKIPPED = "solved", "refused", "failed", "skipped"


@dataclass(frozen=True)
class Outcome:
    """`result` is the object that `solve --json` prints."""

    status: str
    error: str | None = None
    result: dict[str, Any] | None = None
    workbook: bytes | None = field(default=None, repr=False)

    @classmethod
    def of_error(cls, error: BaseException) -> "Outcome":
        if isinstance(error, InputError):
            return cls(REFUSED, str(error))
        return cls(FAILED, str(error) if isinstance(error, SaveError) else repr(error))


@dataclass(frozen=True)
class Job:
    name: str
    data: bytes = field(repr=False)
    choice: Choice
    overrides: Mapping[str, Any]
    wants_workbook: bool
    version: str = __version__


def run(job: Job) -> Outcome:
    if job.version != __version__:
        return Outcome(FAILED, f"The worker has sanxl {__version__}. Install {job.version} on it.")
    try:
        return _solve(job)
    except Exception as error:  # whatever is wrong with one file must not stop the rest
        return Outcome.of_error(error)


def _solve(job: Job) -> Outcome:
    source = SourceFile.of(Path(job.name), job.data, job.choice.project)
    if source.grids and all(grid.is_result for grid in source.grids):
        return Outcome(SKIPPED, "It holds only sanxl's own results.")
    file = ProjectFile(source, read_project(source.grids, job.choice))
    result, workbook = solving.solve(overridden(file.reading.project, job.overrides)), None
    if job.wants_workbook:
        workbook, result = with_result_and_formulas(file, result)
    return Outcome(SOLVED, result=result.to_dict(), workbook=workbook)
