"""What a method or the bound has not declared is refused, never ignored."""

from dataclasses import replace

import pytest

from sanxl import InputError, compare, frontier, solve
from sanxl.model import features
from sanxl.model.activity import Activity
from sanxl.model.options import METHODS
from sanxl.solvers import auto
from tests.projects import network1
from tests.support import NETWORK1, sanxl, sanxl_json, workbook


@pytest.fixture
def with_a_new_field(monkeypatch):
    """As if the model had just gained Activity.allocation, and no method knew of it."""
    known = features._ACCOUNTED_FOR[Activity].replace(" allocation ", " ")
    monkeypatch.setitem(features._ACCOUNTED_FOR, Activity, known)
    project = network1()
    return replace(project, activities=[replace(a, allocation=1.1) for a in project.activities])


@pytest.mark.parametrize("method", METHODS)
def test_a_field_that_nothing_declares_is_refused_by_name(with_a_new_field, method):
    with pytest.raises(InputError, match=f"{method} does not support allocation"):
        solve(with_a_new_field, method=method)


def test_nor_does_the_frontier_ignore_it(with_a_new_field):
    with pytest.raises(InputError, match="does not support allocation"):
        frontier(with_a_new_field)


def test_a_method_that_declares_it_does_not_bring_the_bound_or_the_others_along(
    with_a_new_field, monkeypatch
):
    monkeypatch.setattr(
        auto, "METHOD", replace(auto.METHOD, supports={*auto.SUPPORTS, "allocation"})
    )
    result = solve(with_a_new_field)
    assert (result.lower_bound, result.unproven_with) == (None, ("allocation",))
    comparison = compare(with_a_new_field, runs=1)
    assert list(comparison.trials) == ["auto", "current"]
    assert sum("does not support allocation" in warning for warning in comparison.warnings) == 4


def test_the_refusal_names_the_cell_or_the_flag_and_a_method_that_would_do():
    path = workbook([*NETWORK1, ["Method", "dp"], ["Confidence", 0.6]])
    for command in ("check", "solve"):
        message = sanxl(command, path, status=2).stderr
        assert message.startswith(
            "Activities!B8: The method dp does not support a confidence target"
        )
        assert "Choose the method auto" in message
    assert sanxl("solve", path, "--method", "es", status=2).stderr.startswith("--method: ")
    assert sanxl_json("solve", path, "--method", "auto")["confidence"]["met"]
