"""What a cell's number format says about its number. Format codes are in their US form."""

import datetime
import re
from functools import lru_cache

# Quoted text, escaped letters, padding, and colours or locales in brackets.
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?!(?:h+|m+|s+)])[^]]*]', re.IGNORECASE)


def typed_by_format(
    number: float, code: str, date_1904: bool
) -> float | datetime.datetime | datetime.time | datetime.timedelta:
    """To Excel, a date or a time is a number with a format.

    >>> typed_by_format(0.5, "h:mm", False), typed_by_format(4.0, '0 "days"', False)
    (datetime.time(12, 0), 4.0)
    """
    kind = _kind_of(code)
    if not kind:
        return number
    try:
        span = datetime.timedelta(milliseconds=round(number * 86_400_000))
        if kind == "elapsed":
            return span
        if 0 <= span.days < 1:
            return (datetime.datetime.min + span).time()
        # Excel's 1900 has a 29 February.
        return _day_zero(date_1904) + span + datetime.timedelta(0 < number < 60 and not date_1904)
    except OverflowError:
        return number


def serial_of(day: datetime.date, date_1904: bool) -> float:
    """The number that Excel keeps for a date, with its time if it has one."""
    moment = (
        day
        if isinstance(day, datetime.datetime)
        else datetime.datetime(day.year, day.month, day.day)
    )
    serial = (moment - _day_zero(date_1904)) / datetime.timedelta(1)
    return serial - (0 < serial < 61 and not date_1904)


@lru_cache(maxsize=1024)
def _kind_of(code: str) -> str:
    symbols = _LITERALS.sub("", code).partition(";")[0].lower()
    if "[" in symbols:
        return "elapsed"
    return "date" if re.search("[dmyhs]", symbols) else ""


def _day_zero(date_1904: bool) -> datetime.datetime:
    return datetime.datetime(1904, 1, 1) if date_1904 else datetime.datetime(1899, 12, 30)
