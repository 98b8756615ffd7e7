import pytest

from sanxl import Activity, Fixed, Link, Project, Uniform
from sanxl.analysis.pert import pert_cost
from tests.projects import network1


def test_the_pert_estimate_of_appendix_b():
    assert pert_cost(network1("continuous", 100)) == pytest.approx(3724.20, abs=0.005)


def test_pert_counts_only_the_variance_that_reaches_the_finish():
    activities = [Activity("a", Fixed(20)), Activity("b", Uniform(1, 9))]
    project = Project(activities, [Link("a", "b", "FF", 2)], due_date=22, tardiness_cost=3)
    assert pert_cost(project) == 25
