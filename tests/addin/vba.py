"""The add-in's VBA, exactly as it is shipped, in pyOpenVBA's interpreter.

Only what lies outside it is stood in for: Windows' shell, its file system and xlwings' DLL.
"""

# ruff: noqa: N802
from unittest import mock

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._model import Application
from pyopenvba.interpreter import _preprocess, _values
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method

OMITTED = -2147352572  # how COM passes an argument that was left out

# VBA cannot call a DLL here, so its declarations find these.
_LIBRARIES = """
Public Function LoadLibraryA(ByVal path As String)
    LoadLibraryA = CreateObject("Outside").Load(path)
End Function
Public Function XLPyDLLActivateAuto(ByRef result, ByVal command, ByVal mode)
    Dim failure As String
    failure = CreateObject("Outside").Start(command)
    If failure = "" Then Set result = CreateObject("Outside") Else result = failure
    XLPyDLLActivateAuto = IIf(failure = "", 0, 1)
End Function
Public Function AppleScriptTask(ByVal script, ByVal handler, ByVal request)
    AppleScriptTask = CreateObject("Outside").Script(script, handler, request)
End Function
"""


def _extra(name):
    def get(application):
        return application.extras[name]

    def put(application, value):
        application.extras[name] = value

    return MemberSpec(name=name, kind="property", getter=get, setter=put)


for _name in ("Caller", "Hwnd", "EnableCancelKey", "ActiveProtectedViewWindow", "PathSeparator"):
    Application.vba_add_member(_extra(_name))


class IRibbonControl(VBAObject):
    pass


class Outside(VBAObject):
    """Set `python_exists`, `start_failure`, `on_run` or `on_call` to say how things go."""

    def __init__(self):
        self.python_exists, self.start_failure = True, ""
        self.on_run, self.on_call = lambda command: 0, None
        self.runs, self.starts, self.calls = [], [], []

    @method
    def FileExists(self, path):
        return self.python_exists

    @method
    def Run(self, command, style, waits):
        assert (style, waits) == (0, True)
        self.runs.append(command)
        return self.on_run(command)

    @method
    def Script(self, script, handler, request):
        self.runs.append((script, handler, request))
        return "started" if self.python_exists else "missing"

    @method
    def Load(self, path):
        return 1

    @method
    def Start(self, command):
        self.starts.append(command)
        return self.start_failure

    @method
    def CallUDF(self, script, name, arguments, book, caller):
        self.calls.append((script, name, to_com(arguments)))
        return from_com(self.on_call(*self.calls[-1]))


def to_com(value):
    if isinstance(value, _values.VBAArray):
        items = list(map(to_com, value.items))
        if len(value.bounds) == 1:
            return tuple(items)
        (top, bottom), (left, right) = value.bounds
        return tuple(
            tuple(to_com(value.get([row, column])) for column in range(left, right + 1))
            for row in range(top, bottom + 1)
        )
    if isinstance(value, _values.VBAErrorValue):
        return -2146828288 + value.number
    return (
        None
        if value is _values.EMPTY
        else float(value)
        if isinstance(value, _values.VBAInt)
        else value
    )


def from_com(value):
    if not isinstance(value, list):
        return value
    array = _values.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)])
    for row, values in enumerate(value):
        for column, item in enumerate(values):
            array.set([row, column], item)
    return array


def modules_of(xlam):
    with ExcelFile(xlam) as addin:
        return {name: addin.get_module(name).replace("\r\n", "\n") for name in addin.module_names()}


class AddIn:
    def __init__(self, modules, mac=False):
        self.app, self.outside = ExcelApplication(), Outside()
        self.app.add_workbook()
        application = self.app.evaluate("Application")
        self.extras = application.extras = {
            "Caller": _values.VBAErrorValue(2023),
            "Hwnd": 66,
            "EnableCancelKey": 1,
            "ActiveProtectedViewWindow": _values.NOTHING,
            "PathSeparator": "/" if mac else "\\",
        }
        known = ("Outside", "WScript.Shell", "Scripting.FileSystemObject")
        self.app.interpreter.create_com = dict.fromkeys(known, self.outside).__getitem__
        constants = {"Mac": int(mac), "Win64": not mac, "Win32": not mac}  # on a Mac it is 1
        with mock.patch.dict(_preprocess.DEFAULT_CONSTANTS, constants):
            self.app.add_module(_LIBRARIES, name="Libraries")
            for name in ("Functions", "Ribbon", "Settings", "State"):
                self.app.add_module(modules[name], name=name)
            self.app.add_module(modules["Launcher"], name="Launcher", kind="class")
        launcher = self.app.interpreter.modules["launcher"]
        launcher.parsed.declares.clear()
        launcher.declares.clear()
        self.app.interpreter.initialise()
        self._revisions = 0

    @property
    def messages(self):
        return [dialog[1] for dialog in self.app.dialogs]

    def click(self, callback):
        self.app.run(callback, IRibbonControl())

    def after_calculate(self):
        """The interpreter has no application events, so this does what ThisWorkbook would."""
        self._revisions += 1
        self.app.interpreter.modules["state"].variables["revision"].set(
            f"{id(self)}/{self._revisions}"
        )

    def call(self, book, name, arguments):
        """An argument is None, a sheet with an address, or rows of values."""
        own = self.app.workbook
        own.name = book.name

        def passed(argument):
            if isinstance(argument, tuple):
                if argument[0] not in [sheet.name for sheet in self.app.sheets()]:
                    self.app.evaluate("Worksheets.Add").vba_set("Name", argument[0])
                return self.app.evaluate(f'Worksheets("{argument[0]}").Range("{argument[1]}")')
            if argument is None:
                return _values.MISSING
            return argument[0][0] if len(argument) == len(argument[0]) == 1 else from_com(argument)

        self.extras["Caller"] = self.app.evaluate('Range("Z99")')
        answer = self.app.interpreter.run(name, list(map(passed, arguments)))
        if isinstance(answer, _values.VBAErrorValue):
            return f"Error {answer.number}"
        answer = to_com(answer)
        return [row[0] for row in answer] if isinstance(answer, tuple) else answer
