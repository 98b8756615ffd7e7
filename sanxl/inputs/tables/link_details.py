"""A row's links, with what its Link type and Lag columns add to those that have none."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from sanxl.errors import InputError, Place, Problem
from sanxl.inputs.cells.durations import clock_hours
from sanxl.inputs.cells.grid import Measured
from sanxl.inputs.cells.link_text import LinkReader, Reference, kind_named
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.records import Findings
from sanxl.inputs.synonyms import means_nothing
from sanxl.inputs.tables.header_words import unit_in
from sanxl.inputs.tables.rows import LinkCell, Row
from sanxl.inputs.tables.table import Table
from sanxl.model.activity import about
from sanxl.wording import counted


def links_of(
    row: Row, key: str, reader: LinkReader, findings: Findings, expected: Collection[str] = ()
) -> list[Reference]:
    links: list[Reference] = []
    for cell in (cell for cell in row.link_cells if cell.key == key):
        try:
            links += _completed(row.table, cell, reader.read(cell.text, expected, row.id), reader)
        except InputError as error:
            findings.problems += [
                replace(about(row.id, problem), place=problem.place or cell.place)
                for problem in error.problems
            ]
    return list(dict.fromkeys(links))


def _completed(
    table: Table, cell: LinkCell, links: list[Reference], reader: LinkReader
) -> Iterator[Reference]:
    kinds = _entries(table, cell.place.row, cell.kind_column, len(links))
    lags = _entries(table, cell.place.row, cell.lag_column, len(links))
    for link, (kind_text, kind_place), (lag_text, lag_place) in zip(
        links, kinds, lags, strict=True
    ):
        kind, lag = link.kind, (link.lag, link.share, link.is_elapsed)
        if kind_text and "kind" not in link.stated:
            kind = kind_named(kind_text) or ""
            if not kind:
                message = f'Link type is "{kind_text}". Enter FS, SS, FF or SF.'
                raise InputError(Problem(message, place=kind_place))
        if lag_text and "lag" not in link.stated:
            if (found := reader.lag(lag_text)) is None:
                message = f'Lag is "{lag_text}", which is not a time. Write it like 2, -1d or 25%.'
                raise InputError(Problem(message, place=lag_place))
            lag = found
        yield Reference(link.other, kind, *lag)


def _entries(
    table: Table, row: int, column: int | None, count: int
) -> list[tuple[str, Place | None]]:
    """One for each link. A cell may hold a list as long as that of the links."""
    if not column or not count or (value := table.cells(row).get(column)) is None:
        return [("", None)] * count
    place, text = table.grid.place(row, column), as_text(value)
    unit = value.unit if isinstance(value, Measured) else unit_in(table.headers.get(column, ""))
    if (hours := clock_hours(value)) is not None:
        text, unit = f"{hours:.15g}", "hours"
    elif isinstance(value, float) and "%" in table.grid.look.formats(column, [row])[0]:
        text = f"{100 * value:.15g}%"
    parts = [part.strip() for part in text.split(";" if ";" in text else ",")]
    is_decimal = bool(re.fullmatch(r"[-+]?[0-9]+,[0-9]+", text))
    if is_decimal and count == 2:
        message = (
            f'"{text}" could be one lag or two. Write "{".".join(parts)}" or "{"; ".join(parts)}".'
        )
        raise InputError(Problem(message, place=place))
    if len(parts) == 1 or is_decimal:
        parts = [text] * count
    elif len(parts) != count:
        message = (
            f"This lists {len(parts)} for {counted(count, 'link')}. Give one, or one for each."
        )
        raise InputError(Problem(message, place=place))
    parts = ["" if means_nothing(part) else part for part in parts]
    return [(f"{p} {unit}" if unit and p[-1:].isdigit() else p, place) for p in parts]
