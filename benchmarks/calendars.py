"""A large schedule on four calendars, against release 0.1, which put it all on one."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import print_table

_ROOT, _RELEASE = Path(__file__).parent.parent, "0bafa22"


def run() -> None:
    path = Path(os.environ.get("SANXL_TEST_DATA", "")).resolve() / "scheduled" / "hotel.xer"
    if not path.exists():
        print("This needs SANXL_TEST_DATA.")
        return
    archive = subprocess.run(
        ["git", "archive", _RELEASE], cwd=_ROOT, capture_output=True, check=True
    )
    with (
        tempfile.TemporaryDirectory() as release,
        tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files,
    ):
        files.extractall(release, filter="data")
        before, now = (_seconds(path, Path(folder)) for folder in (release, _ROOT))
    print_table(
        ["file", "release 0.1, s", "now, s", "ratio"],
        [[path.name, f"{before:.1f}", f"{now:.1f}", f"{now / before:.2f}"]],
    )


def _seconds(path: Path, source: Path) -> float:
    """Of the whole command, once the engine is compiled."""

    def sanxl(command: str) -> None:
        arguments = [
            sys.executable,
            "-m",
            "sanxl",
            command,
            str(path),
            "--project",
            "HBTF-2",
            "--json",
        ]
        subprocess.run(arguments, cwd=source, capture_output=True, check=True)

    sanxl("solve")
    began = time.perf_counter()
    sanxl("solve")
    return time.perf_counter() - began
