"""What comparing the methods gives."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from sanxl.model.project import Project

# The row of the plan that the user has now.
CURRENT = "current"


@dataclass(frozen=True)
class Trial:
    """One method under one discounting: its true cost, what it saw itself, and its search time."""

    cost: float
    standard_error: float
    search_cost: float | None
    seconds: float | None
    net_present_value: float | None = None


@dataclass(frozen=True)
class Comparison:
    """`trials` is by method and then discounting, each a mean over `runs`."""

    project: Project
    runs: int
    trials: Mapping[str, Mapping[str, Trial]]
    pert_estimate: float
    notes: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The object that `compare --json` prints."""
        return {
            "runs": self.runs,
            "seed": self.project.options.seed_or_default,
            "methods": {
                method: {mode: asdict(trial) for mode, trial in row.items()}
                for method, row in self.trials.items()
            },
            "pert_estimate": self.pert_estimate,
            "search_notes": list(self.notes),
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }
