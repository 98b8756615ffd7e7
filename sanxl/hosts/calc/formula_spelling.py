"""Formulas as Excel's files spell them, and as Calc's programming interface does."""

import re
from collections.abc import Callable

from sanxl.hosts.live.formula_text import BRACKETS, CELL, CELLS, QUOTED_SHEET, TEXT

_SHEET = rf"(?:{QUOTED_SHEET}|\w+)"
_IN_EXCEL = re.compile(rf"{TEXT}|(?P<sheet>{_SHEET})!|,")
_IN_CALC = re.compile(
    rf"{TEXT}|{BRACKETS}|(?<![\w.])\$?(?P<first>{_SHEET})\."
    rf"(?:(?P<top>{CELL}):\$?(?P<last>{_SHEET})\.(?P<bottom>{CELL})|(?P<cells>{CELLS}))"
)


def for_calc(formula: str) -> str:
    r"""
    >>> print(for_calc("=IF('A, b'!A1:B2<>Plan!C1,\"x, y\")"))
    =IF($'A, b'.A1:B2<>$Plan.C1;"x, y")
    """

    def respelt(found: re.Match[str]) -> str:
        return f"${found['sheet']}." if found["sheet"] else ";" if found[0] == "," else found[0]

    return _IN_EXCEL.sub(respelt, formula)


def with_excels_references(formula: str) -> str:
    """
    >>> print(with_excels_references("=STDEV.S($'A b'.$A$1:B2;One.A1:$Two.B2;1.5)"))
    =STDEV.S('A b'!$A$1:B2;'One:Two'!A1:B2;1.5)
    """

    def respelt(found: re.Match[str]) -> str:
        first, last = found["first"], found["last"]
        if not first:
            return found[0]
        if last and last != first:
            first = "'" + ":".join(name.strip("'") for name in (first, last)) + "'"
        return f"{first}!{found['cells'] or ':'.join(found.group('top', 'bottom'))}"

    return _IN_CALC.sub(respelt, formula)


def replace_outside_text(pattern: str, formula: str, by: Callable[[re.Match[str]], str]) -> str:
    """Replace each match of a pattern, in any case, except in a text or a sheet's name."""
    either = re.compile(rf"(?P<wanted>{pattern})|{TEXT}|{QUOTED_SHEET}", re.IGNORECASE)
    return either.sub(lambda found: by(found) if found["wanted"] else found[0], formula)
