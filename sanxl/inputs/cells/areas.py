"""Rectangles of cells."""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple


class Area(NamedTuple):
    """Counted from 1, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def holding(cls, cells: Iterable[tuple[int, int]]) -> "Area":
        rows, columns = zip(*cells, strict=True)
        return cls(min(rows), min(columns), max(rows), max(columns))

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def within(self, other: "Area") -> "Area":
        """What the two share. Its size is 0 if they do not meet."""
        return Area(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def halves(self) -> tuple["Area", "Area"]:
        if len(self.rows) >= len(self.columns):
            middle = (self.top + self.bottom) // 2
            return self._replace(bottom=middle), self._replace(top=middle + 1)
        middle = (self.left + self.right) // 2
        return self._replace(right=middle), self._replace(left=middle + 1)

    def around(self, holes: Collection[tuple[int, int]]) -> Iterator["Area"]:
        """A few rectangles that cover all of it but these cells.

        >>> [tuple(area) for area in Area(1, 1, 3, 2).around({(2, 1)})]
        [(1, 1, 1, 2), (2, 2, 2, 2), (3, 1, 3, 2)]
        """
        by_row: dict[int, set[int]] = {}
        for row, column in holes:
            by_row.setdefault(row, set()).add(column)
        for skipped, group in groupby(self.rows, key=lambda row: by_row.get(row, set())):
            rows = list(group)
            for columns in runs_of(set(self.columns) - skipped):
                yield Area(rows[0], columns[0], rows[-1], columns[-1])


def runs_of(numbers: Iterable[int]) -> list[range]:
    """
    >>> runs_of([7, 2, 3])
    [range(2, 4), range(7, 8)]
    """
    groups = groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0])
    return [range(run[0][1], run[-1][1] + 1) for _, group in groups for run in [list(group)]]
