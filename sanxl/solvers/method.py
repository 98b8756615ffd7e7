"""What every method takes and gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.model.method_settings import Settings
from sanxl.model.rule import Rule
from sanxl.results.result import Step
from sanxl.simulation.arrays import Plans
from sanxl.simulation.simulator import Simulator

# Called often, with the stage and how far through it (0 to 1). Raising from it stops the run.
Progress = Callable[[str, float], None]

COMPILING = "Compiling the engine, for the first run only"
SEARCHING = "Searching"


@dataclass(frozen=True)
class Tangent:
    """Where to linearise the tardiness cost for a tight lower bound."""

    allocation: Floats
    smoothing: float


@dataclass(frozen=True)
class Answer:
    """A method's plan, before it is scored. `notes` say how it was found.

    `policy` is the plan as a rule for each activity, in the simulator's order, if it adapts. It
    is given up for the `fallback` unless it clearly wins. `rivals` are scored beside it. `aim` is
    the chance of finishing on time that it was held to.
    """

    plan: Plans
    search_cost: float | None = None
    tangent: Tangent | None = None
    policy: Sequence[Rule] | None = None
    history: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    rivals: Mapping[str, Plans] = field(default_factory=dict)
    fallback: "Answer | None" = None
    aim: float | None = None

    @property
    def allocation(self) -> Floats:
        """Of a fixed plan."""
        return np.asarray(self.plan.allocation[0, :-1])


Method = Callable[[Simulator, Progress], Answer]


def no_progress(_stage: str, _fraction: float) -> None:
    pass


def out_of_time(settings: Settings) -> str:
    return (
        f"The search stopped at its limit of {settings.time_limit:g} seconds, so another run may "
        f"differ. Raise {settings.METHOD.upper()} time limit, or use the method auto."
    )
