"""Activities and the links between them."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace

from sanxl.errors import Problem, raise_if_any
from sanxl.model.checks import LARGEST, check_choice, check_number
from sanxl.model.distributions import Distribution

LINK_KINDS = ("FS", "SS", "FF", "SF")
DEFAULT_MIN, DEFAULT_MAX = 0.5, 1.5
LEAST_ALLOCATION, MOST_ALLOCATION = 1e-6, 1e6


@dataclass(frozen=True)
class Activity:
    """A piece of uncertain work. At allocation x it takes work / x; 1 is normal staffing.

    `cost_rate` is the paper's c_R, and falls back on the project's. `allocation` is the current
    plan. `duration` is the stated duration, which counts only towards the planned length.
    """

    id: str
    work: Distribution
    _: KW_ONLY
    name: str = ""
    min_allocation: float = DEFAULT_MIN
    max_allocation: float = DEFAULT_MAX
    cost_rate: float | None = None
    allocation: float | None = None
    duration: float | None = None

    def __post_init__(self) -> None:
        raise_if_any(about(self.id, problem) for problem in self._problems())

    @property
    def is_milestone(self) -> bool:
        return self.work.mean == 0

    @property
    def planned_duration(self) -> float:
        return self.work.mean if self.duration is None else self.duration

    @property
    def current_allocation(self) -> float:
        return 1.0 if self.allocation is None else self.allocation

    def _problems(self) -> Iterator[Problem]:
        if not isinstance(self.id, str) or not self.id.strip():
            yield Problem("An ID must be text, and not empty.", "id")
        if not isinstance(self.work, Distribution):
            yield Problem("Work must be a distribution, such as Exponential(5).", "work")
        limits = [
            *check_allocation(self.min_allocation, "min_allocation", "Min"),
            *check_allocation(self.max_allocation, "max_allocation", "Max"),
        ]
        yield from limits
        if not limits and self.min_allocation > self.max_allocation:
            yield Problem(
                f"Min ({self.min_allocation:g}) is above Max ({self.max_allocation:g}). "
                "Lower Min or raise Max.",
                "min_allocation",
            )
        if self.allocation is not None:
            yield from check_allocation(self.allocation, "allocation", "Allocation")
        if self.cost_rate is not None:
            yield from check_number(self.cost_rate, "cost_rate", "Cost rate")
        if self.duration is not None:
            yield from check_number(self.duration, "duration", "Duration")


@dataclass(frozen=True)
class Link:
    """`successor` waits for `predecessor`.

    `kind` names the predecessor's end and then the successor's: with "FS" the successor starts
    no sooner than `lag` after the predecessor finishes. A negative lag is an overlap.
    """

    predecessor: str
    successor: str
    kind: str = "FS"
    lag: float = 0.0

    def __post_init__(self) -> None:
        problems = (
            *check_choice(self.kind, "predecessors", "The link type", LINK_KINDS),
            *check_number(self.lag, "predecessors", "The lag", least=-LARGEST),
        )
        raise_if_any(about(self.successor, problem) for problem in problems)

    @property
    def from_finish(self) -> bool:
        return self.kind[0] == "F"

    @property
    def to_finish(self) -> bool:
        return self.kind[1] == "F"


def check_allocation(value: float, field: str, label: str) -> Iterator[Problem]:
    if value == 0:
        yield Problem(
            f"{label} is 0, and with no staff the activity would never end. "
            "Enter a number above 0; 1 is normal staffing.",
            field,
        )
    else:
        yield from check_number(value, field, label, least=LEAST_ALLOCATION, most=MOST_ALLOCATION)


def about(activity: str, problem: Problem) -> Problem:
    """The same problem, naming its activity."""
    return replace(problem, message=f'"{activity}": {problem.message}', activity=activity)
