"""Making a Python that Excel has started safe to work in."""

import atexit
import os
import sys
from pathlib import Path


def prepare_process() -> None:
    """Call it before the numerical libraries are imported. Calling it again does no harm."""
    if sys.flags.safe_path:
        # An add-in from release 0.1 lets xlwings put the current folder back on the import path.
        sys.path[:] = [folder for folder in sys.path if folder not in ("", ".")]
    _find_conda_libraries(Path(sys.prefix))
    import xlwings  # noqa: F401

    # At exit, xlwings kills every Excel that has no window on Windows, and on macOS it runs any
    # workbook's macro that is called CleanUp.
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if backend := sys.modules.get(name):
            atexit.unregister(backend.cleanup)


def _find_conda_libraries(prefix: Path) -> None:
    """Excel does not activate a conda environment, which is what puts its DLLs within reach."""
    libraries = prefix / "Library" / "bin"
    path = os.environ.get("PATH", "")
    if (prefix / "conda-meta").is_dir() and libraries.is_dir() and str(libraries) not in path:
        os.environ["PATH"] = os.pathsep.join([str(prefix), str(libraries), path])
        if sys.platform == "win32":
            os.add_dll_directory(str(libraries))
