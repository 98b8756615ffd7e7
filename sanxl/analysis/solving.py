"""Run a method, or take a given plan, and judge it on fresh scenarios."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from threadpoolctl import ThreadpoolController

from sanxl.analysis import plan_warnings
from sanxl.analysis.proving import gradient_run, prove, unproven_with
from sanxl.analysis.resource_analysis import broken_limits, dispatch_list, resource_uses
from sanxl.analysis.risk_drivers import analyse
from sanxl.analysis.scoring import Scored, Scorer, score_plan, spent_so_far
from sanxl.model.project import Project
from sanxl.model.rule import Rule
from sanxl.progress import COMPILING, Progress, no_progress
from sanxl.results.result import CONTINUOUS, EVALUATE, FASTEST, UNLIMITED, Result, Rival
from sanxl.results.score import Score
from sanxl.simulation.arrays import Plans
from sanxl.simulation.compiling import announcing_compilation
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.method import Answer
from sanxl.solvers.registry import chosen_method
from sanxl.solvers.rule_rounding import as_printed


def solve(project: Project, progress: Progress = no_progress) -> Result:
    began = time.perf_counter()
    method, name = chosen_method(project), project.options.method_or_default
    with running(project, progress) as simulator:
        return _judge(simulator, name, method.search(simulator, progress), began, progress)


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
    project, scored = simulator.project, Scorer(simulator, progress)
    answer, decimals = (answer, 3) if method == EVALUATE else as_advised(simulator, answer, scored)
    plans = answer.plan, simulator.fixed_plans(simulator.current)
    gradients = scored.begin(plans, gradient_run(simulator, answer.tangent))
    plan, baseline = map(scored, plans)
    others = {
        name: score_plan(simulator.without_limits(), other, progress)
        if name == UNLIMITED
        else scored(other)
        for name, other in answer.rivals.items()
    }
    rivals = {
        name: Rival(other.score, plan.error_of_difference(other)) for name, other in others.items()
    }
    proof = prove(simulator, answer.tangent, plan, progress, gradients)
    bound = proof.cost

    warnings = [*project.all_warnings, *answer.warnings]
    warnings += plan_warnings.missed_confidence(
        project, plan.score, rivals[FASTEST].score if FASTEST in rivals else None
    )
    warnings += plan_warnings.outside_limits(project, baseline.score, "The current plan")
    if method != EVALUATE:
        warnings += () if simulator.pools else plan_warnings.rewarded_delay(simulator, plan.score)
    elif plan is not baseline:
        warnings += plan_warnings.outside_limits(project, plan.score, "The given allocation")
    if bound is not None and CONTINUOUS not in rivals and not simulator.network.decay:
        warnings += plan_warnings.loose_bound(plan.score, bound)
    may_retune = method != EVALUATE and not project.options.confidence
    if not simulator.pools:
        warnings += broken_limits(project, plan.score)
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
        unproven_with=unproven_with(project),
        net_present_value_bound=proof.worth,
        decimals=decimals,
        dispatch=dispatch_list(simulator, answer.plan) if simulator.pools else None,
        resources=resource_uses(simulator, answer.plan, may_retune, progress)
        if simulator.pools
        else None,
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


def as_advised(
    simulator: Simulator, answer: Answer, scored: Callable[[Plans], Scored]
) -> tuple[Answer, int]:
    """The plan that the user will be given, and its decimals."""
    answer = _or_its_fallback(answer, scored)
    if simulator.pools:
        current = simulator.fixed_plans(simulator.current)
        is_beaten = _is_better(simulator, scored(current).score, scored(answer.plan).score)
        return replace(answer, plan=current) if is_beaten else answer, 3
    if answer.policy:
        return answer, 3
    allocation, decimals = as_printed(simulator, answer.allocation)
    return replace(answer, plan=simulator.fixed_plans(allocation)), decimals


def _is_better(simulator: Simulator, current: Score, found: Score) -> bool:
    """Whether the current plan is allowed, and beats what a search found."""
    target, project = simulator.project.options.confidence or 0, simulator.project
    is_allowed = not any(plan_warnings.outside_limits(project, current, ""))
    merits = [(min(score.on_time_probability, target), score.worth) for score in (current, found)]
    return is_allowed and merits[0] > merits[1]


def _or_its_fallback(answer: Answer, scored: Callable[[Plans], Scored]) -> Answer:
    """The answer if it wins by two standard errors, or has nothing to fall back on."""
    if not answer.fallback:
        return answer
    plan, other = scored(answer.plan), scored(answer.fallback.plan)
    if plan.score.worth - other.score.worth > 2 * plan.error_of_difference(other):
        return answer
    note = "Adapting did not clearly beat the best fixed plan, so this is the fixed plan."
    return replace(answer.fallback, notes=(*answer.fallback.notes, note))


def _by_id(project: Project, rules: Sequence[Rule]) -> dict[str, Rule]:
    rule_of = dict(zip(project.order, rules, strict=True))
    return {activity: rule_of[activity] for activity in project.ids}
