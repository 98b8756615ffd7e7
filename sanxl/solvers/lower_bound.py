"""The lower bound for a convex project. docs/model.md derives it."""

from sanxl.model.distributions import Floats
from sanxl.model.features import Feature
from sanxl.model.project import Project
from sanxl.simulation import arrays
from sanxl.simulation.outcome import Outcome
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.method import unsupported

# With these the cost is convex in the durations. Whole steps and a confidence target only rule
# plans out, so a bound on all plans still holds.
SUPPORTS = frozenset({
    Feature.EXPONENTS, Feature.FIXED_COSTS, Feature.OVERHEAD, Feature.BONUS, Feature.PAYMENT,
    Feature.CORRELATION, Feature.RISKS, Feature.ACTUALS, Feature.OTHER_LINK_TYPES,
    Feature.NEGATIVE_LAGS, Feature.WHOLE_STEPS, Feature.CONFIDENCE,
    Feature.CRASH_TIMES, Feature.EARLIEST_DATES,
    Feature.STAGE_PAYMENTS, Feature.LATE_COSTS,
})  # fmt: skip


def has_lower_bound(project: Project, smoothed: bool = False) -> bool:
    """A bound on `smoothed` calendars can tell a search when to stop, but proves nothing."""
    return not unsupported(project, SUPPORTS | {Feature.CALENDARS} if smoothed else SUPPORTS)


def lower_bound(simulator: Simulator, allocation: Floats, outcome: Outcome) -> float:
    """A cost that no allocation beats on the scenarios of `outcome`, a gradient at `allocation`.

    The gradient weighs the paths of each scenario, and a weighted mean of paths is never longer
    than the longest. So this holds for any allocation and smoothing; they only make it tight.
    """
    costs, durations = (outcome.per_activity(part)[0] for part in (arrays.COST, arrays.DURATION))
    least = simulator.curves.least_cost(
        costs, durations, allocation, outcome.gradient[0], simulator.lowest, simulator.highest
    )
    return float(outcome.per_plan(arrays.INTERCEPT)[0] + outcome.one_offs[0] + least.sum())
