import numpy as np
import pytest
from scipy import stats

from sanxl import (
    Activity,
    Exponential,
    Fixed,
    Link,
    Lognormal,
    Pert,
    Project,
    Risk,
    Uniform,
    evaluate,
)
from sanxl.simulation.simulator import Simulator
from tests import oracle


@pytest.mark.parametrize("correlation", [0.2, 0.6, 0.95])
def test_a_group_has_its_rank_correlation_and_keeps_its_distributions(correlation):
    works = {"a": Exponential(4), "b": Pert(1, 2, 9), "c": Lognormal(5, 2), "d": Uniform(1, 3)}
    activities = [Activity(i, work, group="" if i == "d" else "rain") for i, work in works.items()]
    simulator = Simulator(Project(activities, correlation=correlation))
    drawn = oracle.work_in(simulator, simulator.sampler.for_tuning(2**15))
    expected = np.eye(4)
    expected[:3, :3] = correlation + (1 - correlation) * np.eye(3)
    assert stats.spearmanr([drawn[i] for i in works], axis=1)[0] == pytest.approx(
        expected, abs=0.005
    )
    assert stats.kstest(drawn["a"], stats.expon(scale=4).cdf).statistic < 0.005
    assert stats.kstest(drawn["b"], stats.beta(1.5, 4.5, 1, 8).cdf).statistic < 0.005


def test_a_risk_hits_all_its_activities_together():
    project = Project(
        [Activity("a", Fixed(4)), Activity("b", Fixed(6))],
        [Link("a", "b")],
        risks=[Risk("flood", 0.3, activities=["a", "b"], work=2, cost=50)],
        due_date=13,
        tardiness_cost=7,
    )
    result = evaluate(project)
    assert result.on_time_probability == pytest.approx(0.7, abs=1e-3)
    parts = result.cost.resource, result.cost.risks, result.cost.tardiness
    assert parts == pytest.approx((10 + 0.3 * 4, 0.3 * 50, 0.3 * 7), rel=1e-3)
