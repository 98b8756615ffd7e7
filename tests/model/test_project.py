import dataclasses
import math
import pickle

import pytest

from sanxl import Activity, Exponential, Fixed, InputError, Link, Options, Pert, Project
from tests.projects import network1


def test_planned_length_prefers_the_stated_duration_to_the_mean():
    assert Project([Activity("a", Pert(2, 5, 14))]).planned_length == 6
    assert Project([Activity("a", Pert(2, 5, 14), duration=5)]).planned_length == 5


def test_defaults_are_used_and_each_is_stated():
    project = Project(
        [Activity("a", Fixed(10)), Activity("b", Fixed(20), cost_rate=3)], interest_rate=0.1
    )
    terms = project.terms
    assert (terms.due_date, terms.tardiness_cost) == (21, 70 / 20)
    assert (terms.discounting.mode, terms.discounting.periods_per_year) == ("continuous", 365)
    for words in ("due date", "tardiness cost", "cost rate", "continuous", "365", "current plan"):
        assert any(words in sentence for sentence in project.all_assumptions)


def test_the_time_unit_sets_the_periods_and_a_conflict_is_pointed_out():
    assert network1("continuous", time_unit="weeks").terms.discounting.periods_per_year == 52
    assert (
        "Check Periods per year"
        in network1("continuous", time_unit="weeks", periods_per_year=365).all_warnings[0]
    )


def test_a_rate_typed_as_a_whole_percentage_is_questioned():
    assert (
        "If you meant 8.7%, enter 0.087"
        in network1("continuous", interest_rate=8.7).all_warnings[0]
    )


def test_every_fault_of_a_network_is_reported_at_once():
    activities = [Activity(name, Fixed(1)) for name in ["B", "D", "F", "X8", "X8", "S"]]
    links = [Link("B", "D"), Link("D", "F"), Link("F", "B"), Link("X9", "D"), Link("S", "S")]
    with pytest.raises(InputError) as caught:
        Project(activities, links, due_date=-1)
    for words in (
        "B → D → F → B",
        'Did you mean "X8"?',
        "ID of 2",
        "waits for itself",
        "Due date is -1",
    ):
        assert words in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).problems == caught.value.problems


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Activity("a", Fixed(1), min_allocation=0), "never end"),
        (lambda: Activity("a", Fixed(1), min_allocation=2), "above Max"),
        (lambda: Activity("a", 5), "must be a distribution"),
        (lambda: Activity("", Fixed(1)), "not empty"),
        (lambda: Exponential(math.nan), "Enter a number"),
        (lambda: Exponential(math.inf), "or less"),
        (lambda: Pert(3, 2, 5), "must rise"),
        (lambda: Link("a", "b", "XX"), "FS, SS, FF, SF"),
        (lambda: Project([]), "no activities"),
        (lambda: Options(scenarios=1), "from 2"),
        (lambda: Options(method="magic"), "Choose one of"),
    ],
)
def test_nothing_invalid_can_be_built(build, words):
    with pytest.raises(InputError, match=words):
        build()


def test_a_project_is_frozen_and_keeps_no_hold_on_the_callers_list():
    activities = [Activity("a", Fixed(1))]
    project = Project(activities)
    activities.clear()
    assert project.ids == ("a",)
    with pytest.raises(dataclasses.FrozenInstanceError):
        project.due_date = 3


@pytest.mark.parametrize(
    ("allocation", "words"),
    [
        ([1, 1], "has 2 numbers"),
        ([1, 0, 1], "never end"),
        ({"1": 1, "2": 1, "9": 1}, 'no number for "3"'),
    ],
)
def test_a_wrong_allocation_is_refused(allocation, words):
    with pytest.raises(InputError, match=words):
        network1().in_table_order(allocation)
