"""The sizes past which input is refused, before it can exhaust time or memory."""

import io
import zipfile
from contextlib import suppress

from sanxl.errors import InputError

MOST_FILE_BYTES = 100 * 2**20
MOST_UNPACKED_BYTES = 2**30
MOST_CELLS = 5_000_000
# Each activity takes one dimension of the Sobol sequence, which has 21,201.
MOST_ACTIVITIES = 20_000
MOST_RISKS_AND_GROUPS = 1000  # which take one each of the rest
MOST_ROWS = 3 * MOST_ACTIVITIES  # with room for summary and inactive rows
MOST_LINKS = 500_000
MOST_SCENARIOS = 1_000_000_000


def check_size(name: str, size: int, most: int, what: str) -> None:
    if size > most:
        raise InputError(
            f"{name} is too large: it has {size:,} {what}, and the limit is {most:,}. "
            "Copy only the schedule to a new file, or split it."
        )


def check_link_count(count: int) -> None:
    if count > MOST_LINKS:
        raise InputError(
            f"There are over {MOST_LINKS:,} links. Join large groups through a milestone."
        )


def check_unpacked_size(data: bytes, name: str) -> None:
    """Whatever is not a sound zip file passes, for its parser to say what it is."""
    size = 0
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
    check_size(name, size, MOST_UNPACKED_BYTES, "bytes once unpacked")
