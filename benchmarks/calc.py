"""The extension in a real LibreOffice, beside the command line."""

import shutil
import tempfile
import timeit
from functools import partial
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import Any

from benchmarks.measuring import ROOT, print_table, spread

_ROUNDS = 7


def run() -> None:
    if not shutil.which("soffice"):
        print("\nSkipped: LibreOffice is not installed.")
        return
    harness = import_module("tests.hosts.calc.libreoffice")
    example = ROOT / "workbooks" / "water-works.xlsx"
    with tempfile.TemporaryDirectory() as folder:
        profile, with_what_if = harness.Profile(Path(folder, "profile")), Path(folder, "new.xlsx")
        profile.sanxl("addin", "install", "--for", "libreoffice")
        profile.sanxl("new", with_what_if, "--from", example)
        calc = harness.LibreOffice(profile)
        try:
            plain, other = calc.open(shutil.copy(example, folder)), calc.open(with_what_if)
            for book in (plain, other):
                book.click("solve")
            works = {
                "`sanxl solve`": partial(
                    profile.sanxl, "solve", example, "-o", Path(folder, "o.xlsx")
                ),
                "A second Solve in Calc": partial(plain.click, "solve"),
                "An edit, until the What if sheet is current": partial(_edit, other, count(1)),
            }
            rounds = [[timeit.timeit(w, number=1) for w in works.values()] for _ in range(_ROUNDS)]
        finally:
            calc.close()
    times = map(spread, zip(*rounds, strict=True))
    print_table(["on the 40-activity example", "seconds"], zip(works, times, strict=True))


def _edit(book: Any, edits: "count[int]") -> None:
    """An estimate changes both plans' figures, so nothing that was remembered helps."""
    book["Activities!F6"] = 20 + next(edits)
    shown = book.fetch(book.cells("What if!B6:C11").DataArray)
    assert all(isinstance(value, float) for row in shown for value in row)
    assert book["What if!B13"] == "OK"
