"""Writes the templates and the example workbooks. Run it as `python -m workbooks.build`."""

from functools import partial
from pathlib import Path

from sanxl.hosts.xlsx.draft import Draft
from sanxl.hosts.xlsx.template import input_workbook
from sanxl.inputs.records import Typed
from sanxl.inputs.tables.choice import Choice
from sanxl.inputs.vocabulary import COLUMNS
from sanxl.workflows.files import SourceFile
from sanxl.workflows.formulas.recalc import recalculated

ROOT = Path(__file__).parent.parent

_SHARED = "min_allocation max_allocation cost_rate allocation optimal_allocation expected_cost"
_SAMPLES = [
    {"id": "A", "name": "Design (an example: type over it)"},
    {"id": "B", "name": "Build (an example)", "predecessors": "A"},
    {"id": "C", "name": "Buy equipment (an example)"},
]
_ESTIMATES: dict[str, dict[str, list[Typed]]] = {
    "paper": {"lambda": [0.2, 0.1, 0.07]},
    "three-point": {
        "optimistic": [3, 7, 10],
        "most_likely": [5, 10, 14],
        "pessimistic": [9, 16, 22],
        "distribution": ["", "", ""],
    },
}


_ESTIMATES["full"] = _ESTIMATES["three-point"]
_FULL = (
    "cost fixed_cost cost_exponent duration_exponent crew step group correlation "
    "actual_start actual_finish actual_cost percent_complete remaining_work"
)


def template(name: str) -> bytes:
    estimates = _ESTIMATES[name]
    keys = ["id", "name", "predecessors", *estimates, *_SHARED.split()]
    keys += _FULL.split() if name == "full" else []
    rows = [
        {**sample, **{key: values[number] for key, values in estimates.items()}}
        | {"min_allocation": 0.5, "max_allocation": 1.5, "allocation": 1}
        for number, sample in enumerate(_SAMPLES)
    ]
    columns = [column for column in COLUMNS.values() if column.key in keys]
    draft = Draft(columns, rows, spare_rows=22, is_full=name == "full")
    return recalculated(input_workbook(draft, what_if=True))[0]


def example(source: Path) -> bytes:
    return input_workbook(Draft.of(SourceFile.open(source).read(Choice(), {})))


# How to make each one.
WORKBOOKS = {
    ROOT / "templates" / f"{name}.xlsx": partial(template, name) for name in _ESTIMATES
} | {
    ROOT / "workbooks" / f"{source.stem}.xlsx": partial(example, source)
    for source in sorted((ROOT / "workbooks" / "sources").glob("*.csv"))
}

if __name__ == "__main__":
    for path, make in WORKBOOKS.items():
        path.write_bytes(make())
