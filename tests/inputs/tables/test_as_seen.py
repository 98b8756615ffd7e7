"""What a person sees in a sheet besides its values."""

import openpyxl
import pytest

from sanxl import InputError, read
from tests.support import cells, sanxl, sanxl_json, text_file, workbook

ROWS = [
    ["ID", "Duration", "Predecessors", "Cost"],
    ["A", 9, None, 900],
    ["B", 2, "A", 200],
    ["C", 3, "A"],
]


def edited(change, rows=ROWS):
    book = openpyxl.load_workbook(path := workbook(rows))
    change(book.active)
    book.save(path)
    return path


def test_a_hidden_column_counts_with_a_warning():
    project = read(edited(lambda sheet: sheet.column_dimensions.group("B", "C", hidden=True)))
    assert project.planned_length == 12
    assert 'hidden columns are used: column B ("Duration") and column C' in project.warnings[0]


def test_a_merged_cost_is_not_counted_twice():
    project = read(edited(lambda sheet: sheet.merge_cells("D3:D4")))
    assert [a.cost_rate for a in project.activities] == [100, 100, None]
    assert "D3: this cost is merged" in project.warnings[0]


def test_rows_that_are_only_folded_away_are_no_outline():
    rows = [["ID", "Duration"], ["A", 9], ["B", 2], ["C", 3], ["D", 8]]
    project = read(edited(lambda sheet: sheet.row_dimensions.group(3, 4), rows))
    assert project.ids == ("A", "B", "C", "D")
    assert "Some rows are grouped" in " ".join(project.warnings)
    rows[4][1] = 5
    assert read(edited(lambda sheet: sheet.row_dimensions.group(3, 4), rows)).ids == ("A", "B", "C")


def test_ids_are_as_shown_where_links_name_them_so():
    def change(sheet):
        for cell in sheet["A"][1:]:
            cell.number_format = '"T-"000'

    project = read(edited(change, [["ID", "Duration", "Predecessors"], [1, 4], [2, 3, "T-001"]]))
    assert project.planned_length == 7


def test_a_row_with_other_figures_but_no_work_is_refused():
    with pytest.raises(InputError, match=r"B3.*No work is given"):
        read(workbook([*ROWS[:2], ["B", None, "A", 200]]))


def test_solve_and_the_summary_name_unused_inputs_and_a_new_workbook_keeps_every_column():
    path = text_file(
        "ID,Owner,Start,Duration,Overtime cost,Successors,,Calendar\n"
        "A,Ann,2027-01-04,4,250,B,x,Site\nB,=1+1,2027-01-08,6,300,,y,Site\n"
    )
    assert "Overtime cost" in " ".join(sanxl("solve", path, "-o", "out.xlsx").stdout.split())
    assert 'not used: column E ("Overtime cost")' in str(cells("out.xlsx", "Summary"))
    assert sanxl_json("check", path)["unused_columns"] == ["Owner", "Overtime cost", "Column G"]
    _, first, second = cells("out.xlsx", "Activities")[4:]
    assert {"Ann", "2027-01-04", "250", "B", "x", "Site"} <= set(map(str, first))
    assert "=1+1" in second
