"""The electromagnetism-like method of Birbil and Fang (2003), as in the paper's section 5."""

import numpy as np
from scipy.spatial.distance import cdist

from sanxl.model.distributions import Floats
from sanxl.model.method_settings import EmaSettings
from sanxl.progress import Progress
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.method import Answer, Method
from sanxl.solvers.population import SUPPORTS, CubeSearch

_COINCIDENT = 1e-24  # squared distance
_MOST_AXES_TRIED = 64
_WIDEST_STEP, _NARROWEST_STEP = 0.5, 1e-3


def search(simulator: Simulator, progress: Progress) -> Answer:
    options = simulator.project.options
    settings = options.ema or EmaSettings.for_preset(options.preset)
    cube = CubeSearch(simulator, settings, settings.iterations, progress)
    points = cube.generator.random((settings.particles, cube.dimensions))
    costs = cube.costs(points)
    reach = np.full(cube.dimensions, _WIDEST_STEP)
    while cube.goes_on(costs):
        best = int(costs.argmin())
        _search_locally(cube, reach)
        points[best], costs[best] = cube.best, cube.best_cost
        points = move(points, forces(points, costs), cube.generator)
        points[best] = cube.best  # the best particle stays where it is
        costs = cube.costs(points)
    return cube.answer(f"Electromagnetism with {settings.particles} particles", "iteration")


def charges(costs: Floats, dimensions: int) -> Floats:
    """The paper's equation (28). Equal costs give equal charges."""
    excess = costs - costs.min()
    return np.asarray(np.exp(-dimensions * excess / (excess.sum() or 1.0)))


def forces(points: Floats, costs: Floats) -> Floats:
    """A better particle attracts and any other repels; equation (29) leaves the repulsion out."""
    charge = charges(costs, points.shape[1])
    distances = cdist(points, points, "sqeuclidean")
    distances[distances < _COINCIDENT] = np.inf
    # A particle's own charge only scales its force, of which a move takes just the direction.
    pull = np.where(costs[None, :] < costs[:, None], 1.0, -1.0) * charge / distances
    return np.asarray(pull @ points - pull.sum(axis=1, keepdims=True) * points)


def move(points: Floats, force: Floats, generator: np.random.Generator) -> Floats:
    """Equation (30): a random share of the way to the bounds. With no force, any direction."""
    force = np.where(force.any(axis=1, keepdims=True), force, generator.normal(size=force.shape))
    force /= np.abs(force).max(axis=1, keepdims=True)  # or tiny forces would square to 0
    direction = force / np.linalg.norm(force, axis=1, keepdims=True)
    room = np.where(direction > 0, 1 - points, points)
    return np.asarray(points + generator.random((len(points), 1)) * direction * room).clip(0, 1)


def _search_locally(cube: CubeSearch, reach: Floats) -> None:
    """Try a random step from the best particle along each axis, then the good ones together.

    An axis's `reach` grows when its step succeeds and shrinks when it fails.
    """
    origin, cost = cube.best, cube.best_cost
    axes = cube.generator.permutation(cube.dimensions)[:_MOST_AXES_TRIED]
    trials = np.tile(origin, (len(axes), 1))
    trials[np.arange(len(axes)), axes] += reach[axes] * cube.generator.uniform(-1, 1, len(axes))
    trials = trials.clip(0, 1)
    improved = cube.costs(trials) < cost
    reach[axes] = np.clip(
        reach[axes] * np.where(improved, 1.5, 0.85), _NARROWEST_STEP, _WIDEST_STEP
    )
    if improved.sum() > 1:
        together = (trials[improved] - origin).sum(axis=0)
        cube.costs(np.clip(origin + np.outer([1, 0.5], together), 0, 1))


METHOD = Method(search, SUPPORTS)
