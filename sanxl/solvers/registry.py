"""Finding a method by its name, and refusing a project that it does not support."""

from importlib import import_module

from sanxl.errors import InputError, Problem
from sanxl.model.options import METHODS
from sanxl.model.project import Project
from sanxl.solvers.method import Method, unsupported
from sanxl.wording import joined


def method_named(name: str) -> Method:
    method: Method = import_module(f"sanxl.solvers.{name}").METHOD
    return method


def chosen_method(project: Project) -> Method:
    """The method that the project's options name. Raises InputError if it cannot solve it."""
    name = project.options.method_or_default
    method = method_named(name)
    if missing := unsupported(project, method.supports):
        able = [
            other for other in METHODS if not unsupported(project, method_named(other).supports)
        ]
        fix = f"Choose the method {joined(able, 'or')}, or remove" if able else "Remove"
        message = f"The method {name} does not support {joined(missing, 'or')}."
        raise InputError(Problem(f"{message} {fix} that from the project.", "method"))
    return method
