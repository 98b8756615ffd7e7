"""From the rows' link cells to links between activities."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from sanxl.errors import InputError, Problem
from sanxl.inputs.cells.link_text import LinkReader, Reference
from sanxl.inputs.cells.notation import Notation
from sanxl.inputs.tables.headers import ROW_NUMBER
from sanxl.inputs.tables.rows import Findings, Row
from sanxl.limits import MOST_LINKS
from sanxl.model.activity import Link
from sanxl.model.network import check_network, links_from_arcs
from sanxl.wording import counted, listed

# What each row waits for, by ID.
Waits = dict[str, list[Reference]]


def linked_ids(waits: Waits) -> set[str]:
    """The IDs at either end of a link."""
    return {end for row, links in waits.items() for link in links for end in (row, link.other)}


def read_waits(rows: Sequence[Row], notation: Notation, findings: Findings) -> Waits:
    rows = [row for row in rows if row.id]
    waits: Waits = {row.id: [] for row in rows}
    has_nodes = any(row.texts.keys() & {"from", "to"} for row in rows)
    if has_nodes and not any("predecessors" in row.texts for row in rows):
        for link in links_from_arcs(_arcs(rows, findings)):
            waits[link.successor].append(Reference(link.predecessor))
        return waits
    if has_nodes:
        findings.warnings.append("From and To were ignored, because Predecessors is filled in.")

    reader = LinkReader({row.id: row.texts.get("name", "") for row in rows}, notation)
    has_predecessors = any("predecessors" in row.texts for row in rows)
    from_successors = _read_successors(rows, reader, findings, strictly=not has_predecessors)
    for row in rows:
        with findings.reporting(row, "predecessors"):
            expected = [link.other for link in from_successors[row.id]]
            waits[row.id] += reader.read(row.texts.get("predecessors", ""), expected)
    added = []
    for activity, links in waits.items():
        named = {link.other for link in links}
        links += (extra := [link for link in from_successors[activity] if link.other not in named])
        added += [f"{link.other} → {activity}" for link in extra]
    if added and has_predecessors:
        findings.warnings.append(
            f"Only the Successors column has {listed(added, 4)}. They were kept."
        )
    if not findings.table.has_links and len(rows) > 1 and not has_predecessors:
        findings.warnings.append(
            "No Predecessors column was found, so all activities start at once. "
            'If there is one, name it like --column predecessors="Waits for".'
        )
    _refuse_positions(rows, waits, findings)
    return waits


def link_activities(
    rows: Sequence[Row],
    waits: Waits,
    leaves: Mapping[str, Sequence[str]],
    dropped: Collection[str],
    durations: Mapping[str, float],
    findings: Findings,
) -> list[Link]:
    """Links between the activities, with a summary's applied to what it contains."""
    row_of = {row.id: row for row in rows if row.id}
    links: dict[Link, None] = {}
    shares = approximate = 0
    for successor, references in waits.items():
        for reference in references:
            if successor in dropped or reference.other in dropped:
                continue
            with findings.reporting(row_of[successor], "predecessors"):
                lag = reference.lag + reference.share * durations.get(reference.other, 0.0)
                link = Link(reference.other, successor, reference.kind, lag)
                shares += bool(reference.share)
                approximate += (link.predecessor in leaves and not link.from_finish) or (
                    successor in leaves and link.to_finish
                )
                links |= dict.fromkeys(_between_leaves(link, leaves, waits))
            if len(links) > MOST_LINKS:
                raise InputError(
                    f"There are over {MOST_LINKS:,} links. Join large groups through a milestone."
                )
    if shares:
        findings.assumptions.append(
            "A percentage lag is of the predecessor's planned duration "
            f"({counted(shares, 'link')})."
        )
    if approximate:
        findings.warnings.append(
            f"Links from a summary's start, or to its finish ({approximate}), were applied to each "
            "of its first or last activities, which may be stricter than in the planning tool."
        )
    kept = [
        link for link in links if link.predecessor not in dropped and link.successor not in dropped
    ]
    for problem in check_network([row.id for row in rows if row.id], kept):
        row = row_of[problem.activity]
        column = next(
            (key for key in ("predecessors", "from", "successors") if key in row.texts),
            "predecessors",
        )
        findings.report(row, [problem], column if problem.field == "predecessors" else "")
    return kept


def _between_leaves(
    link: Link, leaves: Mapping[str, Sequence[str]], waits: Waits
) -> Iterator[Link]:
    sources = leaves.get(link.predecessor, [link.predecessor])
    targets = leaves.get(link.successor, [link.successor])
    if link.predecessor not in leaves and link.successor not in leaves:
        yield link
        return
    if set(sources) & set(targets):
        raise InputError(
            f'It waits for "{link.predecessor}", and one contains the other. Remove that link.'
        )
    if link.predecessor in leaves and not link.from_finish:
        sources = [a for a in sources if not any(w.other in sources for w in waits[a])] or sources
    if link.successor in leaves and link.to_finish:
        followed = {wait.other for activity in targets for wait in waits[activity]}
        targets = [activity for activity in targets if activity not in followed] or targets
    for source in sources:
        for target in targets:
            yield replace(link, predecessor=source, successor=target)


def _read_successors(
    rows: Sequence[Row], reader: LinkReader, findings: Findings, strictly: bool
) -> Waits:
    """Beside a Predecessors column this one is a second opinion, so its faults only warn."""
    waits: Waits = defaultdict(list)
    ids = {row.id for row in rows}
    own = findings if strictly else Findings(findings.table)
    for row in rows:
        with own.reporting(row, "successors"):
            for link in reader.read(row.texts.get("successors", "")):
                if link.other not in ids:
                    raise InputError(
                        f'Its successor "{link.other}" is not an ID in this table. Correct it.'
                    )
                waits[link.other].append(replace(link, other=row.id))
    if not strictly and own.problems:
        cells = [str(problem.place) for problem in own.problems]
        findings.warnings.append(f"The successors in {listed(cells, 4)} could not all be read.")
    return waits


def _arcs(rows: Sequence[Row], findings: Findings) -> dict[str, tuple[str, str]]:
    arcs = {}
    for row in rows:
        if missing := {"from", "to"} - row.texts.keys():
            empty = sorted(missing - row.faults.keys())
            findings.report(
                row, [Problem(f"{key.title()} is empty. Enter a node.", key) for key in empty]
            )
        else:
            arcs[row.id] = (row.texts["from"], row.texts["to"])
    return arcs


def _refuse_positions(rows: Sequence[Row], waits: Waits, findings: Findings) -> None:
    """One clear cause, in place of dozens of unknown IDs."""
    named = [(row, link.other) for row in rows for link in waits[row.id]]
    unknown = [(row, other) for row, other in named if other not in waits]
    are_positions = all(
        other.isdecimal() and 1 <= int(other[:9]) <= len(rows) for _, other in named
    )
    if are_positions and len({other for _, other in unknown}) > 1 and 3 * len(unknown) > len(named):
        row, other = unknown[0]
        raise InputError(
            Problem(
                f'"{other}" is not an ID, nor are {len(unknown) - 1} more predecessors. They seem '
                "to count rows. If so, add an ID column that numbers the rows from 1, or use "
                f'--column id="{ROW_NUMBER}".',
                place=findings.table.place(row.number, "predecessors"),
            )
        )
