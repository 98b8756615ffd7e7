"""The installed copy's `program` folder, which an upgrade replaces as a whole or not at all."""

import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sanxl.bundle.manifest import copy_listed

PROGRAM = "program"
_NEW, _OLD = "program.new", "program.old"
_RENAME_TRIES, _SECONDS_BETWEEN_TRIES = 20, 0.5


@contextmanager
def staged(source: Path, home: Path) -> Iterator[Path]:
    """A copy of `source` beside the program, to try before anything that works is touched."""
    _recover(home)
    try:
        copy_listed(source, home / _NEW)
        yield home / _NEW
    finally:
        shutil.rmtree(home / _NEW, ignore_errors=True)
        with suppress(OSError):  # it is empty if a first installation has failed
            home.rmdir()


@contextmanager
def swapped_in(home: Path) -> Iterator[Path]:
    """Make the staged copy the program. If the block fails, the earlier one comes back."""
    program, old = home / PROGRAM, home / _OLD
    if program.exists():
        _rename(program, old)
    try:
        _rename(home / _NEW, program)
        yield program
    except BaseException:
        if program.exists():
            _rename(program, home / _NEW)
        if old.exists():
            _rename(old, program)
        raise
    shutil.rmtree(old, ignore_errors=True)


def remove_leftovers(home: Path) -> None:
    for folder in (home / _NEW, home / _OLD):
        if folder.exists():
            shutil.rmtree(folder)


def _recover(home: Path) -> None:
    """Tidy up after an installation that was cut off."""
    if (home / _OLD).exists() and not (home / PROGRAM).exists():
        _rename(home / _OLD, home / PROGRAM)
    remove_leftovers(home)


def _rename(folder: Path, name: Path) -> None:
    """Windows refuses while a virus scanner is reading any of the files."""
    for _ in range(_RENAME_TRIES - 1):
        with suppress(PermissionError):
            folder.rename(name)
            return
        time.sleep(_SECONDS_BETWEEN_TRIES)
    folder.rename(name)
