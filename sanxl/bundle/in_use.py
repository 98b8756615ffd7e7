"""Finding out whether Excel, or anything else, is using the installed copy."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from sanxl.errors import InputError

_MAY_QUERY_AND_READ = 0x0410
_ALREADY_EXISTS = 183


@contextmanager
def only_installer() -> Iterator[None]:
    """Two at once would delete each other's files."""
    api, events = import_module("win32api"), import_module("win32event")
    mutex = events.CreateMutex(None, False, "sanxl-installer")
    try:
        if api.GetLastError() == _ALREADY_EXISTS:
            raise InputError("Install or Uninstall is already running in another window.")
        yield
    finally:
        mutex.Close()


def wait_until_free(files: Sequence[Path], python: Path) -> None:
    """The user closes Excel, because it may hold work that is not saved."""
    while any(map(_is_locked, files)) or _is_running(python):
        try:
            input(
                "\nsanxl is in use. Save your work, and close Excel and any other sanxl window.\n"
                "If you see none, look for Excel in Task Manager. Then press Enter here. "
            )
        except EOFError:
            raise InputError("sanxl is in use. Close Excel, and try again.") from None


def _is_locked(file: Path) -> bool:
    try:
        file.open("r+b").close()
    except OSError:
        return os.access(file, os.W_OK)  # or it is read-only or gone, and waiting cannot help
    return False


def _is_running(python: Path) -> bool:
    """In a process other than this one."""
    api, processes = import_module("win32api"), import_module("win32process")
    for number in set(processes.EnumProcesses()) - {os.getpid()}:
        with suppress(api.error, OSError):  # another user's, or it has just ended
            process = api.OpenProcess(_MAY_QUERY_AND_READ, False, number)
            if python.samefile(processes.GetModuleFileNameEx(process, 0)):
                return True
    return False
