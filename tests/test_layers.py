import re

import pytest

from tests.support import ROOT

MAY_IMPORT = {
    "model": set(),
    "simulation": {"model"},
    "solvers": {"model", "simulation"},
    "reading": {"model"},
    "report": {"model"},
    "workbook": {"model", "reading", "report"},
}


def imports(folder, pattern):
    sources = (ROOT / "sanxl" / folder).rglob("*.py")
    return {
        (path, name) for path in sources for name in re.findall(pattern, path.read_text("utf-8"))
    }


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_from_those_below_it(layer):
    used = {name for _, name in imports(layer, r"from sanxl\.(\w+)")} & {
        *MAY_IMPORT,
        "addin",
        "api",
        "batch",
        "cli",
        "formulas",
    }
    assert used <= MAY_IMPORT[layer] | {layer}


def test_the_young_library_stays_in_one_package():
    assert {path.parent.name for path, _ in imports("", r"from (pyofficeeditor)")} == {"ooxml"}
