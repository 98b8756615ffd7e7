"""LibreOffice's objects, as seen from the worker.

Using one only notes a step. The steps go over together when a value is fetched, and the extension
carries them all out, even if this process dies meanwhile.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from sanxl.inputs.cells.areas import Area

# Calc measures in hundredths of a millimetre.
PER_POINT, PER_PIXEL = 2540 / 72, 2540 / 96
_CORNERS = ("StartRow", "StartColumn", "EndRow", "EndColumn")

Exchange = Callable[[dict[str, Any]], dict[str, Any]]


class CalcError(Exception):
    """Calc refused a step. Those after it were not taken."""


class Office:
    def __init__(self, exchange: Exchange) -> None:
        self._exchange, self._numbers = exchange, count()
        self._steps: list[list[Any]] = []
        self.book = self.named("book")

    def revision(self) -> str:
        """It changes with every edit of `book`, and is empty if the extension cannot tell."""
        return str(self.fetch(self.named("watched")(self.book).revision))

    def named(self, name: str) -> Any:
        return _Remote(self, name)

    def service(self, name: str) -> Any:
        return self.named("services").createInstance(f"com.sun.star.{name}")

    def fetch(self, wanted: Any = None) -> Any:
        """Take the steps so far, and give `wanted` with a value for each remote thing in it."""
        message = {"steps": self._steps, "wanted": _plain(wanted)}
        self._steps = []
        answer = self._exchange(message)
        if "error" in answer:
            raise CalcError(answer["error"])
        return answer["values"]

    def members(self, collection: Any) -> list[Any]:
        return [collection.getByIndex(n) for n in range(self.fetch(collection.Count))]

    @contextmanager
    def all_or_none(self) -> Iterator[None]:
        """Take the steps that are noted inside, unless noting them fails."""
        self.fetch()
        try:
            yield
        except BaseException:
            self._steps = []
            raise
        self.fetch()

    def step(self, kind: str, *operands: Any) -> Any:
        self._steps.append([number := next(self._numbers), kind, *_plain(operands)])
        return _Remote(self, number)


class _Remote:
    _office: Office
    _key: int | str

    def __init__(self, office: Office, key: int | str) -> None:
        vars(self).update(_office=office, _key=key)

    def __getattr__(self, name: str) -> Any:
        return self._office.step("get", self, name)

    def __setattr__(self, name: str, value: Any) -> None:
        self._office.step("set", self, name, value)

    def __getitem__(self, key: int | str) -> Any:
        return self._office.step("item", self, key)

    def __call__(self, *arguments: Any) -> Any:
        return self._office.step("call", self, *arguments)

    def __bool__(self) -> bool:
        raise TypeError("Fetch the value first.")

    __iter__ = None


def _plain(value: Any) -> Any:
    if isinstance(value, _Remote):
        return {"object": value._key}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def struct(name: str, /, **fields: Any) -> dict[str, Any]:
    return {"struct": f"com.sun.star.{name}", "fields": {k: _plain(v) for k, v in fields.items()}}


def enum(name: str, value: str) -> dict[str, Any]:
    return {"enum": [f"com.sun.star.{name}", value]}


def assign(target: Any, **properties: Any) -> None:
    for name, value in properties.items():
        setattr(target, name, value)


def colour(code: str) -> int:
    return int(code.removeprefix("#"), 16)


def cells_of(sheet: Any, area: Area) -> Any:
    return sheet.getCellRangeByPosition(
        area.left - 1, area.top - 1, area.right - 1, area.bottom - 1
    )


def cell_of(sheet: Any, row: int, column: int) -> Any:
    return sheet.getCellByPosition(column - 1, row - 1)


def area_of(address: dict[str, int]) -> Area:
    return Area(*(address[key] + 1 for key in _CORNERS))


def address_of(sheet_index: Any, area: Area) -> dict[str, Any]:
    corners = {key: line - 1 for key, line in zip(_CORNERS, area, strict=True)}
    return struct("table.CellRangeAddress", Sheet=sheet_index, **corners)


def path_of(url: str) -> Path:
    return Path(url2pathname(urlsplit(url).path))
