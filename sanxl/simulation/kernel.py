"""The one compiled path from a plan and scenarios to cost, gradient and schedule.

Nodes are the activities in precedence order, then a milestone for the project's end. Each loop
over `lanes` handles a block of scenarios at once, and is kept simple enough to vectorise.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sanxl.model.distributions import Floats
from sanxl.simulation.compiling import LANES, compiled, helper
from sanxl.simulation.scenarios import Blocks
from sanxl.simulation.vector_math import exp, expm1, lane_buffer

Integers = NDArray[np.int64]

# Sums over scenarios: one of each for a plan, and one of each for every node.
TARDINESS, ON_TIME, FINISH, INTERCEPT = range(4)
PLAN_SUMS = 4
COST, GRADIENT, START, DURATION, ALLOCATION, CRITICAL = range(6)
NODE_SUMS = 6

# What is kept of each scenario.
SAMPLED_FINISH, SAMPLED_COST, SAMPLED_START = range(3)
SAMPLED = 3

# Times closer than this share of the finish are equal but for rounding.
_ROUNDING = 1e-11


class Network(NamedTuple):
    """A project as flat arrays.

    Node j's links are first_link[j]:first_link[j + 1], and there is at least one. A link's
    `source` is a row of Workspace.times: 2i for node i's start, 2i + 1 for its finish, and the
    last row for time zero.
    """

    mean_work: Floats
    cost_rate: Floats
    first_link: Integers
    source: Integers
    lag: Floats
    to_finish: NDArray[np.bool_]
    due_date: float
    tardiness_cost: float
    decay: float
    paid_at_completion: bool


class Plans(NamedTuple):
    """Plans that share their steps. Node j's steps are first_step[j]:first_step[j + 1].

    A node takes the allocation of the last step whose time it starts `after`; the first step
    has no time. A fixed plan has one step for each node.
    """

    first_step: Integers
    after: Floats
    allocation: Floats  # [plan, step]


class Workspace(NamedTuple):
    """One thread's working memory."""

    times: Floats
    adjoints: Floats
    shares: Floats
    totals: Floats

    @classmethod
    def for_network(cls, network: Network) -> "Workspace":
        rows = 2 * len(network.mean_work) + 1
        shapes = [(rows, LANES), (rows, LANES), (len(network.lag), LANES), (LANES,)]
        return cls(*map(np.zeros, shapes))


@compiled
def simulate(
    network: Network,
    plans: Plans,
    blocks: Blocks,
    count: int,
    smoothing: float,
    gradient: bool,
    details: bool,
    watched: int,
    space: Workspace,
    plan_sums: Floats,
    node_sums: Floats,
    samples: Floats,
) -> None:
    """Add `count` scenarios to each plan's sums.

    `gradient` is with respect to 1 / allocation, for fixed plans. `smoothing` rounds off every
    maximum whose terms are within that time of each other. `details` adds the schedule's sums,
    and cannot be combined with those two. `samples`, if it has room, gets each scenario's finish,
    its cost, and the start of the `watched` node.
    """
    end = 2 * len(network.mean_work) - 1
    for block in range(blocks.shape[0]):
        lanes = min(LANES, count - block * LANES)
        work = blocks[block]
        for plan in range(plans.allocation.shape[0]):
            sums = node_sums[plan]
            _forward(network, plans, plan, work, lanes, smoothing, gradient, details, space, sums)
            _charge_tardiness(network, lanes, smoothing, space, plan_sums[plan])
            if gradient:
                plan_sums[plan, INTERCEPT] += _backward(network, work, lanes, space, sums)
            if details:
                _count_critical(network, lanes, space, sums)
            if samples.shape[2]:
                for lane in range(lanes):
                    scenario = block * LANES + lane
                    samples[plan, SAMPLED_FINISH, scenario] = space.times[end, lane]
                    samples[plan, SAMPLED_COST, scenario] = space.totals[lane]
                    samples[plan, SAMPLED_START, scenario] = space.times[2 * watched, lane]


@helper
def _smooth_max(held: float, rival: float, smoothing: float, scale: float) -> tuple[float, float]:
    """A convex maximum with a continuous slope, and the rival's share of that slope."""
    lead = rival - held
    near = max(0.0, smoothing - abs(lead))
    return max(held, rival) + near * near * scale, min(1.0, max(0.0, 0.5 + 2 * scale * lead))


@helper
def _forward(
    network: Network,
    plans: Plans,
    plan: int,
    work: Blocks,
    lanes: int,
    smoothing: float,
    gradient: bool,
    details: bool,
    space: Workspace,
    sums: Floats,
) -> None:
    """Schedule and price every node. Leaves each cost's slope in time among the adjoints."""
    times, adjoints, shares, _ = space
    ready, staffs, durations, totals = lane_buffer(), lane_buffer(), lane_buffer(), lane_buffer()
    decay = network.decay
    annuity = 1 / expm1(-decay) if decay else 0.0
    scale = 0.25 / max(smoothing, 1e-100)
    for lane in range(lanes):
        totals[lane] = 0.0
    for node in range(len(network.mean_work)):
        start, finish = 2 * node, 2 * node + 1
        mean = network.mean_work[node]
        first_step, last_step = plans.first_step[node], plans.first_step[node + 1]
        staff = plans.allocation[plan, first_step]
        pace = mean / staff

        first_link = network.first_link[node]
        for link in range(first_link, network.first_link[node + 1]):
            source, lag = network.source[link], network.lag[link]
            lead = pace if network.to_finish[link] else 0.0
            if link == first_link:  # never a link to the finish
                for lane in range(lanes):
                    ready[lane] = times[source, lane] + lag
            elif gradient or smoothing:
                for lane in range(lanes):
                    rival = times[source, lane] + lag - lead * work[node, lane]
                    latest, share = _smooth_max(ready[lane], rival, smoothing, scale)
                    ready[lane] = latest
                    shares[link, lane] = share
            else:
                for lane in range(lanes):
                    rival = times[source, lane] + lag - lead * work[node, lane]
                    ready[lane] = max(ready[lane], rival)

        for lane in range(lanes):
            staffs[lane] = staff
            durations[lane] = pace * work[node, lane]
        for step in range(first_step + 1, last_step):
            level, after = plans.allocation[plan, step], plans.after[step]
            for lane in range(lanes):
                if ready[lane] > after:
                    staffs[lane] = level
                    durations[lane] = mean / level * work[node, lane]
        for lane in range(lanes):
            times[start, lane] = ready[lane]
            times[finish, lane] = ready[lane] + durations[lane]

        rate = network.cost_rate[node]
        cost = slope = 0.0
        if decay == 0:
            for lane in range(lanes):
                present = rate * mean * staffs[lane] * work[node, lane]
                cost += present
                totals[lane] += present
            slope = -cost * staff
            if gradient:
                for lane in range(lanes):
                    adjoints[start, lane] = adjoints[finish, lane] = 0.0
        elif network.paid_at_completion:
            for lane in range(lanes):
                present = rate * mean * staffs[lane] * work[node, lane]
                present *= exp(-decay * (ready[lane] + durations[lane]))
                cost += present
                totals[lane] += present
                adjoints[finish, lane] = -decay * present
            for lane in range(lanes):  # apart, or the loop above is not vectorised
                adjoints[start, lane] = 0.0
            slope = -cost * staff
        else:
            for lane in range(lanes):
                perpetuity = rate * annuity * staffs[lane] ** 2
                perpetuity *= exp(-decay * ready[lane])
                used = expm1(-decay * durations[lane])
                cost += perpetuity * used
                totals[lane] += perpetuity * used
                adjoints[start, lane] = decay * perpetuity
                adjoints[finish, lane] = -decay * perpetuity * (1 + used)
            slope = -2 * cost * staff
        sums[COST, node] += cost
        sums[GRADIENT, node] += slope

        if details:
            starts = lengths = allocations = 0.0
            for lane in range(lanes):
                starts += ready[lane]
                lengths += durations[lane]
                allocations += staffs[lane]
            sums[START, node] += starts
            sums[DURATION, node] += lengths
            sums[ALLOCATION, node] += allocations
    for lane in range(lanes):
        space.totals[lane] = totals[lane]


@helper
def _charge_tardiness(
    network: Network, lanes: int, smoothing: float, space: Workspace, sums: Floats
) -> None:
    times, adjoints, _, totals = space
    end = 2 * len(network.mean_work) - 1
    due, decay = network.due_date, network.decay
    scale = 0.25 / max(smoothing, 1e-100)
    cost = on_time = finishes = pressure = 0.0
    for lane in range(lanes):
        finish = times[end, lane]
        # The rounding lies before the due date, so a plan that aims at the date meets it.
        late, share = _smooth_max(0.0, finish - due + smoothing, smoothing, scale)
        price = network.tardiness_cost * exp(-decay * finish)
        slope = price * (share - decay * late)
        adjoints[end, lane] = slope
        cost += price * late
        totals[lane] += price * late
        pressure += slope
        on_time += 1.0 if finish <= due * (1 + _ROUNDING) else 0.0
        finishes += finish
    sums[TARDINESS] += cost
    sums[ON_TIME] += on_time
    sums[FINISH] += finishes
    sums[INTERCEPT] -= pressure * due


@helper
def _backward(network: Network, work: Blocks, lanes: int, space: Workspace, sums: Floats) -> float:
    """Send the cost's slopes back along the links that set each start. Returns Σ slope × lag."""
    _, adjoints, shares, _ = space
    flow, stretch = lane_buffer(), lane_buffer()
    lagged = 0.0
    for node in range(len(network.mean_work) - 1, -1, -1):
        for lane in range(lanes):
            stretch[lane] = adjoints[2 * node + 1, lane]
            flow[lane] = adjoints[2 * node, lane] + adjoints[2 * node + 1, lane]
        first_link = network.first_link[node]
        for link in range(network.first_link[node + 1] - 1, first_link - 1, -1):
            source = network.source[link]
            carried = 0.0
            if link == first_link:
                for lane in range(lanes):
                    adjoints[source, lane] += flow[lane]
                    carried += flow[lane]
            else:
                if network.to_finish[link]:
                    for lane in range(lanes):
                        stretch[lane] -= flow[lane] * shares[link, lane]
                for lane in range(lanes):
                    taken = flow[lane] * shares[link, lane]
                    flow[lane] -= taken
                    adjoints[source, lane] += taken
                    carried += taken
            lagged += carried * network.lag[link]
        slope = 0.0
        for lane in range(lanes):
            slope += stretch[lane] * work[node, lane]
        sums[GRADIENT, node] += slope * network.mean_work[node]
    return lagged


@helper
def _count_critical(network: Network, lanes: int, space: Workspace, sums: Floats) -> None:
    """Count the scenarios in which each node has no float, so tied paths are all critical."""
    times, floats = space.times, space.adjoints
    last = len(network.mean_work) - 1
    end = 2 * last + 1
    for node in range(last + 1):
        for lane in range(lanes):
            floats[node, lane] = times[end, lane] - times[2 * node + 1, lane]
    for node in range(last, -1, -1):
        critical = 0.0
        for lane in range(lanes):
            critical += 1.0 if floats[node, lane] <= _ROUNDING * times[end, lane] else 0.0
        sums[CRITICAL, node] += critical
        for link in range(network.first_link[node], network.first_link[node + 1]):
            source, lag = network.source[link], network.lag[link]
            target = 2 * node + network.to_finish[link]
            for lane in range(lanes):
                slack = floats[node, lane] + times[target, lane] - times[source, lane] - lag
                floats[source // 2, lane] = min(floats[source // 2, lane], slack)
