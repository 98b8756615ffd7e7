"""Finding where a sheet has content, without reading the cells that are only formatted."""

from collections.abc import Callable, Iterator

from sanxl.inputs.cells.areas import Area
from sanxl.limits import MOST_CELLS, check_size

# A larger area is first split.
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
