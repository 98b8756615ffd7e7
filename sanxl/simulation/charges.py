"""Compiled costs that depend only on when things happen. Every kernel shares them."""

from sanxl.model.distributions import Floats
from sanxl.simulation.arrays import (
    BONUS,
    FINISH,
    FIXED,
    IN_TIME,
    INCOME,
    INTERCEPT,
    LATE_COST,
    LATE_COSTS,
    ON_TIME,
    OVERHEAD,
    PAID,
    TARDINESS,
    Blocks,
    Network,
    Request,
    Workspace,
)
from sanxl.simulation.compiling import helper
from sanxl.simulation.vector_math import exp, expm1, lane_buffer

# Times closer than this share of the finish are equal but for rounding.
ROUNDING = 1e-11


@helper
def smooth_max(held: float, rival: float, smoothing: float, scale: float) -> tuple[float, float]:
    """A convex maximum with a continuous slope, and the rival's share of that slope."""
    lead = rival - held
    near = max(0.0, smoothing - abs(lead))
    return max(held, rival) + near * near * scale, min(1.0, max(0.0, 0.5 + 2 * scale * lead))


@helper
def charge_the_finish(
    network: Network, lanes: int, request: Request, space: Workspace, sums: Floats
) -> None:
    """Tardiness, the bonus, overhead and the payment, which all depend on the finish alone."""
    end = 2 * len(network.mean_work) - 1
    slopes, costs = lane_buffer(), lane_buffer()
    due, decay, smoothing = network.due_date, network.decay, request.smoothing
    scale, annuity = 0.25 / max(smoothing, 1e-100), -network.perpetuity
    tardiness = bonus = overhead = income = on_time = finishes = pressure = 0.0
    for lane in range(lanes):
        finish = space.times[end, lane]
        # The rounding lies before the due date, so a plan that aims at the date meets it.
        late, share = smooth_max(0.0, finish - due + smoothing, smoothing, scale)
        ahead = max(0.0, finish)  # a project that is already over ended before time zero
        lost = expm1(-decay * ahead)
        worth = exp(-decay * ahead)
        penalty = network.tardiness_cost * late * worth
        reward = network.early_bonus * (late - (finish - due + smoothing)) * worth
        upkeep = network.overhead * (lost * annuity if decay else ahead)
        push = worth * (network.tardiness_cost * share + network.early_bonus * (1 - share))
        running = worth * (
            network.overhead * (-decay * annuity if decay else 1.0) + decay * network.payment
        )
        nearness = (finish - request.pivot) / request.reach
        pull = request.pull * max(0.0, 1 - nearness * nearness)
        slopes[lane] = push - decay * (penalty - reward) + (running if finish >= 0 else 0.0) + pull
        costs[lane] = penalty - reward + upkeep
        tardiness += penalty
        bonus += reward
        overhead += upkeep
        income += worth
        pressure += push
        on_time += 1.0 if finish <= due + ROUNDING * abs(due) else 0.0
        finishes += finish
    for lane in range(lanes):
        space.adjoints[end, lane] = slopes[lane]
        space.totals[lane] += costs[lane]
    sums[TARDINESS] += tardiness
    sums[BONUS] += bonus
    sums[OVERHEAD] += overhead
    sums[INCOME] += income * network.payment
    sums[ON_TIME] += on_time
    sums[FINISH] += finishes
    sums[INTERCEPT] -= pressure * due


@helper
def charge_one_offs(
    network: Network, work: Blocks, lanes: int, space: Workspace, sums: Floats
) -> None:
    costs = lane_buffer()
    for one_off in range(len(network.one_off_amount)):
        node, row, when = network.one_offs[one_off]
        amount, cost = network.one_off_amount[one_off], 0.0
        for lane in range(lanes):
            costs[lane] = amount * work[row, lane] * exp(-network.decay * space.times[when, lane])
        for lane in range(lanes):
            cost += costs[lane]
            space.totals[lane] += costs[lane]
            space.adjoints[when, lane] -= network.decay * costs[lane]
        sums[FIXED, node] += cost


@helper
def charge_milestones(
    network: Network,
    moments: Floats,
    deadlines: Floats,
    lanes: int,
    request: Request,
    space: Workspace,
    plan_sums: Floats,
    sums: Floats,
) -> None:
    """Late costs and stage payments. `moments` and `deadlines` say whether each is in time."""
    decay, smoothing = network.decay, request.smoothing
    scale = 0.25 / max(smoothing, 1e-100)
    slopes, costs = lane_buffer(), lane_buffer()
    for number, node in enumerate(network.milestones):
        row, deadline, limit = 2 * node + 1, network.deadline[number], deadlines[number]
        rate, payment = network.late_cost[number], network.stage_payment[number]
        in_time = penalties = paid = pressure = 0.0
        for lane in range(lanes):
            finish = space.times[row, lane]
            late, share = smooth_max(0.0, finish - deadline + smoothing, smoothing, scale)
            worth = exp(-decay * max(0.0, finish))  # what is past counts at face value
            costs[lane] = rate * late * worth
            waiting = decay * (payment * worth - costs[lane]) if finish >= 0 else 0.0
            slopes[lane] = rate * share * worth + waiting
            in_time += 1.0 if moments[row, lane] <= limit + ROUNDING * abs(limit) else 0.0
            penalties += costs[lane]
            paid += payment * worth
            pressure += rate * share * worth
        for lane in range(lanes):
            space.adjoints[row, lane] += slopes[lane]
            space.totals[lane] += costs[lane]
        sums[IN_TIME, node] += in_time
        sums[LATE_COST, node] += penalties
        sums[PAID, node] += paid
        plan_sums[LATE_COSTS] += penalties
        plan_sums[INCOME] += paid
        plan_sums[INTERCEPT] -= pressure * deadline
