"""One scenario under the dispatch rule, event by event. docs/resources.md states the rule.

Times are moments where the project mixes calendars, and otherwise periods from the status date.
"""

from typing import NamedTuple

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.simulation.arrays import Blocks, Dated, Flags, Integers, Network, Plans, Pools
from sanxl.simulation.compiled_clocks import NEVER, moments_at, works_at
from sanxl.simulation.compiling import helper, lean, routine

_SLACK = 1e-9  # of a resource, or of time
_NOBODY = -1


class Queue(NamedTuple):
    """A scenario's state, by node but for `free`. An event is 2j when node j becomes ready, and
    2j + 1 when its work ends. `sizes` are those of the heap of events and of the waiting list.
    """

    starts: Floats
    work_ends: Floats
    finishes: Floats
    staff: Floats
    lengths: Floats
    lacking: Floats  # how much of the resource that blocks it a waiting node must have
    free: Floats
    links_left: Integers  # 2j to node j's start, and 2j + 1 to its finish
    drivers: Integers
    blockers: Integers
    waiting: Integers
    settled: Integers
    events: Integers
    event_times: Floats
    sizes: Integers
    cell: Floats


@helper
def new_queue(nodes: int, resources: int) -> Queue:
    numbers, counts = np.zeros((6, nodes)), np.zeros((4, nodes), np.int64)
    return Queue(
        numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5],
        np.zeros(resources),
        np.zeros(2 * nodes, np.int64), counts[0], counts[1], counts[2], counts[3],
        np.zeros(2 * nodes, np.int64), np.zeros(2 * nodes), np.zeros(2, np.int64), np.zeros(1),
    )  # fmt: skip


@lean
def dispatch(
    pools: Pools,
    dated: Dated,
    network: Network,
    plans: Plans,
    plan: int,
    work: Blocks,
    lane: int,
    queue: Queue,
    waits: Floats,
) -> None:
    """Fill the queue's times and staff. If `waits` has room, add how long work waits for each."""
    sizes, free, waiting = queue.sizes, queue.free, queue.waiting
    wanted, least, rank = plans.allocation[plan], plans.least[plan], plans.rank[plan]
    starts, first_need = queue.starts, pools.first_need
    resource, need, is_fixed = pools.resource, pools.need, pools.is_fixed
    mean_work, events, event_times = network.mean_work, queue.events, queue.event_times
    lacking, blockers = queue.lacking, queue.blockers
    _prepare(pools, dated, network, wanted, queue)
    now, freed_by = 0.0, _NOBODY
    while sizes[0]:
        if len(waits):
            passed = in_periods(pools, dated, event_times[0], queue.cell) - in_periods(
                pools, dated, now, queue.cell
            )
            for place in range(sizes[1]):
                waits[blockers[waiting[place]]] += passed
        now, freed_by = event_times[0], _NOBODY
        # All that happens at this moment, and then down the list. A start may make others ready.
        place = kept = 0
        is_scanning = False
        while True:
            node, staff = _NOBODY, 0.0
            if not is_scanning and sizes[0] and event_times[0] <= now + _SLACK:
                event = _pop(events, event_times, sizes)
                other = event // 2
                if event % 2:
                    for entry in range(first_need[other], first_need[other + 1]):
                        free[resource[entry]] += need[entry] * (
                            1.0 if is_fixed[resource[entry]] else queue.staff[other]
                        )
                    freed_by = other
                elif mean_work[other] == 0 or queue.staff[other] > 0:  # it needs nothing more
                    node, staff = other, wanted[other]
                else:
                    spot = sizes[1]
                    while spot and rank[waiting[spot - 1]] > rank[other]:
                        waiting[spot] = waiting[spot - 1]
                        spot -= 1
                    waiting[spot], lacking[other], blockers[other] = other, 0.0, 0
                    sizes[1] += 1
            elif place < sizes[1]:
                is_scanning, count, other = True, sizes[1], waiting[place]
                # Most still lack what they lacked before, which is quick to see.
                while place < count - 1 and free[blockers[other]] < lacking[other]:
                    waiting[kept] = other
                    kept, place = kept + 1, place + 1
                    other = waiting[place]
                place += 1
                staff, enough = wanted[other], least[other] - _SLACK
                for entry in range(first_need[other], first_need[other + 1]):
                    pool = resource[entry]
                    if free[pool] + _SLACK < need[entry] * (1.0 if is_fixed[pool] else staff):
                        staff = 0.0 if is_fixed[pool] else free[pool] / need[entry]
                        blockers[other] = pool
                        lacking[other] = need[entry] * (1.0 if is_fixed[pool] else enough) - _SLACK
                        if staff < enough:
                            break
                if pools.step[other] and staff < wanted[other]:
                    staff = np.floor(staff / pools.step[other] + _SLACK) * pools.step[other]
                if staff >= enough:
                    node = other
                    _take(first_need, resource, need, is_fixed, free, node, staff)
                    if now > starts[node] + _SLACK:
                        queue.drivers[node] = freed_by
                else:
                    waiting[kept] = other
                    kept += 1
            else:
                sizes[1] = kept
                break
            if node != _NOBODY:
                _start(
                    pools,
                    dated,
                    network,
                    queue,
                    node,
                    max(now, starts[node]),
                    staff,
                    work[node, lane],
                )


@lean
def _prepare(pools: Pools, dated: Dated, network: Network, wanted: Floats, queue: Queue) -> None:
    nodes = len(pools.step)
    queue.sizes[0] = queue.sizes[1] = 0
    for pool in range(len(queue.free)):
        queue.free[pool] = pools.available[pool]
    for node in range(nodes):
        start, finish, to_start, to_finish = NEVER, NEVER, 0, 1  # its own work holds its finish
        is_milestone = network.mean_work[node] == 0
        for link in range(network.first_link[node], network.first_link[node + 1]):
            holds_finish = network.to_finish[link] and not is_milestone
            if network.source[link] // 2 < nodes:
                to_start, to_finish = to_start + (not holds_finish), to_finish + holds_finish
            elif holds_finish:
                finish = max(finish, network.lag[link])
            else:
                start = max(start, network.lag[link])
        if pools.has_calendars:
            start, finish = dated.not_before[node], dated.finish_not_before[node]
            start = max(start, finish) if is_milestone else start
        queue.starts[node], queue.finishes[node] = start, finish
        queue.links_left[2 * node], queue.links_left[2 * node + 1] = to_start, to_finish
        queue.drivers[node], queue.staff[node], queue.work_ends[node] = _NOBODY, 0.0, NEVER
        if not to_start:
            _push(queue.events, queue.event_times, queue.sizes, 2 * node, start)
            if pools.is_running[node]:  # and so holds what it has
                queue.staff[node] = wanted[node]
                _take(
                    pools.first_need,
                    pools.resource,
                    pools.need,
                    pools.is_fixed,
                    queue.free,
                    node,
                    wanted[node],
                )


@lean
def _take(
    first_need: Integers,
    resource: Integers,
    need: Floats,
    is_fixed: Flags,
    free: Floats,
    node: int,
    staff: float,
) -> None:
    for entry in range(first_need[node], first_need[node + 1]):
        free[resource[entry]] -= need[entry] * (1.0 if is_fixed[resource[entry]] else staff)


@lean
def _start(
    pools: Pools,
    dated: Dated,
    network: Network,
    queue: Queue,
    node: int,
    now: float,
    staff: float,
    share: float,
) -> None:
    """Start a node, and pass on every time that this settles."""
    power, has_calendars, cell = network.duration_exponent[node], pools.has_calendars, queue.cell
    expected = network.mean_work[node] / (staff if power == 1 else staff**power)
    clock = dated.clock[node] if has_calendars else 0
    if has_calendars and (expected > 0 or dated.opens_work[node]):
        now = _shifted(dated, clock, now, 0.0, True, cell)
    length = expected * share
    ends = (
        _shifted(dated, clock, now, length, False, cell)
        if has_calendars and length
        else now + length
    )
    queue.starts[node], queue.work_ends[node], queue.staff[node], queue.lengths[node] = (
        now,
        ends,
        staff,
        length,
    )
    if expected > 0:
        _push(queue.events, queue.event_times, queue.sizes, 2 * node + 1, ends)
    queue.finishes[node] = max(queue.finishes[node], ends)
    queue.links_left[2 * node + 1] -= 1

    settled, count, is_starting = queue.settled, 1, True
    settled[0] = node
    while count:
        count -= 1
        source = settled[count]
        is_finished = queue.links_left[2 * source + 1] == 0
        for entry in range(pools.first_leaving[source], pools.first_leaving[source + 1]):
            link = pools.leaving[entry]
            lag, from_finish = network.lag[link], network.source[link] % 2 == 1
            is_overlap = from_finish and lag < 0 and pools.longest[source] > 0
            if not (is_finished if from_finish and not is_overlap else is_starting):
                continue
            time = queue.finishes[source] if from_finish and not is_overlap else now
            # An overlap counts back from the latest end, because the real one is not yet known.
            delay = max(0.0, expected * pools.longest[source] + lag if is_overlap else lag)
            if has_calendars and delay:
                time = _shifted(
                    dated, clock if is_overlap else dated.lag_clock[link], time, delay, False, cell
                )
            else:
                time += delay
            time, target = min(time, ends) if is_overlap else time, pools.target[link]
            if network.to_finish[link] and network.mean_work[target] > 0:
                if NEVER < queue.work_ends[target] <= queue.finishes[target] < time:
                    queue.drivers[target] = source
                queue.finishes[target] = max(queue.finishes[target], time)
                queue.links_left[2 * target + 1] -= 1
                if queue.links_left[2 * target + 1] == 0:
                    settled[count] = target
                    count += 1
            else:
                if time >= queue.starts[target]:
                    queue.starts[target], queue.drivers[target] = time, source
                queue.links_left[2 * target] -= 1
                if queue.links_left[2 * target] == 0:
                    _push(
                        queue.events,
                        queue.event_times,
                        queue.sizes,
                        2 * target,
                        queue.starts[target],
                    )
        is_starting = False


@routine
def _shifted(
    dated: Dated, clock: int, moment: float, periods: float, starting: bool, cell: Floats
) -> float:
    cell[0] = moment
    works_at(dated.clocks, clock, cell, cell, 1)
    cell[0] += periods
    moments_at(dated.clocks, clock, cell, starting, cell, 1)
    return float(cell[0])


@lean
def in_periods(pools: Pools, dated: Dated, time: float, cell: Floats) -> float:
    return _periods_at(dated, time, cell) if pools.has_calendars else time


@routine
def _periods_at(dated: Dated, moment: float, cell: Floats) -> float:
    cell[0] = moment
    works_at(dated.clocks, 0, cell, cell, 1)
    return float(cell[0] - dated.status_time)


@lean
def _push(events: Integers, times: Floats, sizes: Integers, event: int, time: float) -> None:
    spot = sizes[0]
    sizes[0] += 1
    while spot and times[(spot - 1) // 2] > time:
        events[spot], times[spot] = events[(spot - 1) // 2], times[(spot - 1) // 2]
        spot = (spot - 1) // 2
    events[spot], times[spot] = event, time


@lean
def _pop(events: Integers, times: Floats, sizes: Integers) -> int:
    sizes[0] -= 1
    first, size, spot = events[0], sizes[0], 0
    event, time = events[size], times[size]
    while 2 * spot + 1 < size:
        child = 2 * spot + 1
        if child + 1 < size and times[child + 1] < times[child]:
            child += 1
        if times[child] >= time:
            break
        events[spot], times[spot], spot = events[child], times[child], child
    events[spot], times[spot] = event, time
    return int(first)
