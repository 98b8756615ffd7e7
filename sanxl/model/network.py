"""The precedence network: its checks and its order."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import networkx as nx

from sanxl.errors import Problem, suggestion
from sanxl.model.activity import Link

# Looking for a near miss scans every ID, so a wholly wrong column must not do it for each row.
_MOST_SUGGESTIONS = 50


def graph_of(ids: Iterable[str], links: Iterable[Link]) -> "nx.DiGraph[str]":
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(ids)
    graph.add_edges_from((link.predecessor, link.successor) for link in links)
    return graph


def check_network(ids: Sequence[str], links: Sequence[Link]) -> Iterator[Problem]:
    """Repeated IDs, links to unknown IDs, and one cycle from each group that has any."""
    for repeated, count in Counter(ids).items():
        if count > 1:
            message = f'"{repeated}" is the ID of {count} activities. Give each its own ID.'
            yield Problem(message, "id", repeated)
    position = {activity: index for index, activity in enumerate(ids)}
    loose = [link for link in links if not {link.predecessor, link.successor} <= position.keys()]
    for count, link in enumerate(loose):
        if link.successor not in position:
            yield Problem(f'A link leads to "{link.successor}", which is not an activity\'s ID.')
            continue
        others = (other for other in ids if other != link.successor)
        hint = suggestion(link.predecessor, others) if count < _MOST_SUGGESTIONS else ""
        yield Problem(
            f'"{link.successor}" waits for "{link.predecessor}", which is not an ID in this table.'
            + (hint or " Correct it, or add that activity."),
            "predecessors",
            link.successor,
        )
    graph = graph_of(ids, links)
    graph.remove_nodes_from(set(graph) - position.keys())
    for activity in list(nx.nodes_with_selfloops(graph)):
        graph.remove_edge(activity, activity)
        yield Problem(f'"{activity}" waits for itself. Remove that link.', "predecessors", activity)
    for tangle in nx.strongly_connected_components(graph):
        if len(tangle) > 1:
            first = min(tangle, key=position.__getitem__)
            paths = nx.single_source_shortest_path(graph, first)
            cycle = min((paths[p] for p in graph.predecessors(first) if p in tangle), key=len)
            yield Problem(
                f"These activities wait for each other: {' → '.join([*cycle, first])}. "
                "Remove one of the links.",
                "predecessors",
                first,
            )


def precedence_order(ids: Iterable[str], links: Iterable[Link]) -> list[str]:
    """Predecessors first. Ties go by ID, so that sorting the table changes no result."""
    return list(nx.lexicographical_topological_sort(graph_of(ids, links)))


def links_into(links: Iterable[Link]) -> dict[str, list[Link]]:
    incoming: dict[str, list[Link]] = defaultdict(list)
    for link in links:
        incoming[link.successor].append(link)
    return incoming


def links_from_arcs(arcs: Mapping[str, tuple[str, str]]) -> list[Link]:
    """Links for an activity-on-arc network, given as {ID: (from node, to node)}.

    >>> links_from_arcs({"dig": ("1", "2"), "pour": ("2", "3")})
    [Link(predecessor='dig', successor='pour', kind='FS', lag=0.0)]
    """
    arriving = defaultdict(list)
    for activity, (_, head) in arcs.items():
        arriving[head].append(activity)
    return [
        Link(predecessor, activity)
        for activity, (tail, _) in arcs.items()
        for predecessor in arriving[tail]
    ]


def known_starts(order: Iterable[str], links: Iterable[Link]) -> set[str]:
    """The activities whose start is an event that can be seen when it comes.

    A link to a finish, or a negative lag, sets a start by work that is still to be done.
    """
    return set(order) - {link.successor for link in links if link.to_finish or link.lag < 0}
