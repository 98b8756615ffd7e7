"""What a plan within limits on resources gives besides."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Dispatch:
    """An activity gets what is free, up to what is `wanted`, and waits for at least the `least`."""

    id: str
    wanted: float
    least: float


@dataclass(frozen=True)
class ResourceUse:
    """`waiting` is the expected sum of the periods that ready activities wait for it.

    `saving_from_one_more` follows a short search at most, so a full one may gain. It is None for
    the least used of very many resources. `mean` and `p90` are its use at each of the `times`.
    """

    available: float
    utilisation: float
    saving_from_one_more: float | None
    standard_error: float | None
    waiting: float
    times: tuple[float, ...] = field(repr=False)
    mean: tuple[float, ...] = field(repr=False)
    p90: tuple[float, ...] = field(repr=False)

    def to_dict(self) -> dict[str, float | None]:
        return {key: value for key, value in vars(self).items() if not isinstance(value, tuple)}
