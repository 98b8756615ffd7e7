"""Run a method, or take a given plan, and judge it on fresh scenarios."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from sanxl.model.policy import Rule
from sanxl.model.project import Project
from sanxl.result import EVALUATE, Result, Score
from sanxl.simulation.compiling import announcing_compilation
from sanxl.simulation.simulator import Simulator
from sanxl.solvers import advice, auto, ema, es
from sanxl.solvers.bound import lower_bound
from sanxl.solvers.dp import search as dp
from sanxl.solvers.method import COMPILING, Answer, Method, Progress, Tangent, no_progress
from sanxl.solvers.scoring import Scored, replicates, score_plan

SEARCHES: dict[str, Method] = {
    "auto": auto.search,
    "dp": dp.search,
    "ema": ema.search,
    "es": es.search,
}


def solve(project: Project, progress: Progress = no_progress) -> Result:
    began = time.perf_counter()
    method = project.options.method or "auto"
    with running(project, progress) as simulator:
        return _judge(simulator, method, SEARCHES[method](simulator, progress), began, progress)


def evaluate(
    project: Project,
    allocation: Mapping[str, float] | Iterable[float] | None = None,
    progress: Progress = no_progress,
) -> Result:
    began = time.perf_counter()
    given = project.current_allocation if allocation is None else project.in_table_order(allocation)
    with running(project, progress) as simulator:
        answer = Answer(simulator.fixed_plans(simulator.from_table_order(given)))
        return _judge(simulator, EVALUATE, answer, began, progress)


def score(project: Project, allocation: Sequence[float]) -> Score:
    """What `evaluate` gives as its plan, without the time that a baseline takes."""
    with running(project, no_progress) as simulator:
        plan = simulator.fixed_plans(simulator.from_table_order(allocation))
        return score_plan(simulator, plan, no_progress).score


@contextmanager
def running(project: Project, progress: Progress) -> Iterator[Simulator]:
    """A simulator, with BLAS held to one thread: its own would fight ours and change digits."""
    with (
        announcing_compilation(lambda: progress(COMPILING, 0.0)),
        _thread_controller().limit(limits=1, user_api="blas"),
    ):
        yield Simulator(project)


@cache
def _thread_controller() -> ThreadpoolController:
    return ThreadpoolController()


def _judge(
    simulator: Simulator, method: str, answer: Answer, began: float, progress: Progress
) -> Result:
    project = simulator.project
    current = simulator.fixed_plans(simulator.current)
    unchanged = all(map(np.array_equal, answer.plan, current))
    plan = score_plan(simulator, answer.plan, progress)
    baseline = plan if unchanged else score_plan(simulator, current, progress)

    warnings = [*project.all_warnings, *answer.warnings]
    warnings += advice.outside_limits(project, baseline.score, "The current plan")
    if method != EVALUATE:
        warnings += advice.dawdling(simulator, plan.score)
    elif not unchanged:
        warnings += advice.outside_limits(project, plan.score, "The given allocation")
    bound = None
    if answer.tangent:
        bound = _prove(simulator, answer.tangent, plan, progress)
        warnings += advice.loose_bound(plan.score, bound)
    warnings += advice.doubtful_figures(plan.score)
    warnings += advice.hopeless_due_date(project, plan.score)

    return Result(
        project=project,
        method=method,
        plan=plan.score,
        baseline=baseline.score,
        saving_standard_error=plan.error_of_difference(baseline),
        lower_bound=bound,
        search_cost=answer.search_cost,
        policy=_by_id(project, answer.policy) if answer.policy else None,
        history=answer.history,
        search_notes=answer.notes,
        assumptions=project.all_assumptions,
        warnings=tuple(warnings),
        seconds=time.perf_counter() - began,
    )


def _by_id(project: Project, rules: Sequence[Rule]) -> dict[str, Rule]:
    rule_of = dict(zip(project.order, rules, strict=True))
    return {activity: rule_of[activity] for activity in project.ids}


def _prove(simulator: Simulator, tangent: Tangent, scored: Scored, progress: Progress) -> float:
    """The bound on the very scenarios that gave the cost, so that their errors cancel."""
    plan = simulator.fixed_plans(tangent.allocation)
    outcomes = replicates(simulator, plan, scored.sizes, smoothing=tangent.smoothing, gradient=True)
    pooled = next(outcomes)
    for number, outcome in enumerate(outcomes, 2):
        pooled += outcome
        progress("Proving", number / len(scored.sizes))
    bound = lower_bound(simulator, tangent.allocation, pooled)
    return min(max(bound, 0.0), scored.score.cost.total)  # it can exceed the cost by rounding only
