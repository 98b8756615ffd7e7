"""The text of a Predecessors cell."""

import re
from collections.abc import Container

from sanxl.errors import InputError, Problem
from sanxl.model.activity import Link
from sanxl.reading.values import as_id, means_nothing

_KIND = r" ?(?P<kind>FS|SS|FF|SF)"
_LAG = r" ?(?P<lag>[-+] ?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))"
# From the longest ID to the shortest, so that an ID such as "A-1" or "STAFF" keeps its ending.
_READINGS = [
    re.compile(rf"(?P<id>.+?){ending}", re.IGNORECASE) for ending in ("", _KIND, _KIND + _LAG, _LAG)
]
_DECIMAL_COMMA_LAG = re.compile(r"[-+] ?[0-9]+,[0-9]")


def parse_predecessors(text: str, successor: str, ids: Container[str]) -> list[Link]:
    """The links in a cell. One to an unknown ID is kept, for the network check to report.

    >>> [(l.predecessor, l.kind, l.lag) for l in parse_predecessors("3fs+2; 7SS", "9", {"3", "7"})]
    [('3', 'FS', 2.0), ('7', 'SS', 0.0)]
    """
    if text not in ids and means_nothing(text):
        return []
    links = [_link(entry, successor, ids) for entry in _entries(text, successor, ids)]
    return list(dict.fromkeys(links))


def _entries(text: str, successor: str, ids: Container[str]) -> list[str]:
    entries = []
    for part in [text] if text in ids else map(str.strip, text.split(";")):
        pieces = [piece.strip() for piece in part.split(",") if piece.strip()]
        if part in ids:
            pieces = [part]
        elif _DECIMAL_COMMA_LAG.search(part) and _link(part, successor, ids).predecessor in ids:
            if ";" not in text and all(_link(p, successor, ids).predecessor in ids for p in pieces):
                raise InputError(
                    Problem(
                        f'"{part}" could be one link with a decimal lag, or two links. '
                        f'Write "{part.replace(",", ".")}" or "{"; ".join(pieces)}".',
                        "predecessors",
                    )
                )
            pieces = [part]
        entries += pieces
    return entries


def _link(entry: str, successor: str, ids: Container[str]) -> Link:
    matches = [found.groupdict() for form in _READINGS if (found := form.fullmatch(entry))]
    fallback = next((parts for parts in matches if "kind" in parts), matches[0])
    parts = next((parts for parts in matches if as_id(parts["id"]) in ids), fallback)
    lag = float(parts.get("lag", "0").replace(" ", "").replace(",", "."))
    return Link(as_id(parts["id"]), successor, parts.get("kind", "FS").upper(), lag)
