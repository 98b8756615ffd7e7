"""What the ribbon's buttons do.

An add-in from release 0.1 imports this module and calls these with no workbook, so it is xlwings'
caller. It also skips `entry`, which is why the process is prepared here too.
"""

# ruff: noqa: E402
from typing import Any

from sanxl.addin.importing import import_a_file
from sanxl.addin.process import prepare_process

prepare_process()

from sanxl.addin.button_click import Click, run_click
from sanxl.addin.self_test import run_self_test
from sanxl.model.options import RUNS
from sanxl.workflows import check as checking
from sanxl.workflows import solve as solving
from sanxl.workflows import studies


def check(book: Any = None) -> None:
    def show(click: Click) -> None:
        overview = checking.check(click.document().reading)
        warnings = [f"Warning: {warning}" for warning in overview.warnings]
        click.tell([" ".join(overview.lines), *warnings, *overview.reading.project.all_assumptions])

    run_click(book, show)


def columns(book: Any = None) -> None:
    run_click(book, Click.offer_columns)


def import_file(book: Any = None) -> None:
    run_click(book, import_a_file)


def solve(book: Any = None) -> None:
    run_click(book, lambda click: solving.solve(click.document(), click.progress))


def compare(book: Any = None) -> None:
    run_click(book, lambda click: studies.compare(click.document(), RUNS, click.progress))


def frontier(book: Any = None) -> None:
    run_click(book, lambda click: studies.frontier(click.document(), click.progress))


def self_test(book: Any = None) -> None:
    run_click(book, run_self_test)
