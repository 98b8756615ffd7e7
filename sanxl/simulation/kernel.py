"""The one compiled path from a plan and scenarios to cost, gradient and schedule.

Each loop over `lanes` handles a block of scenarios at once, and is kept simple enough to vectorise.
"""

from sanxl.model.distributions import Floats
from sanxl.simulation.arrays import (
    ALLOCATION,
    COST,
    CRITICAL,
    DURATION,
    GRADIENT,
    INTERCEPT,
    SAMPLED_COST,
    SAMPLED_FINISH,
    SAMPLED_TIMES,
    START,
    STEEPNESS_GRADIENT,
    Blocks,
    Network,
    Plans,
    Request,
    Workspace,
)
from sanxl.simulation.charges import (
    ROUNDING,
    charge_milestones,
    charge_one_offs,
    charge_the_finish,
    smooth_max,
)
from sanxl.simulation.compiling import LANES, compiled, helper
from sanxl.simulation.vector_math import exp, expm1, lane_buffer


@compiled
def simulate(
    network: Network,
    plans: Plans,
    speed: Floats,
    burn: Floats,
    blocks: Blocks,
    count: int,
    request: Request,
    space: Workspace,
    plan_sums: Floats,
    node_sums: Floats,
    samples: Floats,
) -> None:
    """Add `count` scenarios to each plan's sums, and fill `samples` if it has room.

    `speed` and `burn` are the work done and the money spent in a period, at each allocation.
    """
    end = 2 * len(network.mean_work) - 1
    for block in range(blocks.shape[0]):
        lanes = min(LANES, count - block * LANES)
        work = blocks[block]
        for plan in range(plans.allocation.shape[0]):
            sums = node_sums[plan]
            _forward(
                network,
                plans,
                plans.allocation[plan],
                speed[plan],
                burn[plan],
                work,
                lanes,
                request,
                space,
                sums,
                samples.shape[2] > 0,
            )
            charge_the_finish(network, lanes, request, space, plan_sums[plan])
            charge_one_offs(network, work, lanes, space, sums)
            charge_milestones(
                network, space.times, network.deadline, lanes, request, space, plan_sums[plan], sums
            )
            if request.gradient:
                plan_sums[plan, INTERCEPT] += _backward(network, plans, lanes, space, sums)
            if request.details:
                _count_critical(network, lanes, request.tie, space, sums)
            if samples.shape[2]:
                first = block * LANES
                for lane in range(lanes):
                    samples[plan, SAMPLED_FINISH, first + lane] = space.times[end, lane]
                    samples[plan, SAMPLED_COST, first + lane] = space.totals[lane]
                for number, row in enumerate(request.watched):
                    for lane in range(lanes):
                        samples[plan, SAMPLED_TIMES + number, first + lane] = space.times[row, lane]


@helper
def _periods_paid(network: Network, start: float, duration: float, annuity: float) -> float:
    """The present value of spending 1 in each period of an activity."""
    if network.decay == 0:
        return duration
    if network.paid_at_completion:
        return duration * exp(-network.decay * (start + duration))
    return annuity * exp(-network.decay * start) * expm1(-network.decay * duration)


@helper
def _forward(
    network: Network,
    plans: Plans,
    allocation: Floats,
    speed: Floats,
    burn: Floats,
    work: Blocks,
    lanes: int,
    request: Request,
    space: Workspace,
    sums: Floats,
    keeps_totals: bool,
) -> None:
    """Schedule and price every node. Leaves each cost's slope in time among the adjoints."""
    times, adjoints, shares, curves, _, _ = space
    ready, durations, burns = lane_buffer(), lane_buffer(), lane_buffer()
    costs, totals, staffs = lane_buffer(), lane_buffer(), lane_buffer()
    smoothing, gradient, decay = request.smoothing, request.gradient, network.decay
    annuity = -network.perpetuity
    scale = 0.25 / max(smoothing, 1e-100)
    for lane in range(lanes):
        totals[lane] = 0.0
    for node in range(len(network.mean_work)):
        start, finish = 2 * node, 2 * node + 1
        mean, rate = network.mean_work[node], network.cost_rate[node]
        first_step, last_step = plans.first_step[node], plans.first_step[node + 1]
        pace, spending = mean / speed[first_step], burn[first_step]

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
                    latest, share = smooth_max(ready[lane], rival, smoothing, scale)
                    ready[lane] = latest
                    shares[link, lane] = share
            else:
                for lane in range(lanes):
                    rival = times[source, lane] + lag - lead * work[node, lane]
                    ready[lane] = max(ready[lane], rival)

        cost_power, speed_power = network.cost_exponent[node], network.duration_exponent[node]
        crash_slope = network.crash_slope[node]
        is_curve = len(plans.curves) > 0 and plans.curves[node, 1] > 0
        if is_curve:
            least, span, offset, steepness = plans.curves[node]
            for lane in range(lanes):
                share = 1 / (1 + exp(min(50.0, -offset - steepness * ready[lane])))
                durations[lane] = (
                    mean * work[node, lane] * exp(-speed_power * (least + span * share))
                )
                burns[lane] = rate * exp(cost_power * (least + span * share))
                curves[finish, lane] = span * share * (1 - share)
                staffs[lane] = least + span * share
            if crash_slope:
                for lane in range(lanes):
                    burns[lane] += crash_slope * expm1(staffs[lane])
        else:
            for lane in range(lanes):
                durations[lane] = pace * work[node, lane]
                burns[lane] = spending
        staffing = lanes * allocation[first_step]
        if last_step > first_step + 1:
            for lane in range(lanes):
                staffs[lane] = allocation[first_step]
            for step in range(first_step + 1, last_step):
                level, after = allocation[step], plans.after[step]
                pace, spending = mean / speed[step], burn[step]
                for lane in range(lanes):
                    if ready[lane] > after:
                        staffs[lane], burns[lane] = level, spending
                        durations[lane] = pace * work[node, lane]
            staffing = 0.0
            for lane in range(lanes):
                staffing += staffs[lane]
        for lane in range(lanes):
            times[start, lane] = ready[lane]
            times[finish, lane] = ready[lane] + durations[lane]

        # `power` is the cost's elasticity in the allocation, but for what the adjoints carry.
        power, cost = cost_power - speed_power, 0.0
        if decay == 0 or mean == 0:
            for lane in range(lanes):
                costs[lane] = burns[lane] * durations[lane]
                cost += costs[lane]
            if gradient:
                for lane in range(lanes):
                    adjoints[start, lane] = adjoints[finish, lane] = 0.0
        elif network.paid_at_completion:
            for lane in range(lanes):
                costs[lane] = (
                    burns[lane] * durations[lane] * exp(-decay * (ready[lane] + durations[lane]))
                )
                cost += costs[lane]
            if gradient:
                for lane in range(lanes):
                    adjoints[start, lane], adjoints[finish, lane] = 0.0, -decay * costs[lane]
        else:
            power = cost_power
            for lane in range(lanes):
                burns[lane] *= annuity * exp(-decay * ready[lane])  # now a perpetuity
                costs[lane] = burns[lane] * expm1(-decay * durations[lane])
                cost += costs[lane]
            if gradient:
                for lane in range(lanes):
                    adjoints[start, lane] = decay * burns[lane]
                    adjoints[finish, lane] = -decay * (burns[lane] + costs[lane])
        sums[COST, node] += cost
        if keeps_totals:
            for lane in range(lanes):
                totals[lane] += costs[lane]
        if is_curve:
            for lane in range(lanes):
                curves[start, lane] = power * costs[lane]
        else:
            sums[GRADIENT, node] += power * cost
        if crash_slope and gradient:
            # Spending then grows faster than in proportion, by the slope in each period paid for.
            paid = 0.0
            for lane in range(lanes):
                costs[lane] = _periods_paid(network, ready[lane], durations[lane], annuity)
                paid += costs[lane]
            sums[DURATION, node] += paid  # for the lower bound
            if is_curve:
                for lane in range(lanes):
                    curves[start, lane] += crash_slope * costs[lane]
            else:
                sums[GRADIENT, node] += crash_slope * paid

        if request.details:
            starts = lengths = 0.0
            for lane in range(lanes):
                starts += ready[lane]
                lengths += durations[lane]
            sums[START, node] += starts
            sums[DURATION, node] += lengths
            sums[ALLOCATION, node] += staffing
    for lane in range(lanes):
        space.totals[lane] = totals[lane]


@helper
def _backward(network: Network, plans: Plans, lanes: int, space: Workspace, sums: Floats) -> float:
    """Send the cost's slopes back along the links that set each start. Returns Σ slope × lag."""
    times, adjoints, shares, curves, _, _ = space
    flow, stretch = lane_buffer(), lane_buffer()
    lagged = 0.0
    for node in range(len(network.mean_work) - 1, -1, -1):
        start, finish = 2 * node, 2 * node + 1
        speed_power = network.duration_exponent[node]
        for lane in range(lanes):
            stretch[lane] = adjoints[finish, lane]
            flow[lane] = adjoints[start, lane] + adjoints[finish, lane]
        is_curve = len(plans.curves) > 0 and plans.curves[node, 1] > 0
        if is_curve:  # which has no link to its finish
            steepness = plans.curves[node, 3]
            by_offset = by_steepness = 0.0
            for lane in range(lanes):
                duration = times[finish, lane] - times[start, lane]
                slope = (curves[start, lane] - speed_power * stretch[lane] * duration) * curves[
                    finish, lane
                ]
                by_offset += slope
                by_steepness += slope * times[start, lane]
                flow[lane] += slope * steepness
            sums[GRADIENT, node] += by_offset
            sums[STEEPNESS_GRADIENT, node] += by_steepness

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
        if not is_curve:
            slope = 0.0
            for lane in range(lanes):
                slope += stretch[lane] * (times[finish, lane] - times[start, lane])
            sums[GRADIENT, node] -= speed_power * slope
    return lagged


@helper
def _count_critical(
    network: Network, lanes: int, tie: float, space: Workspace, sums: Floats
) -> None:
    """Count the scenarios in which each node has no float, so tied paths are all critical."""
    times, floats = space.times, space.adjoints
    last = len(network.mean_work) - 1
    end, own = 2 * last + 1, lane_buffer()
    for node in range(last + 1):
        for lane in range(lanes):
            floats[node, lane] = times[end, lane] - times[2 * node + 1, lane]
    for node in range(last, -1, -1):
        critical = 0.0
        for lane in range(lanes):
            own[lane] = floats[node, lane]
            critical += 1.0 if own[lane] <= tie + ROUNDING * abs(times[end, lane]) else 0.0
        sums[CRITICAL, node] += critical
        for link in range(network.first_link[node], network.first_link[node + 1]):
            source, lag = network.source[link], network.lag[link]
            target = 2 * node + network.to_finish[link]
            for lane in range(lanes):
                slack = own[lane] + times[target, lane] - times[source, lane] - lag
                floats[source // 2, lane] = min(floats[source // 2, lane], slack)
