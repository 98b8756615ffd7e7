"""From the parameters' values to a project's options, and its default estimates."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from sanxl.errors import collecting
from sanxl.inputs.assembly.work import DefaultSpread
from sanxl.inputs.records import Findings, Parameters, Typed
from sanxl.model.method_settings import SETTINGS
from sanxl.model.options import Options
from sanxl.model.terms import check_terms


def check_parameters(parameters: Parameters, findings: Findings) -> tuple[Options, DefaultSpread]:
    """Whatever is wrong is reported, and takes its default so that the rest can be checked."""
    values = parameters.values
    faults = [*parameters.faults.values(), *check_terms(values)]
    options, spread = Options(), DefaultSpread()
    with collecting(faults):
        options = Options(**arguments_for(Options, values))
    with collecting(faults):
        spread = DefaultSpread(**arguments_for(DefaultSpread, values))
    for method, kind in SETTINGS.items():
        given: dict[str, Any] = {
            key.partition(".")[2]: value
            for key, value in values.items()
            if key.startswith(f"{method}.")
        }
        with collecting(faults):
            if given:
                settings: Any = replace(kind.for_preset(options.preset), **given)
                options = replace(options, **{method: settings})
    findings.problems += map(parameters.locate, faults)
    return options, spread


def arguments_for(kind: type[Any], values: Mapping[str, Typed]) -> dict[str, Any]:
    return {field.name: values[field.name] for field in fields(kind) if field.name in values}
