"""The Self-test button: checks, inside Excel, what cannot be checked without it.

It works in the new, empty workbook that the button has just made.
"""

import math
import platform
import sys
from collections.abc import Callable
from typing import Any

import xlwings as xw

from sanxl.addin.button_click import Click
from sanxl.errors import InputError
from sanxl.hosts.excel.cell_reading import live_grids, read_range
from sanxl.hosts.excel.excel_host import ExcelHost
from sanxl.hosts.protocol import write_to
from sanxl.report.page import PROSE, Page
from sanxl.version import __version__
from sanxl.workflows.changed_inputs import OUT_OF_DATE, STATUS_CELL
from sanxl.workflows.solve import solve

HAS_FUNCTIONS = sys.platform != "darwin"

# The paper's network 1, with its exact costs at allocation 1 and at the optimum.
_TABLE = [
    ["ID", "Name", "Predecessors", "Lambda", "Optimal allocation"],
    ["A", "'=1+1", None, 0.2, None],
    ["B", "'007", "A", 0.1, None],
    ["C", "Überprüfung λ", None, 0.07, None],
]
_PARAMETERS = [["Due date", 16], ["Tardiness cost", 2]]
_CURRENT_COST, _LEAST_COST = 44.8248, 44.6317


def run_self_test(click: Click) -> None:
    book = click.book
    if any(grid.rows for grid in live_grids(book)):
        raise InputError("The self-test needs an empty workbook, and this one is not.")
    sheet = book.sheets[0]
    sheet.range("A1").value, sheet.range("G1").value = _TABLE, _PARAMETERS
    settings = _settings(book)

    def formula(text: str) -> Any:
        sheet.range("J1").formula = text
        book.app.calculate()
        return read_range(sheet.range("J1"))[0][0]

    def status_after(due_date: float) -> Any:
        sheet.range("H1").value = due_date
        book.app.calculate()
        return book.sheets["Summary"].range(STATUS_CELL).value

    checks: list[tuple[str, Callable[[], Any], Any]] = [
        (
            "Solve finds the known optimum",
            lambda: solve(click.document(), click.progress).cost.total,
            _LEAST_COST,
        ),
        ("The summary shows it", lambda: book.sheets["Summary"].range("C7").value, _LEAST_COST),
        ("The table's output column is filled", lambda: round(sheet.range("E3").value, 2), 1.07),
        (
            "Text stays text",
            lambda: book.sheets["Plan"].range("B6:B8").value,
            ["=1+1", "007", "Überprüfung λ"],
        ),
        (
            "Solving again works",
            lambda: solve(click.document(), click.progress).cost.total,
            _LEAST_COST,
        ),
        ("There are three charts", lambda: sum(len(each.charts) for each in book.sheets), 3),
        ("Excel's settings are restored", lambda: _settings(book), settings),
        ("A changed input is noticed", lambda: status_after(17), OUT_OF_DATE),
        ("An unchanged one is not", lambda: status_after(16), None),
    ]
    if HAS_FUNCTIONS:
        checks += [
            ("SANCHECK reaches Python", lambda: formula("=SANCHECK(A1:D4,G1:H2)"), "OK"),
            ("SANCOST of ranges", lambda: formula("=SANCOST(A1:D4,G1:H2)"), _CURRENT_COST),
            ("A bare SANCOST", lambda: formula("=SANCOST()"), _CURRENT_COST),
            ("SANCOST of the optimum", lambda: formula("=SANCOST(,,E2:E4)"), _LEAST_COST),
            ("SANSOLVE gives a column", lambda: formula("=ROWS(SANSOLVE())"), 3),
            ("Bad input is a real error", lambda: formula("=ERROR.TYPE(SANCOST(A2:D4))"), 3),
        ]
    rows = [[name, *_outcome(check, expected)] for name, check, expected in checks]
    failed = sum(verdict != "passed" for _, verdict, _ in rows)
    page = Page(
        "Self-test",
        f"{failed} of {len(rows)} checks failed" if failed else "Every check passed",
        [40, 10, 60],
    )
    page.add_prose(
        f"sanxl {__version__}, xlwings {xw.__version__}, Excel {book.app.version}, Python "
        f"{platform.python_version()} at {sys.executable}, {platform.platform(terse=True)}. "
        "Look at the Summary and Charts sheets too. You need not save this workbook."
    )
    page.add_header(["Check", "Outcome", "Detail"], text_columns=3)
    page.add(rows, [PROSE] * 3)
    write_to(ExcelHost(book), live_grids(book), [page])


def _settings(book: Any) -> tuple[object, ...]:
    return book.app.calculation, book.app.screen_updating, book.app.enable_events


def _outcome(check: Callable[[], Any], expected: Any) -> tuple[str, str]:
    try:
        found = check()
    except Exception as error:  # any failure belongs in the report
        return "FAILED", f"{type(error).__name__}: {error}"
    is_close = (
        isinstance(found, float)
        and isinstance(expected, float)
        and math.isclose(found, expected, rel_tol=1e-3)
    )
    return (
        ("passed", "")
        if is_close or found == expected
        else ("FAILED", f"Got {found!r}, not {expected!r}.")
    )
