"""What on this Windows computer keeps the add-in from working, as far as the registry tells."""

import os
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

_POLICY = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
_LOCAL = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Windows Defender"
_RULES = r"\Windows Defender Exploit Guard\ASR\Rules"
_EXCEL = r"\SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_STORE_PACKAGE = "Microsoft.Office.Desktop_8wekyb3d8bbwe"

# Defender's attack surface reduction rules that the add-in breaks, under Microsoft's names.
_RULE_NAMES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": (
        "Block all Office applications from creating child processes"
    ),
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_BLOCK, _NOT_CONFIGURED, _WARN = "1", "5", "6"

WITHOUT_THE_ADDIN = (
    "You can still save the workbook and run `sanxl solve` on it, or drop it on the sanxl Solve "
    "file of the Windows download."
)


def defender_obstacle() -> str:
    """Which of Defender's rules stop the add-in, and what to do; or nothing."""
    modes = _rule_modes()
    names = [
        f'"{name}"' for rule, name in _RULE_NAMES.items() if modes.get(rule) in (_BLOCK, _WARN)
    ]
    if not names:
        return ""
    return (
        f"Microsoft Defender is set to {' and '.join(names)}. The buttons and the SAN functions "
        "will fail unless your IT department makes an exception for sanxl. " + WITHOUT_THE_ADDIN
    )


def store_obstacle() -> str:
    """What to do if Excel is from the Microsoft Store; or nothing."""
    hives = ("HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE")
    programs = [path for hive in hives if (path := registry_values(hive + _EXCEL).get(""))]
    if programs:
        is_from_store = "\\windowsapps\\" in programs[0].lower()
    else:  # the folder may outlive the Store's Office, so it counts only if there is no other
        data = os.environ.get("LOCALAPPDATA")
        is_from_store = bool(data and Path(data, "Packages", _STORE_PACKAGE).is_dir())
    if not is_from_store:
        return ""
    return (
        "Excel is from the Microsoft Store. The SAN functions do not work there, and the buttons "
        "may not. Uninstall Office, and install it from your Microsoft account's web page. "
        + WITHOUT_THE_ADDIN
    )


def _rule_modes() -> dict[str, str]:
    """Group policy overrides Intune, which overrides this computer's own setting."""
    intune = registry_values(_POLICY + r"\Policy Manager").get("asrrules", "")
    settings = [
        *registry_values(_LOCAL + _RULES).items(),
        *(pair.partition("=")[::2] for pair in intune.split("|")),
        *registry_values(_POLICY + _RULES).items(),
    ]
    return {
        rule.strip("{} ").lower(): mode.strip()
        for rule, mode in settings
        if mode.strip() != _NOT_CONFIGURED
    }


def registry_values(key: str) -> dict[str, str]:
    """A key's values as text, by their names in lower case. A key that we may not read has none."""
    values: dict[str, str] = {}
    if sys.platform == "win32":
        import winreg

        hive, _, path = key.partition("\\")
        access = winreg.KEY_READ | winreg.KEY_WOW64_64KEY
        with suppress(OSError), winreg.OpenKey(getattr(winreg, hive), path, 0, access) as opened:
            for index in count():  # an OSError follows the last value
                name, value, _ = winreg.EnumValue(opened, index)
                values[name.lower()] = str(value)
    return values
