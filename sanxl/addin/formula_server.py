"""Starting the worksheet functions' server through xlwings' DLL, as Launcher.cls does."""

import ctypes
import locale
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module, metadata
from pathlib import PurePath
from typing import Any

_START, _STOP = 1, -1


class _Variant(ctypes.Structure):
    """COM's VARIANT. The DLL puts the server in it, or the text of an error."""

    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("rest", ctypes.c_void_p),
    )


@contextmanager
def formula_server(dll_folder: PurePath, command: str) -> Iterator[Any]:
    """The object on which the VBA calls CallUDF. Raises OSError if it cannot be had."""
    com = import_module("pythoncom")  # which also prepares this thread for COM
    bits = 8 * ctypes.sizeof(ctypes.c_void_p)
    library = _load(dll_folder / f"xlwings{bits}-{metadata.version('xlwings')}.dll")
    answer = _Variant()
    if library.XLPyDLLActivateAuto(ctypes.byref(answer), _as_vba_passes(command), _START):
        raise OSError(" ".join(ctypes.wstring_at(answer.pointer).split()))
    try:
        server = com.ObjectFromAddress(answer.pointer, com.IID_IDispatch)
        yield import_module("win32com.client.dynamic").DumbDispatch(server)
    finally:
        library.XLPyDLLActivateAuto(ctypes.byref(_Variant()), _as_vba_passes(command), _STOP)


def call_function(server: Any, name: str, *arguments: object) -> Any:
    """Pass values, as Functions.bas does for array constants. None is an omitted argument."""
    passed = [*arguments, *[None] * (5 - len(arguments))]
    origins = "\n".join(["Book", "", *("omitted" if value is None else "" for value in passed)])
    values = ("" if value is None else value for value in passed)
    server._FlagAsMethod("CallUDF")
    return server.CallUDF("sanxl.udfs.functions", "call", (name, origins, *values), None, None)


def _load(dll: PurePath) -> Any:
    if sys.platform == "win32":
        load = ctypes.windll.kernel32.LoadLibraryA
        load.restype = ctypes.c_void_p
        if handle := load(_as_vba_passes(str(dll))):
            return ctypes.WinDLL(dll.name, handle=handle)
    raise OSError(f"{dll} could not be loaded")


def _as_vba_passes(text: str) -> bytes:
    return text.encode(locale.getencoding(), "replace")
