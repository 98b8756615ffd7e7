"""What each command does."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from sanxl.cli.overrides import overridden
from sanxl.cli.progress import progress_bar
from sanxl.errors import InputError
from sanxl.model.project import Project
from sanxl.reading.overview import overview_dict, overview_lines
from sanxl.report import text
from sanxl.resources import TEMPLATES, bundled
from sanxl.result import Result
from sanxl.solvers import engine
from sanxl.solvers.method import Progress
from sanxl.workbook.file import ProjectFile
from sanxl.workbook.saving import save_atomically
from sanxl.workbook.template import Draft, input_workbook


def solve(**arguments: Any) -> None:
    _run(engine.solve, always_saves=True, **arguments)


def evaluate(allocation: str | None, **arguments: Any) -> None:
    given = None if allocation is None else _numbers(allocation)
    _run(
        lambda project, progress: engine.evaluate(project, given, progress),
        always_saves=False,
        **arguments,
    )


def check(file: Path, sheet: str | None, as_json: bool, **overrides: Any) -> None:
    reading = ProjectFile.open(file, sheet).reading
    project = overridden(reading.project, overrides)
    if as_json:
        _print_json(overview_dict(project))
        return
    click.echo(
        text.paragraphs(
            "\n".join(map(text.wrapped, overview_lines(reading, project))),
            text.bullets("Assumptions", project.all_assumptions),
            text.bullets("Warnings", project.all_warnings),
            "It is ready to solve.",
        )
    )


def new(
    output: Path, template: str | None, file: Path | None, sheet: str | None, force: bool
) -> None:
    if output.suffix.lower() != ".xlsx":
        raise InputError(f"The name {output.name} must end in .xlsx.")
    if output.exists() and not force:
        raise InputError(
            f"{output} already exists. Choose another name, or replace it with --force."
        )
    if file is None:
        content = (bundled("templates") / f"{template or TEMPLATES[0]}.xlsx").read_bytes()
    elif template:
        raise InputError("Give --template or --from, not both: the file decides the columns.")
    else:
        reading = ProjectFile.open(file, sheet).reading
        content = input_workbook(Draft.of(reading))
        for warning in reading.project.all_warnings:
            click.echo(f"Warning: {warning}", err=True)
    save_atomically(output, content)
    click.echo(f"Wrote {output}", err=True)


def _run(
    work: Callable[[Project, Progress], Result],
    *,
    always_saves: bool,
    file: Path,
    output: Path | None,
    in_place: bool,
    as_json: bool,
    sheet: str | None,
    **overrides: Any,
) -> None:
    opened = ProjectFile.open(file, sheet)
    project = overridden(opened.reading.project, overrides)
    saves = output or in_place or (always_saves and not as_json)
    target = opened.source.target(output, in_place) if saves else None
    with progress_bar() as progress:
        result = work(project, progress)
    if target:
        result = opened.save_result(result, target)
    if as_json:
        _print_json(result.to_dict())
    else:
        click.echo(text.result_text(result))
    if target:
        click.echo(f"\nWrote {target}", err=True)


def _numbers(allocation: str) -> list[float]:
    # Windows PowerShell passes an unquoted 1,2,3 on as "1 2 3".
    try:
        return [float(number) for number in re.split(r"\s*[,;]\s*|\s+", allocation.strip())]
    except ValueError:
        raise InputError(
            f'--allocation: "{allocation}" is not a list of numbers such as 1,1.2,0.9.'
        ) from None


def _print_json(content: dict[str, Any]) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False))
