"""Checks on single values, shared by the model's classes."""

import math
from collections.abc import Collection, Iterator
from numbers import Integral, Real

from sanxl.errors import Problem, suggestion

# Products of a few numbers this large still fit a float.
LARGEST = 1e15


def check_number(
    value: object, field: str, label: str, *, least: float = 0.0, most: float = LARGEST
) -> Iterator[Problem]:
    if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
        yield Problem(f"{label} is {value!r}. Enter a number.", field)
    elif float(value) < least:
        yield Problem(f"{label} is {float(value):g}. Enter {least:g} or more.", field)
    elif float(value) > most:
        yield Problem(f"{label} is {float(value):g}. Enter {most:g} or less.", field)


def check_whole(value: object, field: str, label: str, least: int, most: int) -> Iterator[Problem]:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        yield Problem(
            f"{label} is {value}. Enter a whole number from {least:,} to {most:,}.", field
        )


def check_choice(
    value: object, field: str, label: str, choices: Collection[str]
) -> Iterator[Problem]:
    if value not in choices:
        yield Problem(
            f'{label} is "{value}". Choose one of: {", ".join(choices)}.'
            + suggestion(str(value), choices),
            field,
        )
