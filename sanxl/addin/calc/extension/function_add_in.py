"""The SAN functions, as a Calc add-in."""

from __future__ import annotations

import struct
from typing import Any

import uno
import unohelper
from com.sun.star.lang import Locale, XServiceName
from com.sun.star.sheet import LocalizedName, XAddIn, XCompatibilityNames

from sanxl.addin.calc.extension.channel import EndedError
from sanxl.addin.calc.extension.messages import show_later
from sanxl.addin.calc.extension.open_books import Book, LiveResult, objects_for
from sanxl.addin.calc.extension.worker_link import WORKER, StartError, settings

_SETTINGS = settings()
_HELP = _SETTINGS["functions"]
_XFunctions: Any = uno.getClass(_SETTINGS["interface"])
_ENGLISH = Locale("en", "US", "")
# Calc keeps an error as a NaN that carries the error's number.
_REFUSED, _NOT_AVAILABLE = (
    struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | number))[0] for number in (519, 32767)
)


class Functions(unohelper.Base, _XFunctions, XAddIn, XServiceName, XCompatibilityNames):
    def __init__(self, _context: Any) -> None:
        self._locale = _ENGLISH

    def __getattr__(self, name: str) -> Any:
        if name not in _HELP:
            raise AttributeError(name)
        return lambda document, *arguments: _call(name, document, arguments)

    def getServiceName(self) -> str:
        return str(_SETTINGS["service"])

    def setLocale(self, locale: Any) -> None:
        self._locale = locale

    def getLocale(self) -> Any:
        return self._locale

    def getProgrammaticFuntionName(self, name: str) -> str:  # spelt so in LibreOffice
        return name

    def getDisplayFunctionName(self, name: str) -> str:
        return name

    def getCompatibilityNames(self, name: str) -> Any:
        return (LocalizedName(_ENGLISH, name),)

    def getFunctionDescription(self, name: str) -> str:
        return str(_HELP[name]["summary"])

    # Argument 0 is the calling workbook, which Calc passes unseen.
    def getDisplayArgumentName(self, name: str, number: int) -> str:
        return str(_HELP[name]["arguments"][number - 1][0])

    def getArgumentDescription(self, name: str, number: int) -> str:
        return str(_HELP[name]["arguments"][number - 1][1])

    def getProgrammaticCategoryName(self, _name: str) -> str:
        return "Add-In"

    def getDisplayCategoryName(self, _name: str) -> str:
        return "Add-In"


def _call(name: str, document: Any, arguments: tuple[Any, ...]) -> Any:
    request = {"function": name, "arguments": [_packed(argument) for argument in arguments]}
    had_failed = WORKER.failure
    try:
        answer = WORKER.ask_or_retry(request, objects_for(document))
    except (StartError, EndedError) as error:
        reason = str(error) or "sanxl's Python ended too early. Run sanxl doctor in a terminal."
        if WORKER.failure and not had_failed:
            show_later(reason)
        answer = {"failure": reason, "is_volatile": True}
    if "failure" in answer:
        value = answer["failure"] if name == "SANCHECK" else _NOT_AVAILABLE
    else:
        value = _REFUSED if answer["value"] is None else answer["value"]
    if isinstance(value, list):
        value = tuple((item,) for item in value)
    elif not answer["is_volatile"]:
        return value
    result = LiveResult(value)  # which is also the only way to give an array its type
    if document and answer["is_volatile"]:
        Book.of(document).waiting.append(result)
    return result


def _packed(argument: Any) -> Any:
    """A range's height, and its rows without the blank ones at the end."""
    if not isinstance(argument, tuple):
        return argument
    blank, end = ("",) * len(argument[0]), len(argument)
    while end > 1 and argument[end - 1] == blank:
        end -= 1
    return {"height": len(argument), "rows": argument[:end]}
