"""A rule that sets an activity's allocation when it starts."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Rule:
    """Take `allocations[i]` for the first `start_by[i]` that the start meets, else the last.

    >>> Rule.merged([1.0, 1.0, 1.25], [3.0, 7.0])
    Rule(allocations=(1.0, 1.25), start_by=(7.0,))
    """

    allocations: tuple[float, ...]
    start_by: tuple[float, ...] = ()

    @classmethod
    def merged(cls, allocations: Sequence[float], start_by: Sequence[float]) -> "Rule":
        """The same rule, without steps that are empty or change nothing."""
        levels, times = [float(allocations[0])], []
        for step, (time, level) in enumerate(zip(start_by, allocations[1:], strict=True)):
            is_empty = step + 1 < len(start_by) and start_by[step + 1] <= time
            if level != levels[-1] and not is_empty:
                levels.append(float(level))
                times.append(float(time))
        return cls(tuple(levels), tuple(times))

    @property
    def adapts(self) -> bool:
        return bool(self.start_by)

    def to_list(self) -> list[dict[str, float | None]]:
        steps = zip((*self.start_by, None), self.allocations, strict=True)
        return [{"start_by": time, "allocation": allocation} for time, allocation in steps]
