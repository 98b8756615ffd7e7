import shlex
import subprocess
import sys
from pathlib import Path, PurePosixPath

import pytest

from sanxl import InputError
from sanxl.addin import doctor, install
from sanxl.addin.build import Paths, settings_source
from sanxl.bundled_files import TEMPLATES
from tests.support import parts, sanxl


@pytest.fixture
def home(tmp_path, monkeypatch):
    home = tmp_path / "Zoë van Dijk"
    monkeypatch.setattr(Path, "home", lambda: home)
    monkeypatch.setenv("APPDATA", str(home / "AppData" / "Roaming"))
    # Only xlwings' Windows wheel has the DLLs.
    dlls, real = [tmp_path / f"xlwings{bits}-0.37.8.dll" for bits in (32, 64)], install.xlwings_file
    for dll in dlls:
        dll.write_text(dll.name)
    monkeypatch.setattr(
        install, "xlwings_file", lambda pattern: dlls if pattern.endswith("dll") else real(pattern)
    )
    return home


def files_in(home):
    return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()}


OFFICE = "Library/Group Containers/UBF8T346G9.Office"
LAYOUTS = {
    "win32": {
        "AppData/Roaming/Microsoft/Excel/XLSTART/sanxl.xlam",
        *(f"AppData/Roaming/sanxl/{name}.xlsx" for name in TEMPLATES),
        "AppData/Roaming/sanxl/xlwings32-0.37.8.dll",
        "AppData/Roaming/sanxl/xlwings64-0.37.8.dll",
    },
    "darwin": {
        f"{OFFICE}/User Content.localized/Startup.localized/Excel/sanxl.xlam",
        *(f"{OFFICE}/sanxl/{name}.xlsx" for name in TEMPLATES),
        "Library/Application Scripts/com.microsoft.Excel/sanxl.applescript",
    },
}


@pytest.mark.parametrize("platform", LAYOUTS)
def test_install_and_remove_leave_other_add_ins_alone(home, platform):
    folders = install.Folders.on(platform)
    install.install(folders)
    install.install(folders)
    assert files_in(home) == LAYOUTS[platform]
    (folders.startup / "other.xlam").touch()
    assert len(install.remove(folders)) == len(LAYOUTS[platform])
    assert [Path(name).name for name in files_in(home)] == ["other.xlam"]
    assert install.remove(folders) == []


@pytest.mark.parametrize("platform", LAYOUTS)
def test_the_doctor_finds_each_missing_or_outdated_file(home, platform, monkeypatch):
    monkeypatch.setattr(doctor, "_python_runs", lambda link, *_: doctor.Finding(link))

    def faults():
        return [finding for finding in doctor.examine(platform) if finding.remedy]

    assert len(faults()) == len(LAYOUTS[platform])
    install.install(install.Folders.on(platform))
    assert faults() == []
    monkeypatch.setattr(install, "interpreter", lambda: home / "another" / "python")
    (fault,) = faults()
    assert "sanxl.xlam" in fault.link
    assert "another Python" in fault.remedy


def test_the_doctor_really_starts_python(monkeypatch):
    assert doctor.engine_works().remedy == ""
    monkeypatch.setattr(doctor, "_SOLVE", "import no_such_module")
    assert "No module named" in sanxl("doctor", status=1).stdout


def test_what_cannot_work_is_refused_with_the_way_forward(home, monkeypatch):
    with pytest.raises(InputError, match="sanxl recalc"):
        install.Folders.on("linux")
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\Python")
    with pytest.raises(InputError, match=r"python\.org"):
        install.install(install.Folders.on("win32"))


def test_the_mac_interpreter_is_quoted_for_the_shell():
    python = PurePosixPath("/Users/a b/it's $HOME/python")
    line = (
        settings_source(Paths(python, python, python))
        .split('"INTERPRETER_MAC"\n')[1]
        .splitlines()[0]
    )
    assert shlex.split(line.partition("& ")[2][1:-1].replace('""', '"')) == [str(python), "-P"]


def test_a_module_beside_the_workbook_is_not_imported():
    Path("xlwings.py").write_text("raise SystemExit(9)")
    assert (
        subprocess.run([sys.executable, "-B", "-P", "-c", "import xlwings"], check=False).returncode
        == 0
    )


def test_build():
    sanxl("addin", "build", "-o", "my add-in.xlam")
    assert b"addin.macroEnabled" in parts("my add-in.xlam")["[Content_Types].xml"]
