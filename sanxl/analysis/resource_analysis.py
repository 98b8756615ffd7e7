"""How a plan uses each resource, and what one more of it would be worth."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from sanxl.analysis.scoring import standard_error
from sanxl.model.distributions import Floats
from sanxl.model.project import Project
from sanxl.progress import Progress
from sanxl.results.resource_use import Dispatch, ResourceUse
from sanxl.results.score import Score
from sanxl.simulation import arrays
from sanxl.simulation.arrays import Plans, Pools
from sanxl.simulation.outcome import Watched
from sanxl.simulation.runs import run_together
from sanxl.simulation.scenarios import Stream
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.dispatch_search import effort_of, retuned, retuning_steps
from sanxl.wording import amount, some_of

_MOST_PRICED = 24
_REPLICATES, _POINTS = 16, 60
_EFFORT = 1.5e8  # for all the resources together


def dispatch_list(simulator: Simulator, plan: Plans) -> tuple[Dispatch, ...]:
    return tuple(
        Dispatch(
            simulator.project.order[node],
            float(plan.allocation[0, node]),
            float(plan.least[0, node]),
        )
        for node in np.argsort(plan.rank[0])
        if simulator.mean_work[node]
    )


def resource_uses(
    simulator: Simulator, plan: Plans, may_retune: bool, progress: Progress
) -> dict[str, ResourceUse]:
    pools, sampler = simulator.pools, simulator.sampler
    assert pools is not None
    priced = min(len(pools.available), _MOST_PRICED)
    affordable = _EFFORT / (_REPLICATES * (priced + 1) * effort_of(simulator))
    size = 1 if sampler.is_certain else 2 ** int(np.clip(np.log2(affordable), 5, 12))
    sets = [
        sampler.replicate(Stream.SCORING, n, size)
        for n in range(1 if sampler.is_certain else _REPLICATES)
    ]
    outcomes = [
        each.without_samples()
        for each in run_together([simulator.prepared(plan, details=True)], sets)[0]
    ]
    waiting = np.mean(
        [outcome.plan_sums[0, arrays.PLAN_SUMS :] / size for outcome in outcomes], axis=0
    )

    few = 1 if sampler.is_certain else min(2048, max(128, 2**17 // len(simulator.activities)))
    watched = simulator.watch(plan, [b.stored() for b in sampler.replicate(Stream.SCORING, 0, few)])
    finishes = watched.times[-2]
    times = np.linspace(0, max(0.0, float(np.quantile(finishes, 0.95))), _POINTS)
    profiles = list(_profiles(pools, watched, times))
    shares = [
        work / max(available * finishes.mean(), 1e-300)
        for (work, _), available in zip(profiles, pools.available, strict=True)
    ]
    busiest = set(np.lexsort((shares, waiting))[::-1][:priced])

    steps = retuning_steps(simulator, priced + 1) if may_retune else 0

    def costs_with(limited: Simulator) -> Floats:
        tuned = retuned(limited, plan, steps, progress)
        return np.array(
            [outcome.objective[0] for outcome in run_together([limited.prepared(tuned)], sets)[0]]
        )

    # Today's limits get the same short search, so that its own gain is not put down to a resource.
    costs, uses = costs_with(simulator), {}
    for number, resource in enumerate(simulator.project.resources):
        saving = error = None
        if number in busiest:
            more = simulator.with_available(pools.available + (np.arange(len(shares)) == number))
            gains = costs - costs_with(more)
            # A list can do worse with more, but then the extra one can be left idle.
            saving, error = max(0.0, float(gains.mean())), standard_error(gains)
        use = profiles[number][1]
        uses[resource.name] = ResourceUse(
            resource.available,
            float(shares[number]) if finishes.mean() > 0 else 0.0,
            saving,
            error,
            float(waiting[number]),
            tuple((times + simulator.project.status.time).tolist()),
            tuple(use.mean(axis=1).tolist()),
            tuple(np.quantile(use, 0.9, axis=1).tolist()),
        )
    return uses


def _profiles(pools: Pools, watched: Watched, times: Floats) -> Iterator[tuple[float, Floats]]:
    """For each resource, the expected units × periods, and its use by time and scenario."""
    owner = np.repeat(np.arange(len(pools.step)), np.diff(pools.first_need))
    scenarios = np.arange(watched.times.shape[1])
    for number, is_fixed in enumerate(pools.is_fixed):
        nodes, needs = owner[pools.resource == number], pools.need[pools.resource == number]
        amounts = needs[:, None] * (
            np.ones_like(watched.staff[nodes]) if is_fixed else watched.staff[nodes]
        )
        starts, ends = watched.times[2 * nodes], watched.work_ends[nodes]
        changes = np.zeros((len(times) + 1, len(scenarios)))
        for moments, sign in ((starts, 1), (ends, -1)):
            np.add.at(changes, (np.searchsorted(times, moments), scenarios), sign * amounts)
        work = (amounts * (ends.clip(0) - starts.clip(0))).sum(axis=0).mean()
        yield float(work), changes.cumsum(axis=0)[:-1].round(9)


def broken_limits(project: Project, score: Score) -> Iterator[str]:
    """Without limits: those that the plan would break, with each activity at its expected times."""
    changes: dict[str, list[tuple[float, float]]] = {r.name: [] for r in project.resources}
    fixed = {resource.name for resource in project.resources if resource.fixed_need}
    for activity in project.activities:
        own = score.activities[activity.id]
        if own.duration > 1e-6 and activity.id not in project.status.finishes:
            for name, need in activity.needs:
                taken = need * (1 if name in fixed else own.allocation)
                changes[name] += [(own.start + 1e-7, taken), (own.finish - 1e-7, -taken)]
    peaks = {
        name: max(accumulate((c for _, c in sorted(own)), initial=0.0))
        for name, own in changes.items()
    }
    broken = [r for r in project.resources if peaks[r.name] > 1.001 * r.available + 1e-9]
    broken.sort(
        key=lambda resource: (resource.available - peaks[resource.name]) / peaks[resource.name]
    )
    if broken:
        needs = [
            f'{amount(peaks[r.name], 3)} of "{r.name}" (there are {r.available:g})' for r in broken
        ]
        yield (
            f"This plan ignores the limits on resources. At its expected times it needs up to "
            f"{some_of(needs, 4)}. To keep within them, set Resource limits to yes."
        )
