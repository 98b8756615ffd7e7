"""Summary rows: the rows that only contain other rows."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from sanxl.errors import Problem
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.synonyms import fold
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.tables.rows import Findings, Row

# Each row's parent, by ID.
Parents = dict[str, str]


def find_parents(
    rows: Sequence[Row], waits: Mapping[str, set[str]], findings: Findings
) -> tuple[Parents, str]:
    """The parents, and what showed them. `waits` has the IDs that each row's links name."""
    table = findings.table
    if table.is_flat:
        return {}, ""
    levels = [as_text(row.asides.get("level", "")) for row in rows]
    parents = _by_depth(rows, [*map(int, levels)]) if all(map(str.isdecimal, levels)) else {}
    # A bare "Level" may be a building's floor, so it must pass the test that a guess does.
    is_bare = fold(table.headers.get(table.columns.get("level", 0), "")) == "level"
    if parents and not (is_bare and _misfits(parents, rows, waits)):
        return parents, "outline level"
    # Primavera's WBS column holds the code of what contains a row, not its own.
    codes = [as_text(row.asides.get("wbs", "")) for row in rows]
    if "task_type" not in table.columns and (parents := _by_code(rows, codes)):
        return parents, "WBS"
    for source, parents in (
        ("numbering", _by_code(rows, [row.id for row in rows])),
        ("indentation", _by_depth(rows, _indents(table, rows))),
    ):
        misfits = _misfits(parents, rows, waits)
        if parents and not misfits:
            return parents, source
        doubt = f"The {source} looks like an outline, but the durations or links do not fit it"
        if len(set(parents.values())) > 2 * len(misfits):
            fix = (
                f"{doubt} here. Mend it, or add an Outline level column. "
                "If every row is an activity, say so with --column level="
            )
            for row in misfits:
                findings.report(row, [Problem(fix, "name")])
            return parents, source
        if parents:
            findings.warnings.append(
                f"{doubt}, so every row is an activity. If some are summaries, add an Outline "
                "level column."
            )
    return {}, ""


def leaves_of(parents: Parents, ids: Sequence[str]) -> dict[str, list[str]]:
    """The activities in each summary row, at any depth."""
    leaves: dict[str, list[str]] = {summary: [] for summary in parents.values()}
    for activity in ids:
        holder, seen = activity, {activity}
        while activity not in leaves and (holder := parents.get(holder, activity)) not in seen:
            leaves[holder].append(activity)
            seen.add(holder)
    return leaves


def _by_depth(rows: Sequence[Row], depths: Sequence[int]) -> Parents:
    parents: Parents = {}
    above: list[tuple[int, str]] = []
    for row, depth in zip(rows, depths, strict=True):
        while above and above[-1][0] >= depth:
            above.pop()
        if above:
            parents[row.id] = above[-1][1]
        above.append((depth, row.id))
    return parents


def _by_code(rows: Sequence[Row], codes: Sequence[str]) -> Parents:
    """1.2 is inside 1. Only a code that one row has can contain others."""
    codes = [code.removesuffix(".").removesuffix(".0") for code in codes]
    counts = Counter(filter(None, codes))
    if len(counts) < 0.8 * counts.total():
        return {}
    owners = {code: row.id for row, code in zip(rows, codes, strict=True) if counts[code] == 1}
    parents: Parents = {}
    for row, code in zip(rows, codes, strict=True):
        while (code := code.rpartition(".")[0]) and code not in owners:
            pass
        if code:
            parents[row.id] = owners[code]
    return parents


def _indents(table: Table, rows: Sequence[Row]) -> list[int]:
    """Leading spaces, or else cell formatting. A single space is usually a slip."""
    column = table.columns.get("name") or table.columns.get("id", 0)
    texts = [str(table.grid.get(row.number, column) or "").expandtabs(4) for row in rows]
    spaces = [n if (n := len(text) - len(text.lstrip())) > 1 else 0 for text in texts]
    if any(spaces) or not table.grid.indents or not column:
        return spaces
    return table.grid.indents(column, [row.number for row in rows])


def _misfits(parents: Parents, rows: Sequence[Row], waits: Mapping[str, set[str]]) -> list[Row]:
    """Rows that cannot be summaries: they are shorter than what they hold, or linked to it."""
    row_of = {row.id: row for row in rows}

    def length(activity: str) -> float | None:
        numbers = row_of[activity].numbers
        return numbers.get("duration") or numbers.get("most_likely") or numbers.get("mean")

    unfit = {
        parent
        for child, parent in parents.items()
        if parent in waits[child]
        or child in waits[parent]
        or "lambda" in row_of[parent].numbers
        or (length(parent) or math.inf) < (length(child) or 0)
        or (len(parents) == 1 and length(parent))  # one indent in a whole table is a slip
    }
    return [row for row in rows if row.id in unfit]
