"""Command-line options laid over what a file says."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from sanxl.errors import Problem, collecting, raise_if_any
from sanxl.model.options import Options
from sanxl.model.project import Project
from sanxl.model.terms import check_terms


def overridden(project: Project, overrides: Mapping[str, Any]) -> Project:
    given = {name: value for name, value in overrides.items() if value is not None}
    if not given:
        return project
    chosen = {field.name: given.pop(field.name) for field in fields(Options) if field.name in given}
    problems: list[Problem] = list(check_terms(given))
    with collecting(problems):
        options = project.options.overridden(**chosen)
    raise_if_any(Problem(f"--{p.field.replace('_', '-')}: {p.message}") for p in problems)
    # The workbook still shows its own terms, so its results must say that they were not used.
    shown = {name: f"{v:.10g}" if isinstance(v, float) else v for name, v in given.items()}
    notes = [
        f"The {name.replace('_', ' ')} was set to {value} for this run only, not in the file."
        for name, value in shown.items()
    ]
    return replace(project, **given, options=options, assumptions=(*project.assumptions, *notes))
