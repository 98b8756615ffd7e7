import io
import shutil
from pathlib import Path

from sanxl.bundle import double_click, dropped_files
from tests.support import EXAMPLES


def test_enter_opens_the_results_of_the_files_that_were_solved(monkeypatch, capsys):
    opened = []
    monkeypatch.setattr(dropped_files, "_open", opened.append)
    monkeypatch.setattr("sys.stdin", io.StringIO("\n"))
    shutil.copy(EXAMPLES / "network1.xlsx", "-plan.xlsx")
    assert double_click.main(["solve", "gone.xlsx", "-plan.xlsx"]) == 1
    assert "gone.xlsx" in capsys.readouterr().err
    assert opened == [Path("-plan.solved.xlsx")]
    assert opened[0].exists()


def test_a_double_click_says_to_drop_a_workbook(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("\n"))
    assert double_click.main(["solve"]) == 1
    assert "drag its file onto sanxl Solve" in capsys.readouterr().out
