"""One click of a button: its progress, its stopping, and its messages."""

import ctypes
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import xlwings as xw
from filelock import FileLock, Timeout

from sanxl.errors import InputError, Place
from sanxl.hosts.excel.excel_host import ExcelHost
from sanxl.inputs.tables.choice import Choice, choices_sheet
from sanxl.inputs.tables.table import UnclearColumnsError
from sanxl.progress import COMPILING
from sanxl.workflows.choose_columns import offer_columns
from sanxl.workflows.document import Document, HostedDocument

STOPPING = "sanxl: stopping"  # the Stop button writes this
_SECONDS_BETWEEN_UPDATES = 0.3
_MOST_LINES = 15
_ESCAPE_KEY = 0x1B


class StoppedError(Exception):
    """The user asked for the run to end."""


class Click:
    def __init__(self, book: Any) -> None:
        self.book = book
        self._next_update = 0.0

    def progress(self, stage: str, fraction: float) -> None:
        if time.monotonic() < self._next_update and stage != COMPILING:
            return
        self._next_update = time.monotonic() + _SECONDS_BETWEEN_UPDATES
        if self.book.app.status_bar == STOPPING or _escape_is_held(self.book.app):
            raise StoppedError
        how = "hold Esc" if sys.platform == "win32" else "click Stop"
        self.book.app.status_bar = f"sanxl: {stage}, {fraction:.0%}. To stop, {how}."

    def document(self) -> Document:
        """Of several tables, the one on the sheet that is showing is meant."""
        host = ExcelHost(self.book)
        try:
            return HostedDocument(host, self._choice())
        except UnclearColumnsError as error:
            if choices_sheet(host.grids()):
                raise
            self.offer_columns()
            raise InputError(
                f"{error.problems[0].place}: {error.reason}",
                "sanxl has added a Columns sheet with its best guess. Check "
                "each yellow cell there, "
                "and click the button again.",
            ) from None

    def offer_columns(self) -> None:
        offer_columns(ExcelHost(self.book), self._choice())

    def _choice(self) -> Choice:
        return Choice(preferred=self.book.sheets.active.name)

    def select(self, place: Place | None) -> None:
        with suppress(Exception):  # a hidden sheet cannot be shown
            if place:
                sheet = self.book.sheets[place.sheet]
                sheet.activate()
                sheet.range((place.row, place.column)).select()

    def tell(self, lines: list[str], trouble: bool = False) -> None:
        if len(lines) > _MOST_LINES:
            lines = [*lines[:_MOST_LINES], f"There are {len(lines) - _MOST_LINES} more."]
        self.book.app.alert("\n\n".join(lines), "sanxl", mode="critical" if trouble else "info")


def run_click(book: Any, work: Callable[[Click], object]) -> None:
    """Whatever goes wrong ends as a message, never as a traceback."""
    click = Click(book or xw.Book.caller())
    # A second click would take the first one's manual calculation for the user's own setting.
    lock = FileLock(Path(tempfile.gettempdir()) / f"sanxl-excel-{click.book.app.pid}.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        click.tell(["sanxl is still working. Wait until it has finished, or stop it first."])
        return
    try:
        work(click)
    except StoppedError:
        pass
    except InputError as error:
        click.select(next((problem.place for problem in error.problems if problem.place), None))
        click.tell([str(problem) for problem in error.problems], trouble=True)
    except Exception as error:
        advice = "If you are editing a cell, press Enter and try again. Otherwise click Self-test."
        click.tell([f"sanxl could not finish ({type(error).__name__}: {error}).", advice], True)
    finally:
        lock.release()
        with suppress(Exception):  # the workbook may have been closed
            click.book.app.status_bar = False


def _escape_is_held(app: Any) -> bool:
    """On Windows, Excel waits for us and so cannot be relied on to take a click."""
    if sys.platform == "win32":
        keys = ctypes.windll.user32
        return (
            bool(keys.GetAsyncKeyState(_ESCAPE_KEY) & 0x8000)
            and keys.GetForegroundWindow() == app.hwnd
        )
    return False
