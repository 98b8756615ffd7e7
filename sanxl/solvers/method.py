"""What every method takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass

from sanxl.model.distributions import Floats
from sanxl.simulation.kernel import Plans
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
    """A method's plan, before it is scored. `notes` say how it was found."""

    plan: Plans
    search_cost: float | None = None
    tangent: Tangent | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


Method = Callable[[Simulator, Progress], Answer]


def no_progress(_stage: str, _fraction: float) -> None:
    pass
