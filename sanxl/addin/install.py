"""Where Excel looks for an add-in, and putting ours there. It is all in the user's own folders."""

import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from sanxl.addin.ansi_paths import as_ansi
from sanxl.addin.build import APPLESCRIPT, Paths, build_addin, build_applescript
from sanxl.bundled_files import TEMPLATES, bundled
from sanxl.errors import InputError, SaveError
from sanxl.hosts.xlsx.saving import save_atomically

HAS_EXCEL = ("win32", "darwin")
_TEMPLATES = [f"{name}.xlsx" for name in TEMPLATES]


@dataclass(frozen=True)
class Folders:
    """`startup` is opened by Excel as it starts, and is trusted. `scripts` is for macOS only."""

    startup: Path
    support: Path
    scripts: Path | None = None

    @classmethod
    def on(cls, platform: str) -> "Folders":
        if platform == "win32":
            data = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
            return cls(data / "Microsoft" / "Excel" / "XLSTART", data / "sanxl")
        if platform == "darwin":
            library = Path.home() / "Library"
            office = library / "Group Containers" / "UBF8T346G9.Office"  # inside Office's sandbox
            return cls(
                office / "User Content.localized" / "Startup.localized" / "Excel",
                office / "sanxl",
                library / "Application Scripts" / "com.microsoft.Excel",
            )
        raise InputError(
            "Excel runs on Windows and macOS only. Here, use `--for libreoffice`, or "
            "`sanxl solve` and `sanxl recalc`."
        )

    @property
    def addin(self) -> Path:
        return self.startup / "sanxl.xlam"

    @property
    def is_windows(self) -> bool:
        return self.scripts is None


def xlwings_file(pattern: str) -> list[Path]:
    """Installed files of xlwings, found without importing it, which is slow."""
    found = (Path(str(file.locate())).resolve() for file in metadata.files("xlwings") or ())
    listed = [path for path in found if path.match(pattern) and path.exists()]
    return listed or sorted(Path(sys.prefix).glob(pattern))  # conda need not keep pip's list


def interpreter() -> Path:
    # Not resolved: a virtual environment's python is a link to one that does not have sanxl.
    return Path(sys.executable).absolute()


def uninstalled_addin() -> bytes:
    """An add-in that uses this Python's files where they are."""
    dlls = xlwings_file("xlwings*.dll")
    folder = dlls[0].parent if dlls else Path(sys.prefix)
    return build_addin(Paths(as_ansi(interpreter()), as_ansi(folder), bundled("templates")))


def installed_paths(folders: Folders) -> Paths:
    return Paths(as_ansi(interpreter()), as_ansi(folders.support), folders.support)


def wanted_files(folders: Folders) -> dict[Path, bytes]:
    """Everything that an installation consists of. The add-in comes last: it needs the rest."""
    files = {
        folders.support / name: (bundled("templates") / name).read_bytes() for name in _TEMPLATES
    }
    if folders.scripts:
        files[folders.scripts / APPLESCRIPT] = build_applescript(interpreter())
    else:
        files |= {
            folders.support / dll.name: dll.read_bytes() for dll in xlwings_file("xlwings*.dll")
        }
    return files | {folders.addin: build_addin(installed_paths(folders))}


def obstacle(folders: Folders) -> str:
    """Why this Python cannot serve Excel, and what to do; or nothing."""
    if "WindowsApps" in sys.base_prefix:
        return (
            "This Python is from the Microsoft Store, which hides its files from Excel. "
            "Install Python from python.org, and sanxl into that."
        )
    if folders.is_windows and not xlwings_file("xlwings*.dll"):
        return "xlwings' DLLs are missing. Uninstall xlwings, and install sanxl again."
    return ""


def install(folders: Folders) -> None:
    """All or nothing: after a failure, an earlier installation is as it was."""
    if reason := obstacle(folders):
        raise InputError(reason)
    wanted = wanted_files(folders)
    before: dict[Path, bytes | None] = {}
    try:
        for path, content in wanted.items():
            earlier = path.read_bytes() if path.exists() else None
            if earlier != content:  # Excel locks what it has loaded
                path.parent.mkdir(parents=True, exist_ok=True)
                save_atomically(path, content)
                before[path] = earlier
    except (InputError, OSError) as error:
        _put_back(before)
        if isinstance(error, SaveError):
            raise
        raise InputError(f"{path} cannot be written. Close Excel, and try again.") from None
    for path in installed_files(folders):
        if path not in wanted:
            with suppress(OSError):  # an earlier version's DLL does no harm
                path.unlink()


def _put_back(before: dict[Path, bytes | None]) -> None:
    for path, content in before.items():
        with suppress(InputError, OSError):
            if content is None:
                path.unlink()
            else:
                save_atomically(path, content)


def installed_files(folders: Folders) -> list[Path]:
    """What `install` wrote, in any version."""
    ours = [
        folders.addin,
        *(folders.support / name for name in _TEMPLATES),
        *folders.support.glob("xlwings*.dll"),
    ]
    ours += [folders.scripts / APPLESCRIPT] if folders.scripts else []
    return [path for path in ours if path.exists()]


def remove(folders: Folders) -> list[Path]:
    """Delete the add-in's files, and say which they were."""
    present = installed_files(folders)
    for path in present:
        try:
            path.unlink()
        except PermissionError:
            raise InputError(f"{path} is in use. Close Excel, and try again.") from None
    with suppress(OSError):  # it stays if the user has put something in it
        folders.support.rmdir()
    return present
