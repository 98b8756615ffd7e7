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
from sanxl.simulation.compiling import lean
from sanxl.simulation.packs import (
    Pack,
    filled,
    how_many,
    larger,
    load,
    load_like,
    store,
    total,
    where,
    width_of,
)
from sanxl.simulation.vector_math import exp, expm1, sharpness, smooth_max

# Times closer than this share of the finish are equal but for rounding.
ROUNDING = 1e-11


@lean
def charge_the_finish(
    network: Network, lanes: int, request: Request, space: Workspace, sums: Floats
) -> None:
    """Tardiness, the bonus, overhead and the payment, which all depend on the finish alone."""
    end = 2 * len(network.mean_work) - 1
    due, decay, smoothing = network.due_date, network.decay, request.smoothing
    annuity = -network.perpetuity
    for at in range(0, lanes, width_of(space.times)):
        finish, used = load(space.times, end, at), lanes - at
        late, share = _lateness(finish, due, smoothing)
        ahead = larger(finish, 0.0)  # a project that is already over ended before time zero
        worth = exp(-decay * ahead) if decay else filled(space.times, 1.0)
        penalty = network.tardiness_cost * late * worth
        reward = network.early_bonus * (late - (finish - due + smoothing)) * worth
        upkeep = network.overhead * (expm1(-decay * ahead) * annuity if decay else ahead)
        push = worth * (network.tardiness_cost * share + network.early_bonus * (1 - share))
        running = worth * (
            network.overhead * (-decay * annuity if decay else 1.0) + decay * network.payment
        )
        nearness = (finish - request.pivot) / request.reach
        pull = request.pull * larger(1 - nearness * nearness, 0.0)
        slope = push - decay * (penalty - reward) + where(finish >= 0, running, 0.0) + pull
        store(space.adjoints, end, at, slope)
        add_to(space.totals, 0, at, penalty - reward + upkeep)
        sums[TARDINESS] += total(penalty, used)
        sums[BONUS] += total(reward, used)
        sums[OVERHEAD] += total(upkeep, used)
        sums[INCOME] += total(worth, used) * network.payment
        sums[ON_TIME] += how_many(finish <= due + ROUNDING * abs(due), used)
        sums[FINISH] += total(finish, used)
        sums[INTERCEPT] -= total(push, used) * due


@lean
def charge_one_offs(
    network: Network, work: Blocks, first: int, lanes: int, space: Workspace, sums: Floats
) -> None:
    """The workspace's first lane is lane `first` of the work."""
    for one_off in range(len(network.one_off_amount)):
        booked = network.one_offs[one_off]
        node, row, when = booked[0], booked[1], booked[2]
        for at in range(0, lanes, width_of(space.times)):
            cost = network.one_off_amount[one_off] * load_like(work, row, first + at, space.times)
            if network.decay:
                cost *= exp(-network.decay * load(space.times, when, at))
                add_to(space.adjoints, when, at, -network.decay * cost)
            add_to(space.totals, 0, at, cost)
            sums[FIXED, node] += total(cost, lanes - at)


@lean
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
    decay = network.decay
    for number in range(len(network.milestones)):
        node, deadline, limit = (
            network.milestones[number],
            network.deadline[number],
            deadlines[number],
        )
        row, rate, payment = 2 * node + 1, network.late_cost[number], network.stage_payment[number]
        for at in range(0, lanes, width_of(space.times)):
            finish, used = load(space.times, row, at), lanes - at
            late, share = _lateness(finish, deadline, request.smoothing)
            worth = exp(-decay * larger(finish, 0.0))  # what is past counts at face value
            cost, push = rate * late * worth, rate * share * worth
            waiting = where(finish >= 0, decay * (payment * worth - cost), 0.0)
            add_to(space.adjoints, row, at, push + waiting)
            add_to(space.totals, 0, at, cost)
            penalties, paid = total(cost, used), payment * total(worth, used)
            in_time = load(moments, row, at) <= limit + ROUNDING * abs(limit)
            sums[IN_TIME, node] += how_many(in_time, used)
            sums[LATE_COST, node] += penalties
            sums[PAID, node] += paid
            plan_sums[LATE_COSTS] += penalties
            plan_sums[INCOME] += paid
            plan_sums[INTERCEPT] -= total(push, used) * deadline


@lean
def add_to(array: Floats, row: int, at: int, more: Pack) -> None:
    store(array, row, at, load(array, row, at) + more)


@lean
def _lateness(finish: Pack, due: float, smoothing: float) -> tuple[Pack, Pack]:
    """With its slope. The rounding lies before the date, so a plan that aims at it meets it."""
    return smooth_max(0.0, finish - due + smoothing, smoothing, sharpness(smoothing))
