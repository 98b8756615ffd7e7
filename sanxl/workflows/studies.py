"""The comparison and the frontier: work whose outcome is one sheet of its own."""

from sanxl.analysis import comparing, frontier_tracing
from sanxl.progress import Progress
from sanxl.report.comparison_sheet import comparison_page
from sanxl.report.frontier_sheet import frontier_page
from sanxl.results.comparison import Comparison
from sanxl.results.frontier import Frontier
from sanxl.workflows.document import Document


def compare(document: Document, runs: int, progress: Progress) -> Comparison:
    comparison = comparing.compare(document.project, runs, progress)
    document.write_page(comparison_page(comparison))
    return comparison


def frontier(document: Document, progress: Progress) -> Frontier:
    traced = frontier_tracing.frontier(document.project, progress)
    document.write_page(frontier_page(traced))
    return traced
