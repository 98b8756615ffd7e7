"""Few and large ranges to read and write, since each call to the program is slow."""

from collections.abc import Callable, Collection, Iterator

from sanxl.errors import Place
from sanxl.inputs.cells.areas import Area, runs_of
from sanxl.limits import MOST_CELLS, check_size

# A larger area is first split, to leave out the parts that are only formatted.
MOST_CELLS_AT_ONCE = 100_000


def areas_with_content(sheet: str, used: Area, is_empty: Callable[[Area], bool]) -> list[Area]:
    """Rectangles that hold all the content that is in `used`."""

    def split(area: Area) -> Iterator[Area]:
        if area.size and area.size <= MOST_CELLS_AT_ONCE:
            yield area
        elif area.size and not is_empty(area):
            for half in area.halves():
                if not is_empty(half):
                    yield from split(half)

    areas, size = [], 0
    for area in split(used):
        areas.append(area)
        size += area.size
        check_size(f"The sheet {sheet}", size, MOST_CELLS, "or more cells in use")
    return areas


def column_runs(places: Collection[Place]) -> Iterator[tuple[str, Area]]:
    """The cells as unbroken pieces of columns, each with its sheet."""
    for name, column in sorted({(place.sheet, place.column) for place in places}):
        for rows in runs_of(p.row for p in places if (p.sheet, p.column) == (name, column)):
            yield name, Area(rows[0], column, rows[-1], column)
