"""Which sheet each page goes to, so that a user's own sheet is never replaced."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain, count

from sanxl.inputs.cells.grid import Grid


def sheet_names(
    pages: Iterable[str], grids: Sequence[Grid], taken: Collection[str]
) -> dict[str, str]:
    """A sheet name for each page name. `taken` names every sheet, chart sheets included."""
    ours = own_sheets(grids)
    folded = {name.casefold() for name in taken}

    def first_free(page: str) -> str:
        names = chain([page, f"{page} (sanxl)"], (f"{page} (sanxl {n})" for n in count(2)))
        return next(name for name in names if name.casefold() not in folded)

    return {page: ours.get(page) or first_free(page) for page in pages}


def own_sheets(grids: Sequence[Grid]) -> dict[str, str]:
    """The sheet of each page from earlier runs. One that was renamed or copied is the user's."""
    return {
        grid.name.partition(" (sanxl")[0]: grid.name
        for grid in grids
        if grid.stamp and grid.stamp.result_sheet == grid.name
    }
