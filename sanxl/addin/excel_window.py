"""Excel, as the window that a button was clicked in."""

import ctypes
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import xlwings as xw
from filelock import FileLock, Timeout

from sanxl.addin.buttons.button_click import Click
from sanxl.errors import Place
from sanxl.hosts.excel import native_calls as native
from sanxl.hosts.excel.excel_host import ExcelHost

STOPPING = "sanxl: stopping"  # the Stop button writes this
_ESCAPE_KEY = 0x1B


class ExcelWindow:
    def __init__(self, book: Any) -> None:
        self.host, self._book, self._app = ExcelHost(book), book, book.app

    def active_sheet(self) -> str:
        return str(self._book.sheets.active.name)

    def is_stopping(self) -> bool:
        return self._app.status_bar == STOPPING or _escape_is_held(self._app)

    def show_progress(self, stage: str, fraction: float) -> None:
        how = "hold Esc" if sys.platform == "win32" else "click Stop"
        self._app.status_bar = f"sanxl: {stage}, {fraction:.0%}. To stop, {how}."

    def select(self, place: Place) -> None:
        sheet = self._book.sheets[place.sheet]
        sheet.activate()
        sheet.range((place.row, place.column)).select()

    def show_message(self, text: str, trouble: bool) -> None:
        self._app.alert(text, "sanxl", mode="critical" if trouble else "info")

    def ask_for_file(self, suffixes: Sequence[str]) -> str:
        return native.ask_for_file(self._app, suffixes)

    def ask_for_text(self, question: str, default: str) -> str:
        return native.ask_for_text(self._app, question, default)

    def open(self, path: Path) -> None:
        self._app.books.open(str(path))


def run_click(book: Any, work: Callable[[Click], object]) -> None:
    book = book or xw.Book.caller()
    click = Click(ExcelWindow(book))
    # A second click would take the first one's manual calculation for the user's own setting.
    lock = FileLock(Path(tempfile.gettempdir()) / f"sanxl-excel-{book.app.pid}.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        click.tell(["sanxl is still working. Wait until it has finished, or stop it first."])
        return
    try:
        click.run(work)
    finally:
        lock.release()
        with suppress(Exception):  # the workbook may have been closed
            book.app.status_bar = False


def _escape_is_held(app: Any) -> bool:
    """On Windows, Excel waits for us and so cannot be relied on to take a click."""
    if sys.platform == "win32":
        keys = ctypes.windll.user32
        return (
            bool(keys.GetAsyncKeyState(_ESCAPE_KEY) & 0x8000)
            and keys.GetForegroundWindow() == app.hwnd
        )
    return False
