"""The model in plain NumPy, written from its definition and sharing no code with the kernel."""

import graphlib

import numpy as np


def schedule(project, durations):
    """Start times by ID. `durations` maps an ID to an array, or to a function of the start."""
    into = {activity: [] for activity in project.ids}
    for link in project.links:
        into[link.successor].append(link)
    graph = {activity: [link.predecessor for link in links] for activity, links in into.items()}
    starts = {}
    for activity in graphlib.TopologicalSorter(graph).static_order():
        start = 0.0
        for link in into[activity]:
            earliest = starts[link.predecessor] + link.lag
            if link.kind in ("FS", "FF"):
                earliest = earliest + durations[link.predecessor]
            if link.kind in ("FF", "SF"):
                earliest = earliest - durations[activity]
            start = np.maximum(start, earliest)
        if callable(durations[activity]):
            durations[activity] = durations[activity](start)
        starts[activity] = start + np.zeros_like(durations[activity])
    return starts


def discount_factor(project):
    discounting = project.terms.discounting
    per_period = (1 + discounting.interest_rate) ** (1 / discounting.periods_per_year) - 1
    return {"none": 1.0, "continuous": np.exp(-per_period)}.get(
        discounting.mode, 1 / (1 + per_period)
    )


def simulate(project, allocation, work):
    """Each scenario's costs and schedule. An allocation may be a function of the start time."""
    staff = dict(allocation)

    def duration_of(activity):
        def decide(start):
            staff[activity] = allocation[activity](start)
            return work[activity] / staff[activity]

        return decide if callable(allocation[activity]) else work[activity] / allocation[activity]

    durations = {activity: duration_of(activity) for activity in project.ids}
    starts = schedule(project, durations)
    finish = np.max([starts[activity] + durations[activity] for activity in project.ids], axis=0)
    a, terms = discount_factor(project), project.terms
    costs = {}
    for activity, rate in zip(project.ids, terms.cost_rates, strict=True):
        x, start, duration = staff[activity], starts[activity], durations[activity]
        if a == 1:
            present = work[activity]
        elif terms.discounting.mode == "discrete2":
            present = work[activity] * a ** (start + duration)
        else:
            present = x * (1 - a**duration) / (1 - a) * a**start
        costs[activity] = rate * x * present
    tardiness = terms.tardiness_cost * np.maximum(0, finish - terms.due_date) * a**finish
    return {
        "total": sum(costs.values()) + tardiness,
        "tardiness": tardiness,
        "costs": costs,
        "starts": starts,
        "durations": durations,
        "finish": finish,
    }


def work_in(simulator, scenarios):
    """The work in the kernel's scenarios, by ID."""
    shares = np.concatenate(
        [np.concatenate(batch.blocks(), axis=1)[:, : batch.count] for batch in scenarios], axis=1
    )
    return {
        activity.id: shares[node].astype(float) * activity.work.mean
        for node, activity in enumerate(simulator.activities)
    }
