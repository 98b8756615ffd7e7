import pytest

from sanxl import compare, evaluate, solve
from tests.projects import DISCOUNTINGS, network1
from tests.support import (
    NETWORK1,
    cells,
    new_ooxml_findings,
    row_starting,
    sanxl,
    sanxl_json,
    workbook,
)


def test_one_run_gives_what_solve_and_evaluate_do():
    path = workbook([*NETWORK1, ["Interest rate", 0.086957]])
    found = sanxl_json("compare", path, "--runs", 1, "--preset", "paper")["methods"]
    for method in ("auto", "dp", "ema", "es"):
        for mode in DISCOUNTINGS:
            alone = sanxl_json(
                "solve", path, "--method", method, "--preset", "paper", "--discounting", mode
            )
            trial = found[method][mode]
            assert (trial["cost"], trial["search_cost"]) == (
                alone["cost"]["total"],
                alone["search_cost"],
            )
    assert found["current"]["discrete2"]["cost"] == pytest.approx(44.5149, rel=2e-4)


def test_runs_search_differently_and_are_scored_alike():
    found = sanxl_json("compare", workbook(NETWORK1), "--preset", "paper")
    assert found["runs"] == 4
    assert (
        found["methods"]["es"]["none"]["search_cost"]
        != solve(network1(), method="es", preset="paper").search_cost
    )
    assert found["methods"]["current"]["none"]["cost"] == pytest.approx(
        evaluate(network1()).cost.total
    )
    assert "every discounting gives the same" in found["assumptions"][-1]


def test_the_comparison_is_written_beside_earlier_results():
    path = workbook(NETWORK1)
    sanxl("solve", path, "--in-place")
    assert (
        "Classical PERT estimate, undiscounted: 37.242"
        in sanxl("compare", path, "--runs", 1).stdout
    )
    assert cells("plan.compared.xlsx", "Summary") == cells(path, "Summary")
    assert row_starting("plan.compared.xlsx", "Comparison", "Current plan")[1] == pytest.approx(
        44.8248, rel=2e-4
    )
    assert not new_ooxml_findings("plan.compared.xlsx", workbook(NETWORK1))


def test_a_playbook_that_does_not_win_falls_back_as_in_solve():
    project = network1(due_date=10_000, interest_rate=None)
    comparison, alone = compare(project, runs=1), solve(project, method="adaptive")
    assert comparison.trials["adaptive"]["none"].cost == alone.cost.total
    assert any("adaptive: Adapting did not clearly beat" in note for note in comparison.notes)
