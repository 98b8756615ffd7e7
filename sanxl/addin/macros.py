"""What the ribbon's buttons do. Installed add-ins call these by name, so the names must stay."""

from sanxl.addin.button_click import clicked
from sanxl.addin.self_test import run_self_test
from sanxl.model.options import RUNS
from sanxl.workflows import check as checking
from sanxl.workflows import solve as solving
from sanxl.workflows import studies


def check() -> None:
    with clicked() as click:
        overview = checking.check(click.document().reading)
        warnings = [f"Warning: {warning}" for warning in overview.warnings]
        click.tell([" ".join(overview.lines), *warnings, *overview.reading.project.all_assumptions])


def solve() -> None:
    with clicked() as click:
        solving.solve(click.document(), click.progress)


def compare() -> None:
    with clicked() as click:
        studies.compare(click.document(), RUNS, click.progress)


def frontier() -> None:
    with clicked() as click:
        studies.frontier(click.document(), click.progress)


def self_test() -> None:
    with clicked() as click:
        run_self_test(click)
