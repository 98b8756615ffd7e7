"""Rules rounded as they will be printed, so that the plan that is scored is the one on paper."""

from collections.abc import Sequence

from sanxl.model.activity import Activity
from sanxl.model.rule import Rule
from sanxl.simulation.simulator import Simulator
from sanxl.wording import decimals_for


def printable(simulator: Simulator, rules: Sequence[Rule]) -> list[Rule]:
    """Allocations to whole steps or three digits, and times to three of the planned length."""
    decimals = decimals_for(simulator.project.planned_length, 3)
    return [
        Rule.merged(
            [min(max(_rounded(level, activity), low), high) for level in rule.allocations],
            [round(time, decimals) for time in rule.start_by],
        )
        for rule, activity, low, high in zip(
            rules, simulator.activities, simulator.lowest, simulator.highest, strict=True
        )
    ]


def in_steps(level: float, activity: Activity) -> float:
    """The nearest allocation in whole steps, for an activity that has them."""
    step, counts = activity.allocation_step or 1.0, activity.step_counts
    return round(step * min(max(round(level / step), counts[0]), counts[-1]), 12)


def _rounded(level: float, activity: Activity) -> float:
    has_steps = activity.allocation_step and activity.step_counts
    return in_steps(level, activity) if has_steps else float(f"{level:.3g}")
