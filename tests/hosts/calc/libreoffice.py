"""A real LibreOffice, with a profile of its own. Tests reach it through a named pipe."""

import json
import os
import secrets
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from sanxl.addin.calc.oxt import PROTOCOL
from sanxl.addin.calc.unopkg import program_folder
from sanxl.hosts.calc.remote import CalcError, Office, struct
from tests.support import ROOT

_SETTING = (
    '<item oor:path="/org.openoffice.{}"><prop oor:name="{}" oor:op="fuse"><value>{}</value>'
    "</prop></item>"
)


def properties(**values):
    return [struct("beans.PropertyValue", Name=k, Value=v) for k, v in values.items()]


class Profile:
    """Root's extensions go to the folder that all users share, so that is moved here too."""

    def __init__(self, folder, language="en-US"):
        self.folder, self.language = Path(folder), language
        self.environment = os.environ | {
            "HOME": str(self.folder),
            "PATH": os.pathsep.join(p for p in os.get_exec_path() if not p.startswith(sys.prefix)),
            "XDG_CONFIG_HOME": str(self.folder),
            "UNO_SHARED_PACKAGES": (self.folder / "shared").as_uri(),
        }
        settings = [
            ("Setup/L10N", "ooLocale", language.removesuffix("-DE")),
            ("Setup/L10N", "ooSetupSystemLocale", language),
            ("Office.Linguistic/General", "UILocale", language.removesuffix("-DE")),
            ("Office.Common/Misc", "ShowTipOfTheDay", "false"),
        ]
        user = self.folder / "libreoffice" / "4" / "user"
        user.mkdir(parents=True)
        (user / "registrymodifications.xcu").write_text(
            '<oor:items xmlns:oor="http://openoffice.org/2001/registry">'
            f"{''.join(_SETTING.format(*setting) for setting in settings)}</oor:items>"
        )

    def run(self, *command, status=0):
        run = subprocess.run(
            command, env=self.environment, capture_output=True, text=True, timeout=300, check=False
        )
        assert run.returncode == status, run.stdout + run.stderr
        return run.stdout + run.stderr

    def sanxl(self, *arguments, status=0):
        return self.run(sys.executable, "-m", "sanxl", *arguments, status=status)

    def convert(self, path, suffix):
        self.run("soffice", "--headless", "--convert-to", suffix, "--outdir", "converted", path)
        return Path("converted", Path(path).with_suffix(f".{suffix}").name)


class LibreOffice:
    def __init__(self, profile, *options):
        self._pipe, self._drivers = f"sanxl-{secrets.token_hex(6)}", []
        self.language = profile.language
        options = options or ["--headless"]
        self.process = psutil.Popen(
            ["soffice", "--norestore", f"--accept=pipe,name={self._pipe};urp;", *options],
            env=profile.environment,
            cwd=profile.folder,
            stderr=subprocess.DEVNULL,
        )
        self.office = self.connect()
        self.desktop = self.office.service("frame.Desktop")
        self.office.fetch()

    def connect(self):
        """Each connection can wait for something else."""
        driver = subprocess.Popen(
            [_python_with_uno(), "-B", Path(__file__).with_name("driver.py"), self._pipe, ROOT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self._drivers.append(driver)

        def exchange(message):
            print(json.dumps(message), file=driver.stdin, flush=True)
            return json.loads(driver.stdout.readline())

        return Office(exchange)

    def open(self, path, **options):
        url = Path(path).absolute().as_uri() if path else "private:factory/scalc"
        book = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(**options))
        assert self.office.fetch(book)
        return Workbook(self.office, book)

    def books(self, office=None):
        office = office or self.office
        frames = office.members(office.service("frame.Desktop").Frames)
        return [Workbook(office, frame.Controller.Model) for frame in frames]

    def close_books(self):
        for book in self.books():
            book.close()

    def workers(self):
        found = []
        for child in self.process.children(recursive=True):
            with suppress(psutil.Error):
                found += [child] * ("sanxl.addin.entry" in child.cmdline())
        return found

    def close(self):
        family = [*self.process.children(recursive=True), self.process]
        with suppress(CalcError, OSError, ValueError):
            self.close_books()
            self.office.fetch(self.desktop.terminate())
        for driver in self._drivers:
            driver.kill()
            driver.communicate()
        left = psutil.wait_procs(family, timeout=20)[1]
        for process in left:
            process.kill()
        return left


class Workbook:
    def __init__(self, office, book):
        self.office, self.book, self.fetch = office, book, office.fetch

    def click(self, command):
        """Chooses a command of the sanxl menu, and gives its message."""
        frame, helper = (
            self.book.CurrentController.Frame,
            self.office.service("frame.DispatchHelper"),
        )
        return self.fetch(helper.executeDispatch(frame, PROTOCOL + command, "", 0, []).Result)

    def cells(self, address):
        sheet, _, cells = address.rpartition("!")
        return self.book.Sheets[sheet or 0].getCellRangeByName(cells)

    def __getitem__(self, address):
        """A cell's value, or an error as it is shown."""
        ((value,),), shown = self.fetch([self.cells(address).DataArray, self.cells(address).String])
        return shown if value is None else value

    def __setitem__(self, address, typed):
        self.cells(address).Formula = str(typed)
        self.fetch()

    @property
    def sheet_names(self):
        return self.fetch(self.book.Sheets.ElementNames)

    def save_copy(self, path, kind="Calc MS Excel 2007 XML"):
        self.fetch(
            self.book.storeToURL(Path(path).absolute().as_uri(), properties(FilterName=kind))
        )
        return Path(path)

    def save_as(self, path, kind="Calc MS Excel 2007 XML"):
        self.fetch(
            self.book.storeAsURL(Path(path).absolute().as_uri(), properties(FilterName=kind))
        )
        return Path(path)

    def undo(self):
        self.fetch(self.book.UndoManager.undo())

    def close(self):
        self.fetch(self.book.close(True))


def _python_with_uno():
    own = program_folder() / "python"
    return own if own.exists() else "/usr/bin/python3"
