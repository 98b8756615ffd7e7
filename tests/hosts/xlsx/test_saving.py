import errno
import os
import re
import shutil
import stat
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from pyofficeeditor.excel import Workbook

from sanxl.analysis import solving
from sanxl.errors import SaveError
from sanxl.hosts.xlsx.ooxml.audit import Changes, audit
from tests.support import (
    NETWORK1,
    cells,
    data_files,
    new_ooxml_findings,
    ooxml_findings,
    parts,
    rewrite,
    sanxl,
    workbook,
)

BOOKKEEPING = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
    "xl/calcChain.xml",
}


def changed_parts(before, after):
    new = parts(after)
    return {
        name for name, content in parts(before).items() if new.get(name) != content
    } - BOOKKEEPING


def rich_workbook():
    with xlsxwriter.Workbook("rich.xlsx") as book:
        table, other = book.add_worksheet("Activities"), book.add_worksheet("Other")
        for number, row in enumerate(NETWORK1):
            table.write_row(number, 0, row)
        for sheet in (table, other):
            sheet.write_formula("H1", "=6*7", None, 42)
            sheet.write_dynamic_array_formula("J1:J3", "=LEN(Activities!A2:A4)", None, 1)
            sheet.add_sparkline("H2", {"range": "Activities!C2:C4"})
            sheet.insert_textbox("H5", "a shape")
            sheet.write_comment("A1", "a note")
    return Path("rich.xlsx")


def test_only_the_output_cells_of_the_users_sheets_change():
    sanxl("solve", rich_workbook())
    assert changed_parts("rich.xlsx", "rich.solved.xlsx") == {"xl/worksheets/sheet1.xml"}
    before, after = (
        parts(p)["xl/worksheets/sheet1.xml"] for p in ("rich.xlsx", "rich.solved.xlsx")
    )
    assert re.subn(rb'<c r="[DE][234]"><v>[\d.]+</v></c>', b"", after) == (before, 6)
    assert not ooxml_findings("rich.solved.xlsx")


@pytest.mark.parametrize("path", data_files("rich-workbooks/*"))
def test_workbooks_saved_by_excel_lose_nothing(path):
    source, solved = Path(f"in{path.suffix}"), Path(f"in.solved{path.suffix}")
    if "strict" in path.name:
        assert "Strict" in sanxl("solve", shutil.copy(path, source), status=2).stderr
        return
    book = Workbook.open(path)
    sheet = book.add_sheet("Our table")
    for row, values in enumerate(NETWORK1, 1):
        for column, value in enumerate(values, 1):
            sheet.cell(row, column).value = value
    book.save(source)
    sanxl("solve", source)
    sanxl("solve", solved, "--in-place")
    assert changed_parts(source, solved) == {sheet.part_name}
    assert not new_ooxml_findings(solved, source)


def with_prefix(name, xml):
    if not name.startswith(("xl/workbook.xml", "xl/styles", "xl/worksheets/sheet")):
        return xml
    return re.sub(rb"<(/?)(?=\w+[ />])", rb"<\1x:", xml).replace(b" xmlns=", b" xmlns:x=")


def without_addresses(name, xml):
    return re.sub(rb' r="\w+"', b"", xml) if "worksheets" in name else xml


@pytest.mark.parametrize("respell", [with_prefix, without_addresses])
def test_other_programs_ways_of_writing_xml(respell):
    path = workbook([["ID", "Duration", "Optimal allocation"], ["a", "=2+3"], ["b", 1]])
    rewrite(path, respell)
    sanxl("solve", path, "-o", "out.xlsx", "--due-date", 100)
    assert cells("out.xlsx", "Activities")[1:] == [["a", None, 0.5], ["b", 1, 0.5]]
    assert not new_ooxml_findings("out.xlsx", path)


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/worksheets/sheet1.xml", b"<v>42</v>", b""),
        ("xl/worksheets/sheet1.xml", b"<drawing ", b"<picture "),
        ("xl/comments1.xml", b"a note", b""),
        ("xl/workbook.xml", b"Other", b"Else"),
        ("xl/styles.xml", b"Calibri", b"Arial"),
        ("[Content_Types].xml", b"</Types>", b""),
    ],
)
def test_the_check_before_saving_notices_damage(part, old, new):
    path = rich_workbook()
    original = path.read_bytes()
    rewrite(path, lambda name, xml: xml.replace(old, new) if name == part else xml)
    with pytest.raises(SaveError, match="failed its check"):
        audit(original, path.read_bytes(), Changes({"xl/worksheets/sheet1.xml": {(2, 4)}}))


@pytest.mark.parametrize(
    ("step", "error", "status", "words"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space left on device"), 1, "No space left"),
        ("replace", PermissionError(errno.EACCES, "in use"), 2, "open in Excel"),
        ("fsync", KeyboardInterrupt(), 1, "Stopped"),
    ],
)
def test_a_failed_save_leaves_the_original_whole(monkeypatch, step, error, status, words):
    path = workbook(NETWORK1)
    original = path.read_bytes()
    sanxl("solve", path, "--json")  # so that the compiler's own files are already written

    def fail(*_):
        raise error

    monkeypatch.setattr(os, step, fail)
    assert words in sanxl("solve", path, "--in-place", status=status).stderr
    assert (path.read_bytes(), list(Path().iterdir())) == (original, [path])


def test_a_read_only_or_open_target_is_refused():
    path = workbook(NETWORK1)
    Path("~$plan.xlsx").touch()
    assert "open in another program" in sanxl("solve", path, "--in-place", status=2).stderr
    path.chmod(stat.S_IREAD)
    assert "read-only" in sanxl("solve", path, "--in-place", status=2).stderr
    sanxl("solve", path)


def test_an_edit_made_while_solving_is_not_overwritten(monkeypatch):
    path, solve = workbook(NETWORK1), solving.solve

    def edit_then_solve(*arguments):
        workbook([["edited meanwhile"]])
        return solve(*arguments)

    monkeypatch.setattr(solving, "solve", edit_then_solve)
    assert "was changed" in sanxl("solve", path, "--in-place", status=2).stderr
    assert openpyxl.load_workbook(path).active["A1"].value == "edited meanwhile"
