"""The little of a workbook's styles that changes what a cell means.

openpyxl reads them all, and so refuses a workbook for a fault in a fill or a font.
"""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.xml.functions import fromstring

# Excel's built-in date formats for Chinese, Japanese and Korean.
_ASIAN_DATES = dict.fromkeys([*range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd")


@dataclass(frozen=True)
class CellStyle:
    code: str = "General"
    indent: int = 0
    is_struck: bool = False


def read_styles(xml: bytes) -> dict[int, CellStyle]:
    """By the number that cells refer to them by."""
    if not xml:
        return {}
    root = fromstring(xml)
    codes = {**_ASIAN_DATES, **BUILTIN_FORMATS} | {
        _number(entry, "numFmtId"): entry.get("formatCode", "General")
        for entry in root.iterfind("{*}numFmts/{*}numFmt")
    }
    struck = {n for n, font in enumerate(root.iterfind("{*}fonts//{*}font")) if _is_struck(font)}
    return {
        number: CellStyle(
            codes.get(_number(style, "numFmtId"), "General"),
            _number(style.find("{*}alignment"), "indent"),
            _number(style, "fontId") in struck,
        )
        for number, style in enumerate(root.iterfind("{*}cellXfs//{*}xf"))
    }


def left_unstruck(text: Element | None, style: CellStyle) -> str | None:
    """What remains of a cell's text, or None if none is struck. A run may have its own font."""
    runs = [
        (
            run.findtext("{*}t", ""),
            style.is_struck if (font := run.find("{*}rPr")) is None else _is_struck(font),
        )
        for run in ([] if text is None else text.iterfind("{*}r"))
    ]
    if not runs:
        return "" if style.is_struck else None
    if not any(is_struck and piece.strip() for piece, is_struck in runs):
        return None
    return "".join(piece for piece, is_struck in runs if not is_struck)


def _is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val", "1") not in ("0", "false")


def _number(element: Element | None, name: str) -> int:
    return 0 if element is None else int(float(element.get(name) or 0))
