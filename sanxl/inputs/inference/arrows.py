"""Activities that are named by the two nodes of their arrow, as in 1-2."""

import re
from collections.abc import Mapping

_ARROW = re.compile(r"\(?([0-9]{1,6}) ?(?:[-,\N{EN DASH}\N{EM DASH}→]|->) ?([0-9]{1,6})\)?")


def arcs_in(texts: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """Each one's nodes, if all of them lead forward from one first node. Codes seldom do.

    >>> arcs_in({"A": "1-2", "B": "(2, 3)"}), arcs_in({"A": "1-1", "B": "1-2", "C": "2-1"})
    ({'A': ('1', '2'), 'B': ('2', '3')}, {})
    """
    arcs = {}
    for activity, text in texts.items():
        if not (found := _ARROW.fullmatch(text)) or int(found[1]) >= int(found[2]):
            return {}
        arcs[activity] = found[1], found[2]
    tails, heads = ({arc[end] for arc in arcs.values()} for end in (0, 1))
    return arcs if len(tails - heads) == 1 < len(tails) else {}
