from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given

from sanxl import Activity, Fixed, Link, Project, evaluate
from tests import oracle
from tests.projects import any_project


def two(kind, lag):
    return Project([Activity("a", Fixed(10)), Activity("b", Fixed(4))], [Link("a", "b", kind, lag)])


@pytest.mark.parametrize(
    ("kind", "lag", "length"),
    [
        ("FS", 0, 14),
        ("FS", -3, 11),
        ("SS", 8, 12),
        ("SS", 0, 10),
        ("FF", 2, 12),
        ("SF", 13, 13),
        ("FS", -50, 10),
    ],
)
def test_planned_length_follows_each_link_type(kind, lag, length):
    assert two(kind, lag).planned_length == length


@given(any_project)
def test_the_scheduler_the_kernel_and_the_oracle_agree(project):
    fixed = [replace(a, work=Fixed(a.work.mean), allocation=1) for a in project.activities]
    project = replace(project, activities=fixed)
    starts = oracle.schedule(project, dict(project.planned_durations))
    assert project.planned_starts == pytest.approx({a: float(t) for a, t in starts.items()})
    scores = evaluate(project).plan.activities
    assert {a: score.start for a, score in scores.items()} == pytest.approx(project.planned_starts)


@given(any_project)
def test_the_critical_path_is_linked_and_has_no_float(project):
    fixed = [replace(a, work=Fixed(a.work.mean)) for a in project.activities]
    project = replace(project, activities=fixed)
    path, scores = project.critical_path, evaluate(project).plan.activities
    assert set(pairwise(path)) <= {(k.predecessor, k.successor) for k in project.links}
    assert [scores[activity].criticality for activity in path] == [1] * len(path)
    assert scores[path[-1]].finish == pytest.approx(project.planned_length)
