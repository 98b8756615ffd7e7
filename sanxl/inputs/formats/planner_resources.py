"""A planning tool's resources and assignments, as resources and needs."""

import re
from collections.abc import Iterable, Mapping

from sanxl.inputs.cells.grid import tidy
from sanxl.inputs.records import ActivityRecord
from sanxl.model.resources import Resource


def assign(
    limits: Mapping[str, tuple[str, float]],
    assignments: Iterable[tuple[ActivityRecord, str, float]],
) -> list[Resource]:
    """`limits` has each resource's name and number, by its key. Returns those that are used."""
    names: dict[str, str] = {}
    for record, key, units in assignments:
        if key in limits and units > 0:
            if key not in names:
                # These marks part the needs in a workbook's cell.
                name = tidy(re.sub(r"[][;#]", " ", limits[key][0])) or "Resource"
                is_taken = name.casefold() in map(str.casefold, names.values())
                names[key] = f"{name} {key}" if is_taken else name
            record.needs[names[key]] = record.needs.get(names[key], 0.0) + units
    return [Resource(name, limits[key][1]) for key, name in names.items()]
