"""A table is read exactly or refused, however it was typed."""

from random import Random

import pytest

from sanxl import InputError, read
from tests.inputs.tables.typist import Typist

TABLES = 400


def as_read(project):
    position = {name: n for n, name in enumerate(project.ids)}
    lengths = [activity.planned_duration for activity in project.activities]
    return lengths, {
        (position[k.predecessor], position[k.successor], k.kind, k.lag) for k in project.links
    }


def outcome_of(seed):
    typist = Typist(Random(seed))
    try:
        lengths, links = as_read(read(typist.save()))
    except InputError:
        return "refused"
    right_lengths, right_links = typist.expected
    is_right = links == right_links and lengths == pytest.approx(right_lengths)
    return "read" if is_right else "misread"


def test_none_is_misread_and_nine_in_ten_are_read():
    outcomes = {seed: outcome_of(seed) for seed in range(TABLES)}
    assert [seed for seed, outcome in outcomes.items() if outcome == "misread"] == []
    assert list(outcomes.values()).count("read") >= 0.9 * TABLES
