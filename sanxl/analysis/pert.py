"""The classical PERT estimate of the paper's appendix B."""

import math
from statistics import NormalDist

from sanxl.model.network import links_into
from sanxl.model.project import Project

# A time and its variance. Of two equally long paths, the more uncertain counts.
Moment = tuple[float, float]


def pert_cost(project: Project) -> float:
    """The current plan's undiscounted cost, if the finish were normal along the longest mean path.

    It ignores every other path, so it is usually too low.
    """
    terms = project.terms
    mean, variance = _longest_path(project)
    late = max(0.0, mean - terms.due_date)
    if variance:
        spread, normal = math.sqrt(variance), NormalDist()
        z = (terms.due_date - mean) / spread
        late = spread * (normal.pdf(z) - z * normal.cdf(-z))
    pairs = zip(terms.cost_rates, project.activities, strict=True)
    return (
        sum(r * a.current_allocation * a.work.mean for r, a in pairs) + terms.tardiness_cost * late
    )


def _longest_path(project: Project) -> Moment:
    activities = dict(zip(project.ids, project.activities, strict=True))
    incoming = links_into(project.links)
    starts: dict[str, Moment] = {}
    finishes: dict[str, Moment] = {}
    for name in project.order:
        work, staff = activities[name].work, activities[name].current_allocation
        duration, variance = work.mean / staff, work.variance / staff**2
        starts[name], finishes[name] = (0.0, 0.0), (duration, variance)
        for link in incoming[name]:
            time, carried = (finishes if link.from_finish else starts)[link.predecessor]
            time = time + link.lag
            start, finish = (time, carried), (time + duration, carried + variance)
            if link.to_finish:
                start, finish = (time - duration, carried + variance), (time, carried)
            starts[name], finishes[name] = max(starts[name], start), max(finishes[name], finish)
    return max(finishes.values())
