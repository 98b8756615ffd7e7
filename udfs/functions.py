"""The worksheet functions as xlwings calls them. Functions.bas has a wrapper for each."""

from collections.abc import Callable, Sequence
from typing import Any

import xlwings as xw

from sanxl.addin.shared_read import sheets_of
from sanxl.errors import InputError
from sanxl.hosts.excel.cell_reading import CellReader
from sanxl.hosts.excel.live_look import LiveLook
from sanxl.hosts.excel.native_calls import from_com
from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.grid import ERROR_CODES, Cells, Unreadable
from sanxl.inputs.cells.look import Look, StoredLook
from sanxl.workflows.formulas.san_functions import FUNCTIONS

# The wrapper turns this into a real error value.
REFUSED = "#VALUE!"

Rows = list[list[Any]] | None


def worksheet_function(function: Callable[..., Any]) -> Callable[..., Any]:
    function.__annotations__ = {}  # xlwings would take each for the name of a converter
    for name in function.__code__.co_varnames[: function.__code__.co_argcount]:
        if name not in ("name", "origins"):
            # Without these a single row loses a dimension, and an error cell arrives as a blank.
            function = xw.arg(name, ndim=2, err_to_str=True)(function)
    decorated: Callable[..., Any] = xw.func(function)
    return decorated


@worksheet_function
def call(
    name: str,
    origins: str,
    a: Rows,
    b: Rows,
    c: Rows,
    d: Rows,
    e: Rows,
    f: Rows = None,
    g: Rows = None,
    h: Rows = None,
) -> Any:
    """`origins` has a line each for the calling workbook, its revision and every argument.

    That is "omitted", or a range's "row,column,height,width", sheet and workbook, with tabs
    between. It is empty where the argument's value is passed.
    """
    book, revision, *places = origins.split("\n")
    readers: dict[str, CellReader] = {}

    def cells(place: str, rows: Rows) -> Cells | None:
        if place == "several":
            raise InputError("An argument is several ranges. Give one rectangle.")
        if "\t" not in place:
            return None if place else _given(rows or [[None]])
        numbers, sheet, owner = place.split("\t", 2)
        top, left, height, width = map(int, numbers.split(","))
        if owner not in readers:
            readers[owner] = CellReader(_workbook(owner))
        area = Area(top, left, top + height - 1, left + width - 1)
        return readers[owner].cells(readers[owner].book.sheets[sheet], area)

    try:
        arguments = list(map(cells, places, (a, b, c, d, e, f, g, h)))
    except InputError as error:
        return str(error) if name == "SANCHECK" else REFUSED
    return _compute(name, book, revision, arguments)


def _compute(name: str, book: str, revision: str, arguments: Sequence[Cells | None]) -> Any:
    named = {cells.sheet for cells in arguments[:2] if cells and cells.sheet}
    try:
        result = FUNCTIONS[name](lambda: sheets_of(_workbook(book), revision, named), *arguments)
    except InputError:
        return REFUSED
    return [[value] for value in result] if isinstance(result, list) else result


def _workbook(name: str) -> Any:
    return xw.Book.caller().app.books[name]


def _given(rows: list[list[Any]], *origin: Any) -> Cells:
    values = [
        [Unreadable.error(v) if v in ERROR_CODES else from_com(v) for v in row] for row in rows
    ]
    return Cells(values, *origin)


# An add-in from release 0.1 calls each function by its own name. It passes values, and then
# `origins`: the workbook's name, and "row,column,sheet" for each of the first two arguments.
def _as_in_release_0_1(name: str, origins: str, *arguments: Rows) -> Any:
    book, *places = origins.split("\n")
    cells = [_given(rows) if rows else None for rows in arguments]
    for number, (place, rows) in enumerate(zip(places, arguments, strict=False)):
        if place and rows:
            top, left, sheet = place.split(",", 2)
            cells[number] = _given(rows, sheet, int(top), int(left), _look(book, sheet))
    return _compute(name, book, "", cells)


def _look(book: str, name: str) -> Look:
    sheets = {sheet.name: sheet for sheet in _workbook(book).sheets}
    return LiveLook(sheets[name], {}) if name in sheets else StoredLook()


@worksheet_function
def sancost(activities: Rows, parameters: Rows, allocation: Rows, part: Rows, origins: str) -> Any:
    return _as_in_release_0_1("SANCOST", origins, activities, parameters, allocation, part)


@worksheet_function
def sansolve(activities: Rows, parameters: Rows, method: Rows, origins: str) -> Any:
    return _as_in_release_0_1("SANSOLVE", origins, activities, parameters, method)


@worksheet_function
def sanfinish(
    activities: Rows, parameters: Rows, allocation: Rows, percentile: Rows, origins: str
) -> Any:
    return _as_in_release_0_1("SANFINISH", origins, activities, parameters, allocation, percentile)


@worksheet_function
def sanontime(activities: Rows, parameters: Rows, allocation: Rows, origins: str) -> Any:
    return _as_in_release_0_1("SANONTIME", origins, activities, parameters, allocation)


@worksheet_function
def sancriticality(activities: Rows, parameters: Rows, allocation: Rows, origins: str) -> Any:
    return _as_in_release_0_1("SANCRITICALITY", origins, activities, parameters, allocation)


@worksheet_function
def sancheck(activities: Rows, parameters: Rows, allocation: Rows, origins: str) -> Any:
    return _as_in_release_0_1("SANCHECK", origins, activities, parameters, allocation)
