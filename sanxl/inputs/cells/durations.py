"""Amounts of time that carry their units: 3d, 1d 4h, 8 wks, 5 days?"""

import re
from dataclasses import dataclass

from sanxl.errors import InputError
from sanxl.inputs.cells.numerals import Numerals
from sanxl.inputs.synonyms import unit_named
from sanxl.model.calendar import Calendar

_TERM = re.compile(r" ?([0-9]+(?:[.,][0-9]+)*|[.,][0-9]+) ?((?:working )?[^\W\d_]+)\.?")


@dataclass(frozen=True)
class Term:
    """`elapsed` time, written "3ed", runs through days off."""

    amount: float
    unit: str
    elapsed: bool = False


def parse_duration(text: str, numerals: Numerals) -> list[Term] | None:
    """The terms, or None if the text is not amounts with units. A trailing ? or * is dropped.

    >>> parse_duration("1d 4,5 hrs?", Numerals())
    [Term(amount=1.0, unit='days', elapsed=False), Term(amount=4.5, unit='hours', elapsed=False)]
    """
    text, position, terms = text.rstrip("?* "), 0, []
    while found := _TERM.match(text, position):
        number, word = found.groups()
        if word.lower() == "m":
            raise InputError(f'is "{text}", where m could be minutes or months. Write min or mo.')
        elapsed = not unit_named(word) and word[0] in "eE"
        amount, unit = numerals.read(number), unit_named(word[elapsed:])
        if amount is None or unit is None:
            return None
        terms.append(Term(amount, unit, elapsed))
        position = found.end()
    return terms if terms and position == len(text) else None


def in_periods(terms: list[Term], calendar: Calendar) -> float:
    return sum(calendar.periods(term.amount, term.unit, term.elapsed) for term in terms)
