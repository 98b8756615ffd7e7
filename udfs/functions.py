"""The worksheet functions as xlwings calls them. Functions.bas has a wrapper for each.

A wrapper passes its arguments as plain values, then `origins`: a line with the calling workbook's
name, and one for each of the two ranges, as "row,column,sheet".
"""

from collections.abc import Callable, Sequence
from typing import Any

import xlwings as xw

from sanxl.errors import InputError
from sanxl.hosts.excel.cell_reading import as_values, live_grids
from sanxl.hosts.excel.native_calls import indents_in
from sanxl.inputs.cells.grid import Cells
from sanxl.workflows.formulas.san_functions import FUNCTIONS

# The wrapper turns this into a real error value.
REFUSED = "#VALUE!"

Rows = list[list[Any]] | None


def worksheet_function(function: Callable[..., Any]) -> Callable[..., Any]:
    function.__annotations__ = {}  # xlwings would take each for the name of a converter
    for name in function.__code__.co_varnames[: function.__code__.co_argcount - 1]:
        # Without these a single row loses a dimension, and an error cell arrives as a blank.
        function = xw.arg(name, ndim=2, err_to_str=True)(function)
    decorated: Callable[..., Any] = xw.func(function)
    return decorated


@worksheet_function
def sancost(activities: Rows, parameters: Rows, allocation: Rows, part: Rows, origins: str) -> Any:
    return _call("SANCOST", origins, activities, parameters, allocation, part)


@worksheet_function
def sansolve(activities: Rows, parameters: Rows, method: Rows, origins: str) -> Any:
    return _call("SANSOLVE", origins, activities, parameters, method)


@worksheet_function
def sanfinish(
    activities: Rows, parameters: Rows, allocation: Rows, percentile: Rows, origins: str
) -> Any:
    return _call("SANFINISH", origins, activities, parameters, allocation, percentile)


@worksheet_function
def sanontime(activities: Rows, parameters: Rows, allocation: Rows, origins: str) -> Any:
    return _call("SANONTIME", origins, activities, parameters, allocation)


@worksheet_function
def sancriticality(activities: Rows, parameters: Rows, allocation: Rows, origins: str) -> Any:
    return _call("SANCRITICALITY", origins, activities, parameters, allocation)


@worksheet_function
def sancheck(activities: Rows, parameters: Rows, allocation: Rows, origins: str) -> Any:
    return _call("SANCHECK", origins, activities, parameters, allocation)


def _call(name: str, origins: str, *arguments: Rows) -> Any:
    book, *places = origins.split("\n")
    places += [""] * (len(arguments) - len(places))

    def caller() -> Any:
        return xw.Book.caller().app.books[book]

    cells = [_cells(rows, place, caller) for rows, place in zip(arguments, places, strict=True)]
    try:
        result = FUNCTIONS[name](lambda: live_grids(caller()), *cells)
    except InputError:
        return REFUSED
    return [[value] for value in result] if isinstance(result, list) else result


def _cells(rows: Rows, place: str, caller: Callable[[], Any]) -> Cells | None:
    if rows is None or not place:
        return Cells(as_values(rows)) if rows else None
    top, left, sheet = place.split(",", 2)

    def indents(column: int, numbers: Sequence[int]) -> list[int]:
        if sheet not in [each.name for each in caller().sheets]:  # the range is in another workbook
            return [0] * len(numbers)
        return indents_in(caller().sheets[sheet], column, numbers)

    return Cells(as_values(rows), sheet, int(top), int(left), indents)
