"""Seeded projects: random networks, and PSPLIB's."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.measuring import SEEDS, psplib_files
from sanxl import Activity, Exponential, Link, Options, Project, read
from sanxl.model.distributions import Distribution

_FILES = 3


def layered(
    size: int, seed: int = 0, work: Callable[[float], Distribution] = Exponential, **terms: Any
) -> Project:
    """About √size layers. Each activity waits for one or two in the two layers before its own."""
    generator = np.random.default_rng([seed, size])
    width = max(2, round(math.sqrt(size)))
    activities = [Activity(str(n), work(float(generator.uniform(2, 20)))) for n in range(size)]
    links = []
    for number in range(width, size):
        layer = number - number % width
        waits = {
            generator.integers(layer - width, layer),
            generator.integers(max(0, layer - 2 * width), layer),
        }
        links += [Link(str(earlier), str(number)) for earlier in sorted(waits)]
    return Project(activities, links, **terms)


def seeded_projects(series: str) -> list[Project]:
    """The first few files of a series, with each seed."""
    projects = map(read, psplib_files(series)[:_FILES])
    return [replace(each, options=Options(seed=seed)) for each in projects for seed in SEEDS]
