"""Paths for xlwings' DLL and LoadLibraryA, which take only letters of Windows' ANSI code page."""

import ctypes
import locale
import sys
from pathlib import Path

_LONGEST_PATH = 32768


def is_ansi(path: Path) -> bool:
    try:
        str(path).encode(locale.getencoding())
    except UnicodeEncodeError:
        return False
    return True


def as_ansi(path: Path) -> Path:
    """The same place under a name that fits the code page, or `path` if it has no such name."""
    if is_ansi(path):
        return path
    # Only as much as is needed, because the rest of the path may not exist yet.
    head = next(
        folder for folder in (path, *path.parents) if not is_ansi(Path(folder.name or folder))
    )
    shortened = _short_name(head) / path.relative_to(head)
    return shortened if is_ansi(shortened) else path


def _short_name(path: Path) -> Path:
    """The 8.3 form. A disk can be set to keep none."""
    if sys.platform == "win32":
        buffer = ctypes.create_unicode_buffer(_LONGEST_PATH)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path), buffer, len(buffer)):
            return Path(buffer.value)
    return path
