"""How long work reports how far it has come."""

from collections.abc import Callable

# Called often, with the stage and how far through it (0 to 1). Raising from it stops the run.
Progress = Callable[[str, float], None]


COMPILING = "Compiling the engine, for the first run only"
SEARCHING = "Searching"


def no_progress(_stage: str, _fraction: float) -> None:
    pass
