import pytest

from sanxl import Exponential, InputError, Link, read
from tests.support import text_file

TABLE = "ID,Name,Predecessors,Mean work\nA,Café,,2.5\nB,Büro,A,1250\n"

PSPLIB = """\
************
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      2      0       9       4       8
************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          1           2
   2        1          1           3
   3        1          1           4
   4        1          0
************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
------------
  1      1     0       0
  2      1     3       2
  3      1     5       1
  4      1     0       0
************
RESOURCEAVAILABILITIES:
  R 1
    2
************
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace("\n", "\r\n").replace(",", "\t"),
        "sep=;\n" + TABLE.replace(",", ";").replace("2.5", "2,5").replace("1250", "1.250"),
        TABLE.replace("1250", '"1,250"').replace(",", ", ").replace("1, 250", "1,250"),
    ],
)
def test_dialects_and_encodings_read_alike(text, encoding):
    project = read(text_file(text, encoding=encoding))
    assert [(a.name, a.work.mean) for a in project.activities] == [("Café", 2.5), ("Büro", 1250)]
    assert project.links == (Link("A", "B"),)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ID,Duration,Predecessors\nA,1,\nB,1,\nC,1,5,B\n", "D4: This line has more values"),
        ('ID,Duration,Name\nA,1,"6 inch\nB,1,x\n', "row 2: a quote opens here"),
        ("ID;Duration\nA;1.250\n", "could mean"),
        ("\n", "is empty"),
    ],
)
def test_text_that_would_be_misread_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text_file(text))


def test_psplib_keeps_the_files_own_terms():
    project = read(text_file(PSPLIB, "j2.sm"))
    assert (project.planned_length, project.due_date, project.tardiness_cost) == (8, 9, 4)
    assert project.activities[1].work == Exponential(3)
    assert project.resources
    assert not project.resource_limits


def test_patterson():
    project = read(text_file("4 1\n5\n0 0 2 2 3\n4 1 1 4\n6 2 1 4\n0 0 0\n", "p.rcp"))
    assert (project.planned_length, len(project.links), project.due_date) == (6, 4, None)


@pytest.mark.parametrize(
    ("text", "name"), [(PSPLIB[:400], "j.sm"), ("4 1\n5\n0 0 2", "p.rcp"), ("1 0\n1 1 7", "p.rcp")]
)
def test_a_broken_benchmark_file_is_refused(text, name):
    with pytest.raises(InputError, match="not a complete"):
        read(text_file(text, name))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Рытьё котлована", "Заливка"]),
        ("koi8_r", ["Рытьё котлована", "Заливка"]),
        ("gbk", ["挖地基", "浇筑混凝土"]),
        ("big5", ["挖地基", "澆築混凝土"]),
        ("cp932", ["基礎工事", "コンクリート打設"]),
        ("cp949", ["기초 공사", "콘크리트 타설"]),
        ("cp1256", ["حفر الأساسات", "صب الخرسانة"]),
        ("cp1252", ["Étude préalable", "Prüfung"]),
    ],
)
def test_code_pages_are_told_by_the_names_alone(encoding, names):
    project = read(
        text_file("ID,Name,Duration\nA,{},4\nB,{},6\n".format(*names), encoding=encoding)
    )
    assert [activity.name for activity in project.activities] == names
    assert "save it as CSV UTF-8" in " ".join([*project.warnings, *project.assumptions])


def test_one_stray_byte_does_not_garble_the_rest():
    path = text_file("ID,Name,Duration\nA,Prüfung,4\nB,Caf?,6\n")
    path.write_bytes(path.read_bytes().replace(b"?", b"\xe9"))
    project = read(path)
    assert [activity.name for activity in project.activities] == ["Prüfung", "Café"]
    assert "stray bytes on line 3" in project.warnings[0]
