import numpy as np
import pytest
from scipy.optimize import lsq_linear

from sanxl.solvers.quasi_newton import QuasiNewton


def least_squares(seed, size=30):
    """A cost whose curvature is between 1 and some hundreds, with its calls counted."""
    generator, calls = np.random.default_rng(seed), []
    matrix = np.vstack([np.eye(size), 3 * generator.normal(size=(5, size))])
    target = generator.normal(size=len(matrix))

    def cost_of(point, shift=0.0):
        calls.append(point)
        misses = matrix @ point - target - shift
        return misses @ misses / 2, matrix.T @ misses

    return cost_of, lsq_linear(matrix, target, (-0.5, 1), method="bvls").cost, calls


@pytest.mark.parametrize("seed", range(10))
def test_it_ends_within_its_tolerance_of_the_optimum_and_keeps_to_the_bounds(seed):
    cost_of, least, calls = least_squares(seed)
    bounds = np.full(30, -0.5), np.ones(30)
    _, cost = QuasiNewton(30).minimise(cost_of, np.zeros(30), bounds, 1e-6)
    assert 0 <= cost - least + 1e-12 <= 1e-6
    assert -0.5 <= np.min(calls) <= np.max(calls) <= 1


def test_what_it_has_learnt_shortens_the_descent_on_a_similar_cost():
    (cost_of, _, calls), bounds, counts = least_squares(0), (np.full(30, -9), np.full(30, 9)), []
    learnt = QuasiNewton(30)
    start, _ = learnt.minimise(cost_of, np.zeros(30), bounds, 1e-6)
    for newton in (learnt, QuasiNewton(30)):
        calls.clear()
        newton.minimise(lambda point: cost_of(point, 0.05), start, bounds, 1e-6)
        counts.append(len(calls))
    assert counts[0] < counts[1]
