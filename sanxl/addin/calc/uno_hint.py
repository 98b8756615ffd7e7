"""Letting a Linux system's LibreOffice find its own `uno` module from an activated environment.

It takes its libraries from whichever python3 is first on the PATH. If that is not the system's, it
finds no `uno`, and then opens no spreadsheet while any add-in in Python is installed.
"""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

_ASK = (
    "import importlib.util as u, os, sys; "
    "print('%d.%d' % sys.version_info[:2], os.path.dirname(u.find_spec('uno').origin))"
)
# Only inside LibreOffice is pyuno built in, so any other Python passes over this line.
_LINE = "import sys; 'pyuno' in sys.builtin_module_names and sys.path.append({!a})\n"


def add_hints(prefix: Path = Path(sys.prefix)) -> None:
    for path, line in _hints(prefix).items():
        with suppress(OSError):  # Calc still works when it is started from the desktop
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(line, "ascii")


def remove_hints(prefix: Path = Path(sys.prefix)) -> None:
    for path in _hints(prefix):
        with suppress(OSError):
            path.unlink()


def _hints(prefix: Path) -> dict[Path, str]:
    """A virtual environment reads its own folder, and any other Python reads the user's."""
    try:
        said = subprocess.run(
            ["/usr/bin/python3", "-I", "-c", _ASK], capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return {}
    version, folder = said.stdout.decode().strip().split(" ", 1)
    roots = [Path.home() / ".local", *[prefix] * (prefix / "pyvenv.cfg").exists()]
    name = f"lib/python{version}/site-packages/sanxl-libreoffice.pth"
    return {root / name: _LINE.format(folder) for root in roots}
