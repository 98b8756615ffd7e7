"""What the ribbon's buttons do."""

from collections.abc import Callable, Sequence

from sanxl.addin.button_click import Session, clicked
from sanxl.addin.self_test import run_self_test
from sanxl.analysis import solving
from sanxl.analysis.comparing import compare as compare_methods
from sanxl.analysis.frontier_tracing import frontier as trace_frontier
from sanxl.errors import InputError
from sanxl.hosts.excel.cell_reading import fill, live_grids, occupied
from sanxl.hosts.excel.page_writing import write_pages
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.tables.layout import Choice
from sanxl.inputs.tables.table_records import Reading, read_project
from sanxl.model.project import Project
from sanxl.progress import Progress
from sanxl.report.comparison_sheet import comparison_page
from sanxl.report.frontier_sheet import frontier_page
from sanxl.report.page import Page
from sanxl.results.result import Result
from sanxl.workflows.check import overview_lines, overview_warnings
from sanxl.workflows.solve import output_cells, solved_pages, warning_of_skipped


def check() -> None:
    with clicked() as session:
        reading = _read(session)[1]
        project = reading.project
        warnings = [f"Warning: {warning}" for warning in overview_warnings(project)]
        session.tell(
            [" ".join(overview_lines(reading, project)), *warnings, *project.all_assumptions]
        )


def solve() -> None:
    with clicked() as session:
        _solve(session)


def compare() -> None:
    _study(lambda project, progress: comparison_page(compare_methods(project, progress=progress)))


def frontier() -> None:
    _study(lambda project, progress: frontier_page(trace_frontier(project, progress)))


def self_test() -> None:
    with clicked() as session:
        run_self_test(session, _solve)


def _study(work: Callable[[Project, Progress], Page]) -> None:
    with clicked() as session:
        reading = _read(session)[1]
        page = work(reading.project, session.progress)
        grids, _ = _read_again(session, reading)
        with session.writing():
            write_pages(session.book, [page], grids)


def _solve(session: Session) -> Result:
    reading = _read(session)[1]
    result = solving.solve(reading.project, session.progress)
    grids, reading = _read_again(session, reading)
    sheet, cells = session.book.sheets[reading.table.grid.name], output_cells(reading, result)
    skipped = occupied(sheet, list(cells))
    result = warning_of_skipped(result, skipped)
    with session.writing():
        fill(sheet, {place: cells[place] for place in cells if place not in skipped})
        write_pages(session.book, solved_pages(grids, reading, result), grids)
    return result


def _read(session: Session) -> tuple[Sequence[Grid], Reading]:
    """Of several tables, the one on the sheet that is showing is meant."""
    grids = live_grids(session.book)
    return grids, read_project(grids, Choice(preferred=session.book.sheets.active.name))


def _read_again(session: Session, before: Reading) -> tuple[Sequence[Grid], Reading]:
    """The user can go on typing while we search, and rows may have moved."""
    grids = live_grids(session.book)
    reading = read_project(grids, Choice(before.table.grid.name))
    if reading.project != before.project:
        raise InputError(
            "The project changed while sanxl worked, so nothing was written. Try again."
        )
    return grids, reading
