from pathlib import PureWindowsPath

import pytest

from sanxl.bundle.registration import edited_path

OURS = PureWindowsPath(r"C:\Users\Zoë & Co\sanxl\bin")


@pytest.mark.parametrize("path", ["", r"%USERPROFILE%\bin", r"C:\a;C:\b;", rf"{OURS}ary"])
def test_the_folder_is_added_once_and_removing_it_restores_every_letter(path):
    added = edited_path(path, OURS, is_wanted=True)
    assert added.startswith(path)
    assert added.removesuffix(";").split(";") == [*filter(None, path.split(";")), str(OURS)]
    assert edited_path(added, OURS, is_wanted=True) == added
    assert edited_path(added, OURS, is_wanted=False) == path


def test_the_folder_is_recognised_in_another_spelling():
    assert edited_path(rf"C:\a;{str(OURS).upper()}\;C:\b", OURS, is_wanted=False) == r"C:\a;C:\b"
