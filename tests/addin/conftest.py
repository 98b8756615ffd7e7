from pathlib import PureWindowsPath

import pytest

from sanxl.addin.build import Paths, build_addin

PYTHON = "C:\\Users\\Zoë O'Brien\\数据 𝛌\\python.exe"


@pytest.fixture(scope="session")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "sanxl.xlam"
    folder = PureWindowsPath(PYTHON).parent
    path.write_bytes(build_addin(Paths(PureWindowsPath(PYTHON), folder, folder)))
    return path
