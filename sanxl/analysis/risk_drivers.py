"""A plan's drivers, its cost distribution, and its spending and staffing over time."""

from collections.abc import Iterator

import numpy as np

from sanxl.analysis.scoring import spent_so_far
from sanxl.model.distributions import Floats
from sanxl.results.risk_analysis import Driver, RiskAnalysis, Stretch
from sanxl.simulation import arrays
from sanxl.simulation.arrays import Plans
from sanxl.simulation.charges import ROUNDING
from sanxl.simulation.outcome import Watched
from sanxl.simulation.scenarios import REPLICATE_SIZE, Stream
from sanxl.simulation.simulator import Simulator
from sanxl.wording import counted

_MOST_CELLS = 2**22
_REPLICATES = 4
_EXTREME = 0.2
_STRETCHES = 40


def analyse(simulator: Simulator, plan: Plans) -> RiskAnalysis:
    """On the first of the scoring scenarios: as many as can be held with every time in them."""
    project, network, nodes = simulator.project, simulator.network, len(simulator.activities) + 1
    size = (
        1
        if simulator.sampler.is_certain
        else min(REPLICATE_SIZE, max(128, _MOST_CELLS // (_REPLICATES * nodes)))
    )
    scenarios = [
        b.stored()
        for n in range(_REPLICATES)
        for b in simulator.sampler.replicate(Stream.SCORING, n, size)
    ]
    watched = simulator.watch(plan, scenarios)
    outcome, draws = watched.outcome, watched.draws
    costs = outcome.per_scenario(arrays.SAMPLED_COST)[0] + spent_so_far(project)
    finishes = outcome.per_scenario(arrays.SAMPLED_FINISH)[0]

    budget = project.budget
    affordable = costs <= (budget or 0) * (1 + ROUNDING)
    on_time = finishes <= network.due_date + ROUNDING * abs(network.due_date)
    drivers = sorted(
        _drivers(simulator, draws, costs, finishes), key=lambda d: -abs(d.cost_high - d.cost_low)
    )
    return RiskAnalysis(
        scenarios=outcome.count,
        budget=budget,
        within_budget_probability=None if budget is None else float(affordable.mean()),
        joint_probability=None if budget is None else float((affordable & on_time).mean()),
        drivers=tuple(drivers),
        over_time=tuple(_over_time(simulator, watched)),
        cost_quantiles=tuple(np.quantile(costs, np.linspace(0, 1, 101)).tolist()),
    )


def _drivers(
    simulator: Simulator, draws: Floats, costs: Floats, finishes: Floats
) -> Iterator[Driver]:
    nodes = len(simulator.activities) + 1
    own = simulator.drivers.without_risks(draws)
    project = simulator.project
    uncertain = [
        (n, a) for n, a in enumerate(simulator.activities) if project.status.work[a.id].variance
    ]
    groups: dict[str, list[int]] = {}
    sources = []
    for node, activity in uncertain:
        if activity.group and project.terms.correlations[activity.group]:
            groups.setdefault(activity.group, []).append(node)
        else:
            sources.append((activity.id, activity.name, False, own[node]))
    # A group's members move together, so each alone would be credited with the whole swing.
    sources += [
        (
            group,
            f"({counted(len(members), 'activity', 'activities')})",
            False,
            simulator.mean_work[members] @ own[members],
        )
        for group, members in groups.items()
    ]
    sources += [
        (r.id, r.name, True, draws[row]) for row, r in enumerate(simulator.drivers.risks, nodes)
    ]
    for name, title, is_risk, values in sources:
        low, high = (0.0, 1.0) if is_risk else np.quantile(values, [_EXTREME, 1 - _EXTREME])
        ends = values <= low, values >= high
        if all(end.any() for end in ends):
            shifts = [
                float(figure[end].mean() - figure.mean())
                for figure in (costs, finishes)
                for end in ends
            ]
            yield Driver(name, title, is_risk, *shifts)


def _over_time(simulator: Simulator, watched: Watched) -> Iterator[Stretch]:
    draws, times = watched.draws, watched.times
    network, curves, end = simulator.network, simulator.curves, len(simulator.activities)
    horizon = float(times[2 * end + 1].max())
    if horizon <= 0:
        return
    # The last stretch takes in the long tail, so that the spending adds up to the whole.
    begins = min(0.0, float(times[2 * np.flatnonzero(simulator.mean_work)].min(initial=0)))
    edges = np.unique(
        [*np.linspace(begins, np.quantile(times[2 * end + 1], 0.995), _STRETCHES), horizon]
    )

    def accrued(starts: Floats, finishes: Floats, rates: Floats) -> Floats:
        """The mean of rate × time worked before each edge."""
        total = np.zeros(len(edges))
        for moments, sign in ((starts, 1), (finishes, -1)):
            first = np.searchsorted(edges, moments)
            slope, level = (
                np.bincount(first, w, len(edges) + 1).cumsum()[:-1]
                for w in (rates, rates * moments)
            )
            total += sign * (slope * edges - level)
        return total / len(starts)

    zeros = np.zeros(times.shape[1])
    money = accrued(zeros, times[2 * end + 1], zeros + network.overhead)
    people, in_people = np.zeros(len(edges)), simulator.project.counts_people
    for node in np.flatnonzero(simulator.mean_work):
        starts, finishes, staff = times[2 * node], watched.work_ends[node], watched.staff[node]
        curve = curves.select(node)
        spending = curve.spending(staff)
        if simulator.dated:  # its own periods are not the project's
            finishes = np.maximum(finishes, starts + 1e-6)
            spending = curve.cost(simulator.mean_work[node] * draws[node], staff) / (
                finishes - starts
            )
        money += accrued(starts, finishes, spending)
        crew = simulator.activities[node].crew if in_people else None
        people += accrued(starts, finishes, staff * (crew or 1))
    for (_, row, when), amount in zip(network.one_offs, network.one_off_amount, strict=True):
        stretch = np.searchsorted(edges, times[when]).clip(1, len(edges) - 1)
        money += np.bincount(stretch, amount * draws[row], len(edges)).cumsum() / len(zeros)
    lengths, now = np.diff(edges), simulator.project.status.time
    for edge, spending, staffing in zip(
        edges[1:], np.diff(money) / lengths, np.diff(people) / lengths, strict=True
    ):
        yield Stretch(float(edge) + now, max(0.0, float(spending)), max(0.0, float(staffing)))
