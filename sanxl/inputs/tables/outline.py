"""Summary rows: the rows that only contain other rows."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from sanxl.errors import Problem
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.records import Findings, parents_by_depth
from sanxl.inputs.synonyms import fold
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.tables.rows import Row

# Each row's parent, by ID.
Parents = dict[str, str]


def find_parents(
    table: Table, rows: Sequence[Row], waits: Mapping[str, set[str]], findings: Findings
) -> tuple[Parents, str]:
    """The parents, and what showed them. `waits` has the IDs that each row's links name."""
    ids = [row.id for row in rows]
    if table.is_flat:
        return {}, ""
    levels = [as_text(row.clues.get("level", "")) for row in rows]
    parents = parents_by_depth(ids, [*map(int, levels)]) if all(map(str.isdecimal, levels)) else {}
    # A bare "Level" may be a building's floor, so it must pass the test that a guess does.
    is_bare = fold(table.headers.get(table.columns.get("level", 0), "")) == "level"
    if parents and not (is_bare and _misfits(parents, rows, waits)):
        return parents, "outline level"
    if not is_bare and len({level for level in levels if level.isdecimal()}) == 1:
        return {}, ""  # the column says that no row is inside another
    # Primavera's WBS column holds the code of what contains a row, not its own.
    codes = [as_text(row.clues.get("wbs", "")) for row in rows]
    if "task_type" not in table.columns and (parents := _by_code(ids, codes)):
        return parents, "WBS"
    for source, parents in (
        ("numbering", _by_code(ids, ids)),
        ("indentation", parents_by_depth(ids, _indents(table, rows))),
    ):
        misfits = _misfits(parents, rows, waits)
        if parents and not misfits:
            return parents, source
        doubt = f"The {source} looks like an outline, but the durations or links do not fit it"
        if len(set(parents.values())) > 2 * len(misfits):
            fix = (
                f"{doubt} here. Fix this row, or add an Outline level column. "
                "If every row is an activity, put 1 in all of that column, or use --column level="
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


def looks_like_an_outline(ids: Sequence[str]) -> bool:
    return bool(_by_code(ids, ids))


def _by_code(ids: Sequence[str], codes: Sequence[str]) -> Parents:
    """1.2 is inside 1. Only a code that one row has can contain others."""
    codes = [code.removesuffix(".").removesuffix(".0") for code in codes]
    counts = Counter(filter(None, codes))
    if len(counts) < 0.8 * counts.total():
        return {}
    owners = {code: name for name, code in zip(ids, codes, strict=True) if counts[code] == 1}
    parents: Parents = {}
    for name, code in zip(ids, codes, strict=True):
        while (code := code.rpartition(".")[0]) and code not in owners:
            pass
        if code:
            parents[name] = owners[code]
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
