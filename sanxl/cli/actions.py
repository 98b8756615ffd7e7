"""What each command does."""

import json
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from sanxl.analysis import solving
from sanxl.analysis.comparing import compare as compare_methods
from sanxl.analysis.frontier_tracing import frontier as trace_frontier
from sanxl.bundled_files import TEMPLATES, bundled
from sanxl.cli.progress_bar import progress_bar
from sanxl.errors import InputError, raise_if_any
from sanxl.hosts.xlsx.draft import Draft
from sanxl.hosts.xlsx.saving import save_atomically
from sanxl.hosts.xlsx.template import input_workbook
from sanxl.inputs.tables.layout import Choice
from sanxl.model.overrides import overridden
from sanxl.model.project import Project
from sanxl.progress import Progress
from sanxl.report import terminal
from sanxl.report.comparison_sheet import comparison_page, comparison_text
from sanxl.report.frontier_sheet import frontier_page, frontier_text
from sanxl.report.page import Page
from sanxl.results.comparison import Comparison
from sanxl.results.frontier import Frontier
from sanxl.results.result import Result
from sanxl.workflows.check import overview_dict, overview_lines, overview_warnings
from sanxl.workflows.files import ProjectFile, SourceFile
from sanxl.workflows.formulas.recalc import recalculated, with_result_and_formulas

Study = TypeVar("Study", Comparison, Frontier)


def solve(**arguments: Any) -> None:
    _Job(tag="solved", **arguments).run(solving.solve)


def evaluate(allocation: str | None, **arguments: Any) -> None:
    given = None if allocation is None else _numbers(allocation)
    _Job(tag="", **arguments).run(
        lambda project, progress: solving.evaluate(project, given, progress)
    )


def check(file: Path, as_json: bool, **options: Any) -> None:
    reading = ProjectFile.open(file, take_choice(options)).reading
    project = overridden(reading.project, options)
    if as_json:
        click.echo(as_json_text(overview_dict(reading, project)))
        return
    click.echo(
        terminal.paragraphs(
            "\n".join(map(terminal.wrapped, overview_lines(reading, project))),
            terminal.bullets("Assumptions", project.all_assumptions),
            terminal.bullets("Warnings", overview_warnings(project)),
            "It is ready to solve.",
        )
    )


def new(output: Path, template: str | None, file: Path | None, force: bool, **options: Any) -> None:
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
        reading = ProjectFile.open(file, take_choice(options)).reading
        content, _ = recalculated(input_workbook(Draft.of(reading), what_if=True))
        for line in (*reading.project.assumptions, *reading.project.all_warnings):
            click.echo(terminal.wrapped(line), err=True)
    save_atomically(output, content)
    click.echo(f"Wrote {output}", err=True)


def compare(runs: int, **arguments: Any) -> None:
    work = partial(compare_methods, runs=runs)
    _Job(tag="compared", **arguments).study(work, comparison_page, comparison_text)


def frontier(**arguments: Any) -> None:
    _Job(tag="frontier", **arguments).study(trace_frontier, frontier_page, frontier_text)


def recalc(file: Path, output: Path | None, in_place: bool) -> None:
    source = SourceFile.open(file)
    if not source.is_workbook:
        raise InputError(f"{file.name} is not a workbook, so it has no formulas.")
    target = source.target(output, in_place, "recalculated")
    content, problems = recalculated(source.data)
    raise_if_any(problems)
    source.save(content, target)
    unchanged = ", unchanged: it has no SAN formulas" if content is source.data else ""
    click.echo(f"Wrote {target}{unchanged}", err=True)


class _Job:
    """A file's project under the options of a call, and where its results are to go.

    `tag` names the default target. Without one, or with --json, there is no default.
    """

    def __init__(
        self,
        *,
        tag: str,
        file: Path,
        output: Path | None,
        in_place: bool,
        as_json: bool,
        **overrides: Any,
    ) -> None:
        self.file = ProjectFile.open(file, take_choice(overrides))
        self.project = overridden(self.file.reading.project, overrides)
        saves = output or in_place or (tag and not as_json)
        self.target = self.file.source.target(output, in_place, tag) if saves else None
        self._as_json = as_json

    def run(self, work: Callable[[Project, Progress], Result]) -> None:
        with progress_bar() as progress:
            result = work(self.project, progress)
        if self.target:
            content, result = with_result_and_formulas(self.file, result)
            self.file.source.save(content, self.target)
        self.show(result.to_dict(), terminal.result_text(result))

    def study(
        self,
        work: Callable[..., Study],
        page: Callable[[Study], Page],
        words: Callable[[Study], str],
    ) -> None:
        """Work whose outcome is one sheet of its own."""
        with progress_bar() as progress:
            outcome = work(self.project, progress=progress)
        if self.target:
            self.file.source.save(self.file.with_pages([page(outcome)]), self.target)
        self.show(outcome.to_dict(), words(outcome))

    def show(self, content: dict[str, Any], words: str) -> None:
        click.echo(as_json_text(content) if self._as_json else words)
        if self.target:
            click.echo(f"\nWrote {self.target}", err=True)


def take_choice(options: dict[str, Any]) -> Choice:
    """Take the options that say where to read out of the rest."""
    columns = [pair.partition("=") for pair in options.pop("column")]
    if not all(sign for _, sign, _ in columns):
        raise InputError(
            '--column needs a name and a header, like --column predecessors="Waits for".'
        )
    return Choice(
        options.pop("sheet"), {name: header for name, _, header in columns}, options.pop("project")
    )


def _numbers(allocation: str) -> list[float]:
    # Windows PowerShell passes an unquoted 1,2,3 on as "1 2 3".
    try:
        return [float(number) for number in re.split(r"\s*[,;]\s*|\s+", allocation.strip())]
    except ValueError:
        raise InputError(
            f'--allocation: "{allocation}" is not a list of numbers such as 1,1.2,0.9.'
        ) from None


def as_json_text(content: dict[str, Any]) -> str:
    return json.dumps(content, indent=2, allow_nan=False)
