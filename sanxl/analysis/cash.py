"""Money in and out over time, at face value."""

import numpy as np

from sanxl.analysis.scoring import spent_so_far
from sanxl.model.distributions import Floats
from sanxl.results.outlook import CashFlow
from sanxl.simulation.outcome import Watched
from sanxl.simulation.simulator import Simulator

_POINTS = 60
_MOST_PAYMENT_DAYS = 60


def cash_flow(simulator: Simulator, watched: Watched) -> CashFlow:
    """Work is paid for evenly, or at its end."""
    draws, times = watched.draws, watched.times
    network, nodes = simulator.network, len(simulator.activities)
    starts, finishes, end = times[0 : 2 * nodes : 2], times[1 : 2 * nodes : 2], times[2 * nodes + 1]
    costs = np.zeros_like(starts)
    for node in np.flatnonzero(simulator.mean_work):
        staff = watched.staff[node]
        costs[node] = simulator.curves.select(node).cost(
            simulator.mean_work[node] * draws[node], staff
        )
    starts = finishes - 1e-9 if network.paid_at_completion else starts
    spans = np.maximum(finishes - starts, 1e-9)

    # Sums that change hands at once, each with its time. A penalty is settled when the work ends.
    late = end - network.due_date
    rate = np.where(late > 0, network.tardiness_cost, network.early_bonus)
    sums = [(end, network.payment - rate * late)]
    for node, deadline, late_cost, payment in zip(
        network.milestones, network.deadline, network.late_cost, network.stage_payment, strict=True
    ):
        sums.append(
            (finishes[node], payment - late_cost * np.maximum(0, finishes[node] - deadline))
        )
    receipts = [when for when, amounts in sums if amounts.max() > 0][:_MOST_PAYMENT_DAYS]
    one_offs = zip(network.one_offs, network.one_off_amount, strict=True)
    sums += [(times[when], -amount * draws[row]) for (_, row, when), amount in one_offs]
    moments, amounts = (np.array(part) for part in zip(*sums, strict=True))

    so_far = spent_so_far(simulator.project)

    def balance(time: Floats | float, just_before: bool = False) -> Floats:
        work = (costs * np.clip((time - starts) / spans, 0, 1)).sum(axis=0)
        is_settled = (moments < time) | ((moments == time) & ((amounts < 0) | (not just_before)))
        spent = so_far + work + network.overhead * np.clip(time, 0, np.maximum(end, 0))
        return np.asarray((amounts * is_settled).sum(axis=0) - spent)

    grid = np.linspace(0, max(0.0, float(np.quantile(end, 0.99))), _POINTS)
    balances = np.array([balance(time) for time in grid])
    # The balance only falls between receipts, so it is lowest just before one, or at the end.
    lows = [
        *(balance(np.maximum(when, 0), True) for when in receipts),
        balance(end),
        balances.min(axis=0),
    ]
    needs = np.maximum(0, -np.min(lows, axis=0))
    p10, p90 = np.quantile(balances, [0.1, 0.9], axis=1)
    return CashFlow(
        times=tuple((grid + simulator.project.status.time).tolist()),
        mean=tuple(balances.mean(axis=1).tolist()),
        p10=tuple(p10.tolist()),
        p90=tuple(p90.tolist()),
        peak_need=float(needs.mean()),
        peak_need_p90=float(np.quantile(needs, 0.9)),
    )
