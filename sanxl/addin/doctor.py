"""Checks of each link in the chain from Excel to the engine."""

import locale
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass

from sanxl.addin.install import Folders, interpreter, obstacle, wanted_files
from sanxl.errors import InputError, SaveError

_REINSTALL = "Close Excel and run `sanxl addin install`."
_SOLVE = (
    "import sanxl.addin.macros, sanxl.udfs.functions, sanxl as s;"
    "p = s.Project([s.Activity('a', s.Exponential(10))], due_date=0, tardiness_cost=1);"
    "assert abs(s.solve(p).cost.total - 20) < 0.01"
)


@dataclass(frozen=True)
class Finding:
    """`remedy` is empty when nothing is wrong."""

    link: str
    remedy: str = ""


def examine(platform: str) -> Iterator[Finding]:
    yield engine_works()
    try:
        folders = Folders.on(platform)
    except InputError:
        yield Finding("No add-in is needed: Excel does not run on this system")
        return
    yield Finding("This Python can serve Excel", obstacle(folders))
    yield _python_runs(
        "xlwings can talk to Excel",
        "import xlwings; xlwings.engines['excel']",
        "Uninstall xlwings and pywin32 or appscript, and install sanxl again.",
    )
    try:
        wanted = wanted_files(folders)
    except SaveError as error:
        yield Finding("The add-in can be built", str(error))
        return
    for path, content in wanted.items():
        fault = "" if path.exists() else f"It is missing. {_REINSTALL}"
        if not fault and path.read_bytes() != content:
            fault = f"It is from another version of sanxl, or another Python. {_REINSTALL}"
        yield Finding(f"{path} is in place", fault)
    if not folders.scripts:
        yield _names_fit_the_code_page(f"{interpreter()} {folders.support}")


def engine_works() -> Finding:
    """Solve in a new process, as a click does. That also compiles the kernel ahead."""
    return _python_runs(
        f"{interpreter()} starts and solves a known project", _SOLVE, "Install sanxl again."
    )


def _python_runs(link: str, code: str, remedy: str) -> Finding:
    run = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, check=False)
    cause = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    return Finding(link, f"It failed with: {cause}. {remedy}" if run.returncode else "")


def _names_fit_the_code_page(paths: str) -> Finding:
    link = "Worksheet functions can be started from these folders"
    try:
        paths.encode(locale.getencoding())
    except UnicodeEncodeError:
        return Finding(
            link,
            "A folder's name has letters outside this system's code page, which xlwings' DLL "
            "cannot pass on. The buttons still work. For the functions, change the system locale "
            "in Windows' region settings.",
        )
    return Finding(link)
