"""Rules rounded as they will be printed, so that the plan that is scored is the one on paper."""

from collections.abc import Sequence

from sanxl.model.policy import Rule
from sanxl.simulation.simulator import Simulator
from sanxl.wording import decimals_for


def printable(simulator: Simulator, rules: Sequence[Rule]) -> list[Rule]:
    """Allocations to three significant digits, and times to a thousandth of the planned length."""
    decimals = max(0, decimals_for(simulator.project.planned_length) - 1)
    return [
        Rule.merged(
            [min(max(float(f"{level:.3g}"), low), high) for level in rule.allocations],
            [round(time, decimals) for time in rule.start_by],
        )
        for rule, low, high in zip(rules, simulator.lowest, simulator.highest, strict=True)
    ]
