"""The worksheet functions, called through xlwings' own dispatcher."""

from unittest import mock

import pytest

from tests.support import EXAMPLES, NETWORK1, sanxl_json, workbook

OMITTED = -2147352572  # how COM passes an argument that was left out
TABLE = (("ID", "Predecessors", "Lambda"), ("A", None, 0.2), ("B", "A", 0.1), ("C", None, 0.07))


@pytest.fixture
def call(windows_udfs):
    def call(name, *arguments, origins="Book 1.xlsx\n\n"):
        count = 4 if name in ("sancost", "sanfinish") else 3
        padded = (*arguments, *[OMITTED] * (count - len(arguments)), origins)
        return windows_udfs.call_udf("sanxl.udfs.functions", name, padded, None, mock.MagicMock())

    return call


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("[!~]*[!d].xlsx")), ids=lambda p: p.stem)
def test_bare_functions_equal_the_command_line(excel, call, path):
    excel(path)
    current, solved = sanxl_json("evaluate", path), sanxl_json("solve", path)
    assert call("sancost") == [[current["cost"]["total"]]]
    assert call("sanontime") == [[current["on_time_probability"]]]
    assert call("sanfinish", OMITTED, OMITTED, OMITTED, 0.8) == [[current["finish"]["p80"]]]
    best = call("sansolve")
    assert best == [[x] for x in solved["allocation"].values()]
    assert call("sancost", OMITTED, OMITTED, best, "Tardiness") == [[solved["cost"]["tardiness"]]]
    assert call("sancheck") == [["OK"]]


def test_a_bare_function_follows_the_workbook(excel, call):
    book = excel(workbook(NETWORK1))
    ((before,),) = call("sancost")
    book._cells["Activities"]["B7"] = 0
    assert (before, call("sancost")) == (
        pytest.approx(44.8248, rel=2e-4),
        [[pytest.approx(29.2857, rel=2e-4)]],
    )


def test_a_single_row_keeps_its_shape(excel, call):
    excel()
    assert call("sancost", TABLE, (("Tardiness cost", 0.0),), ((2.0, 2.0, 2.0),)) == [
        [pytest.approx(58.571, rel=2e-4)]
    ]


def test_an_error_cell_is_refused_and_named(excel, call):
    excel()
    broken = (*TABLE[:3], ("C", "#REF!", 0.07))
    assert call("sancost", broken) == [["#VALUE!"]]
    assert call("sancheck", broken, origins="Book 1.xlsx\n5,2,My, sheet\n")[0][0].startswith(
        "My, sheet!C8: "
    )
