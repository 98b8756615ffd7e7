"""Showing a message to the user."""

from __future__ import annotations

import sys
from typing import Any

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.awt.MessageBoxButtons import BUTTONS_OK
from com.sun.star.awt.MessageBoxType import ERRORBOX, INFOBOX


def service(name: str) -> Any:
    return uno.getComponentContext().ServiceManager.createInstance(f"com.sun.star.{name}")


def show(text: str, trouble: bool) -> None:
    frame = service("frame.Desktop").CurrentFrame  # after an import, that is the new workbook's
    if not frame or not frame.ContainerWindow.isVisible():
        return
    kind, toolkit = ERRORBOX if trouble else INFOBOX, service("awt.Toolkit")
    toolkit.createMessageBox(frame.ContainerWindow, kind, BUTTONS_OK, "sanxl", text).execute()


class _Later(unohelper.Base, XCallback):
    def notify(self, text: str) -> None:
        show(text, trouble=True)


def show_later(text: str) -> None:
    """No dialog may open while Calc calculates or loads. A conversion has only the terminal."""
    if sys.stderr:
        print(text, file=sys.stderr, flush=True)
    service("awt.AsyncCallback").addCallback(_Later(), text)
