import math

import numpy as np
import pytest
from scipy import stats

from sanxl import Activity, Exponential, Gamma, Lognormal, Pert, Project, Triangular, Uniform
from sanxl.simulation import quantile_tables, sobol
from sanxl.simulation.scenarios import Stream
from sanxl.simulation.simulator import Simulator
from tests.oracle import work_in

CASES = [
    (Exponential(4), stats.expon(scale=4)),
    (Pert(2, 3, 10), stats.beta(1.5, 4.5, loc=2, scale=8)),
    (Pert(2, 2, 10), stats.beta(1, 5, loc=2, scale=8)),
    (Triangular(8, 10, 14), stats.triang(1 / 3, loc=8, scale=6)),
    (Triangular(0, 5, 5), stats.triang(1, scale=5)),
    (Uniform(1, 3), stats.uniform(1, 2)),
    (Lognormal(10, 5), stats.lognorm(math.sqrt(math.log(1.25)), scale=10 / math.sqrt(1.25))),
    (Gamma(6, 3), stats.gamma(4, scale=1.5)),
]


def draw(works, stream=Stream.SCORING, replicate=0, count=2**14):
    simulator = Simulator(Project([Activity(f"a{i:03}", work) for i, work in enumerate(works)]))
    scenarios = simulator.sampler.replicate(stream, replicate, count)
    return np.array(list(work_in(simulator, scenarios).values()))


@pytest.mark.parametrize(("work", "reference"), CASES, ids=[str(work) for work, _ in CASES])
def test_work_follows_its_distribution(work, reference):
    assert (work.mean, work.variance) == pytest.approx((reference.mean(), reference.var()))
    (sample,) = draw([work])
    # Plain random numbers would be some fifty times further off.
    assert stats.kstest(sample, reference.cdf).statistic < 2e-4
    assert sample.mean() == pytest.approx(reference.mean(), rel=2e-4)


def test_activities_replicates_and_streams_are_uncorrelated():
    works = [Uniform(0, 1)] * 60
    assert np.abs(np.corrcoef(draw(works)) - np.eye(60)).max() < 0.02
    firsts = np.array(
        [
            [draw(works[:1], stream, r, 1)[0, 0] for r in range(300)]
            for stream in (Stream.SCORING, Stream.TUNING)
        ]
    )
    assert stats.kstest(firsts.ravel(), "uniform").pvalue > 0.01
    assert abs(np.corrcoef(firsts)[0, 1]) < 0.2


def test_the_points_are_a_sobol_net():
    first, second = draw([Uniform(0, 1)] * 2, count=256)
    counts, _, _ = np.histogram2d(first, second, bins=16, range=[[0, 1], [0, 1]])
    assert (counts == 1).all()


def test_the_direction_numbers_are_scipys():
    assert np.array_equal(sobol.from_tables(21_201), sobol.from_engine(21_201))


@pytest.mark.parametrize("mode", [0, 0.003, 0.31, 0.5, 0.99, 1])
def test_interpolated_pert_quantiles_are_scipys(mode):
    expected = stats.beta(1 + 4 * mode, 5 - 4 * mode).ppf(quantile_tables._PROBABILITIES)
    assert quantile_tables._pert_table(Pert(0, mode, 1)) == pytest.approx(expected, abs=1e-7)
