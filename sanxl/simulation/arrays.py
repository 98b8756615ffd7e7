"""What the kernel takes and gives.

Nodes are the activities in precedence order, then a milestone for the project's end. A time row
is 2i for node i's start, 2i + 1 for its finish, and the last for time zero: the status date.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from sanxl.model.distributions import Floats

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Indexed [block, row, lane], with a row for each node and then each risk and group. Work is held
# as a multiple of its mean, so that fixed work is exact in single precision.
Blocks = NDArray[np.float32]

# Sums over scenarios: one of each for a plan, and one of each for every node.
TARDINESS, BONUS, OVERHEAD, INCOME, ON_TIME, FINISH, INTERCEPT, LATE_COSTS = range(8)
PLAN_SUMS = 8
COST, FIXED, GRADIENT, STEEPNESS_GRADIENT, START, DURATION, ALLOCATION, CRITICAL = range(8)
IN_TIME, LATE_COST, PAID = range(8, 11)
NODE_SUMS = 11
# On exact calendars there is no gradient, and its rows hold sums of moments.
START_MOMENT, FINISH_MOMENT = GRADIENT, STEEPNESS_GRADIENT

# What is kept of each scenario. The watched times come last.
SAMPLED_FINISH, SAMPLED_COST, SAMPLED_TIMES = range(3)


class Network(NamedTuple):
    """A project as flat arrays.

    Node j's links are first_link[j]:first_link[j + 1], and there is at least one. A link's
    `source` is a time row. Each of `one_offs` is a cost paid at once: the node that it is booked
    to, the row of the blocks that scales it, and its time row. `milestones` are the nodes with a
    deadline or a payment, and the next three fields go with them.
    """

    mean_work: Floats
    cost_rate: Floats
    cost_exponent: Floats
    duration_exponent: Floats
    crash_slope: Floats
    first_link: Integers
    source: Integers
    lag: Floats
    to_finish: NDArray[np.bool_]
    one_offs: Integers
    one_off_amount: Floats
    milestones: Integers
    deadline: Floats
    late_cost: Floats
    stage_payment: Floats
    due_date: float
    tardiness_cost: float
    early_bonus: float
    overhead: float
    payment: float
    decay: float
    perpetuity: float
    paid_at_completion: bool


def fits_single_precision(network: Network) -> bool:
    """Whether its figures are so far from that precision's limits that their products are too."""
    parts = network._replace(deadline=network.deadline[network.late_cost > 0])
    figures = np.abs(np.hstack([part for part in parts if np.asarray(part).dtype == float]))
    return bool(figures.max() < 1e12 and figures[figures > 0].min() > 1e-12)


class Clocks(NamedTuple):
    """Shift clocks, one after another. Clock c's entries begin at first[c], and the project's is 0.

    `opens` and `worked` have one more entry than there are shifts. `buckets` finds a shift at once:
    from first_bucket[c] on it has that of each day, and then that of each equal step of work.
    """

    first: Integers
    opens: Floats
    worked: Floats
    hours_per_period: Floats
    per_week: Floats
    first_bucket: Integers
    buckets: Integers
    begins: Floats


class Dated(NamedTuple):
    """What a Network needs besides, to be scheduled on exact calendars. Its times are moments."""

    clocks: Clocks
    clock: Integers  # by node, as are the next four
    not_before: Floats
    finish_not_before: Floats
    opens_work: NDArray[np.bool_]
    keeps_hours: NDArray[np.bool_]
    lag_clock: Integers  # by link
    deadline: Floats  # by milestone
    due: float
    status_time: float  # in periods


class Pools(NamedTuple):
    """What a Network needs besides, to be scheduled within limits on resources.

    Node j's needs are first_need[j]:first_need[j + 1], and the links that leave it are
    leaving[first_leaving[j]:first_leaving[j + 1]].
    """

    available: Floats
    is_fixed: NDArray[np.bool_]
    first_need: Integers
    resource: Integers
    need: Floats
    step: Floats  # by node, as are the next two; 0 for none
    longest: Floats  # its most work, as a multiple of the mean; 0 if its finish has no such limit
    is_running: NDArray[np.bool_]
    first_leaving: Integers
    leaving: Integers
    target: Integers  # by link
    has_calendars: bool


class Plans(NamedTuple):
    """Plans that share their steps. Node j's steps are first_step[j]:first_step[j + 1].

    A node takes the allocation of the last step whose time it starts `after`; the first step
    has no time. A fixed plan has one step for each node.

    `curves`, if not empty, has (least, span, offset, steepness) for each node. Where span > 0,
    ln(allocation) = least + span · logistic(offset + steepness · start), in place of the steps.

    Within limits on resources, `allocation` is what each node wants, `least` what it will start
    with, and `rank` its place in the queue.
    """

    first_step: Integers
    after: Floats
    allocation: Floats  # [plan, step]
    curves: Floats = np.zeros((0, 4))
    least: Floats = np.zeros((0, 0))
    rank: Integers = np.zeros((0, 0), np.int64)


class Request(NamedTuple):
    """What to compute beside the costs.

    The `gradient` is of the objective, in each ln(allocation) or in a curve's offset and
    steepness. `smoothing` rounds off every maximum whose terms are within that time of each
    other. `details` adds the schedule's sums, and cannot be combined with those two.

    `pull` is added to the gradient's slope in the finish, fading to 0 at `reach` from `pivot`.
    That is the gradient of a quantile of the finish. `watched` are the time rows to sample.
    With `in_pairs`, plans 2k and 2k + 1 meet only scenario k of each batch.
    A float of no more than `tie` counts as none.
    """

    smoothing: float = 0.0
    gradient: bool = False
    details: bool = False
    pivot: float = 0.0
    reach: float = 1.0
    pull: float = 0.0
    watched: Integers = np.zeros(0, np.int64)
    tie: float = 0.0
    in_pairs: bool = False


class Workspace(NamedTuple):
    """One thread's working memory."""

    times: Floats
    adjoints: Floats
    shares: Floats
    curves: Floats
    totals: Floats
    staffing: Floats  # within limits: each node's allocation, and when its work ends

    @classmethod
    def for_network(
        cls, network: Network, lanes: int, precision: DTypeLike, has_limits: bool = False
    ) -> "Workspace":
        rows = 2 * len(network.mean_work) + 1
        heights = rows, rows, len(network.lag), rows, 1, rows * has_limits
        space = cls(*(aligned((height, lanes), precision) for height in heights))
        for part in space:
            part.fill(0)
        return space


def aligned(shape: tuple[int, ...], precision: DTypeLike) -> NDArray[Any]:
    """It begins on a cache line. Wide loads that straddle two take twice as long."""
    spare = np.empty(math.prod(shape) + 16, precision)
    first = -spare.ctypes.data % 64 // spare.itemsize
    return spare[first : first + math.prod(shape)].reshape(shape)
