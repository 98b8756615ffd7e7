"""What `sanxl batch` does."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from sanxl.cli.actions import as_json_text, take_choice
from sanxl.errors import InputError, SaveError
from sanxl.hosts.xlsx.rendering import render_pages
from sanxl.hosts.xlsx.saving import check_writable, save_atomically
from sanxl.workflows.batch import pools
from sanxl.workflows.batch.batch_summary import Summary, outcome_line
from sanxl.workflows.batch.file_search import SUMMARY_NAME, files_in, solved_paths
from sanxl.workflows.batch.job import Job, Outcome
from sanxl.workflows.files import SourceFile, read_bytes


def batch(
    paths: Sequence[str],
    output: Path | None,
    as_json: bool,
    summary_only: bool,
    jobs: int | None,
    scheduler: str | None,
    **overrides: Any,
) -> Summary:
    target = output or (None if as_json else Path(SUMMARY_NAME))
    if target and target.suffix.lower() not in (".xlsx", ".json"):
        raise InputError(f"The name {target.name} must end in .xlsx or .json.")
    if target:
        check_writable(target)
    if not (files := files_in(paths)):
        raise InputError("There is no file to solve. Lock files and sanxl's outputs are skipped.")
    choice = take_choice(overrides)
    solved = solved_paths(files) if target and not summary_only else {}
    outcomes: dict[Path, Outcome] = {}
    written: dict[Path, Path] = {}

    def record(path: Path, outcome: Outcome) -> None:
        outcomes[path] = replace(outcome, workbook=None)
        click.echo(outcome_line(path, outcome), err=True)

    def readable() -> Iterator[tuple[Path, Job]]:
        for path in files:
            try:
                data = read_bytes(path)
                if solved:
                    check_writable(solved[path])
                yield path, Job(path.name, data, choice, overrides, bool(solved))
            except InputError as error:
                record(path, Outcome.of_error(error))

    for path, outcome in (
        pools.run_on_cluster(readable(), scheduler)
        if scheduler
        else pools.run_here(readable(), len(files), jobs)
    ):
        try:
            if outcome.workbook:
                save_atomically(solved[path], outcome.workbook)
                written[path] = solved[path]
        except (InputError, SaveError) as error:
            outcome = Outcome.of_error(error)
        record(path, outcome)

    summary = Summary({path: outcomes[path] for path in files}, written)
    click.echo(as_json_text(summary.to_dict()) if as_json else summary.sentence)
    if target:
        _save(summary, target)
        click.echo(f"Wrote {target}", err=True)
    return summary


def _save(summary: Summary, target: Path) -> None:
    if target.suffix.lower() == ".json":
        save_atomically(target, as_json_text(summary.to_dict()).encode())
    elif target.exists():  # it may have the user's own sheets too
        existing = SourceFile.open(target)
        existing.save(existing.with_pages([summary.page()]), target)
    else:
        page = summary.page()
        save_atomically(target, render_pages([page], {page.name: page.name}, date_1904=False))
