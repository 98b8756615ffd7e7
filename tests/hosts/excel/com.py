"""What the stand-in's objects give as `api`: Excel's COM interface, or AppleScript's over it."""

import datetime
import re
from functools import cache
from types import SimpleNamespace

from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from xlwings import mac_dict

# ruff: noqa: N802

ERROR_NUMBERS = {
    name: -2146828288 + code
    for name, code in {
        "#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029,
        "#NUM!": 2036, "#N/A": 2042, "#SPILL!": 2045,
    }.items()
}  # fmt: skip
# By the index of Application.International.
LOCALES = {
    "en": {3: ".", 4: ",", 19: "y", 20: "m", 21: "d", 22: "h", 23: "m", 24: "s", 26: "General"},
    "de": {3: ",", 4: ".", 19: "J", 20: "M", 21: "T", 22: "h", 23: "m", 24: "s", 26: "Standard"},
    "fr": {3: ",", 4: "\xa0", 19: "a", 20: "m", 21: "j", 22: "h", 23: "m", 24: "s", 26: "Standard"},
}
ERROR_NAMES = {"de": {"#REF!": "#BEZUG!", "#N/A": "#NV", "#VALUE!": "#WERT!"}}
_PIECES = re.compile(r'"[^"]*"|\\.|[_*].|\[[^]]*]|E\+|AM/PM|General|Standard|.')


class ExcelError(Exception):
    """What Excel would refuse."""


class Plain:
    """Takes only the attributes that its class names."""

    def __setattr__(self, name, value):
        assert name.startswith("_") or hasattr(type(self), name), f"{type(self).__name__}.{name}"
        super().__setattr__(name, value)


def plain(name, *attributes, **values):
    return type(name, (Plain,), dict.fromkeys(attributes) | values)()


def local_format(code, language):
    local = {LOCALES["en"][index]: symbol for index, symbol in reversed(LOCALES[language].items())}
    return "".join(local.get(piece, piece) for piece in _PIECES.findall(code))


def us_format(code, language):
    """A letter that means nothing in this language is refused, and a separator is misread."""
    us = {symbol.lower(): LOCALES["en"][index] for index, symbol in LOCALES[language].items()}
    pieces = _PIECES.findall(code)
    if any(piece.isalpha() and piece.lower() not in us for piece in pieces):
        raise ExcelError(f"Unable to set the NumberFormat property to {code}")
    return "".join(us.get(piece.lower(), piece) for piece in pieces)


def agreed(values):
    """A range has a property only if all its cells agree."""
    found = set(values)
    return found.pop() if len(found) == 1 else None


class ComRange(Plain):
    def __init__(self, cells):
        self._range, self._book = cells, cells.sheet.book

    Row = property(lambda self: self._range.row)
    Column = property(lambda self: self._range.column)
    Rows = property(lambda self: SimpleNamespace(Count=self._range.shape[0]))
    Columns = property(lambda self: SimpleNamespace(Count=self._range.shape[1]))
    Value2 = property(lambda self: self._range._each(self._number))
    Text = property(lambda self: self._range._each(self._text))
    Locked = property(lambda self: self._range._agreed(lambda c: c.protection.locked))
    HasFormula = property(lambda self: self._range._agreed(lambda c: c.data_type == "f"))
    IndentLevel = property(lambda self: self._range._agreed(lambda c: c.alignment.indent))
    MergeCells = property(lambda self: self._range.merge_cells)
    Font = property(lambda self: ComFont(self))
    EntireRow = property(lambda self: ComLines(self._row_dimensions()))
    EntireColumn = property(lambda self: ComLines([self._column_dimension()]))
    HasSpill = property(lambda self: self._key in self._book._spills)
    SpillingToRange = property(
        lambda self: ComRange(self._range.sheet.range(self._book._spills[self._key]))
    )

    @property
    def NumberFormatLocal(self):
        code = self._range._agreed(lambda cell: cell.number_format)
        return code and local_format(code, self._book.app._language)

    @NumberFormatLocal.setter
    def NumberFormatLocal(self, code):
        if self._range.sheet._cells.protection.sheet:
            raise ExcelError("The sheet is protected.")
        for cell in self._range._made():
            cell.number_format = us_format(code, self._book.app._language)

    def AutoFilter(self, field, criterion):
        sheet = self._range.sheet._cells
        sheet.auto_filter.ref = self._range.address
        for row in range(self._range._top + 1, self._range._bottom + 1):
            sheet.row_dimensions[row].hidden = f"<>{sheet.cell(row, field).value}" == criterion

    def GetCharacters(self, start, length):
        (cell,) = self._range._stored()
        is_struck = agreed(self._strikes(cell)[start - 1 : start - 1 + length])
        return SimpleNamespace(Font=SimpleNamespace(Strikethrough=is_struck))

    def Characters(self, position):
        assert self._book.app._mac, "Through COM, Characters takes no arguments."
        return self.GetCharacters(position, 1)

    def _strikes(self, cell):
        """Whether each character is struck through."""
        runs = self._book._rich_texts.get((self._range.sheet.name, cell.row, cell.column), ["x"])
        return [bool(getattr(run, "font", cell.font).strike) for run in runs for _ in str(run)]

    def _strikethrough(self):
        return self._range._agreed(lambda cell: agreed(self._strikes(cell)))

    def _row_dimensions(self):
        return [self._range.sheet._cells.row_dimensions[row] for row in self._range._rows()]

    def _column_dimension(self):
        return self._range.sheet._cells.column_dimensions[get_column_letter(self.Column)]

    @property
    def _key(self):
        return self._range.sheet.name, self.Row, self.Column

    def _number(self, cell):
        value = self._range._value_of(cell)
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            return float(to_excel(value, self._book._cells.epoch))
        return value if cell.data_type == "s" else ERROR_NUMBERS.get(value, value)

    def _text(self, cell):
        value, language = self._range._value_of(cell), self._book.app._language
        if isinstance(value, float) and (zeros := re.search(r"\.(0+)", cell.number_format)):
            return f"{value:.{len(zeros[1])}f}".replace(".", LOCALES[language][3])
        return "" if value is None else ERROR_NAMES.get(language, {}).get(value, str(value))


class ComFont(Plain):
    def __init__(self, cells):
        self._cells = cells

    @property
    def Strikethrough(self):
        return self._cells._strikethrough()

    @Strikethrough.setter
    def Strikethrough(self, value):
        for cell in self._cells._range._made():
            cell.font = Font(strike=value)


class ComLines(Plain):
    """Whole rows or columns."""

    def __init__(self, dimensions):
        self._dimensions = dimensions

    OutlineLevel = property(lambda self: agreed(d.outlineLevel + 1.0 for d in self._dimensions))

    @property
    def Hidden(self):
        return all(dimension.hidden for dimension in self._dimensions)

    @Hidden.setter
    def Hidden(self, value):
        for dimension in self._dimensions:
            dimension.hidden = value

    @OutlineLevel.setter
    def OutlineLevel(self, level):
        for dimension in self._dimensions:
            dimension.outlineLevel = level - 1


class ComSheet(Plain):
    PageSetup = None

    def __init__(self, sheet):
        self._sheet = sheet
        self.PageSetup = plain(
            "PageSetup", "Orientation", "Zoom", "FitToPagesWide", "FitToPagesTall"
        )

    ProtectContents = property(lambda self: bool(self._sheet._cells.protection.sheet))
    CircularReference = property(lambda self: next(iter(self._sheet.book._circular), None))

    @property
    def Outline(self):
        outline = self._sheet._cells.sheet_properties.outlinePr
        is_below = outline is None or outline.summaryBelow is not False
        names = "k.summary_above", "k.summary_below"
        return SimpleNamespace(
            SummaryRow=names[is_below] if self._sheet.book.app._mac else +is_below
        )

    @property
    def AutoFilterMode(self):
        return bool(self._sheet._cells.auto_filter.ref)

    @AutoFilterMode.setter
    def AutoFilterMode(self, value):
        assert value is False
        for row in self._sheet._filtered_out():
            self._sheet._cells.row_dimensions[row].hidden = False
        self._sheet._cells.auto_filter.ref = None


class ComBook(Plain):
    def __init__(self, book):
        self._cells = book._cells

    Sheets = property(lambda self: [SimpleNamespace(Name=name) for name in self._cells.sheetnames])
    Names = property(
        lambda self: [
            SimpleNamespace(Name=name, RefersTo=f"={defined.attr_text}")
            for name, defined in self._cells.defined_names.items()
        ]
    )
    Date1904 = property(lambda self: self._cells.epoch.year == 1904)
    ProtectStructure = property(
        lambda self: bool(self._cells.security and self._cells.security.lockStructure)
    )


class ComApp(Plain):
    def __init__(self, app):
        self._app = app

    International = property(
        lambda self: tuple(map(LOCALES[self._app._language].get, range(1, 46)))
    )

    def GetOpenFilename(self, kinds, number, title):
        assert re.fullmatch(r"[^,]+,(\*\.\w+;?)+", kinds)
        return self._app._answers.pop(0)

    def InputBox(self, prompt, title, default):
        assert len(prompt) <= 255
        return self._app._answers.pop(0)

    ActiveWindow = property(lambda self: self._app._books[0]._active._window)
    WorksheetFunction = property(
        lambda self: SimpleNamespace(
            CountA=lambda cells: cells._range._count(),
            Subtotal=lambda kind, cells: cells._range._count(
                with_hidden={3: True, 103: False}[kind]
            ),
        )
    )


def series():
    looks = plain("Format", Fill=plain("Fill", "Visible"), Line=plain("Line", "DashStyle"))
    points = cache(lambda _: plain("Point", "HasDataLabel", DataLabel=plain("Label", "Text")))
    return plain(
        "Series", Format=looks, Border=plain("Border", "LineStyle"), Points=staticmethod(points)
    )


def axis(language):
    def set_format(labels, code):
        labels._format = us_format(code, language)

    labels = plain("TickLabels", NumberFormatLocal=property(None, set_format))
    return plain("Axis", "TickLabelPosition", "HasMajorGridlines", TickLabels=labels)


_MAC_TERMS = {
    entry[0]
    for terms in (mac_dict.properties, mac_dict.elements, mac_dict.commands, mac_dict.enums)
    for entry in terms
}
_COM_NAMES = {
    "string_value": "Text",
    "chart_format": "Format",
    "fill_format": "Fill",
    "series_points": "Points",
    "data_label_object": "DataLabel",
    "data_label_text": "Text",
    "font_object": "Font",
    "outline_object": "Outline",
    "border": "Border",
    "line_style": "LineStyle",
}


class Keywords:
    """appscript.k, for the terms that Excel's AppleScript dictionary has."""

    def __getattr__(self, name):
        assert name in _MAC_TERMS | {"missing_value"}, name
        return f"k.{name}"


class MacReference:
    """An appscript reference: nothing happens until `get` or `set`."""

    def __init__(self, owner, name=None):
        self._owner, self._name = owner, name

    def _target(self):
        return getattr(self._owner, self._name) if self._name else self._owner

    def __getattr__(self, term):
        assert term in _MAC_TERMS, f"Excel for Mac has no {term}"
        target = self._target()
        if isinstance(target, list):
            return SimpleNamespace(get=lambda: [item.Name for item in target])
        names = {name.lower(): name for name in dir(target)}
        return MacReference(target, _COM_NAMES.get(term) or names[term.replace("_", "")])

    def __getitem__(self, number):
        return MacReference(self._target()(number))

    def get(self):
        value = self._target()
        if self._name in ("Value2", "Text"):
            rows = value if isinstance(value, tuple) else [[value]]
            rows = [["" if v is None or type(v) is int else v for v in row] for row in rows]
            return rows if len(rows) > 1 else rows[0] if len(rows[0]) > 1 else rows[0][0]
        return "k.missing_value" if value is None else value

    def set(self, value):
        setattr(self._owner, self._name, value)

    def get_international(self, data_type):
        code = next(code for term, code in mac_dict.enums if f"k.{term}" == data_type)
        return self._owner.International[code[-1] - 1]

    def evaluate(self, name):
        call, sheet, address = re.fullmatch(r"(COUNTA\(|SUBTOTAL\(103,)(.*)!(.*)\)", name).groups()
        cells = self._owner._app._books[0].sheets(sheet).range(address)
        return cells._count(with_hidden=call == "COUNTA(")
