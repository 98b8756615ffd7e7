"""A workbook that we write reads back as the same project, with no options."""

import csv
import datetime
import random
from dataclasses import asdict, replace
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
import pytest

from sanxl import read
from tests.support import (
    NETWORK1,
    cells,
    row_starting,
    sanxl,
    sanxl_json,
    sheet_names,
    text_file,
    workbook,
)

# Each could be taken for something else: an outline, a total, a list, a link type or a label.
AWKWARD_IDS = [
    "1", "1.1", "1.1.1", "1.2", "2", "007", "A", "B", "AB", "A.1", "Total", "Sum", "A SS", "A+1",
    "A;B", "A, B", "none", "-", "0", 'Pipe 6"', "=A1", "FS", "2FS", "Holidays", "Due date", "é λ",
]  # fmt: skip
NAMES = ["Dig", "Holidays", "Total", "Budget", "=1+1", "A", "12"]
KINDS = ("FF", "FS", "SF", "SS")  # as MS Project numbers them


class Network:
    """Durations and lags are in hours, so that days have long fractions."""

    def __init__(self, generator, ids):
        self.ids = ids
        self.names = [generator.choice(NAMES) for _ in ids]
        self.hours = [generator.choice([0, 7, 10, 24, 100]) for _ in ids]
        self.links = [
            (before, after, generator.choice(KINDS), generator.choice([0, 0, 5, -11]))
            for after in range(len(ids))
            for before in range(after)
            if generator.random() < 0.4
        ]

    def rows(self):
        return enumerate(zip(self.ids, self.names, self.hours, strict=True))

    def into(self, row):
        return [(before, kind, lag) for before, after, kind, lag in self.links if after == row]


def as_xer(generator):
    network = Network(generator, generator.sample(AWKWARD_IDS, 7))
    lines = [
        ["ERMHDR", "20"],
        *(["%T", "PROJECT"], ["%F", "proj_id", "proj_short_name", "plan_start_date"]),
        ["%R", 1, generator.choice(NAMES), "2027-01-04 08:00"],
        *(["%T", "CALENDAR"], ["%F", "clndr_id", "day_hr_cnt"], ["%R", 1, 7]),
        ["%T", "TASK"],
        ["%F", "task_id", "proj_id", "clndr_id", "task_code", "task_name", "target_drtn_hr_cnt"],
        *(["%R", row, 1, 1, *values] for row, values in network.rows()),
        *(["%T", "TASKPRED"], ["%F", "pred_task_id", "task_id", "pred_type", "lag_hr_cnt"]),
        *(["%R", before, after, f"PR_{kind}", lag] for before, after, kind, lag in network.links),
        ["%E"],
    ]
    return network, text_file("\n".join("\t".join(map(str, line)) for line in lines), "p.xer"), {}


def as_mspdi(generator):
    network = Network(generator, [str(number) for number in range(1, 8)])
    tasks = "".join(
        f"<Task><UID>{row + 10}</UID><ID>{activity}</ID><Name>{escape(name)}</Name>"
        f"<OutlineLevel>1</OutlineLevel><Duration>PT{hours}H0M0S</Duration>"
        + "".join(
            f"<PredecessorLink><PredecessorUID>{before + 10}</PredecessorUID>"
            f"<Type>{KINDS.index(kind)}</Type><LinkLag>{600 * lag}</LinkLag></PredecessorLink>"
            for before, kind, lag in network.into(row)
        )
        + "</Task>"
        for row, (activity, name, hours) in network.rows()
    )
    xml = f"<Project><MinutesPerDay>420</MinutesPerDay><Tasks>{tasks}</Tasks></Project>"
    return network, text_file(xml, "p.xml"), {}


def plain_network(generator):
    network = Network(generator, [str(number) for number in range(1, 8)])
    network.links = [(before, after, "FS", 0) for before, after, _, _ in network.links]
    network.hours = [7 * hours for hours in network.hours]
    following = [[a + 1 for before, a, _, _ in network.links if before == n] for n in range(7)]
    return network, [" ".join(map(str, [len(after), *after])) for after in following]


def as_patterson(generator):
    network, following = plain_network(generator)
    jobs = [
        f"{hours // 7} 1 {after}" for hours, after in zip(network.hours, following, strict=True)
    ]
    return network, text_file("\n".join(["7 1", "5", *jobs]), "p.rcp"), {}


def as_psplib(generator):
    network, following = plain_network(generator)
    lines = [
        *("PRECEDENCE RELATIONS:", "jobnr."),
        *(f"{job} 1 {after}" for job, after in enumerate(following, 1)),
        *("****", "REQUESTS/DURATIONS:", "jobnr. mode duration R 1", "----"),
        *(f"{job} 1 {hours // 7} 1" for job, hours in enumerate(network.hours, 1)),
        *("****", "RESOURCEAVAILABILITIES:", "R 1", "2", "****"),
    ]
    return network, text_file("\n".join(lines), "p.sm"), {}


def table(generator):
    """A table that needs options: unknown headers, and IDs that look like an outline."""
    network = Network(
        generator, generator.sample(["1", "1.1", "1.2", "2", "2.1", "A", "B-2", "007"], 7)
    )
    rows = [["Thing", "Name", "How long", "Waits", "Cost rate", "Owner"]]
    for row, (activity, name, hours) in network.rows():
        links = [f"{network.ids[other]} {kind}{lag:+}h" for other, kind, lag in network.into(row)]
        rows.append([activity, name, f"{hours}h", "; ".join(links), generator.random(), "site"])
    rows += [[], ["Hours per day", 7], ["Time unit", "working days"], ["Overhead", 2]]
    rows += [
        [],
        ["Risk ID", "Probability", "Activities hit", "Cost impact"],
        ["R", 0.2, rows[2][0], 9],
    ]
    return network, rows, {"id": "Thing", "duration": "C", "predecessors": "Waits", "level": ""}


def as_csv(generator):
    network, rows, columns = table(generator)
    with Path("p.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=generator.choice(",;\t")).writerows(rows)
    return network, Path("p.csv"), columns


def as_xlsx(generator):
    network, rows, columns = table(generator)
    rows = [["Dig" if value == "=1+1" else value for value in row] for row in rows]
    return network, workbook(rows), columns


def meaning(project):
    def rounded(value):
        if isinstance(value, dict):
            return {key: rounded(inner) for key, inner in value.items()}
        if isinstance(value, list | tuple):
            return [rounded(inner) for inner in value]
        return float(f"{value:.10g}") if isinstance(value, float) else value

    return rounded(asdict(project) | {"assumptions": (), "warnings": ()})


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("make", [as_xer, as_mspdi, as_patterson, as_psplib, as_csv, as_xlsx])
def test_every_format_reads_back_from_the_workbook_that_we_write(make, seed):
    network, path, columns = make(random.Random(seed))
    project = read(path, columns=columns)
    assert list(project.ids) == network.ids
    assert [7 * a.planned_duration for a in project.activities] == pytest.approx(network.hours)
    assert {(k.predecessor, k.successor, k.kind, round(7 * k.lag, 9)) for k in project.links} == {
        (network.ids[before], network.ids[after], *rest) for before, after, *rest in network.links
    }
    flags = [f"--column={key}={header}" for key, header in columns.items()]
    if path.suffix != ".xlsx":  # in a user's own workbook, these flags are for one run
        flags += ["--due-date=2027-03-01", "--start-date=2027-01-11", "--scenarios=64"]
        project = replace(
            project,
            due_date=datetime.date(2027, 3, 1),
            start_date=datetime.date(2027, 1, 11),
            options=replace(project.options, scenarios=64),
        )
    sanxl("evaluate", path, "-o", "out.xlsx", *flags)
    again = read("out.xlsx")
    if not project.calendars:  # a file's calendar counts only once there is a start date
        again = replace(again, calendars=(), project_calendar="")
    assert meaning(again) == meaning(project)


DOTTED = [
    ["ID", "Predecessors", "Duration"],
    ["1", None, 30],
    ["1.1", None, 5],
    ["1.2", "1.1", 5],
    ["2", "1", 10],
]


@pytest.mark.parametrize("as_text", [True, False])
def test_dotted_ids_that_were_said_to_be_activities_stay_so(as_text):
    text = "\n".join(",".join(str(value or "") for value in row) for row in DOTTED)
    source = text_file(text) if as_text else workbook(DOTTED)
    first = sanxl_json("solve", source, "--column", "level=", "-o", "out.xlsx")
    again = sanxl_json("solve", "out.xlsx", "--in-place")
    assert (again["cost"], list(again["allocation"])) == (first["cost"], ["1", "1.1", "1.2", "2"])
    if as_text:
        assert first["allocation"]["1"] in row_starting("out.xlsx", "Activities", "1")
    sanxl("new", "new.xlsx", "--from", "out.xlsx")
    assert read("new.xlsx").planned_length == 40


def test_a_chosen_sheet_is_remembered_only_where_there_is_a_choice():
    other = [["ID", "Duration"], ["z", 1]]
    sanxl(
        "solve",
        workbook(NETWORK1, Other=other, Sums=[["=SANFINISH()"]]),
        "--sheet",
        "Other",
        "--in-place",
    )
    assert (read("plan.xlsx").ids, read("plan.xlsx", sheet="Activities").ids[0]) == (("z",), "A")
    assert cells("plan.xlsx", "Sums") == [[pytest.approx(3.2 / 3, rel=1e-3)]]
    sanxl("solve", workbook(NETWORK1), "--sheet", "Activities", "--in-place")
    assert "Columns" not in sheet_names("plan.xlsx")


def test_chosen_columns_follow_their_headers_and_name_a_sheet_that_is_gone():
    rows = [["Thing", "How long"], ["a", 4]]
    sanxl("solve", workbook(rows), "--column", "id=A", "--column", "duration=B", "--in-place")
    book = openpyxl.load_workbook("plan.xlsx")
    book["Activities"].insert_cols(2)
    book.save("plan.xlsx")
    assert read("plan.xlsx").planned_length == 4
    book["Activities"].title = "Work"
    book.save("plan.xlsx")
    assert sanxl("check", "plan.xlsx", status=2).stderr.startswith("Columns!B7: There is no sheet")


def test_a_workbook_that_would_mean_something_else_is_never_written(monkeypatch):
    monkeypatch.setattr("sanxl.hosts.xlsx.draft.looks_like_an_outline", lambda _: False)
    source = text_file("ID,Duration\n1,30\n1.1,5\n1.2,5\n")
    assert "would differ" in sanxl("solve", source, "--column", "level=", status=1).stderr
    assert list(Path().iterdir()) == [source]
