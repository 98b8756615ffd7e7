"""xlwings' VBA, taken from the installed package and closed to whatever a workbook might say.

It becomes a class, because a cell or a shape can call any procedure of an ordinary module, and
these run commands. Its settings come from our Settings module alone.
"""

import re
from importlib import metadata
from pathlib import Path

from sanxl.errors import SaveError

APPLESCRIPT = "sanxl.applescript"

_EDITS = {
    # Sheets named *.py are not code.
    'Right$(sht.Name, 3) = ".py"': "False",
    # A workbook's path would be pasted into Python source, and could add to the import path.
    "ToPosixPath(ActiveWorkbook.FullName)": '""',
    "ToPosixPath(ThisWorkbook.FullName)": '""',
    "= ActiveWorkbook.FullName": '= ""',
    "= ThisWorkbook.FullName": '= ""',
    'ActiveWorkbook.FullName & ";" & ThisWorkbook.FullName': '";"',
    # -P keeps the current folder, which may be the workbook's, off the import path.
    " -B -c ": " -B -P -c ",
    # Our setting is already quoted for the shell, which xlwings does not do.
    "ToPosixPath(PYTHON_MAC)": "PYTHON_MAC",
    '"xlwings-" & XLWINGS_VERSION & ".applescript"': f'"{APPLESCRIPT}"',
    "'xlwings runpython install'": "'sanxl addin install'",
    'LoadLibrary(ParentFolder(PYTHON_WIN) + "\\"': 'LoadLibrary(GetConfig("DLL FOLDER") + "\\"',
    "Private Sub CleanUp": "Public Sub CleanUp",
}
_OUR_CONFIG = """\
Function GetConfig(configKey As String, Optional fallback As String = "") As Variant
    GetConfig = Setting(configKey)
    If GetConfig = "" Then GetConfig = fallback
End Function
"""


def xlwings_file(pattern: str) -> list[Path]:
    """Installed files of xlwings, found without importing it, which is slow."""
    found = (Path(str(file.locate())).resolve() for file in metadata.files("xlwings") or ())
    return [path for path in found if path.match(pattern)]


def bridge_source() -> str:
    (path,) = xlwings_file("xlwings_custom_addin.bas")
    source = path.read_text(encoding="utf-8")
    for old, new in _EDITS.items():
        source = _replaced(source, re.escape(old), new)
    source = _replaced(source, r'^Attribute VB_Name = "xlwings"\n', "")
    source = _replaced(source, r"^Function GetConfigFromSheet\((?s:.*?)^End Function\n", "")
    source = _replaced(source, r"^Function GetConfig\((?s:.*?)^End Function\n", _OUR_CONFIG)
    # A class may not have public declarations or constants.
    source = _replaced(source, "^Public Const ", "Private Const ")
    return _replaced(source, "^ *Declare ", "Private Declare ")


def _replaced(source: str, pattern: str, new: str) -> str:
    edited, count = re.subn(pattern, lambda _: new, source, flags=re.MULTILINE)
    if not count:
        raise SaveError(
            f"xlwings {metadata.version('xlwings')} is not the version that the add-in is built "
            "from. Install sanxl again, to get the right one."
        )
    return edited
