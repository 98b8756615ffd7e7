"""What a solve writes, whether to a file or to the open workbook."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from sanxl.errors import Place
from sanxl.hosts.sheet_names import own_sheets
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.tables.table_records import Reading
from sanxl.report.page import Page
from sanxl.report.result_sheets import result_pages
from sanxl.results.result import EVALUATE, Result
from sanxl.wording import listed
from sanxl.workflows.changed_inputs import watch_inputs


def solved_pages(grids: Sequence[Grid], reading: Reading, result: Result) -> list[Page]:
    pages = result_pages(result, own_sheets(grids))
    return [*pages, watch_inputs(grids, reading, pages[0])]


def output_cells(reading: Reading, result: Result) -> dict[Place, float]:
    if result.method == EVALUATE:  # these columns describe the optimum
        return {}
    cells = {}
    for row in reading.rows:
        score = result.plan.activities[row.id]
        for key, value in (("optimal_allocation", score.allocation), ("expected_cost", score.cost)):
            if key in reading.table.columns:
                cells[reading.table.place(row.number, key)] = value
    return cells


def warning_of_skipped(result: Result, skipped: Collection[Place]) -> Result:
    if not skipped:
        return result
    cells = listed([str(place) for place in sorted(skipped, key=lambda p: (p.row, p.column))])
    warning = (
        f"Solve did not fill {cells}, to keep your own formulas, text or merged cells there. "
        "The Plan sheet has every figure."
    )
    return replace(result, warnings=(*result.warnings, warning))
