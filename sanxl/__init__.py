"""Staff an uncertain project at the least expected present-value cost.

`__all__` is the whole public surface. Its names load on first use, so that `sanxl --help` does
not wait for the numerical libraries.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sanxl.errors import InputError
from sanxl.version import __version__

if TYPE_CHECKING:
    from sanxl.api import evaluate, frontier, read, solve
    from sanxl.model.activity import Activity, Link
    from sanxl.model.distributions import (
        Exponential,
        Fixed,
        Gamma,
        Lognormal,
        Pert,
        Triangular,
        Uniform,
    )
    from sanxl.model.method_settings import DpSettings, EmaSettings, EsSettings
    from sanxl.model.options import Options
    from sanxl.model.project import Project
    from sanxl.model.risk import Risk
    from sanxl.results.result import Result

__all__ = [
    "Activity",
    "DpSettings",
    "EmaSettings",
    "EsSettings",
    "Exponential",
    "Fixed",
    "Gamma",
    "InputError",
    "Link",
    "Lognormal",
    "Options",
    "Pert",
    "Project",
    "Result",
    "Risk",
    "Triangular",
    "Uniform",
    "__version__",
    "evaluate",
    "frontier",
    "read",
    "solve",
]

_MODULES = (
    "model.options",
    "model.distributions",
    "model.activity",
    "model.project",
    "results.result",
    "api",
)


def __getattr__(name: str) -> object:
    for module in _MODULES if name in __all__ else ():
        if found := getattr(import_module(f"sanxl.{module}"), name, None):
            globals()[name] = found
            return found
    raise AttributeError(f"module 'sanxl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
