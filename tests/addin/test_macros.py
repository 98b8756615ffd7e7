"""The buttons, through the real xlwings layer on the test engine."""

import ast
import inspect
from datetime import date
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest
import xlwings as xw
from openpyxl.utils.datetime import to_excel

from sanxl.addin import button_click, macros, self_test
from sanxl.analysis import solving as solver
from sanxl.hosts.excel import native_calls
from sanxl.hosts.excel.cell_reading import as_values
from sanxl.inputs.cells.grid import Unreadable
from sanxl.workflows.changed_inputs import OUT_OF_DATE
from tests.hosts.excel import stand_in
from tests.support import EXAMPLES, NETWORK1, ROOT, sanxl, workbook


def contents(book):
    return {
        (sheet.title, cell.coordinate): to_excel(v) if isinstance(v := cell.value, date) else v
        for sheet in book
        for row in sheet
        for cell in row
        if cell.value not in (None, "")
    }


@pytest.mark.parametrize(
    "path",
    [*sorted(EXAMPLES.glob("[!~]*[!d].xlsx")), ROOT / "templates" / "paper.xlsx"],
    ids=lambda p: p.stem,
)
def test_solve_writes_what_the_command_line_does(excel, path):
    book = excel(path)
    macros.solve()
    sanxl("solve", path, "-o", "out.xlsx")
    assert book.app._alerts == []
    saved = contents(openpyxl.load_workbook("out.xlsx"))  # which keeps 16 digits
    assert contents(book._cells) == {
        k: pytest.approx(v, rel=1e-14) if isinstance(v, float) else v for k, v in saved.items()
    }
    assert book._active.name == "Summary"


def test_charts_read_their_tables_and_are_replaced(excel):
    book = excel(EXAMPLES / "water-works.xlsx")
    macros.solve()
    assert book.app._writes < 60  # the plan alone has some 400 cells
    macros.solve()
    (curve,), (gantt, allocations) = (book.sheets(name)._charts for name in ("Summary", "Charts"))
    assert curve._source.raw_value[0] == ("Current plan", "Optimised plan", "Due date (170)")
    assert (curve.chart_type, gantt.chart_type) == ("xy_scatter_lines_no_markers", "bar_stacked")
    assert gantt.series(1).api.Format.Fill.Visible is False
    assert allocations._x.raw_value[0] == ("A1 Survey the site and test the ground",)
    assert book.sheets("Solved inputs").visible is False


def test_unsaved_edits_count_and_the_summary_notices_later_ones(excel):
    book = excel(workbook(NETWORK1, Summary=[["mine"]]))
    table = book._cells["Activities"]
    table["B6"] = 1000
    macros.solve()
    assert (table["D2"].value, book._cells["Summary"]["A1"].value) == (0.5, "mine")
    for cell, value in {"D2": 9, "B3": "C", "C4": 0.071, "A5": "new", "B7": 3}.items():
        before, table[cell] = table[cell].value, value
        book.app.calculate()
        status = book.sheets("Summary (sanxl)").range("A3").raw_value
        assert status == (None if cell == "D2" else OUT_OF_DATE)
        table[cell] = before


def test_bad_input_selects_the_cell_and_leaves_the_results(excel):
    book = excel(workbook(NETWORK1))
    macros.solve()
    book._cells["Activities"]["C3"] = "#DIV/0!"
    before = contents(book._cells)
    macros.solve()
    book._cells.save("bad.xlsx")
    assert book.app._alerts == [sanxl("solve", "bad.xlsx", status=2).stderr.strip()]
    assert (book._selection, contents(book._cells)) == (("Activities", "C3"), before)


def test_a_failure_while_writing_restores_excel_and_shows_no_traceback(excel):
    book = excel(workbook(NETWORK1))
    book._cells["Activities"].protection.sheet = True
    macros.solve()
    (message,) = book.app._alerts
    assert "protected" in message
    assert "Traceback" not in message
    app = book.app
    assert (app.calculation, app.screen_updating, app.enable_events, app.status_bar) == (
        "automatic",
        True,
        True,
        False,
    )


def test_progress_shows_and_stop_ends_the_run(excel, monkeypatch):
    book, solve = excel(workbook(NETWORK1)), solver.solve
    monkeypatch.setattr(button_click, "_SECONDS_BETWEEN_UPDATES", 0)

    def stopped_midway(project, progress):
        progress("Searching", 0.25)
        book.app.status_bar = button_click.STOPPING
        return solve(project, progress)

    monkeypatch.setattr(solver, "solve", stopped_midway)
    macros.solve()
    assert book.app._statuses[1].startswith("sanxl: Searching, 25%")
    assert (book._cells.sheetnames, book.app._alerts, book.app.status_bar) == (
        ["Activities"],
        [],
        False,
    )


def test_an_edit_during_the_search_is_not_answered_with_old_figures(excel, monkeypatch):
    book, solve = excel(workbook(NETWORK1)), solver.solve

    def edited_meanwhile(*arguments):
        book._cells["Activities"]["C2"] = 0.5
        return solve(*arguments)

    monkeypatch.setattr(solver, "solve", edited_meanwhile)
    macros.solve()
    assert "changed while" in book.app._alerts[0]
    assert book._cells.sheetnames == ["Activities"]


def test_the_users_own_output_cells_and_text_are_kept(excel):
    book = excel(workbook([NETWORK1[0], ["007", None, 0.2, "=C2*5", "ask"], ["B", "007", 0.1]]))
    macros.solve()
    assert [cell.value for cell in book._cells["Activities"][2]][3:] == ["=C2*5", "ask"]
    assert book._cells["Activities"]["D3"].value > 0
    assert book._cells["Plan"]["A6"].value == "007"


def test_check_and_compare(excel):
    book = excel(workbook([*NETWORK1, ["Preset", "paper"]], Other=NETWORK1[:2]))
    macros.check()
    assert "3 activities and 1 link" in book.app._alerts.pop()
    macros.compare()
    assert pytest.approx(43.317, abs=1e-3) in contents(book._cells).values()


def test_what_com_hands_over():
    spill_error, currency = -2146826243, Decimal("12.5")
    ((first, second, third),) = as_values([[spill_error, currency, True]])
    assert (type(first), second, third) == (Unreadable, 12.5, True)


def test_error_cells_are_seen_on_macos(excel, monkeypatch):
    cells = xw.Book(impl=excel(workbook([[1, "#N/A"], [None, "x"]]))).sheets[0].range("A1:B2")
    shown = SimpleNamespace(get=lambda: [["1.00", "#N/A"], ["", "x"]])
    monkeypatch.setattr(stand_in.Range, "_native", {"string_value": shown}, raising=False)
    monkeypatch.setattr(native_calls, "ON_MAC", True)
    assert native_calls.values_with_errors(cells) == [[1, "#N/A"], [None, "x"]]


def test_the_self_test_passes_and_reports_a_fault(excel, monkeypatch):
    monkeypatch.setattr(self_test, "HAS_FUNCTIONS", True)
    book = excel()
    macros.self_test()
    report = [row[:3] for row in book._cells["Self-test"].iter_rows(min_row=6, values_only=True)]
    assert [row for row in report if row[1] != "passed"] == []
    assert len(report) == 15
    monkeypatch.setattr("sanxl.hosts.excel.page_writing.draw_chart", lambda *_: None)
    book = excel()
    macros.self_test()
    assert book._cells["Self-test"]["A1"].value == "1 of 15 checks failed"


def test_the_self_test_never_writes_over_a_users_cells(excel):
    book = excel(workbook([["mine"]]))
    macros.self_test()
    assert contents(book._cells) == {("Activities", "A1"): "mine"}


@pytest.mark.parametrize("backend", ["_xlwindows.py", "_xlmac.py"])
def test_all_that_we_use_exists_in_both_real_back_ends(backend):
    source = ast.parse(Path(xw.__file__).with_name(backend).read_text("utf-8"))
    real = {
        (kind.name, member.name): ast.unparse(member)
        for kind in source.body
        if isinstance(kind, ast.ClassDef)
        for member in kind.body
        if isinstance(member, ast.FunctionDef)
    }
    used = {
        (name, member)
        for name, kind in inspect.getmembers(stand_in, inspect.isclass)
        if kind.__module__ == stand_in.__name__
        for member in vars(kind)
        if not member.startswith("_")
    }
    inherited = {"options", "sheet", "max_cells_per_read", "max_cells_per_write"}
    assert len(used) > 60
    assert {member for _, member in used - real.keys()} <= inherited
    assert [
        key
        for key in used
        if "NotImplemented" in real.get(key, "") or "supported on macOS" in real.get(key, "")
    ] == []
