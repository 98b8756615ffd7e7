"""Dates that were typed or exported as text."""

import datetime
import re
import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from dateutil import parser

from sanxl.errors import InputError

_ISO = re.compile(r"\d{4}[-/.]\d{1,2}[-/.]\d{1,2}\b")
_THREE_PARTS = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}|\d.*[A-Za-z]{3}.*\d|[A-Za-z]{3}.*\d.*\d{4}"
)


def day_comes_first(values: Iterable[object]) -> bool | None:
    """What the dates that can be read only one way say about the rest."""
    verdicts = set()
    for value in values:
        found = (
            re.search(r"(?<![\d/.-])(\d{1,2})[-/.](\d{1,2})[-/.]\d", value)
            if isinstance(value, str)
            else None
        )
        if found and max(int(found[1]), int(found[2])) > 12:
            verdicts.add(int(found[1]) > 12)
    return verdicts.pop() if len(verdicts) == 1 else None


def read_date(value: object, day_first: bool | None = None) -> datetime.date | None:
    """The date, or None if the value is not one. 01/02/2026 needs `day_first`.

    >>> read_date("September 1, 2025 8:00 AM"), read_date("29/08/23 A"), read_date("soon")
    (datetime.date(2025, 9, 1), datetime.date(2023, 8, 29), None)
    """
    if isinstance(value, datetime.date):
        return value.date() if isinstance(value, datetime.datetime) else value
    if not isinstance(value, str) or not _THREE_PARTS.search(value):
        return None
    text = value.strip().removesuffix(" A").rstrip("* ")  # Primavera's marks
    if _ISO.match(text):
        day_first = False
    readings = {
        _parsed(text, first) for first in ((True, False) if day_first is None else (day_first,))
    }
    if len(readings) > 1:
        either = " or ".join(sorted(map(str, readings)))
        raise InputError(f'is "{value}", which could be {either}. Write it as one of those.')
    return readings.pop()


@lru_cache(maxsize=4096)
def _parsed(text: str, day_first: bool) -> datetime.date | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parser.parse(text, dayfirst=day_first, ignoretz=True).date()
    except (ValueError, ArithmeticError):
        return None


def with_its_time(day: datetime.date, value: object) -> datetime.date:
    """With the time of day that the value has, if any. Midnight is how a bare date is stored."""
    time = value.time() if isinstance(value, datetime.datetime) else datetime.time()
    if isinstance(value, str) and (
        found := re.search(r"\d{1,2}:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?", value)
    ):
        with suppress(ValueError):
            time = parser.parse(found[0]).time()
    return day if time == datetime.time() else datetime.datetime.combine(day, time)
