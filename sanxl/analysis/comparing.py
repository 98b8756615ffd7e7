"""Every method under every discounting, scored on the same fresh scenarios."""

import time
from dataclasses import replace
from statistics import fmean

from sanxl.analysis.pert import pert_cost
from sanxl.analysis.scoring import Scorer, score_plan, spent_so_far
from sanxl.analysis.solving import as_advised, running
from sanxl.model.discounting import DISCOUNTINGS
from sanxl.model.options import METHODS, RUNS
from sanxl.model.project import Project
from sanxl.progress import COMPILING, Progress, no_progress
from sanxl.results.comparison import CURRENT, Comparison, Trial
from sanxl.simulation.simulator import Simulator
from sanxl.solvers.method import Method, unsupported
from sanxl.solvers.registry import method_named
from sanxl.wording import joined


def compare(project: Project, runs: int = RUNS, progress: Progress = no_progress) -> Comparison:
    """Each run searches with its own random numbers; the first gives what `solve` does."""
    asked = project.options.confidence
    project = replace(project, options=replace(project.options, confidence=None))
    modes = list(DISCOUNTINGS) if project.interest_rate else ["none"]
    notes: dict[str, None] = {}
    described = replace(project, discounting=modes[-1])
    warnings = dict.fromkeys(described.all_warnings)
    methods = {name: method_named(name) for name in METHODS}
    for name in METHODS:
        if missing := unsupported(described, methods[name].supports):
            warnings[
                f"The method {name} was left out: it does not support {joined(missing, 'or')}."
            ] = None
            del methods[name]
    trials: dict[str, dict[str, Trial]] = {name: {} for name in (*methods, CURRENT)}
    done, total = 0, len(modes) * len(methods) * runs

    def report(stage: str, _fraction: float) -> None:
        progress(stage if stage == COMPILING else "Comparing", done / total)

    for mode in modes:
        with running(replace(project, discounting=mode), report) as simulator:
            # Scoring first also keeps compilation out of the methods' times.
            now = score_plan(simulator, simulator.fixed_plans(simulator.current), report).score
            trials[CURRENT][mode] = Trial(
                now.cost.total, now.cost.standard_error, None, None, now.net_present_value
            )
            for name, method in methods.items():
                outcomes = []
                for run in range(runs):
                    trial, said, warned = _run(simulator.for_run(run), method, report)
                    outcomes.append(trial)
                    warnings |= dict.fromkeys(warned)
                    if run == 0 and mode == modes[0]:
                        notes |= dict.fromkeys(f"{name}: {note}" for note in said)
                    done += 1
                trials[name][mode] = _mean(outcomes)

    assumptions = described.all_assumptions
    if asked:
        assumptions += (
            "The confidence target was left out, because only the method auto supports it.",
        )
    if extras := project.beyond_the_paper:
        assumptions += (
            f"The PERT estimate uses the paper's model, so it ignores {joined(extras)}.",
        )
    if not project.interest_rate:
        trials = {name: dict.fromkeys(DISCOUNTINGS, row["none"]) for name, row in trials.items()}
        assumptions += ("With no interest rate, every discounting gives the same figures.",)
    return Comparison(
        project, runs, trials, pert_cost(project), tuple(notes), assumptions, tuple(warnings)
    )


def _run(
    simulator: Simulator, method: Method, progress: Progress
) -> tuple[Trial, tuple[str, ...], tuple[str, ...]]:
    began = time.perf_counter()
    answer = method.search(simulator, progress)
    seconds = time.perf_counter() - began
    scored = Scorer(simulator, progress)
    answer, _ = as_advised(simulator, answer, scored)
    score = scored(answer.plan).score
    seen = (answer.search_cost or 0.0) + spent_so_far(simulator.project)
    return (
        Trial(score.cost.total, score.cost.standard_error, seen, seconds, score.net_present_value),
        answer.notes,
        answer.warnings,
    )


def _mean(trials: list[Trial]) -> Trial:
    # The runs share their scoring scenarios, so averaging does not shrink that error.
    return Trial(
        fmean(trial.cost for trial in trials),
        fmean(trial.standard_error for trial in trials),
        fmean(trial.search_cost or 0.0 for trial in trials),
        fmean(trial.seconds or 0.0 for trial in trials),
        trials[0].net_present_value and fmean(trial.net_present_value or 0.0 for trial in trials),
    )
