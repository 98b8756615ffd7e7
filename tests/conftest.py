import gc
import importlib
import sys
from unittest import mock

import pytest
import xlwings as xw
from hypothesis import settings

from sanxl.hosts.excel import native_calls
from tests.hosts.excel import stand_in

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # or every collection searches all the loaded modules again


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def excel(monkeypatch):
    """Opens a workbook in the test engine, as the one that calls the add-in."""
    monkeypatch.setattr(xw.engines, "active", xw.Engine(impl=stand_in.Engine()))
    monkeypatch.setattr(xw.engines, "engines_by_name", {"excel": xw.engines.active})
    monkeypatch.setattr(native_calls, "ON_MAC", False)
    monkeypatch.setattr("sanxl.addin.button_click._escape_is_held", lambda _: False)

    def open_book(path=None):
        book = stand_in.Book(stand_in.App(), path)
        monkeypatch.setattr(stand_in.Engine, "apps", [book.app])
        monkeypatch.setattr(xw.Book, "_mock_caller", xw.Book(impl=book), raising=False)
        return book

    return open_book


@pytest.fixture
def windows_udfs(monkeypatch):
    """xlwings' real Windows UDF layer, with COM stubbed, and our functions under its decorators."""
    stubs = ["pythoncom", "pywintypes", "win32com", "win32com.client", "xlwings.com_server"]
    for name in stubs:
        monkeypatch.setitem(sys.modules, name, mock.MagicMock())
    backend = mock.MagicMock(is_range_instance=lambda _: False)
    monkeypatch.setattr(xw, "_xlwindows", backend, raising=False)
    udfs = importlib.import_module("xlwings.udfs")
    monkeypatch.setattr(udfs, "Dispatch", lambda book: book)
    monkeypatch.setattr(xw, "func", udfs.xlfunc)
    monkeypatch.setattr(xw, "arg", udfs.xlarg)
    importlib.reload(importlib.import_module("sanxl.udfs.functions"))
    return udfs
