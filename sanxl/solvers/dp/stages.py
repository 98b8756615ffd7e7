"""The decision path, and the cutsets that divide a network into stages. Nodes are numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sanxl.simulation.simulator import Simulator


class Wait(NamedTuple):
    """A link, taken as finish-to-start."""

    predecessor: int
    lag: float

    @property
    def from_finish(self) -> bool:
        return True

    @property
    def to_finish(self) -> bool:
        return False


# A realisation time: when the last of these waits is over.
Event = tuple[Wait, ...]


@dataclass(frozen=True)
class Stage:
    """One decision, and the activities between its cutset and the next.

    The cutset lies just after the decision's ancestors. They have all finished when it starts,
    so the `state`, what they pass on to the rest, is known by then.
    """

    decision: int
    activities: tuple[int, ...]
    state: tuple[Event, ...]


def waits_of(simulator: Simulator) -> list[Event]:
    """What each activity waits for, and lastly what the project's end does."""
    node_of = {activity: node for node, activity in enumerate(simulator.project.order)}
    waits: list[set[Wait]] = [set() for _ in node_of]
    for link in simulator.project.links:
        waits[node_of[link.successor]].add(Wait(node_of[link.predecessor], link.lag))
    followed = {node for wait in waits for node, _ in wait}
    waits.append({Wait(node, 0.0) for node in node_of.values() if node not in followed})
    return [tuple(sorted(wait)) for wait in waits]


def decision_path(simulator: Simulator, waits: Sequence[Event]) -> list[int]:
    """The path with the most activities, and among those the most work. Milestones do not count."""
    work = [*simulator.mean_work, 0.0]
    lengths: list[tuple[int, float]] = []
    previous: list[int | None] = []
    for node, wait in enumerate(waits):
        before = max((source for source, _ in wait), key=lengths.__getitem__, default=None)
        count, total = (0, 0.0) if before is None else lengths[before]
        lengths.append((count + bool(work[node]), total + work[node]))
        previous.append(before)
    path, step = [], previous[-1]
    while step is not None:
        path.append(step)
        step = previous[step]
    return [node for node in reversed(path) if work[node]]


def stages_along(path: Sequence[int], waits: Sequence[Event]) -> list[Stage]:
    """The stages, from first to last. Whatever comes before the first decision is in its stage."""
    done: set[int] = set()
    stages = []
    for decision, following in zip(path, [*path[1:], len(waits) - 1], strict=True):
        passed_on = {part_of(wait, done) for node, wait in enumerate(waits) if node not in done}
        ancestors: set[int] = set()
        waiting = [following]
        while waiting:
            fresh = {source for source, _ in waits[waiting.pop()]} - done - ancestors
            ancestors |= fresh
            waiting += fresh
        stages.append(Stage(decision, tuple(sorted(ancestors)), tuple(sorted(passed_on - {()}))))
        done |= ancestors
    return stages


def part_of(event: Event, nodes: set[int]) -> Event:
    return tuple(wait for wait in event if wait.predecessor in nodes)
