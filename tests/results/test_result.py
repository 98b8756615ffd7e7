import dataclasses
import datetime
import inspect
import json
import typing

import pytest

import sanxl
from sanxl import InputError, solve
from tests.projects import network1
from tests.support import ROOT


def test_every_json_key_is_an_attribute():
    start = datetime.date(2027, 1, 4)
    result = solve(network1(start_date=start, status_date=0, budget=50), confidence=0.6)
    content = json.loads(json.dumps(result.to_dict()))
    assert [key for key in content if not hasattr(result, key)] == []
    for key in ("scenarios", "confidence", "progress"):
        assert getattr(result, key) == content[key]
    assert result.finish_dates["p80"].isoformat() == content["finish_dates"]["p80"]
    assert result.risk_analysis.budget == 50
    assert result.beside.keys() == content["beside"].keys() != set()


def types_in(hint):
    yield from (found for argument in typing.get_args(hint) for found in types_in(argument))
    if inspect.isclass(hint) and hint.__module__.startswith("sanxl."):
        yield hint


def given_by(public):
    """The types that a function returns, or that a class holds and its members return."""
    if inspect.isfunction(public):
        return set(types_in(typing.get_type_hints(public).get("return")))
    members = [inspect.getattr_static(public, name, None) for name in dir(public) if name[0] != "_"]
    functions = (getattr(m, "fget", None) or getattr(m, "func", m) for m in members)
    held = typing.get_type_hints(public).values() if dataclasses.is_dataclass(public) else ()
    found = {kind for hint in held for kind in types_in(hint)}
    return found.union(*(given_by(f) for f in functions if inspect.isfunction(f)))


@pytest.mark.parametrize("name", sorted(set(sanxl.__all__) - {"__version__"}))
def test_whatever_a_public_name_gives_is_public_and_documented(name):
    public = getattr(sanxl, name)
    assert {kind.__name__ for kind in given_by(public)} <= set(sanxl.__all__)
    assert not public.__doc__.startswith(f"{name}(")  # which is a dataclass's stand-in for one
    assert f"`{name}`" in (ROOT / "docs" / "python.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("answer", "is_on"), [("no", False), ("Yes", True), (0, False), (True, True)]
)
def test_risk_analysis_takes_yes_and_no(answer, is_on):
    assert (solve(network1(budget=50), risk_analysis=answer).analysis is not None) == is_on


def test_any_other_answer_is_refused():
    with pytest.raises(InputError, match="yes, no"):
        solve(network1(), risk_analysis="perhaps")
