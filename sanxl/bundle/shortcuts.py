"""The sanxl Solve file.

It is a shortcut straight to Python. A .cmd file would break on a dropped name like R&D.xlsx, which
Explorer does not put in quotes.
"""

from contextlib import suppress
from importlib import import_module
from pathlib import Path

_NAME = "sanxl Solve.lnk"
_ARGUMENTS = "-E -P -m sanxl.bundle.double_click solve"
_DESKTOP, _SEND_TO = 0x10, 0x09


def add_shortcuts(home: Path, python: Path) -> list[Path]:
    """Returns those that could be made. Windows can be set to protect the desktop."""
    com, shell = import_module("pythoncom"), import_module("win32com.shell.shell")
    link = com.CoCreateInstance(
        shell.CLSID_ShellLink, None, com.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.SetPath(str(python))
    link.SetArguments(_ARGUMENTS)
    link.SetDescription("Drop a workbook here to solve it")
    made = []
    for file in _places(home):
        with suppress(com.com_error):
            link.QueryInterface(com.IID_IPersistFile).Save(str(file), False)
            made.append(file)
    return made


def remove_shortcuts(home: Path) -> None:
    for file in _places(home):
        file.unlink(missing_ok=True)


def _places(home: Path) -> list[Path]:
    """Windows is asked, because OneDrive and offices move the desktop."""
    com, shell = import_module("pythoncom"), import_module("win32com.shell.shell")
    folders = []
    for folder in (_DESKTOP, _SEND_TO):
        with suppress(com.com_error):
            folders.append(Path(shell.SHGetFolderPath(0, folder, None, 0)))
    return [folder / _NAME for folder in (*folders, home)]
