"""The sheet that holds the numbers behind the charts."""

import datetime
from collections.abc import Mapping, Sequence

from sanxl.report.page import (
    DATE,
    HEADER,
    HEADER_RIGHT,
    TEXT,
    Block,
    Cell,
    Page,
    Source,
    figure_like,
)

CHART_DATA = "Chart data"


class ChartData:
    """Lays tables side by side, and says where they are."""

    def __init__(self, name: str = CHART_DATA) -> None:
        self.page = Page(name, "The numbers behind the charts", [], landscape=True)
        self.page.frozen_rows = self.page.next_row
        self.page.heights[self.page.next_row] = 48

    def add(self, table: Mapping[str, Sequence[Cell]]) -> Source:
        page, left = self.page, len(self.page.widths) + 1
        is_text = [isinstance(values[0], str) for values in table.values()]
        styles = [
            TEXT
            if text
            else DATE
            if isinstance(values[0], datetime.date)
            else figure_like(max((abs(v) for v in values if isinstance(v, int | float)), default=0))
            for text, values in zip(is_text, table.values(), strict=True)
        ]
        headers = [HEADER if text else HEADER_RIGHT for text in is_text]
        body = Block(page.next_row + 1, left, list(zip(*table.values(), strict=True)), styles)
        page.blocks += [Block(page.next_row, left, [list(table)], headers), body]
        page.widths = [*page.widths, *(44 if text else 16 for text in is_text), 3]
        return Source(page.name, page.next_row, left, len(body.values))


def selection(shown: int, total: int, which: str) -> str:
    return f": the {shown} {which} of {total:,} activities" if shown < total else ""
