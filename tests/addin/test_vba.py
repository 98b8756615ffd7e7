"""The built add-in: static checks, and our macros in a VBA interpreter."""

import inspect
import io
import re
from xml.etree import ElementTree

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import _parse, _preprocess
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_office_file

from sanxl.addin import macros
from sanxl.udfs import functions
from sanxl.workflows.formulas.san_functions import FUNCTIONS
from tests.addin.conftest import PYTHON
from tests.support import ooxml_findings, parts

OURS = ["Descriptions", "Functions", "Ribbon", "Settings", "ThisWorkbook"]

STAND_IN = """
Public Function RunPython(command As String)
    Debug.Print command
    Application.Calculation = xlCalculationManual
    Application.ScreenUpdating = False
    If CStr(Range("A1").Value) = "crash" Then Err.Raise 5, , "Python was killed"
End Function
Public Function XLPy()
    Set XLPy = Me
End Function
Public Function CallUDF(script, name, arguments, book, caller)
    Dim index
    Debug.Print script & "." & name
    For index = 0 To UBound(arguments) - 1
        Debug.Print TypeName(arguments(index))
    Next
    Debug.Print Replace(arguments(UBound(arguments)), vbLf, "|")
    If CStr(Range("A1").Value) = "crash" Then Err.Raise 5, , "no server"
    CallUDF = Range("A1").Value
End Function
"""


@pytest.fixture(scope="module")
def modules(xlam):
    with ExcelFile(xlam) as addin:
        return {name: addin.get_module(name).replace("\r\n", "\n") for name in addin.module_names()}


def interpreter(modules, monkeypatch, mac=False):
    monkeypatch.setitem(_preprocess.DEFAULT_CONSTANTS, "Mac", mac)
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(STAND_IN, name="xlwings", kind="class")
    for name in ("Functions", "Ribbon", "Settings"):
        # The interpreter has no command bars, and no caller outside a cell.
        source = re.sub(r".*CommandBars.*\n", "", modules[name]).replace(
            "Application.Caller", "Nothing"
        )
        app.add_module(
            source.replace("Nothing.Worksheet.Parent", "ActiveWorkbook").replace(
                "IRibbonControl", "Variant"
            ),
            name=name,
        )
    return app


def test_the_package_is_valid_and_another_reader_finds_the_same_code(xlam, modules):
    assert not ooxml_findings(xlam)
    found = {
        name.rpartition(".")[0]: code for _, _, name, code in VBA_Parser(str(xlam)).extract_macros()
    }
    for name in [*OURS, "xlwings"]:
        assert found[name].replace("\r\n", "\n") == modules[name]


@pytest.mark.parametrize("system", ["Win64", "Win32", "Mac"])
def test_static_analysis_and_parsing(xlam, modules, system, monkeypatch):
    constants = {
        "VBA7": True,
        "Mac": system == "Mac",
        "Win32": system != "Mac",
        "Win64": system == "Win64",
    }
    findings = analyze_office_file(
        xlam, conditional_compilation=ConditionalCompilationEnvironment(constants)
    )
    serious = [
        (module, finding.message)
        for module, found in findings.items()
        for finding in found
        if finding.severity.value == "error"
        or (module in OURS and finding.severity.value == "warning")
    ]
    assert serious == []
    for name, value in constants.items():
        monkeypatch.setitem(_preprocess.DEFAULT_CONSTANTS, name, value)
    for name in [*OURS, "xlwings"]:
        # This parser knows neither WithEvents nor a comment after a directive.
        source = re.sub(r"(?m)WithEvents |^( *#[^'\n]*)'.*", r"\1", modules[name])
        assert _parse.parse_module(source, name=name).procedures


def test_a_workbook_cannot_choose_the_interpreter_or_the_code(modules):
    bridge = modules["xlwings"]
    assert "VB_Exposed = False" in bridge
    assert "VB_PredeclaredId = False" in bridge
    config = re.search(r"Function GetConfig\(.*?End Function", bridge, re.DOTALL)[0]
    assert "Setting(configKey)" in config
    assert not re.search("Sheet|File|Workbook", config)
    assert not re.search(r"(?:FullName|PYTHONPATH) = .*Workbook\.FullName", bridge)
    assert bridge.count(" -B -P -c ") == bridge.count(' -c "') == 2


def test_paths_survive_any_code_page(modules, monkeypatch):
    app = interpreter(modules, monkeypatch)
    as_units = app.evaluate('Setting("INTERPRETER_WIN")').encode("utf-16", "surrogatepass")
    assert as_units.decode("utf-16") == PYTHON
    assert modules["Settings"].isascii()
    assert app.evaluate('Setting("ADD_WORKBOOK_TO_PYTHONPATH")') == "false"


def test_every_button_has_its_callback_and_its_macro(xlam, modules):
    ribbon = ElementTree.fromstring(parts(xlam)["customUI/customUI14.xml"])
    buttons = {
        button.get("label"): button.get("onAction") for button in ribbon.iterfind(".//{*}button")
    }
    assert buttons.keys() >= {
        "New project",
        "Check",
        "Solve",
        "Compare methods",
        "Self-test",
        "Help",
    }
    for action in buttons.values():
        module, name = action.split(".")
        assert f"Public Sub {name}(control As IRibbonControl)" in modules[module]
    for name in re.findall(r'RunMacro "(\w+)"', modules["Ribbon"]):
        assert not inspect.signature(getattr(macros, name)).parameters


@pytest.mark.parametrize("crash", [False, True])
def test_solve_calls_python_and_restores_excel(modules, monkeypatch, crash):
    app = interpreter(modules, monkeypatch)
    app.sheet(1).set_value("A1", "crash" if crash else "")
    app.run("OnSolve", 0)
    assert app.console == ["import sanxl.addin.macros as macros; macros.solve()"]
    assert app.evaluate(
        "Application.ScreenUpdating And Application.Calculation = xlCalculationAutomatic"
    )
    assert any("sanxl doctor" in str(dialog) for dialog in app.dialogs) == crash


def test_stop_speaks_only_to_a_run_of_ours(modules, monkeypatch):
    app = interpreter(modules, monkeypatch, mac=True)
    app.run("OnStop", 0)
    assert app.evaluate("Application.StatusBar") is False
    app.run("OnSolve", 0)
    app.run("OnStop", 0)
    assert app.evaluate("Application.StatusBar") == "sanxl: stopping"


@pytest.mark.parametrize(
    ("name", "windows", "mac"),
    [
        ("Zoë's plan & co, 50%.xlsx", True, True),
        ("a=b.xlsx", False, False),
        ("%PATH%.xlsx", False, True),
        ("$(x).xlsx", True, False),
    ],
)
def test_names_that_a_shell_would_obey_are_refused(modules, monkeypatch, name, windows, mac):
    opened = modules | {"Ribbon": modules["Ribbon"].replace("Private Function", "Public Function")}
    assert [
        interpreter(opened, monkeypatch, mac=m).run("IsSafeName", name) for m in (False, True)
    ] == [windows, mac]


def test_wrappers_pass_values_and_turn_refusals_into_real_errors(modules, monkeypatch):
    app = interpreter(modules, monkeypatch)
    app.sheet(1).set_value("A1", 44.5)
    assert app.evaluate('SANCOST(Range("B2:D5"), , , "resource")') == 44.5
    assert app.console == [
        "sanxl.udfs.functions.sancost",
        "Variant()",
        "Error",
        "Error",
        "String",
        "Book1|2,2,Sheet1|",
    ]
    app.sheet(1).set_value("A1", "refused")
    assert app.evaluate("CStr(SANCOST())") == "Error 2015"
    assert app.evaluate("SANCHECK()") == "refused"
    app.sheet(1).set_value("A1", "crash")
    assert app.evaluate("CStr(SANCOST())") == "Error 2042"
    assert "sanxl doctor" in app.evaluate("SANCHECK()")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_give_na_on_macos(modules, monkeypatch, name):
    assert interpreter(modules, monkeypatch, mac=True).evaluate(f"CStr({name}())") == "Error 2042"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_wrapper_matches_its_python_and_its_help(modules, name):
    shared = list(inspect.signature(FUNCTIONS[name]).parameters)[1:]
    assert list(inspect.signature(getattr(functions, name.lower())).parameters) == [
        *shared,
        "origins",
    ]
    header, body = re.search(
        rf"Function {name}\((.*?)\) As Variant(.*?)End Function", modules["Functions"], re.DOTALL
    ).groups()
    assert re.findall(r"Optional (\w+)", header) == re.findall(r"Values\((\w+)\)", body) == shared
    assert f'CallPython("{name.lower()}"' in body
    helps = re.search(rf'Describe "{name}".*\n *Array\((.*)\)', modules["Descriptions"])[1]
    assert len(re.findall(r'\w+_HELP|"(?:[^"]|"")*"', helps)) == len(shared)


def test_the_call_has_the_shape_that_xlwings_generates(modules, windows_udfs):
    stock = io.StringIO()
    windows_udfs.generate_vba_wrapper("m", functions, stock, type("Book", (), {"Name": "x.xlsm"}))
    assert re.search(
        r'XLPy.CallUDF\("m", "sancost", Array\(.*\), ThisWorkbook, Application.Caller\)',
        stock.getvalue(),
    )
    assert (
        'XLPy.CallUDF("sanxl.udfs.functions", name, arguments, ThisWorkbook, Application.Caller)'
        in modules["Functions"]
    )
