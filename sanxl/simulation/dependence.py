"""Correlated work and risks, laid over independent draws."""

import math

import numpy as np

from sanxl.model.distributions import Distribution, Fixed, Floats, normal_quantile
from sanxl.model.project import Project
from sanxl.simulation.arrays import Blocks
from sanxl.simulation.flatten import open_risks
from sanxl.simulation.quantile_tables import NORMAL_KNOTS, table_by_normal


class Drivers:
    """All that is random in a project: a row for each node, then each risk, then each group.

    `draws` says what to draw for each row, None being a standard normal. `combine` then turns
    those normals into work, and into whether each risk happened.
    """

    def __init__(self, project: Project) -> None:
        works = [*(project.status.work[activity] for activity in project.order), Fixed(0)]
        node_of = {activity: node for node, activity in enumerate(project.order)}
        group_of = {
            a.id: a.group
            for a in project.activities
            if a.group and project.status.work[a.id].variance
        }
        correlations = project.terms.correlations
        groups = sorted({group for group in group_of.values() if correlations[group]})
        self.risks = open_risks(project)

        self.draws: list[Distribution | None] = [*works, *[None] * (len(self.risks) + len(groups))]
        # Dimensions go by ID, so an activity keeps its scenarios when links or estimates change.
        rank = {activity: index for index, activity in enumerate(sorted(project.ids))}
        self.dimensions = [
            *(rank[a] for a in project.order),
            0,
            *range(len(rank), len(self.draws) - 1),
        ]

        self._members = []
        for activity, group in group_of.items():
            if group in groups:
                node, factor = node_of[activity], len(works) + len(self.risks) + groups.index(group)
                # The normals' correlation that gives the wanted rank correlation.
                normal = min(1.0, 2 * math.sin(math.pi * correlations[group] / 6))
                self._members.append(
                    (node, factor, normal, table_by_normal(works[node].shape()).astype(np.float32))
                )
                self.draws[node] = None

        self._thresholds = {
            row: float(normal_quantile(np.array(r.probability)))
            for row, r in enumerate(self.risks, len(works))
        }
        self._base = np.array([work.mean for work in works], float)
        self.mean_work = self._base.copy()
        self._impacts: dict[int, list[tuple[int, float]]] = {}
        for row, risk in enumerate(self.risks, len(works)):
            for activity in risk.activities if risk.work else ():
                if activity not in project.status.finishes:
                    self.mean_work[node_of[activity]] += risk.probability * risk.work
                    self._impacts.setdefault(node_of[activity], []).append((row, risk.work))

    def without_risks(self, draws: Floats) -> Floats:
        """Combined draws, by row and scenario, with the risks' work taken out again."""
        own = draws.copy()
        for node, impacts in self._impacts.items():
            own[node] -= sum(work * draws[row] for row, work in impacts) / self.mean_work[node]
        return own

    def combine(self, blocks: Blocks) -> Blocks:
        step = float(NORMAL_KNOTS[1] - NORMAL_KNOTS[0])
        for node, factor, correlation, table in self._members:
            normal = (
                math.sqrt(correlation) * blocks[:, factor]
                + math.sqrt(1 - correlation) * blocks[:, node]
            )
            position = np.clip((normal - float(NORMAL_KNOTS[0])) / step, 0, len(NORMAL_KNOTS) - 1)
            knot = position.astype(np.intp)
            below = table[knot]
            blocks[:, node] = below + (position - knot) * (table[knot + 1] - below)
        for row, threshold in self._thresholds.items():
            blocks[:, row] = blocks[:, row] < threshold
        for node, impacts in self._impacts.items():
            added = sum(work * blocks[:, row] for row, work in impacts)
            blocks[:, node] = (float(self._base[node]) * blocks[:, node] + added) / float(
                self.mean_work[node]
            )
        return blocks
