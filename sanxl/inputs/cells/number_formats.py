"""What a cell's number format says about its number. Format codes are in their US form."""

import datetime
import re
import unicodedata
from functools import lru_cache

from sanxl.inputs.synonyms import unit_named

# Quoted text, escaped letters, padding, and colours or locales in brackets.
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?!(?:h+|m+|s+)])[^]]*]', re.IGNORECASE)
_TEXT = r'(?:"[^"]*"|\\.|_.)*'
_ZEROS = re.compile(
    rf"(?P<before>{_TEXT})[#,]*(?P<whole>0+)(?:\.(?P<decimals>0+))?(?P<after>{_TEXT})"
)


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


@lru_cache(maxsize=1024)
def unit_shown(code: str) -> str | None:
    r"""
    >>> unit_shown('0.0" weeks"'), unit_shown(r"0\ \d"), unit_shown('0 "people"')
    ('weeks', 'days', None)
    """
    units = {unit_named(_literal_text(section)) for section in code.split(";")} - {None}
    return units.pop() if len(units) == 1 else None


def shows_money_or_a_share(code: str) -> bool:
    plain = re.sub(r"\[\$-[^]]*]", "", code)  # which sets only a language
    return "%" in plain or any(unicodedata.category(symbol) == "Sc" for symbol in plain)


def as_shown(number: float, code: str) -> str | None:
    """The text of a number under a format of zeros, if that hides none of its digits.

    >>> as_shown(1.1, "0.00"), as_shown(7.0, '"T-"000'), as_shown(1.25, "0.0")
    ('1.10', 'T-007', None)
    """
    found = _ZEROS.fullmatch(code.partition(";")[0])
    if not found or number < 0:
        return None
    whole, decimals = len(found["whole"]), len(found["decimals"] or "")
    digits = f"{number:0{whole + decimals + bool(decimals)}.{decimals}f}"
    text = _literal_text(found["before"]) + digits + _literal_text(found["after"])
    return text.strip() if abs(float(digits) - number) < 1e-9 else None


def _literal_text(code: str) -> str:
    pieces = (piece for piece in _LITERALS.findall(code) if piece[0] in '"\\')
    return "".join(piece[1:-1] if piece[0] == '"' else piece[1] for piece in pieces)
