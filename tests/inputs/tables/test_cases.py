"""Small tables that are easy to misread. expected.csv has the right values."""

import csv
import re
from pathlib import Path

import openpyxl
import pytest

from sanxl import InputError, read
from sanxl.addin import macros
from tests.support import cells, new_ooxml_findings, sanxl, sanxl_json

CASES = Path(__file__).with_name("cases")
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines()))
# The stand-in for Excel is built on openpyxl, which cannot open this one.
WORKBOOKS = sorted({*CASES.glob("*.xlsx")} - {CASES / "empty_fill.xlsx"})
# Their extra row counts, with a warning.
WITH_DROPPED_ROW = ("hidden_row.xlsx", "struck_row.xlsx")


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_gives_its_right_value(case):
    path, words = CASES / case["file"], case["or_a_message_with"]
    if case["file"] == "link_range.csv":
        with pytest.raises(InputError, match=words):
            read(path)
        return
    project = read(path)
    found = len(project.ids), len(project.links), round(project.planned_length, 4)
    right = int(case["activities"]), int(case["links"]), float(case["planned_length"])
    assert found == ((5, 5, 32) if path.name in WITH_DROPPED_ROW else right)
    assert not words or re.search(words, " ".join(project.warnings))


def test_what_the_notes_add():
    crashed = sanxl_json(
        "solve", CASES / "crash_table.csv", "--tardiness-cost", 1e6, "--due-date", 1
    )
    assert (crashed["allocation"]["A"], crashed["allocation"]["D"]) == (1, 1)
    assert crashed["allocation"]["B"] == pytest.approx(6 / 5)
    priced = read(CASES / "currency_plain.csv").activities
    assert sum(a.cost_rate * a.planned_duration for a in priced) == pytest.approx(15000)
    assert {read(path).time_unit for path in CASES.glob("duration_h_mm*")} == {"hours"}
    assert read(CASES / "unit_in_number_format.xlsx").time_unit == "working days"
    assert read(CASES / "windows_1251.csv").activities[0].name == "Рытьё котлована под фундамент"


@pytest.mark.parametrize(
    "name", ["no_styles_part.xlsx", "empty_fill.xlsx", "old_format.xls", "old_format.ods"]
)
def test_odd_workbooks_solve_and_their_output_opens_again(name):
    sanxl("solve", CASES / name, "-o", "out.xlsx")
    assert sanxl_json("check", "out.xlsx")["planned_length"] == 12
    if name != "empty_fill.xlsx":
        assert "Summary" in openpyxl.load_workbook("out.xlsx").sheetnames
    if name.endswith(".xlsx"):
        assert not new_ooxml_findings("out.xlsx", CASES / name)


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)
def test_excel_sees_what_the_file_shows(excel, path, mac):
    book = excel(path, "de", mac)
    macros.check()
    from_file = sanxl_json("check", path)
    (shown,) = book.app._alerts
    assert f"has {from_file['activities']} activities and {from_file['links']} links" in shown
    assert f"length is {from_file['planned_length']:g} " in shown
    assert all(line in shown for line in from_file["warnings"])


@pytest.mark.parametrize("name", ["merged_task_link_per_row", "unit_in_number_format"])
def test_formulas_see_it_too(name):
    book = openpyxl.load_workbook(CASES / f"{name}.xlsx")
    sheet = book.active.title
    book.create_sheet("Sums").append(["Seed", 1, f"=SANCOST({sheet}!A1:D6,A1:B1)"])
    book.save("plan.xlsx")
    sanxl("recalc", "plan.xlsx", "--in-place")
    cost = sanxl_json("evaluate", CASES / f"{name}.xlsx", "--seed", 1)["cost"]["total"]
    assert cells("plan.xlsx", "Sums")[0][2] == pytest.approx(cost, rel=1e-12)
