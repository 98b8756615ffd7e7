"""The two things that go in the user's registry: the `sanxl` command, and a line in Settings."""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path, PurePath, PureWindowsPath

from sanxl.version import __version__

if sys.platform == "win32":
    import winreg

_APP = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\sanxl"
_ALL_WINDOWS, _SETTING_CHANGED, _UNLESS_HUNG, _MILLISECONDS = 0xFFFF, 0x1A, 2, 1000


def register(commands: Path, uninstall: Path) -> None:
    _set_on_path(commands, is_wanted=True)
    shell = Path(os.environ["SYSTEMROOT"], "System32", "cmd.exe")
    texts = {
        "DisplayName": "sanxl",
        "DisplayVersion": __version__,
        "InstallLocation": str(uninstall.parent),
        "UninstallString": f'"{shell}" /d /c ""{uninstall}""',  # cmd drops the outer quotes
    }
    if sys.platform == "win32":
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _APP) as key:
            for name, text in texts.items():
                winreg.SetValueEx(key, name, 0, winreg.REG_SZ, text)
            for name in ("NoModify", "NoRepair"):
                winreg.SetValueEx(key, name, 0, winreg.REG_DWORD, 1)


def unregister(commands: Path) -> None:
    _set_on_path(commands, is_wanted=False)
    if sys.platform == "win32":
        with suppress(FileNotFoundError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _APP)


def edited_path(path: str, folder: PurePath, is_wanted: bool) -> str:
    """The value of PATH with or without the folder. The other entries keep every letter."""
    entries = path.split(";") if path else []
    others = [entry for entry in entries if PureWindowsPath(entry) != PureWindowsPath(folder)]
    if not is_wanted:
        return ";".join(others)
    if others != entries:
        return path
    # Windows' own value ends in a semicolon, and some programs stop at an empty entry.
    return f"{path}{folder};" if path.endswith(";") else ";".join([*entries, str(folder)])


def _set_on_path(folder: Path, is_wanted: bool) -> None:
    if sys.platform == "win32":
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
            try:
                path, kind = winreg.QueryValueEx(key, "Path")
            except FileNotFoundError:
                path, kind = "", winreg.REG_EXPAND_SZ
            edited = edited_path(path, folder, is_wanted)
            if edited == path:
                return
            if edited:
                winreg.SetValueEx(key, "Path", 0, kind, edited)
            else:
                winreg.DeleteValue(key, "Path")
        # Or Explorer would give new terminals the old PATH until the next sign-in.
        ctypes.windll.user32.SendMessageTimeoutW(
            _ALL_WINDOWS, _SETTING_CHANGED, 0, "Environment", _UNLESS_HUNG, _MILLISECONDS, None
        )
