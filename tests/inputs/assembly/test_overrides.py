"""A flag and the same value in the file behave alike."""

import pytest

from tests.support import sanxl, sanxl_json, text_file

TABLE = "ID,Predecessors,Duration,Actual start,Actual finish,Actual cost\nA,,10,{}\nB,A,10,,,\n\n"
SOUND, UNREADABLE = TABLE.format("0,9,50"), TABLE.format("0,9O,5000 EUR!")


def test_unreadable_actuals_are_refused_wherever_the_status_date_comes_from():
    sanxl("check", text_file(UNREADABLE))
    by_flag = sanxl("solve", "plan.csv", "--status-date", 12, status=2).stderr
    in_file = sanxl("solve", text_file(UNREADABLE + "Status date,12"), status=2).stderr
    assert by_flag == in_file
    assert [line[:11] for line in by_flag.splitlines()] == ["plan.csv!E2", "plan.csv!F2"]


def test_unreadable_actuals_are_kept_in_a_new_workbook():
    sanxl("new", "new.xlsx", "--from", text_file(UNREADABLE))
    assert '"9O"' in sanxl("solve", "new.xlsx", "--status-date", 12, status=2).stderr


def test_a_flag_can_give_the_start_date_that_the_due_date_needs():
    path = text_file(SOUND + "Due date,2027-02-05")
    sanxl("solve", path, "--start-date", "2027-01-04")
    assert sanxl_json("check", "plan.solved.xlsx")["due_date"] == 25  # five working weeks


@pytest.mark.parametrize(
    ("label", "value", "wrong"),
    [
        ("Due date", "18", "soon"),
        ("Start date", "2027-01-04", "Monday"),
        ("Status date", "12", "-3"),
        ("Tardiness cost", "7", "#REF!"),
        ("Interest rate", "8%", "high"),
        ("Discounting", "discrete2", "some"),
        ("Method", "dp", "magic"),
        ("Budget", "90", "-1"),
        ("Confidence", "90%", "2"),
        ("Seed", "7", "1.5"),
        ("Scenarios", "512", "1"),
    ],
)
def test_a_flag_does_what_the_cell_does_and_replaces_a_wrong_one(label, value, wrong):
    def solved(cell, *flags):
        found = sanxl_json("solve", text_file(f"{SOUND}{label},{cell}"), *flags)
        return found | {"seconds": 0, "assumptions": None}

    assert solved(wrong, "--" + label.lower().replace(" ", "-"), value) == solved(value)
