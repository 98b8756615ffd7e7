"""Checks of each link in the chain from Excel or Calc to the engine."""

import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pyopenvba import ExcelFile

from sanxl.addin import install
from sanxl.addin.ansi_paths import is_ansi
from sanxl.addin.build import ENTRY
from sanxl.addin.calc import unopkg
from sanxl.addin.calc.trial import formula_fault
from sanxl.addin.install import Folders
from sanxl.addin.office_settings import WITHOUT_THE_ADDIN, defender_obstacle, store_obstacle
from sanxl.errors import SaveError

_REINSTALL = "Close Excel and run `sanxl addin install`."
_REINSTALL_IN_CALC = "Close LibreOffice and run `sanxl addin install --for libreoffice`."


@dataclass(frozen=True)
class Finding:
    """`remedy` is empty when nothing is wrong."""

    link: str
    remedy: str = ""


def examine(platform: str, program: str | None = None) -> Iterator[Finding]:
    """With no `program`, Calc is checked only if it has the extension."""
    yield engine_works(install.interpreter())
    if program == "excel" or (not program and platform in install.HAS_EXCEL):
        yield from _examine_excel(Folders.on(platform))
    if program != "excel":
        yield from _examine_calc(
            is_wanted=bool(program), may_suggest=platform not in install.HAS_EXCEL
        )


def _examine_calc(is_wanted: bool, may_suggest: bool) -> Iterator[Finding]:
    folder = unopkg.program_folder()
    if folder and unopkg.is_installed():
        fault = formula_fault(folder)
        yield Finding(f"LibreOffice in {folder} has the extension", unopkg.obstacle())
        yield Finding("SANCOST answers in Calc", fault and f"{fault} {_REINSTALL_IN_CALC}")
    elif is_wanted:
        remedy = unopkg.obstacle() or f"It is missing. {_REINSTALL_IN_CALC}"
        yield Finding("LibreOffice has the extension", remedy)
    elif may_suggest:
        yield Finding("No add-in is installed. For LibreOffice Calc, run `sanxl addin install`")


def _examine_excel(folders: Folders) -> Iterator[Finding]:
    yield Finding("This Python can serve Excel", install.obstacle(folders))
    yield _rehearse(
        install.interpreter(),
        ["link_to_excel"],
        "xlwings can talk to Excel",
        "Uninstall xlwings and pywin32 or appscript, and install sanxl again.",
    )
    try:
        wanted = install.wanted_files(folders)
    except SaveError as error:
        yield Finding("The add-in can be built", str(error))
        return
    files = [Finding(f"{path} is in place", _fault(path, wanted[path])) for path in wanted]
    yield from files
    yield from surroundings(folders)
    if folders.is_windows and not any(file.remedy for file in files):
        paths = install.installed_paths(folders)
        yield _rehearse(
            install.interpreter(),
            ["formulas", str(paths.dll_folder), paths.server_command],
            "SANCOST answers through xlwings' DLL and COM server",
            "The buttons do not need these, and may still work. For the SAN functions, ask your "
            f"IT department to allow the programs in {paths.dll_folder} and {sys.prefix}.",
        )


def surroundings(folders: Folders) -> Iterator[Finding]:
    """What can stop an add-in that is properly installed."""
    if not folders.is_windows:
        return
    yield Finding("No Defender rule that sanxl can read blocks the add-in", defender_obstacle())
    yield Finding("Excel is not from the Microsoft Store", store_obstacle())
    paths = install.installed_paths(folders)
    unfit = [path for path in (paths.interpreter, paths.dll_folder) if not is_ansi(Path(path))]
    yield Finding(
        "The SAN functions can be started from these folders",
        f"{unfit[0]} has letters outside this computer's code page, and no short name, so "
        "xlwings' DLL cannot use it. The buttons still work. For the SAN functions, change "
        f"the system locale in Windows' region settings. {_REINSTALL} {WITHOUT_THE_ADDIN}"
        if unfit
        else "",
    )


def engine_works(python: Path) -> Finding:
    """Solve in a new process, as a click does. That also compiles the kernel ahead."""
    remedy = "Install sanxl again."
    if names := [name for name in ("PYTHONPATH", "PYTHONHOME") if os.environ.get(name)]:
        remedy = f"The add-in ignores {' and '.join(names)}. Install sanxl into this Python itself."
    return _rehearse(python, ["engine"], f"{python} starts and solves a known project", remedy)


def _fault(path: Path, wanted: bytes) -> str:
    if not path.exists():
        return f"It is missing. {_REINSTALL}"
    if path.read_bytes() == wanted:
        return ""
    if path.suffix == ".xlam" and _is_from_release_0_1(path):
        return (
            "It is from sanxl 0.1, which can freeze Excel and can run a Python file that is "
            f"beside a workbook. It needs a new install. {_REINSTALL}"
        )
    return f"It is from another version of sanxl, or another Python. {_REINSTALL}"


def _is_from_release_0_1(addin: Path) -> bool:
    try:
        with ExcelFile(addin) as file:
            return "xlwings" in file.module_names()
    except Exception:  # a damaged file can raise anything
        return False


def _rehearse(python: Path, trial: list[str], link: str, remedy: str) -> Finding:
    try:
        run = subprocess.run(
            [python, *ENTRY, "rehearse", *trial],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=_environment_of_excel(),
            check=False,
        )
    except OSError as error:
        return Finding(link, f"It could not be started: {error.strerror}. {remedy}")
    last_line = run.stderr.decode(errors="replace").strip().rpartition("\n")[2].rstrip(".")
    cause = last_line or f"code {run.returncode}"
    return Finding(link, f"It failed with: {cause}. {remedy}" if run.returncode else "")


def _environment_of_excel() -> dict[str, str]:
    """Ours, without what activating a conda or virtual environment has added."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("CONDA_", "VIRTUAL_ENV"))
    }
    folders = kept.get("PATH", "").split(os.pathsep)
    outside = (folder for folder in folders if not Path(folder).is_relative_to(sys.prefix))
    return kept | {"PATH": os.pathsep.join(outside)}
