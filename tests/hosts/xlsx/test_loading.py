import random
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from sanxl import InputError, read
from tests.support import EXAMPLES, NETWORK1, rewrite, workbook


def means(path):
    return [activity.work.mean for activity in read(path).activities]


def test_formulas_without_a_stored_result_are_computed():
    rows = [
        ["ID", "Mean work", "Min"],
        ["a", "=SUM(Rates!A1:B1)", '=IF(B2>0,"",1)'],
        ['="b"&1', "=B2*2"],
    ]
    path = workbook(rows, Rates=[[3, "=A1+1"]])
    assert means(path) == [7, 14]
    assert read(path).ids == ("a", "b1")


def test_a_stored_result_is_trusted_even_where_we_could_not_compute_it():
    path = workbook([["ID", "Mean work"], ["a", "=MYMACRO()"], ["b", "=B2+1"]])
    rewrite(
        path,
        lambda _, xml: xml.replace(b"MYMACRO()</f><v></v>", b"MYMACRO()</f><v>6</v>").replace(
            b"MYMACRO()</f><v />", b"MYMACRO()</f><v>6</v>"
        ),
    )
    assert means(path) == [6, 7]


@pytest.mark.parametrize(
    ("formula", "words"),
    [("=IFERROR(MYMACRO(),5)", "the function MYMACRO"), ("=B2+1", "circular"), ("=1/0", "#DIV/0!")],
)
def test_a_formula_that_cannot_be_computed_is_refused_by_cell(formula, words):
    with pytest.raises(InputError, match=f"Activities!B2.*{words}"):
        read(workbook([["ID", "Mean work"], ["a", formula]]))


def test_placeholder_zeros_and_a_tables_totals_are_not_taken_as_input():
    with xlsxwriter.Workbook("plan.xlsx") as book:
        columns = [
            {"header": "ID", "total_string": "Ergebnis"},
            {"header": "Mean work", "total_function": "sum"},
        ]
        table = {"columns": columns, "total_row": True, "data": [["a", "=2+3"], ["b", 4]]}
        book.add_worksheet().add_table("A1:B4", table)
    assert means("plan.xlsx") == [5, 4]


def test_rows_typed_below_an_excel_table_count():
    book = openpyxl.load_workbook(EXAMPLES / "network1.xlsx")
    book["Activities"].append(["4", "3", 0.5])
    book.save("plan.xlsx")
    assert read("plan.xlsx").ids == ("1", "2", "3", "4")


def test_strict_open_xml_is_refused_with_how_to_save_it():
    path = workbook(NETWORK1)
    old, new = (
        b"schemas.openxmlformats.org/officeDocument/2006",
        b"purl.oclc.org/ooxml/officeDocument",
    )
    rewrite(path, lambda _, xml: xml.replace(old, new))
    with pytest.raises(InputError, match=r"Strict Open XML.*Save As"):
        read(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"ID,Duration", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
    ],
)
def test_other_things_named_xlsx_are_refused(content, words):
    Path("plan.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read("plan.xlsx")


def test_a_corrupted_workbook_is_read_rightly_or_refused():
    whole, generator = workbook(NETWORK1).read_bytes(), random.Random(0)
    expected = read("plan.xlsx")
    for _ in range(150):
        at = generator.randrange(len(whole))
        Path("plan.xlsx").write_bytes(whole[:at] + generator.randbytes(2) + whole[at + 2 :])
        try:
            assert read("plan.xlsx") == expected
        except InputError:
            continue
