"""What tracing the frontier gives."""

from dataclasses import asdict, dataclass, field
from typing import Any

from sanxl.model.project import Project
from sanxl.results.score import Score


@dataclass(frozen=True)
class Point:
    """The best plan for a due date and, if there is one, a confidence target."""

    due_date: float
    confidence: float | None
    score: Score

    def to_dict(self) -> dict[str, Any]:
        return {
            "due_date": self.due_date,
            "confidence": self.confidence,
            "cost": asdict(self.score.cost),
            "net_present_value": self.score.net_present_value,
            "on_time_probability": self.score.on_time_probability,
            "finish": asdict(self.score.finish),
            "allocation": self.score.allocation,
        }


@dataclass(frozen=True)
class Frontier:
    """`by_confidence` begins with the cheapest plan. No plan's chance exceeds `best_chance`."""

    project: Project = field(repr=False)
    by_due_date: tuple[Point, ...]
    by_confidence: tuple[Point, ...]
    best_chance: float

    def to_dict(self) -> dict[str, Any]:
        """The object that `frontier --json` prints."""
        return {
            "by_due_date": [point.to_dict() for point in self.by_due_date],
            "by_confidence": [point.to_dict() for point in self.by_confidence],
            "best_chance": self.best_chance,
            "assumptions": list(self.project.all_assumptions),
            "warnings": list(self.project.all_warnings),
        }
