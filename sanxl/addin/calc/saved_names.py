"""Keeping the functions' plain names in files, so that one workbook serves Excel and Calc.

LibreOffice 7 does not know an add-in's plain name when it opens a file, and saves a long one.
"""

import io
import os
import re
import sys
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from sanxl.errors import InputError, Place, SaveError
from sanxl.hosts.calc.calc_formulas import SERVICE, formula_texts, named_formulas, named_tables
from sanxl.hosts.calc.formula_spelling import replace_outside_text
from sanxl.hosts.calc.remote import CalcError, Office, cell_of, path_of
from sanxl.hosts.live.formula_text import BRACKETS, Cell, NamedTable
from sanxl.hosts.xlsx.ooxml.added_functions import ADD_IN_PREFIX
from sanxl.hosts.xlsx.saving import replace_file
from sanxl.workflows.formulas.san_functions import FUNCTIONS

OPENED = ("OnLoadFinished", "OnLoad", "OnNew")
SAVES = ("OnSave", "OnSaveAs", "OnCopyTo")
EVENTS = (*OPENED, *(f"{save}{end}" for save in SAVES for end in ("", "Done", "Failed")))

_NAMES = "|".join(FUNCTIONS)
_CALL = rf"(?<![\w.]){ADD_IN_PREFIX}(?P<function>{_NAMES})(?=\s*\()"
_LONG = f"{SERVICE.upper()}."
_IN_FILE = re.compile(rf"{re.escape(_LONG)}(?={_NAMES})".encode())
_FORMULA_IN_FILE = re.compile(rb"<(f|definedName|formula\d?)\b[^>]*>[^<]+")


def answer(office: Office, request: dict[str, Any]) -> None:
    event, state = request["event"], office.named("watched")(office.book)
    if event in OPENED:
        _recognise(office)
    elif event in SAVES:
        # We are not told where a copy goes, and on Windows Calc keeps its file locked.
        if event == "OnCopyTo" or sys.platform == "win32":
            texts = formula_texts(office, office.fetch(office.book.Sheets.ElementNames))
            ours = {cell: text for cell, text in texts.items() if _LONG in text}
            if not office.fetch(state.to_put_back):  # the extension outlives this process
                state.to_put_back = list(ours.items())
            _name_plainly(office, ours)
    elif earlier := office.fetch(state.to_put_back):
        _enter(office, {(sheet, row, column): text for (sheet, row, column), text in earlier})
        state.to_put_back = []
        office.fetch()
    elif event in ("OnSaveDone", "OnSaveAsDone"):
        url = office.fetch(office.book.URL)
        if url.startswith("file:"):
            _shorten_in_file(path_of(url))


def _recognise(office: Office) -> None:
    """Enter again each formula that Calc did not understand."""
    sheets = office.fetch(office.book.Sheets.ElementNames)
    texts = formula_texts(office, sheets)
    names = [(name, _understood(text), text) for _, text, name in named_formulas(office, sheets)]
    with _unseen(office):
        for name, understood, text in names:
            if understood != text:
                name.Content = understood
    _enter(office, {c: new for c, text in texts.items() if (new := _understood(text)) != text})


def _understood(formula: str) -> str:
    """
    >>> print(_understood('=[1]!sancost(T[#all])&"sancost("'))
    =ORG.SANXL.FUNCTIONS.SANCOST(T[[#Headers];[#Data]])&"sancost("
    """
    named = replace_outside_text(_CALL, formula, lambda found: _LONG + found["function"].upper())
    if _LONG not in named:
        return formula
    # Calc cannot read #All. It would add only the totals, which are no input.
    rows = "[#Headers];[#Data]"
    alone = replace_outside_text(r"(?<=\w)\[#all]", named, lambda _: f"[{rows}]")
    return replace_outside_text(r"\[#all]", alone, lambda _: rows)


def _name_plainly(office: Office, formulas: Mapping[Cell, str]) -> None:
    """A token may hold the plain name: Calc still computes it, and saves it as it is."""
    tables = named_tables(office)  # Calc cannot take back the tokens of a reference to one
    _enter(office, {cell: _without_tables(text, cell, tables) for cell, text in formulas.items()})
    targets = [
        (cells, "ArrayTokens" if text.startswith("{") else "Tokens")
        for cells, text in _targets(office, formulas)
    ]
    all_tokens = [getattr(cells, kind) for cells, kind in targets]
    seen = office.fetch(all_tokens)
    with _unseen(office):
        for (cells, kind), tokens, values in zip(targets, all_tokens, seen, strict=True):
            for number, token in enumerate(values):
                if str(token["Data"]).startswith(f"{SERVICE}."):
                    tokens[number].Data = token["Data"].removeprefix(f"{SERVICE}.")
            setattr(cells, kind, tokens)


def _without_tables(formula: str, cell: Cell, tables: Mapping[str, NamedTable]) -> str:
    def as_range(found: re.Match[str]) -> str:
        if not (table := tables.get(found["table"].upper())):
            return found[0]
        area = table.cells_in(found["brackets"], cell[1])
        corners = (Place("", *area[:2]).cell, Place("", *area[2:]).cell)
        address = ":".join(re.sub(r"(\D+)", r"$\1$", corner) for corner in corners)
        return "$'{}'.{}".format(table.sheet.replace("'", "''"), address)

    return replace_outside_text(rf"(?P<table>[\w.\\]+)(?P<brackets>{BRACKETS})", formula, as_range)


def _enter(office: Office, texts: Mapping[Cell, str]) -> None:
    targets = _targets(office, texts)
    with _unseen(office):
        for cells, text in targets:
            if text.startswith("{"):
                cells.ArrayFormula = text[1:-1]
            else:
                cells.Formula = text


def _targets(office: Office, texts: Mapping[Cell, str]) -> list[tuple[Any, str]]:
    """Each formula's cell, or an array formula's range."""
    targets, arrays = [], []
    for (name, row, column), text in texts.items():
        sheet = office.book.Sheets.getByName(name)
        cell = cell_of(sheet, row, column)
        if text.startswith("{"):
            cursor = sheet.createCursorByRange(cell)
            cursor.collapseToCurrentArray()
            arrays.append((cursor, text))
        else:
            targets.append((cell, text))
    names = office.fetch([cursor.AbsoluteName for cursor, _ in arrays])
    return [*targets, *dict(zip(names, arrays, strict=True)).values()]


@contextmanager
def _unseen(office: Office) -> Iterator[None]:
    """These are not the user's edits: they are not to be undone, and need no saving."""
    book = office.book
    was_modified = office.fetch(book.isModified())

    def unlock() -> None:
        book.IsChangeReadOnlyEnabled = False
        book.removeActionLock()
        book.UndoManager.unlock()

    try:
        with office.all_or_none():
            book.UndoManager.lock()
            book.addActionLock()
            book.IsChangeReadOnlyEnabled = True
            yield
            unlock()
    except CalcError:
        unlock()
        raise
    finally:
        if office.fetch(book.isModified()) and not was_modified:
            office.fetch(book.setModified(False))


def _shorten_in_file(path: Path) -> None:
    """If this fails, the file stays as Calc saved it, which Calc and `recalc` can read."""
    with suppress(OSError, zipfile.BadZipFile, InputError, SaveError):
        before, content = path.stat(), io.BytesIO()
        with zipfile.ZipFile(path) as saved, zipfile.ZipFile(content, "w") as archive:
            if "xl/workbook.xml" not in saved.namelist():
                return
            for entry in saved.infolist():
                part = saved.read(entry)
                if re.fullmatch(r"xl/(workbook|worksheets/[^/]+)\.xml", entry.filename):
                    part = _FORMULA_IN_FILE.sub(lambda found: _IN_FILE.sub(b"", found[0]), part)
                archive.writestr(entry, part)
        replace_file(path, content.getvalue())
        # Or Calc would warn, at the next save, that someone else has changed the file.
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
