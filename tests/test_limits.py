"""Huge input, in a process whose memory and processor time are capped."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from sanxl import read
from tests.support import NETWORK1, parts, rewrite, sanxl, text_file, workbook

SHEET = "xl/worksheets/sheet1.xml"
CAPPED = """
import sys
if sys.platform == "linux":
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from sanxl.cli.main import main
main()
"""


def capped(*arguments, script=CAPPED):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)


def with_rows(rows):
    path = workbook(NETWORK1)
    rewrite(path, lambda _, xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))
    return path


def huge_file():
    with Path("plan.xlsx").open("wb") as file:
        file.truncate(101 * 2**20)
    return "plan.xlsx"


def unpacks_hugely():
    path = workbook(NETWORK1)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/media/blank.bin", "w") as part,
    ):
        for _ in range(1025):
            part.write(bytes(2**20))
    return path


def many_cells():
    return with_rows((b"<row>" + b"<c><v>1</v></c>" * 1000 + b"</row>") * 5001)


def many_lines():
    return text_file("ID,Predecessors,Duration\n" + "".join(f"{n},,1\n" for n in range(10**6)))


def many_activities():
    return text_file("ID,Predecessors,Duration\n" + "".join(f"t{n},,1\n" for n in range(20_001)))


def many_links():
    first = "".join(f"a{n},,1\n" for n in range(750))
    waits = " ".join(f"a{n}" for n in range(750))
    return text_file(
        "ID,Predecessors,Duration\n" + first + "".join(f"b{n},{waits},1\n" for n in range(700))
    )


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (huge_file, "bytes, and the limit is 104,857,600"),
        (unpacks_hugely, "once unpacked"),
        (many_cells, "cells in use"),
        (many_lines, "lines, and the limit"),
        (many_activities, "the limit is 20,000"),
        (many_links, "over 500,000 links"),
    ],
)
def test_input_past_a_limit_is_refused(make, words):
    run = capped("solve", make())
    assert (run.returncode, words in run.stderr) == (2, True), run.stderr[-500:]


def test_too_many_scenarios_are_refused():
    assert (
        "--scenarios" in sanxl("solve", workbook(NETWORK1), "--scenarios", 10**10, status=2).stderr
    )


def test_a_sheet_formatted_to_its_last_row_is_solved_and_keeps_its_formats():
    row = b'<row r="%d" ht="20" customHeight="1"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>'
    padding = b"".join(row % (n, n, n) for n in range(8, 2**20 + 1))
    path = with_rows(padding)
    run = capped("solve", path, "--in-place")
    assert run.returncode == 0, run.stderr
    sheet = parts(path)[SHEET]
    assert sheet.partition(b'<row r="8"')[2].startswith(
        padding.removeprefix(b'<row r="8"') + b"</sheetData>"
    )
    assert float(re.search(rb'r="D3"[^>]*><v>([^<]+)', sheet)[1]) == pytest.approx(1.07, abs=0.01)
    assert read(path).ids == ("A", "B", "C")


def test_a_process_killed_while_it_saves_leaves_the_original_whole():
    path = workbook(NETWORK1)
    original = path.read_bytes()
    script = "import os; os.fsync = lambda _: os._exit(9)" + CAPPED
    assert capped("solve", path, "--in-place", script=script).returncode == 9
    assert path.read_bytes() == original
    sanxl("solve", path, "--in-place")
