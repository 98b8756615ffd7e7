"""The functions that programs call."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from sanxl.analysis import solving
from sanxl.analysis.frontier_tracing import frontier as trace_frontier
from sanxl.inputs.tables.layout import Choice
from sanxl.model.project import Project
from sanxl.progress import Progress, no_progress
from sanxl.results.frontier import Frontier
from sanxl.results.result import Result
from sanxl.workflows.files import ProjectFile


def read(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    project: str | None = None,
) -> Project:
    """The project in a workbook, a CSV file, or a planning tool's or a benchmark's file.

    Raises InputError, with every problem and its cell. `sheet` chooses among several tables, and
    `project` among those of a Primavera file. `columns` names headers that are not recognised,
    as in {"predecessors": "Waits for"}.
    """
    return ProjectFile.open(Path(path), Choice(sheet, columns or {}, project)).reading.project


def solve(
    project: Project,
    *,
    method: str | None = None,
    preset: str | None = None,
    confidence: float | None = None,
    risk_analysis: bool | None = None,
    seed: int | None = None,
    scenarios: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Find the allocation with the least expected present-value cost.

    The keywords override `project.options`. `progress` is called often with the stage and the
    share of it that is done; raise from it to stop the run.

    >>> from sanxl import Activity, Fixed
    >>> project = Project([Activity("paint", Fixed(12))], due_date=10, tardiness_cost=50)
    >>> round(solve(project).allocation["paint"], 3)
    1.2
    """
    project = _with_options(
        project,
        method=method,
        preset=preset,
        confidence=confidence,
        risk_analysis=risk_analysis,
        seed=seed,
        scenarios=scenarios,
    )
    return solving.solve(project, progress or no_progress)


def evaluate(
    project: Project,
    allocation: Mapping[str, float] | Iterable[float] | None = None,
    *,
    seed: int | None = None,
    scenarios: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Score an allocation, given by ID or in table order. None scores the current plan."""
    project = _with_options(project, seed=seed, scenarios=scenarios)
    return solving.evaluate(project, allocation, progress or no_progress)


def frontier(project: Project, *, progress: Progress | None = None) -> Frontier:
    """The least cost at each of several due dates, and at each level of confidence."""
    return trace_frontier(project, progress or no_progress)


def _with_options(project: Project, **options: Any) -> Project:
    chosen = project.options.overridden(**options)
    return project if chosen == project.options else replace(project, options=chosen)
