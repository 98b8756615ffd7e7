"""A (μ/ρ, λ) or (μ/ρ + λ) evolution strategy, as in the paper's section 6."""

import math

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.model.method_settings import EsSettings
from sanxl.progress import Progress
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.method import Answer, Method
from sanxl.solvers.population import SUPPORTS, CubeSearch

_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.15, 1e-5, 0.3


def search(simulator: Simulator, progress: Progress) -> Answer:
    options = simulator.project.options
    settings = options.es or EsSettings.for_preset(options.preset)
    cube = CubeSearch(simulator, settings, settings.generations, progress)
    points = cube.generator.random((max(settings.children, settings.parents), cube.dimensions))
    steps = np.full_like(points, _FIRST_STEP)
    costs = cube.costs(points)
    while True:
        fittest = np.argsort(costs, kind="stable")[: settings.parents]
        points, steps, costs = points[fittest], steps[fittest], costs[fittest]
        if not cube.goes_on(costs):
            break
        children, child_steps = breed(points, steps, settings, cube.generator)
        kept = len(points) if settings.selection == "plus" else 0
        points = np.concatenate([children, points[:kept]])
        steps = np.concatenate([child_steps, steps[:kept]])
        costs = np.concatenate([cube.costs(children), costs[:kept]])
    sign = " +" if settings.selection == "plus" else ","
    name = f"({settings.parents}/{settings.mixed_parents}{sign} {settings.children})"
    return cube.answer(f"A {name} evolution strategy", "generation")


def breed(
    points: Floats, steps: Floats, settings: EsSettings, generator: np.random.Generator
) -> tuple[Floats, Floats]:
    """Children: each the mean of ρ parents, mutated by step sizes that have mutated first.

    The learning rates are Schwefel's: one shared by all of a child's steps, and one for each.
    """
    dimensions = points.shape[1]
    ranks = generator.random((settings.children, len(points))).argsort(axis=1)
    mix = (ranks < settings.mixed_parents) / settings.mixed_parents
    shape = (settings.children, dimensions)
    shared = generator.normal(size=(settings.children, 1)) / math.sqrt(2 * dimensions)
    own = generator.normal(size=shape) / math.sqrt(2 * math.sqrt(dimensions))
    child_steps = np.exp(mix @ np.log(steps) + shared + own).clip(_LEAST_STEP, _MOST_STEP)
    return (mix @ points + child_steps * generator.normal(size=shape)).clip(0, 1), child_steps


METHOD = Method(search, SUPPORTS)
