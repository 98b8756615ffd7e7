"""The Self-test button: it runs the checks that need the real program, and writes a report.

It works in the new, empty workbook that the button has just made, so the report holds nothing of
the user's.
"""

import math
import platform
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sanxl.addin.buttons.known_answers import Checks
from sanxl.errors import InputError
from sanxl.hosts.protocol import write_to
from sanxl.report.page import PROSE, Page
from sanxl.version import __version__


def run_self_test(checks: Checks) -> None:
    host = checks.click.window.host
    if any(grid.rows for grid in host.grids()):
        raise InputError("The self-test needs an empty workbook, and this one is not empty.")
    outcomes = {name: _failure(check, expected) for name, check, expected in checks}
    failed = sum(map(bool, outcomes.values()))
    title = f"{failed} of {len(outcomes)} checks failed" if failed else "Every check passed"
    page = Page("Self-test", title, [120])
    page.add_prose(
        "To report a problem, copy the lines below into your message. They hold nothing from your "
        "projects. Look at the Summary and Charts sheets too. "
        "You do not need to save this workbook."
    )
    page.next_row += 1
    lines = [
        f"sanxl {__version__}, Python {platform.python_version()}, {platform.platform(terse=True)}",
        checks.describe_program(),
        *(f"FAILED: {name}. {why}" if why else f"passed: {name}" for name, why in outcomes.items()),
    ]
    page.add([[line] for line in lines], [PROSE])
    write_to(host, host.grids(), [page])


def _failure(check: Callable[[], Any], expected: Any) -> str:
    try:
        found = check()
    except Exception as error:  # any failure belongs in the report
        return _without_paths(f"{type(error).__name__}: {error}")
    return (
        "" if _is_near(found, expected) else _without_paths(f"It gave {found!r}, not {expected!r}.")
    )


def _is_near(found: Any, expected: Any, tolerance: float = 1e-3) -> bool:
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        # The cost is flat near the optimum, so allocations are less exact than it is.
        return all(_is_near(*pair, tolerance=1e-2) for pair in zip(found, expected, strict=True))
    if isinstance(found, float) and isinstance(expected, float):
        return math.isclose(found, expected, rel_tol=tolerance)
    return bool(found == expected)


def _without_paths(text: str) -> str:
    """A folder's name can be the user's, or a client's."""
    for folder in (sys.prefix, tempfile.gettempdir(), str(Path.home())):
        for spelling in (folder, repr(folder)[1:-1]):
            text = re.sub(re.escape(spelling), "…", text, flags=re.IGNORECASE)
    return text
