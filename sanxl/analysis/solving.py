"""Run a method, or take a given plan, and judge it on fresh scenarios."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from threadpoolctl import ThreadpoolController

from sanxl.analysis import plan_warnings
from sanxl.analysis.risk_drivers import analyse
from sanxl.analysis.scoring import Scored, replicates, score_plan, spent_so_far
from sanxl.model.project import Project
from sanxl.model.rule import Rule
from sanxl.results.result import CONTINUOUS, EVALUATE, FASTEST, Result, Rival, Score
from sanxl.simulation.arrays import Plans
from sanxl.simulation.compiling import announcing_compilation
from sanxl.simulation.simulator import Simulator
from sanxl.solvers import adaptive, auto, ema, es
from sanxl.solvers.dp import search as dp
from sanxl.solvers.lower_bound import lower_bound
from sanxl.solvers.method import COMPILING, Answer, Method, Progress, Tangent, no_progress

SEARCHES: dict[str, Method] = {
    "auto": auto.search,
    "dp": dp.search,
    "ema": ema.search,
    "es": es.search,
    "adaptive": adaptive.search,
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
    known: dict[bytes, Scored] = {}

    def scored(plan: Plans) -> Scored:
        key = b"".join(array.tobytes() for array in plan)
        known[key] = known.get(key) or score_plan(simulator, plan, progress)
        return known[key]

    if answer.fallback and not _clearly_beats(scored(answer.plan), scored(answer.fallback.plan)):
        note = "Adapting did not clearly beat the best fixed plan, so this is the fixed plan."
        answer = replace(answer.fallback, notes=(*answer.fallback.notes, note))
    plan, baseline = scored(answer.plan), scored(simulator.fixed_plans(simulator.current))
    rivals = {
        name: Rival(scored(other).score, plan.error_of_difference(scored(other)))
        for name, other in answer.rivals.items()
    }
    bound = _prove(simulator, answer.tangent, plan, progress) if answer.tangent else None

    warnings = [*project.all_warnings, *answer.warnings]
    warnings += plan_warnings.missed_confidence(
        project, plan.score, rivals[FASTEST].score if FASTEST in rivals else None
    )
    warnings += plan_warnings.outside_limits(project, baseline.score, "The current plan")
    if method != EVALUATE:
        warnings += plan_warnings.rewarded_delay(simulator, plan.score)
    elif plan is not baseline:
        warnings += plan_warnings.outside_limits(project, plan.score, "The given allocation")
    if bound is not None and CONTINUOUS not in rivals:
        warnings += plan_warnings.loose_bound(plan.score, bound)
    warnings += plan_warnings.doubtful_figures(plan.score)
    warnings += plan_warnings.hopeless_due_date(project, plan.score)

    analyses = project.options.risk_analysis
    analyses = bool(project.risks or project.budget) if analyses is None else analyses
    return Result(
        project=project,
        method=method,
        plan=plan.score,
        baseline=baseline.score,
        saving_standard_error=plan.error_of_difference(baseline),
        lower_bound=bound,
        search_cost=None
        if answer.search_cost is None
        else answer.search_cost + spent_so_far(project),
        policy=_by_id(project, answer.policy) if answer.policy else None,
        rivals=rivals,
        analysis=analyse(simulator, answer.plan) if analyses else None,
        history=answer.history,
        search_notes=answer.notes,
        assumptions=project.all_assumptions,
        warnings=tuple(warnings),
        seconds=time.perf_counter() - began,
    )


def _clearly_beats(plan: Scored, other: Scored) -> bool:
    return plan.score.worth - other.score.worth > 2 * plan.error_of_difference(other)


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
    bound = lower_bound(simulator, tangent.allocation, pooled) + spent_so_far(simulator.project)
    least = -simulator.network.early_bonus * simulator.project.terms.due_date
    return min(max(bound, least), scored.score.cost.total)  # it can exceed the cost by rounding
