"""One cell, read as its column or parameter wants it."""

import datetime
import re

from sanxl.errors import InputError, Problem
from sanxl.reading.grid import Unreadable, Value, tidy
from sanxl.reading.numerals import Numerals
from sanxl.reading.vocabulary import Field, fold

Typed = str | float

_NOTHING = frozenset({"-", "--", "–", "—", "none", "n/a", "null", "nan"})


def read_value(value: Value | None, field: Field, numerals: Numerals) -> Typed | None:
    """The value as text or a number, or None if it is blank."""
    try:
        return _convert(value, field, numerals)
    except InputError as error:
        raise InputError(Problem(f"{field.label} {error}", field.key)) from None


def as_text(value: Value) -> str:
    """
    >>> as_text(1.0), as_text(2.5), as_text(" A  1 ")
    ('1', '2.5', 'A 1')
    """
    return f"{value:.15g}" if isinstance(value, float) else tidy(str(value))


def as_id(text: str) -> str:
    """1, 1.0 and "1" are one ID."""
    return re.sub(r"^([0-9]+)\.0$", r"\1", text)


def means_nothing(text: str) -> bool:
    return text.casefold() in _NOTHING


def _convert(value: Value | None, field: Field, numerals: Numerals) -> Typed | None:
    if value is None:
        return None
    if isinstance(value, Unreadable):
        raise InputError(value.reason)
    if (
        isinstance(value, datetime.date | datetime.time | datetime.timedelta)
        and field.key != "name"
    ):
        fix = "Text" if field.kind == "text" else "General"
        wanted = "" if field.kind == "text" else ", as a number"
        raise InputError(
            f"is a date or time ({str(value).removesuffix(' 00:00:00')}). "
            f"Format the cell as {fix} and type it again{wanted}."
        )
    text = as_text(value)
    if field.kind == "text":
        return text
    if field.kind == "choice":
        # An unknown choice is passed on, for the model to refuse with its list.
        return {fold(choice): choice for choice in field.choices}.get(fold(text), text)
    if means_nothing(text):
        return None
    number = value if isinstance(value, float) else numerals.read(text)
    if number is None:
        raise InputError(f'is "{text}", which is not a number. Enter a number.')
    return int(number) if field.kind == "whole" and number.is_integer() else number
