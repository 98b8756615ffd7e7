"""The lower bound with discounting, where the cost is not convex. docs/model.md derives it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sanxl.model.distributions import Floats
from sanxl.model.features import Feature
from sanxl.simulation import arrays
from sanxl.simulation.scenarios import Scenarios, draws_in
from sanxl.simulation.simulator import Simulator

SUPPORTS = frozenset({
    Feature.DISCOUNTING, Feature.EXPONENTS, Feature.CHEAPER_WHEN_FASTER, Feature.FIXED_COSTS,
    Feature.OVERHEAD, Feature.BONUS, Feature.LARGE_BONUS, Feature.PAYMENT, Feature.STAGE_PAYMENTS,
    Feature.LATE_COSTS, Feature.CORRELATION, Feature.RISKS, Feature.ACTUALS, Feature.WHOLE_STEPS,
    Feature.OTHER_LINK_TYPES, Feature.NEGATIVE_LAGS, Feature.EARLIEST_DATES, Feature.CONFIDENCE,
})  # fmt: skip

_ROUNDS = 8


@dataclass(frozen=True)
class _Times:
    """By time row and scenario. `held_by` has the link that sets each node's start."""

    at: Floats
    held_by: arrays.Integers


class DiscountedBound:
    """A figure that no allocation's cost less its income beats, on these scenarios."""

    def __init__(self, simulator: Simulator, scenarios: Scenarios) -> None:
        self._simulator, network = simulator, simulator.network
        self._network, self._nodes = network, len(network.mean_work)
        self._draws = draws_in(scenarios)
        self._work = network.mean_work[:, None] * self._draws[: self._nodes]
        self._links = [
            [
                (
                    link,
                    int(network.source[link]),
                    float(network.lag[link]),
                    bool(network.to_finish[link]),
                )
                for link in range(*ends)
            ]
            for ends in zip(network.first_link[:-1], network.first_link[1:], strict=True)
        ]
        shortest, longest = self._durations(simulator.highest), self._durations(simulator.lowest)
        # Every plan's times lie between these. A link to a finish pulls the other way.
        self._soonest, self._latest = (
            self._forward(shortest, longest).at,
            self._forward(longest, shortest).at,
        )

    @property
    def holds(self) -> bool:
        """Not with work before time zero, or with a date that is past by a very long time."""
        network = self._network
        kinks = zip(
            [self._nodes - 1, *network.milestones],
            [network.due_date, *network.deadline],
            strict=True,
        )
        if any(
            kink < 0 and network.decay * (self._latest[2 * n + 1].max() - kink) > 2
            for n, kink in kinks
        ):
            return False
        done = self._simulator.project.status.finishes
        left = [node for node, name in enumerate(self._simulator.project.order) if name not in done]
        return bool(left) and bool(self._soonest[2 * np.array(left)].min() >= 0)

    def best_reference(self, allocation: Floats) -> Floats:
        """Any plan gives a bound. One nearer to where that bound is least gives a better one."""
        tried = []
        for number in range(_ROUNDS):
            bound, least = self.at(allocation)
            tried.append((bound, allocation))
            allocation = allocation * (least / allocation) ** (1 / (number + 3))
        return max(tried, key=lambda pair: pair[0])[1]

    def at(self, allocation: Floats) -> tuple[float, Floats]:
        """The bound from this reference plan, and the allocation at which it is reached."""
        network, decay, end = self._network, self._network.decay, self._nodes - 1
        durations = self._durations(allocation)
        times, (tails, onwards) = self._forward(durations, durations), self._backward(durations)
        finish = times.at[2 * end + 1]

        # Each cost is at least a sum times a discount factor, at a share of the way through a node.
        share = 1.0 if network.paid_at_completion else 0.5
        factor = 1.0 if network.paid_at_completion else decay * network.perpetuity
        costs = (
            factor * np.append(self._simulator.curves.spending(allocation), 0)[:, None] * durations
        )
        early = costs * np.exp(-decay * share * durations)
        one_offs, at_finish, value = (
            np.zeros_like(costs),
            np.zeros_like(costs),
            np.zeros_like(finish),
        )
        for (_, row, when), amount in zip(network.one_offs, network.one_off_amount, strict=True):
            if when > 2 * end + 1:
                value += amount * self._draws[row]
            else:
                paid = (
                    amount * self._draws[row] * np.exp(-decay * durations[when // 2] * (when % 2))
                )
                one_offs[when // 2] += paid
                at_finish[when // 2] += paid * (when % 2)

        # A start is no later than its latest, nor than the finish less the path that follows it.
        spent = ((early + one_offs) * np.exp(-decay * times.at[0:-1:2])).sum(axis=0)
        hurries = network.overhead + network.early_bonus + decay * network.payment > decay * spent
        expected = np.where(hurries, finish, np.maximum(finish, network.due_date))
        by_finish = expected - tails < self._latest[0:-1:2]
        factors = np.exp(-decay * np.where(by_finish, expected - tails, self._latest[0:-1:2]))
        weights = (early + one_offs) * factors
        flows = decay * weights * by_finish
        value += weights.sum(axis=0) + flows.sum(axis=0) * expected
        prices = -decay * factors * (share * early + at_finish)

        pushes = np.zeros_like(costs)
        pushes[end], line = self._line(
            2 * end + 1, times, network.due_date, self._at_the_finish(flows.sum(axis=0))
        )
        value += line
        for number, node in enumerate(network.milestones):
            pushes[node], line = self._line(
                2 * node + 1, times, network.deadline[number], self._at_a_milestone(number)
            )
            value += line
        prices += self._along_tails(flows, onwards) + self._along_critical_paths(pushes, times)
        gain, least = self._least(
            allocation, (early * factors).mean(axis=1)[:-1], (prices * durations).mean(axis=1)[:-1]
        )
        return float(value.mean()) + gain, least

    def _at_the_finish(self, pull: Floats) -> Callable[[Floats], Floats]:
        network = self._network

        def cost(finish: Floats) -> Floats:
            late, worth = finish - network.due_date, np.exp(-network.decay * finish)
            rate = np.where(late > 0, network.tardiness_cost, network.early_bonus)
            upkeep = -network.overhead * network.perpetuity * np.expm1(-network.decay * finish)
            return np.asarray((rate * late - network.payment) * worth + upkeep - pull * finish)

        return cost

    def _at_a_milestone(self, number: int) -> Callable[[Floats], Floats]:
        network = self._network

        def cost(finish: Floats) -> Floats:
            penalty = network.late_cost[number] * np.maximum(0, finish - network.deadline[number])
            worth = np.exp(-network.decay * np.maximum(0, finish))
            return np.asarray((penalty - network.stage_payment[number]) * worth)

        return cost

    def _line(
        self, row: int, times: _Times, kink: float, cost: Callable[[Floats], Floats]
    ) -> tuple[Floats, Floats]:
        """The slope, 0 or more, of a line under a cost of one time, and its value at the reference.

        The cost lies above its chords on each side of the kink. Far beyond the kink, a discounted
        penalty bends the other way, and then only the chord from the kink itself is safe.
        """
        low, high, now = self._soonest[row], self._latest[row], times.at[row]
        is_far = (self._network.decay * (high - kink) > 2) & (high > low)
        low = np.where(is_far, np.minimum(low, kink), low)
        points = np.array([low, np.clip(kink, low, high), high])
        values = np.array([cost(point) for point in points])
        before, after, across = (
            (values[b] - values[a]) / np.maximum(points[b] - points[a], 1e-9)
            for a, b in ((0, 1), (1, 2), (0, 2))
        )
        has_both = (points[0] < points[1]) & (points[1] < points[2]) & (before < after)
        slope = np.maximum(0, np.where(has_both, np.where(now < points[1], before, after), across))
        return slope, (values + slope * (now - points)).min(axis=0)

    def _least(self, allocation: Floats, weights: Floats, prices: Floats) -> tuple[float, Floats]:
        """At r times its allocation, a node adds weight · (p − q) · ln r + price · (r^−q − 1)."""
        simulator, curves = self._simulator, self._simulator.curves
        speed, slope = (
            curves.duration_exponent,
            weights * (curves.cost_exponent - curves.duration_exponent),
        )
        low, high = simulator.lowest / allocation, simulator.highest / allocation
        balance = np.log(np.maximum(speed * prices, 1e-300)) - np.log(np.maximum(slope, 1e-300))
        ratios = np.array([low, high, np.exp((balance / speed).clip(np.log(low), np.log(high)))])
        changes = slope * np.log(ratios) + prices * (ratios**-speed - 1)
        return float(changes.min(axis=0).sum()), allocation * changes.argmin(axis=0).choose(ratios)

    def _durations(self, allocation: Floats) -> Floats:
        return np.asarray(
            self._work / np.append(self._simulator.curves.speed(allocation), 1)[:, None]
        )

    def _forward(self, durations: Floats, leads: Floats) -> _Times:
        at, held_by = (
            np.zeros((2 * self._nodes + 1, durations.shape[1])),
            np.zeros(durations.shape, np.int64),
        )
        for node, links in enumerate(self._links):
            allowed = np.array(
                [
                    at[source] + lag - leads[node] if to_finish else at[source] + lag
                    for _, source, lag, to_finish in links
                ]
            )
            at[2 * node], held_by[node] = (
                allowed.max(axis=0),
                links[0][0] + (allowed.argmax(axis=0) if links[1:] else 0),
            )
            at[2 * node + 1] = at[2 * node] + durations[node]
        return _Times(at, held_by)

    def _backward(self, durations: Floats) -> tuple[Floats, arrays.Integers]:
        """The longest path from each start to the end, and its first link."""
        tails, onwards = np.full(durations.shape, -1e300), np.full(durations.shape, -1)
        tails[-1] = 0
        for node in reversed(range(self._nodes)):
            for link, source, lag, to_finish in self._links[node]:
                if (before := source // 2) < self._nodes:
                    length = (
                        tails[node]
                        + lag
                        + durations[before] * (source % 2)
                        - durations[node] * to_finish
                    )
                    np.copyto(onwards[before], link, where=length > tails[before])
                    np.maximum(tails[before], length, out=tails[before])
        return tails, onwards

    def _along_tails(self, flows: Floats, onwards: arrays.Integers) -> Floats:
        """The price of each duration, from flows that run from each start to the end."""
        flows, prices = flows.copy(), np.zeros_like(flows)
        for node, links in enumerate(self._links):
            for link, source, _, to_finish in links:
                if (before := source // 2) < self._nodes:
                    flow = flows[before] * (onwards[before] == link)
                    flows[node] += flow
                    _price(prices, flow, source, node, to_finish)
        return prices

    def _along_critical_paths(self, pushes: Floats, times: _Times) -> Floats:
        """The same, from flows that run back from each finish along the links that set it."""
        flows, prices = pushes.copy(), pushes.copy()
        for node in reversed(range(self._nodes)):
            for link, source, _, to_finish in self._links[node]:
                flow = flows[node] * (times.held_by[node] == link)
                _price(prices, flow, source, node, to_finish)
                if source // 2 < self._nodes:
                    flows[source // 2] += flow
        return prices


def _price(prices: Floats, flow: Floats, source: int, node: int, to_finish: bool) -> None:
    if source % 2:
        prices[source // 2] += flow
    if to_finish:
        prices[node] -= flow
