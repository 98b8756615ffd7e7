"""The kernel, bound to one project and spread over threads."""

import copy
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from sanxl.model.distributions import Floats
from sanxl.model.project import Project, forecast_of
from sanxl.model.rule import Rule
from sanxl.model.time_cost import TimeCostCurve
from sanxl.simulation import arrays
from sanxl.simulation.arrays import Network, Plans, Pools, Request, Workspace, fits_single_precision
from sanxl.simulation.compiling import LANES
from sanxl.simulation.dated_kernel import simulate_dated
from sanxl.simulation.dependence import Drivers
from sanxl.simulation.flatten import due_moment, flatten, flatten_dates
from sanxl.simulation.kernel import simulate
from sanxl.simulation.limited import flatten_pools, most_staff, no_dates, paths_to_the_end
from sanxl.simulation.outcome import Outcome, Watched
from sanxl.simulation.packs import PACK_BYTES
from sanxl.simulation.pools_kernel import simulate_in_pools
from sanxl.simulation.runs import Run, run_together
from sanxl.simulation.scenarios import Sampler, Scenarios, draws_in
from sanxl.simulation.smoothing import Smoothing, smoothing_near

_MOST_SMOOTHING_SCENARIOS, _SMOOTHING_CELLS = 2048, 2**20


class Simulator:
    """Prices plans for one project. Arrays in and out are in `project.order`."""

    def __init__(self, project: Project) -> None:
        self.project = project
        row_of = {activity: row for row, activity in enumerate(project.ids)}
        self._rows = np.array([row_of[activity] for activity in project.order])
        self.activities = [project.activities[row] for row in self._rows]
        self.drivers = Drivers(project)
        self.network = flatten(project, self.drivers.mean_work)
        self.dated = flatten_dates(project) if forecast_of(project).mixes_calendars else None
        self._smoothing: Smoothing | None = None
        self.sampler = Sampler(self.drivers, project.options.seed_or_default)
        self.current = self.from_table_order(project.current_allocation)
        self.lowest = np.array([a.min_allocation for a in self.activities], float)
        self.highest = np.array([a.max_allocation for a in self.activities], float)
        # Staff make no difference to a milestone or to what is done, so there is nothing to search.
        idle = self.mean_work == 0
        done = np.array([activity in project.status.finishes for activity in project.order])
        kept = np.where(done, self.current, self.current.clip(self.lowest, self.highest))
        self.lowest[idle] = self.highest[idle] = kept[idle]
        self._local = threading.local()
        self._may_be_rough = not self.sampler.is_certain and fits_single_precision(self.network)
        self._own_limits = self.lowest, self.highest
        self.pools: Pools | None = None
        if project.resource_limits:
            self._limit_to(flatten_pools(project, self.network))

    @property
    def mean_work(self) -> Floats:
        return self.network.mean_work[:-1]

    @property
    def stepped(self) -> NDArray[np.bool_]:
        """Which activities still have work, and take their staff in whole steps."""
        has_step = np.array([bool(activity.allocation_step) for activity in self.activities])
        return np.asarray(has_step & (self.mean_work > 0))

    @property
    def whole_limits(self) -> tuple[Floats, Floats]:
        """The least and the most staff that whole steps allow."""
        lowest, highest = self.lowest.copy(), self.highest.copy()
        for node in np.flatnonzero(self.stepped & (lowest < highest)):
            step, counts = (
                self.activities[node].allocation_step or 1,
                self.activities[node].step_counts,
            )
            ends = np.round([step * counts[0], step * counts[-1]], 12)
            lowest[node], highest[node] = ends.clip(lowest[node], highest[node])
        return lowest, highest

    @property
    def tie(self) -> float:
        """With certain work, a float too small to show is none: an optimum never ties exactly."""
        return min(0.01, 1e-3 * self.project.planned_length) if self.sampler.is_certain else 0.0

    @property
    def curves(self) -> TimeCostCurve:
        """Every activity's curve, in arrays."""
        return _curves_of(self.network).select(slice(-1))

    def with_terms(self, **terms: Any) -> "Simulator":
        """The same scenarios, under other values of the network's fields."""
        twin = copy.copy(self)
        twin.network = self.network._replace(**terms)
        if self.dated and "due_date" in terms:
            due = due_moment(self.project, terms["due_date"] + self.dated.status_time)
            twin.dated = self.dated._replace(due=due)
        return twin

    def smoothed(self, allocation: Floats) -> "Simulator":
        """A twin on one calendar, which has a gradient. It is truest near this allocation."""
        if not self.dated:
            return self
        twin = copy.copy(self)
        twin.network, twin.dated = self._smoothing_near(allocation).of(self.network), None
        return twin

    def _smoothing_near(self, allocation: Floats) -> Smoothing:
        assert self.dated is not None
        size = min(_MOST_SMOOTHING_SCENARIOS, max(LANES, _SMOOTHING_CELLS // len(self.network.lag)))
        scenarios, rows = self.sampler.for_tuning(size), 2 * len(self.network.mean_work) + 1
        outcome = self.run(allocation, scenarios, watched=np.arange(rows, dtype=np.int64))
        draws = draws_in(scenarios)
        pace = np.append(self.curves.duration(self.mean_work, allocation), 0.0)
        times = outcome.per_scenario(slice(arrays.SAMPLED_TIMES, None))[0]
        return smoothing_near(
            self.project, self.network, self.dated, pace[:, None] * draws[: len(pace)], times
        )

    def within(self, lowest: Floats, highest: Floats) -> "Simulator":
        twin = copy.copy(self)
        twin.lowest, twin.highest = lowest, highest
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
        plans = Plans(np.arange(nodes + 1, dtype=np.int64), np.zeros(nodes), padded)
        if not self.pools:
            return plans
        # As levelling does in a planning tool: no less than is wanted, and the longest path first.
        return self.dispatch_plans(rows, rows, np.array([*map(self.usual_priority, rows)]))

    def usual_priority(self, allocation: Floats) -> Floats:
        return paths_to_the_end(self.project, self.network, allocation)

    def dispatch_plans(self, wanted: Floats, least: Floats, priority: Floats) -> Plans:
        """A plan from each row. No activity wants more than there is, so none waits for ever."""
        nodes, wanted = wanted.shape[1] + 1, np.minimum(wanted, self._most)
        order, rank = np.argsort(-priority, axis=1, kind="stable"), np.empty(wanted.shape, np.int64)
        np.put_along_axis(rank, order, np.arange(nodes - 1), axis=1)
        padded = np.ones((len(wanted), nodes))
        padded[:, :-1] = wanted
        steps = np.arange(nodes + 1, dtype=np.int64)
        return Plans(steps, np.zeros(nodes), padded, least=np.minimum(least, wanted), rank=rank)

    def without_limits(self) -> "Simulator":
        """The same scenarios and terms, with as many of everything as is wanted."""
        twin = Simulator(replace(self.project, resource_limits=False))
        twin.network, twin.dated, twin.sampler = self.network, self.dated, self.sampler
        return twin

    def with_available(self, available: Floats) -> "Simulator":
        assert self.pools is not None
        twin = copy.copy(self)
        twin._limit_to(self.pools._replace(available=available))
        return twin

    def _limit_to(self, pools: Pools) -> None:
        self.pools, self._most = pools, most_staff(pools)
        lowest, highest = self._own_limits
        kept = np.minimum(self.current, self._most)
        self.lowest = np.where(pools.is_running, kept, lowest)
        self.highest = np.where(pools.is_running, kept, self._most.clip(lowest, highest))

    def watch(self, plan: Plans, scenarios: Scenarios) -> Watched:
        """Every time and allocation of one plan, scenario by scenario."""
        rows, nodes = 2 * len(self.network.mean_work) + 1, len(self.activities)
        wanted = [*range(rows), *(range(2 * rows, 2 * rows + 2 * nodes) if self.pools else ())]
        outcome = self.run(plan, scenarios, watched=np.array(wanted, np.int64))
        kept = outcome.per_scenario(slice(arrays.SAMPLED_TIMES, None))[0]
        times, staff, work_ends = kept[:rows], kept[rows::2], kept[rows + 1 :: 2]
        if not self.pools:
            steps = zip(pairwise(plan.first_step[:-1]), times[0 : 2 * nodes : 2], strict=True)
            places = [
                first + np.searchsorted(plan.after[first + 1 : last], at)
                for (first, last), at in steps
            ]
            staff, work_ends = plan.allocation[0, np.array(places)], times[1 : 2 * nodes : 2]
        return Watched(outcome, draws_in(scenarios), times, staff, work_ends)

    def plan_from(self, rules: Sequence[Rule]) -> Plans:
        """Rules count time from the project's start, as a manager does."""
        rules, now = [*rules, Rule((1.0,))], self.project.status.time
        return Plans(
            np.cumsum([0, *(len(rule.allocations) for rule in rules)], dtype=np.int64),
            np.array([time - now for rule in rules for time in (0.0, *rule.start_by)], float),
            np.array([[level for rule in rules for level in rule.allocations]], float),
        )

    def run(self, plans: Plans | Floats, scenarios: Scenarios, **request: Any) -> Outcome:
        """Simulate plans, or the fixed plans with these allocations, as `prepared` says."""
        return run_together([self.prepared(plans, **request)], [scenarios])[0][0]

    def prepared(
        self, plans: Plans | Floats, *, keep: bool = False, rough: bool = False, **request: Any
    ) -> Run:
        """The other keywords are Request's. Details and watched times imply `keep`, for samples.

        Calendars are exact, unless the request or the plans are of a kind that only a search uses.
        A search may ask for `rough` figures, in single precision where that does no harm.
        """
        ready = plans if isinstance(plans, Plans) else self.fixed_plans(plans)
        request.update(smoothing=float(request.get("smoothing", 0)), tie=self.tie)
        asked = Request(**request)
        kernel, network = self._kernel_for(ready, asked)
        count, nodes = len(ready.allocation), len(network.mean_work)
        rates, totals = [], arrays.PLAN_SUMS + (len(self.pools.available) if self.pools else 0)
        if not self.pools:  # with which the allocations are known only as the work goes on
            curves = _curves_of(network)
            if len(ready.after) > nodes:
                curves = curves.select(np.repeat(np.arange(nodes), np.diff(ready.first_step)))
            rates = [curves.speed(ready.allocation), curves.spending(ready.allocation)]
        is_single = rough and kernel is simulate and self._may_be_rough
        return Run(
            partial(kernel, network, ready, *rates),
            partial(self._workspace, kernel is simulate, is_single),
            network,
            asked,
            (count, totals),
            keep or asked.details or len(asked.watched) > 0,
        )

    def _kernel_for(self, plans: Plans, asked: Request) -> tuple[Callable[..., None], Network]:
        if self.pools:
            return partial(simulate_in_pools, self.pools, self.dated or no_dates()), self.network
        if not self.dated:
            return simulate, self.network
        if not (asked.gradient or asked.smoothing or len(plans.curves)):
            return partial(simulate_dated, self.dated), self.network
        self._smoothing = self._smoothing or self._smoothing_near(
            self.current.clip(self.lowest, self.highest)
        )
        return simulate, self._smoothing.of(self.network)

    def _workspace(self, is_one_pack: bool, is_single: bool) -> Workspace:
        spaces, key = vars(self._local), f"{is_one_pack} {is_single}"
        if key not in spaces:
            precision = np.dtype(np.float32 if is_single else np.float64)
            lanes = PACK_BYTES // precision.itemsize if is_one_pack else LANES
            spaces[key] = Workspace.for_network(self.network, lanes, precision, bool(self.pools))
        return cast(Workspace, spaces[key])


def _curves_of(network: Network) -> TimeCostCurve:
    return TimeCostCurve(
        network.cost_rate, network.cost_exponent, network.duration_exponent, network.crash_slope
    )
