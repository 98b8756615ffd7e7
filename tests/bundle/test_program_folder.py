import os
import stat
from contextlib import nullcontext
from pathlib import Path

import pytest

from sanxl import InputError
from sanxl.bundle import program_folder
from sanxl.bundle.manifest import MANIFEST, manifest_of
from sanxl.bundle.program_folder import staged, swapped_in

HOME = Path("Programs", "sanxl")
OLD = {"program/python.exe": "old", "program/Lib/old.py": ""}
NEW = {"program/python.exe": "new", "program/Lib/new.py": ""}


def download(version):
    files = {"python.exe": version.encode(), f"Lib/{version}.py": b""}
    Path(version, "Lib").mkdir(parents=True)
    for name, content in {**files, MANIFEST: manifest_of(files)}.items():
        Path(version, name).write_bytes(content)
    return Path(version)


def install(source):
    with staged(source, HOME), swapped_in(HOME):
        pass


def installed():
    files = (file for file in HOME.rglob("*") if file.is_file())
    return {file.relative_to(HOME).as_posix(): file.read_text() for file in files}


def test_an_upgrade_leaves_only_the_listed_new_files():
    install(download("old"))
    source = download("new")
    (source / "python.exe.Zone.Identifier").touch()
    (source / "python.exe").chmod(stat.S_IREAD)
    install(source)
    assert installed() == NEW
    assert (HOME / "program/python.exe").stat().st_mode & stat.S_IWRITE


@pytest.mark.parametrize("name", ["Lib/new.py", MANIFEST])
@pytest.mark.parametrize("harm", [os.remove, lambda file: file.write_text("half")])
def test_a_damaged_download_is_refused_by_name(name, harm):
    install(download("old"))
    harm(download("new") / name)
    with pytest.raises(InputError, match=f"{Path(name).name} is missing or damaged"):
        install(Path("new"))
    assert installed() == OLD


@pytest.mark.parametrize("failure", [InputError, KeyboardInterrupt])
def test_a_failure_after_the_swap_brings_the_old_copy_back(failure):
    install(download("old"))
    with pytest.raises(failure), staged(download("new"), HOME), swapped_in(HOME):  # noqa: PT012
        assert (HOME / "program/python.exe").read_text() == "new"
        raise failure
    assert installed() == OLD


def test_a_failed_first_installation_leaves_nothing():
    with pytest.raises(InputError), staged(download("new"), HOME), swapped_in(HOME):
        raise InputError
    assert not HOME.exists()


def test_an_upgrade_that_was_cut_off_is_undone_by_the_next():
    install(download("old"))
    (HOME / "program").rename(HOME / "program.old")
    download("half").rename(HOME / "program.new")
    with pytest.raises(InputError):
        install(Path("missing"))
    assert installed() == OLD


@pytest.mark.parametrize(("refusals", "outcome"), [(3, NEW), (1000, OLD)])
def test_a_virus_scanner_is_waited_for_but_not_for_ever(refusals, outcome, monkeypatch):
    install(download("old"))
    rename, left = Path.rename, iter(range(refusals, 0, -1))

    def scanned(folder, name):
        if folder.name == "program.new" and next(left, 0):
            raise PermissionError
        return rename(folder, name)

    monkeypatch.setattr(Path, "rename", scanned)
    monkeypatch.setattr(program_folder, "_SECONDS_BETWEEN_TRIES", 0)
    with pytest.raises(PermissionError) if outcome is OLD else nullcontext():
        install(download("new"))
    assert installed() == outcome
