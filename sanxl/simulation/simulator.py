"""The kernel, bound to one project and spread over threads."""

import copy
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache

import numba
import numpy as np

from sanxl.model.distributions import Fixed, Floats
from sanxl.model.network import links_into
from sanxl.model.policy import Rule
from sanxl.model.project import Project
from sanxl.simulation import kernel
from sanxl.simulation.kernel import Network, Plans, Workspace
from sanxl.simulation.scenarios import Batch, Sampler, Scenarios


@dataclass(frozen=True)
class Outcome:
    """Sums over `count` scenarios. Every property is a mean, with a row for each plan."""

    count: int
    plan_sums: Floats
    node_sums: Floats
    samples: tuple[Floats, ...] = ()

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(
            self.count + other.count,
            self.plan_sums + other.plan_sums,
            self.node_sums + other.node_sums,
            self.samples + other.samples,
        )

    def per_plan(self, quantity: int) -> Floats:
        return self.plan_sums[:, quantity] / self.count

    def per_activity(self, quantity: int) -> Floats:
        return self.node_sums[:, quantity, :-1] / self.count

    def per_scenario(self, quantity: int) -> Floats:
        return np.concatenate([kept[:, quantity] for kept in self.samples], axis=1)

    @property
    def resource(self) -> Floats:
        return np.asarray(self.per_activity(kernel.COST).sum(axis=1))

    @property
    def tardiness(self) -> Floats:
        return self.per_plan(kernel.TARDINESS)

    @property
    def total(self) -> Floats:
        return self.resource + self.tardiness

    @property
    def gradient(self) -> Floats:
        """The total's slope in 1 / allocation."""
        return self.per_activity(kernel.GRADIENT)


class Simulator:
    """Prices plans for one project. Arrays in and out are in `project.order`."""

    def __init__(self, project: Project) -> None:
        self.project = project
        row_of = {activity: row for row, activity in enumerate(project.ids)}
        self._rows = np.array([row_of[activity] for activity in project.order])
        self.activities = [project.activities[row] for row in self._rows]
        self.network = _flatten(self)
        self.current = self.from_table_order(project.current_allocation)
        self.lowest = np.array([a.min_allocation for a in self.activities], float)
        self.highest = np.array([a.max_allocation for a in self.activities], float)
        # Staff make no difference to a milestone, so there is nothing to search.
        milestones = self.mean_work == 0
        kept = self.current.clip(self.lowest, self.highest)
        self.lowest[milestones] = self.highest[milestones] = kept[milestones]
        # Dimensions go by ID, so an activity keeps its scenarios when links or estimates change.
        rank = {activity: index for index, activity in enumerate(sorted(project.ids))}
        self.sampler = Sampler(
            [*(activity.work for activity in self.activities), Fixed(0)],
            [*(rank[activity] for activity in project.order), 0],
            project.options.seed_or_default,
        )
        self._local = threading.local()

    @property
    def mean_work(self) -> Floats:
        return self.network.mean_work[:-1]

    def undiscounted(self) -> "Simulator":
        twin = copy.copy(self)
        twin.network = self.network._replace(decay=0.0)
        return twin

    def for_run(self, run: int) -> "Simulator":
        """The same project and scoring scenarios, with other random numbers to search by."""
        twin = copy.copy(self)
        twin.sampler = self.sampler.for_run(run)
        return twin

    def from_table_order(self, values: Sequence[float]) -> Floats:
        return np.take(np.array(values, np.float64), self._rows)

    def to_table_order(self, values: Floats) -> list[float]:
        return [float(value) for value in values[np.argsort(self._rows)]]

    def fixed_plans(self, allocations: Floats) -> Plans:
        """One plan from a vector, or one from each row of a matrix."""
        rows = np.atleast_2d(allocations)
        padded = np.ones((len(rows), rows.shape[1] + 1))
        padded[:, :-1] = rows
        nodes = padded.shape[1]
        return Plans(np.arange(nodes + 1, dtype=np.int64), np.zeros(nodes), padded)

    def plan_from(self, rules: Sequence[Rule]) -> Plans:
        rules = [*rules, Rule((1.0,))]
        return Plans(
            np.cumsum([0, *(len(rule.allocations) for rule in rules)], dtype=np.int64),
            np.array([time for rule in rules for time in (0.0, *rule.start_by)], float),
            np.array([[level for rule in rules for level in rule.allocations]], float),
        )

    def run(
        self,
        plans: Plans | Floats,
        scenarios: Scenarios,
        *,
        smoothing: float = 0.0,
        gradient: bool = False,
        details: bool = False,
        watched: int | None = None,
    ) -> Outcome:
        """Simulate plans, or the fixed plans with these allocations. See `kernel.simulate`."""
        (outcome,) = self.run_each(
            plans,
            [scenarios],
            smoothing=smoothing,
            gradient=gradient,
            details=details,
            watched=watched,
        )
        return outcome

    def run_each(
        self,
        plans: Plans | Floats,
        sets: Sequence[Scenarios],
        *,
        smoothing: float = 0.0,
        gradient: bool = False,
        details: bool = False,
        watched: int | None = None,
    ) -> Iterator[Outcome]:
        """An outcome for each set of scenarios, with the threads shared between them all."""
        ready = plans if isinstance(plans, Plans) else self.fixed_plans(plans)
        count, nodes = len(ready.allocation), len(self.network.mean_work)
        keeps = details or watched is not None

        def run_batch(batch: Batch) -> Outcome:
            if not hasattr(self._local, "space"):
                self._local.space = Workspace.for_network(self.network)
            plan_sums = np.zeros((count, kernel.PLAN_SUMS))
            node_sums = np.zeros((count, kernel.NODE_SUMS, nodes))
            samples = np.empty((count, kernel.SAMPLED, batch.count if keeps else 0))
            kernel.simulate(
                self.network, ready, batch.blocks(), batch.count, float(smoothing), gradient,
                details, watched or 0, self._local.space, plan_sums, node_sums, samples,
            )  # fmt: skip
            return Outcome(batch.count, plan_sums, node_sums, (samples,) if keeps else ())

        # Batches are added up in their own order, so the number of threads changes no digit.
        outcomes = _in_threads(run_batch, [batch for scenarios in sets for batch in scenarios])
        for scenarios in sets:
            yield sum((next(outcomes) for _ in scenarios[1:]), next(outcomes))


def _flatten(simulator: Simulator) -> Network:
    project, terms = simulator.project, simulator.project.terms
    node_of = {activity: node for node, activity in enumerate(project.order)}
    time_zero = (False, 2 * len(node_of) + 2, 0.0)
    incoming = links_into(project.links)
    nodes = []
    for activity in project.order:
        links = sorted(
            (link.to_finish, 2 * node_of[link.predecessor] + link.from_finish, float(link.lag))
            for link in incoming[activity]
        )
        held_after_zero = any(not to_finish and lag >= 0 for to_finish, _, lag in links)
        nodes.append(links if held_after_zero else [time_zero, *links])
    outlasted = {link.predecessor for link in project.links if link.from_finish and link.lag >= 0}
    nodes.append([(False, 2 * node_of[a] + 1, 0.0) for a in project.order if a not in outlasted])
    to_finish, source, lag = zip(*(link for links in nodes for link in links), strict=True)
    decay = terms.discounting.decay
    return Network(
        mean_work=np.array([*(a.work.mean for a in simulator.activities), 0], float),
        cost_rate=np.append(simulator.from_table_order(terms.cost_rates), 0),
        first_link=np.cumsum([0, *map(len, nodes)], dtype=np.int64),
        source=np.array(source, np.int64),
        lag=np.array(lag),
        to_finish=np.array(to_finish, bool),
        due_date=float(terms.due_date),
        tardiness_cost=float(terms.tardiness_cost),
        decay=decay if decay > 1e-100 else 0.0,  # the kernel divides by it
        paid_at_completion=terms.discounting.paid_at_completion,
    )


def _in_threads(run: Callable[[Batch], Outcome], batches: Sequence[Batch]) -> Iterator[Outcome]:
    threads = numba.config.NUMBA_NUM_THREADS
    if threads == 1 or len(batches) == 1:
        return map(run, batches)
    return _pool(threads, os.getpid()).map(run, batches)


@cache
def _pool(threads: int, _process: int) -> ThreadPoolExecutor:
    """One pool for each process, since a forked child inherits no threads."""
    return ThreadPoolExecutor(threads, thread_name_prefix="sanxl")
