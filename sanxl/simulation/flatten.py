"""A project as the kernel's arrays, with time counted from its status date."""

from collections.abc import Sequence

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.model.network import links_into
from sanxl.model.project import Project
from sanxl.model.risk import Risk
from sanxl.simulation.arrays import Network

# Whether it holds the finish, the time row that it comes from, and its lag.
FlatLink = tuple[bool, int, float]


def open_risks(project: Project) -> list[Risk]:
    """The risks that can still strike, in an order that sorting the register does not change."""
    done = project.status.finishes
    return sorted(
        (
            risk
            for risk in project.risks
            if risk.probability and not done.keys() >= set(risk.activities or project.ids)
        ),
        key=lambda risk: risk.id,
    )


def flatten(project: Project, mean_work: Floats) -> Network:
    """`mean_work` is by node, and includes what the risks add on average."""
    terms, status = project.terms, project.status
    row_of = {activity: row for row, activity in enumerate(project.ids)}

    def by_node(values: Sequence[float], last: float) -> Floats:
        return np.array([*(values[row_of[activity]] for activity in project.order), last], float)

    nodes = _links_by_node(project)
    to_finish, source, lag = zip(*(link for links in nodes for link in links), strict=True)
    one_offs = _one_offs(project)
    return Network(
        mean_work=mean_work,
        cost_rate=by_node(terms.cost_rates, 0),
        cost_exponent=by_node(terms.cost_exponents, 2),
        duration_exponent=by_node(terms.duration_exponents, 1),
        crash_slope=by_node([curve.crash_slope for curve in terms.curves], 0),
        first_link=np.cumsum([0, *map(len, nodes)], dtype=np.int64),
        source=np.array(source, np.int64),
        lag=np.array(lag),
        to_finish=np.array(to_finish, bool),
        one_offs=np.array([one_off[:3] for one_off in one_offs], np.int64).reshape(-1, 3),
        one_off_amount=np.array([one_off[3] for one_off in one_offs], float),
        due_date=float(terms.due_date - status.time),
        tardiness_cost=float(terms.tardiness_cost),
        early_bonus=float(project.early_bonus or 0),
        overhead=float(project.overhead or 0),
        payment=float(project.payment or 0),
        decay=terms.discounting.decay,
        paid_at_completion=terms.discounting.paid_at_completion,
    )


def _links_by_node(project: Project) -> list[list[FlatLink]]:
    status, incoming = project.status, links_into(project.links)
    node_of = {activity: node for node, activity in enumerate(project.order)}
    zero = 2 * len(node_of) + 2
    nodes: list[list[FlatLink]] = []
    for activity in project.order:
        if activity in status.finishes:
            nodes.append([(False, zero, status.finishes[activity] - status.time)])
            continue
        links = set()
        for link in incoming[activity]:
            if activity in status.starts and not link.to_finish:
                continue
            actual = (status.finishes if link.from_finish else status.starts).get(link.predecessor)
            if actual is None:
                links.add(
                    (
                        link.to_finish,
                        2 * node_of[link.predecessor] + link.from_finish,
                        float(link.lag),
                    )
                )
            elif actual + link.lag > status.time:
                links.add((link.to_finish, zero, actual + link.lag - status.time))
        held_after_zero = any(not to_finish and lag >= 0 for to_finish, _, lag in links)
        nodes.append([*([] if held_after_zero else [(False, zero, 0.0)]), *sorted(links)])
    outlasted = {source for links in nodes for _, source, lag in links if lag >= 0}
    ends = [
        (False, 2 * node + 1, 0.0) for node in range(len(nodes)) if 2 * node + 1 not in outlasted
    ]
    return [*nodes, ends]


def _one_offs(project: Project) -> list[tuple[int, int, int, float]]:
    """Fixed costs, scaled by the end's row of ones; and risks' costs, booked to the end."""
    status, end = project.status, len(project.ids)
    node_of = {activity: node for node, activity in enumerate(project.order)}
    at_completion = project.terms.discounting.paid_at_completion
    one_offs = sorted(
        (node_of[a.id], end, 2 * node_of[a.id] + at_completion, a.fixed_cost)
        for a in project.activities
        if a.fixed_cost and a.id not in status.starts
    )
    for row, risk in enumerate(open_risks(project), end + 1):
        times = [2 * node_of[name] for name in risk.activities if name not in status.finishes]
        one_offs += [(end, row, times[0] if times else 2 * end + 2, risk.cost)] if risk.cost else []
    return one_offs
