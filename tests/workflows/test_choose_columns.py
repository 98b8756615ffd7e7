"""The Columns sheet."""

import openpyxl
import pytest

from sanxl.addin import macros
from tests.support import cells, new_ooxml_findings, sanxl, sanxl_json, workbook

ROWS = [["q", "first", "second", None], ["A", 4, 7], ["B", 6, 2, "A"], ["C", 3, 5, "A"]]


def role(sheet, label):
    return next(row[1] for row in sheet.iter_rows() if row[0].value == label)


def offered(sheet, label):
    cell = role(sheet, label).coordinate
    (rule,) = [r for r in sheet.data_validations.dataValidation if cell in r.sqref]
    return [row[0].value for row in sheet[rule.formula1.lstrip("=").replace("$", "")]]


def test_the_command_line_and_formulas_obey_it():
    formulas = [["Seed", 1, "=SANCOST()", "=SANCOST(Activities!A1:D4,A1:B1)"]]
    path = workbook(ROWS, Parameters=formulas)
    sanxl("columns", path, "-o", "out.xlsx")
    assert not new_ooxml_findings("out.xlsx", path)
    book = openpyxl.load_workbook("out.xlsx")
    sheet = book["Columns"]
    assert [role(sheet, r).value for r in ("ID", "Predecessors", "Duration")] == [
        "q",
        "Column D",
        "first",
    ]
    assert offered(sheet, "Duration") == ["q", "first", "second", "Column D", "(none)"]
    assert "row number" in offered(sheet, "ID")
    role(sheet, "Duration").value = "second"
    book.save("out.xlsx")

    assert sanxl_json("check", "out.xlsx")["planned_length"] == 12
    sanxl("recalc", "out.xlsx", "--in-place")
    plain = [["ID", "Duration", "Predecessors"], ["A", 7], ["B", 2, "A"], ["C", 5, "A"]]
    cost = sanxl_json("evaluate", workbook(plain, "plain.xlsx"), "--seed", 1)["cost"]["total"]
    assert cells("out.xlsx", "Parameters")[0][2:] == pytest.approx([cost, cost])
    sanxl("columns", "out.xlsx", "--in-place")
    assert role(openpyxl.load_workbook("out.xlsx")["Columns"], "Duration").value == "second"


@pytest.mark.parametrize("mac", [False, True])
def test_a_click_on_an_unclear_table_offers_it_and_the_next_obeys_it(excel, mac):
    book = excel(workbook(ROWS), mac=mac)
    macros.solve()
    assert "has added a Columns sheet" in book.app._alerts.pop()
    assert (book._active.name, book._cells.sheetnames) == ("Columns", ["Activities", "Columns"])
    assert "second" in offered(book._cells["Columns"], "Duration")
    role(book._cells["Columns"], "Duration").value = "second"
    macros.check()
    assert "planned length is 12 " in book.app._alerts.pop()
    macros.columns()
    assert role(book._cells["Columns"], "Duration").value == "second"


def test_a_formula_with_ranges_obeys_it_in_excel(excel):
    sanxl("columns", workbook(ROWS, Parameters=[["Seed", 1]]), "--in-place")
    book = excel("plan.xlsx")
    book._cells["Parameters"]["D1"] = "=SANCOST(Activities!A1:D4,Parameters!A1:B1)"
    book.app.calculate()
    assert book._results["Parameters", 1, 4] == pytest.approx(
        sanxl_json("evaluate", "plan.xlsx")["cost"]["total"]
    )
