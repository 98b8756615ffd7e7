"""What is remembered about each open workbook: whether it has changed, and who waits for that."""

from __future__ import annotations

from typing import Any

import uno
import unohelper
from com.sun.star.sheet import ResultEvent, XVolatileResult
from com.sun.star.util import XModifyListener

_books: dict[str, Book] = {}


class LiveResult(unohelper.Base, XVolatileResult):
    """A formula's result that can tell Calc to ask again. Add-ins cannot be volatile otherwise."""

    def __init__(self, value: Any) -> None:
        self._event = ResultEvent()
        self._event.Value = uno.Any("[][]any", value) if isinstance(value, tuple) else value
        self._listeners: list[Any] = []

    def addResultListener(self, listener: Any) -> None:
        self._listeners.append(listener)
        listener.modified(self._event)

    def removeResultListener(self, listener: Any) -> None:
        self._listeners = [other for other in self._listeners if other != listener]

    def expire(self) -> None:
        for listener in self._listeners:
            listener.modified(self._event)


class Book(unohelper.Base, XModifyListener):
    def __init__(self, document: Any) -> None:
        self.waiting: list[LiveResult] = []
        self.to_put_back: Any = ()  # formulas that the worker has changed for a save
        self._document, self._key, self._changes = document, document.RuntimeUID, 0
        document.addModifyListener(self)

    @classmethod
    def of(cls, document: Any) -> Book:
        if document.RuntimeUID not in _books:
            _books[document.RuntimeUID] = cls(document)
        return _books[document.RuntimeUID]

    @property
    def revision(self) -> str:
        """Empty if we cannot tell: a read-only workbook reports no changes."""
        return "" if self._document.isReadonly() else f"{self._key}/{self._changes}"

    def modified(self, _event: Any = None) -> None:
        self._changes += 1
        waiting, self.waiting = self.waiting, []
        for result in waiting:
            result.expire()

    def disposing(self, _event: Any) -> None:
        _books.pop(self._key, None)


def objects_for(document: Any) -> dict[Any, Any]:
    """What the worker's steps start from."""
    return {
        "services": uno.getComponentContext().ServiceManager,
        "book": document,
        "watched": Book.of,
    }
