"""What the sanxl Solve file does with the files that are dropped on it."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from sanxl.cli.main import main
from sanxl.errors import InputError
from sanxl.workflows.files import SourceFile


def solve_dropped(files: Sequence[Path]) -> int:
    """Run `sanxl solve` on each, and keep the window open until the user has read it."""
    if not files:
        print("Save your workbook. Then drag its file onto sanxl Solve, and drop it there.")
    solved = [file for file in files if _solve(file)]
    try:
        input(f"\nPress Enter to {'open the results' if solved else 'close this window'}. ")
    except EOFError:
        pass
    else:
        for file in solved:
            with suppress(InputError, OSError):  # it is open already, or there is no Excel
                _open(SourceFile(file, b"").target(None, False, "solved"))
    return 0 if files and len(solved) == len(files) else 1


def _solve(file: Path) -> bool:
    print(f"\nSolving {file.name}...\n")
    try:
        return not main(["solve", str(file.absolute())], "sanxl", standalone_mode=False)
    except Exception as error:  # a traceback would vanish with the window
        print(f"sanxl could not finish ({type(error).__name__}: {error}).")
        return False


def _open(workbook: Path) -> None:
    if sys.platform == "win32":
        os.startfile(workbook)
