"""The sanxl menu's commands. A macro that dispatches one gets its messages as the result."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import unohelper
from com.sun.star.frame import (
    DispatchResultEvent,
    FeatureStateEvent,
    XDispatchProvider,
    XNotifyingDispatch,
)
from com.sun.star.frame.DispatchResultState import FAILURE, SUCCESS
from com.sun.star.lang import XInitialization
from com.sun.star.util import CloseVetoException, XCloseListener

from sanxl.addin.calc.extension.channel import EndedError
from sanxl.addin.calc.extension.messages import service, show
from sanxl.addin.calc.extension.open_books import objects_for
from sanxl.addin.calc.extension.worker_link import WORKER, StartError, settings

_BUSY = "sanxl is still working. Wait until it has finished, or stop it first."
_ENDED = (
    "sanxl's Python ended before it had finished. Your workbook is whole. Try again, and if this "
    "keeps happening, run sanxl doctor in a terminal."
)


class Run(unohelper.Base, XCloseListener):
    """One command. Calc goes on taking clicks and keys while it waits for the worker."""

    current: Run | None = None

    def __init__(self, frame: Any) -> None:
        self.is_stopping = self._must_close = False
        self._frame, self._document = frame, frame.Controller.Model

    def finish(self, command: str) -> tuple[str, bool]:
        """The message, and whether it is of trouble."""
        bar = self._frame.createStatusIndicator()
        objects = {**objects_for(self._document), "frame": self._frame, "bar": bar, "run": self}
        Run.current, WORKER.failure = self, None  # the user may have fixed it since
        self._document.addCloseListener(self)
        bar.start("sanxl: Starting.", 100)
        try:
            text, trouble = WORKER.ask(
                {"click": command}, objects, service("awt.Toolkit").reschedule
            )
            return text, trouble
        except (StartError, EndedError) as error:
            return str(error) or _ENDED, True
        finally:
            Run.current = None
            with suppress(Exception):  # the window may have been closed
                self._document.removeCloseListener(self)
                if self._must_close:
                    self._document.close(True)
                bar.end()

    def queryClosing(self, _event: Any, gets_ownership: bool) -> None:
        self.is_stopping, self._must_close = True, gets_ownership
        raise CloseVetoException("sanxl is still working.", self)

    def notifyClosing(self, _event: Any) -> None:
        pass

    def disposing(self, _event: Any) -> None:
        self.is_stopping = True


class Menu(unohelper.Base, XInitialization, XDispatchProvider, XNotifyingDispatch):
    def __init__(self, _context: Any, *_arguments: Any) -> None:
        self._frame: Any = None

    def initialize(self, arguments: tuple[Any, ...]) -> None:
        self._frame = arguments[0] if arguments else None

    def queryDispatch(self, url: Any, _target: str, _flags: int) -> Any:
        return self if self._frame and url.Path in settings()["commands"] else None

    def queryDispatches(self, requests: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(self.queryDispatch(request.FeatureURL, "", 0) for request in requests)

    def addStatusListener(self, listener: Any, url: Any) -> None:
        listener.statusChanged(FeatureStateEvent(Source=self, FeatureURL=url, IsEnabled=True))

    def removeStatusListener(self, _listener: Any, _url: Any) -> None:
        pass

    def dispatch(self, url: Any, arguments: Any) -> None:
        self.dispatchWithNotification(url, arguments, None)

    def dispatchWithNotification(self, url: Any, _arguments: Any, listener: Any) -> None:
        text, trouble = "", False
        try:
            if url.Path == "stop":
                if Run.current:
                    Run.current.is_stopping = True
            elif Run.current:
                text = _BUSY
            else:
                text, trouble = Run(self._frame).finish(url.Path)
            if text:
                show(text, trouble)
        finally:
            if listener:
                state = FAILURE if trouble else SUCCESS
                listener.dispatchFinished(DispatchResultEvent(self, state, text))
