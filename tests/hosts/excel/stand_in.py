"""An xlwings engine over openpyxl, so that the real xlwings layer runs without Excel.

Each class has only the members that the add-in needs, under the names of xlwings' own back ends.
Like Excel, a cell parses text that is written to it.
"""

import io
from contextlib import suppress
from types import SimpleNamespace

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

from sanxl.hosts.xlsx.ooxml.calculator import missing_values
from sanxl.inputs.cells.grid import Unreadable
from sanxl.workflows.formulas.recalc import recalculated


class Plain:
    """Takes only the attributes that its class names."""

    def __setattr__(self, name, value):
        assert name.startswith("_") or hasattr(type(self), name), f"{type(self).__name__}.{name}"
        super().__setattr__(name, value)


class Listing:
    def __init__(self, items, parent=None):
        self._items, self._parent = items, parent

    def __call__(self, key):
        if isinstance(key, int):
            return self._items[key - 1]
        return {item.name.lower(): item for item in self._items}[key.lower()]

    def __len__(self):
        return len(self._items)

    def __iter__(self):
        return iter(self._items)


class Engine:
    name, type = "excel", "desktop"
    apps = ()

    @staticmethod
    def clean_value_data(data, _dates, empty_as, _numbers, err_to_str):
        def clean(value):
            hidden = isinstance(value, str) and value.startswith("#") and not err_to_str
            return empty_as if value in ("", None) or hidden else value

        return [[clean(value) for value in row] for row in data]

    @staticmethod
    def prepare_xl_data_element(value, _options):
        return "" if value is None else value


class App(Plain):
    pid, version, engine = 1, "16.0", Engine()
    calculation = "automatic"
    screen_updating = enable_events = display_alerts = True

    def __init__(self):
        self._books, self._alerts, self._statuses, self._writes = [], [], [False], 0

    @property
    def books(self):
        return Listing(self._books)

    @property
    def status_bar(self):
        return self._statuses[-1]

    @status_bar.setter
    def status_bar(self, text):
        self._statuses.append(text)

    def activate(self, steal_focus=False):
        pass

    def alert(self, prompt, title, buttons, mode, callback):
        self._alerts.append(prompt)

    def calculate(self):
        for book in self._books:
            data = recalculated(book._to_bytes())[0]
            stored = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            book._results = {
                (s.title, c.row, c.column): c.value for s in stored for row in s for c in row
            }
            for place, value in missing_values(data).items():
                book._results[place.sheet, place.row, place.column] = (
                    "#N/A" if isinstance(value, Unreadable) else value
                )


class Book(Plain):
    name = fullname = "Book 1.xlsx"

    def __init__(self, app, path=None):
        self._app, self._results, self._selection = app, {}, None
        self._cells = openpyxl.load_workbook(path) if path else openpyxl.Workbook()
        self._sheets = [Sheet(self, sheet) for sheet in self._cells.worksheets]
        self._active = self._sheets[0]
        app._books.append(self)

    def activate(self):
        pass

    def _to_bytes(self):
        file = io.BytesIO()
        self._cells.save(file)
        return file.getvalue()

    @property
    def api(self):
        return SimpleNamespace(Sheets=[SimpleNamespace(Name=n) for n in self._cells.sheetnames])

    @property
    def app(self):
        return self._app

    @property
    def sheets(self):
        return Sheets(self._sheets, self)


class Sheets(Listing):
    @property
    def active(self):
        return self._parent._active

    def add(self, before=None, after=None, name=None):
        assert after is self._items[-1]
        self._items.append(Sheet(self._parent, self._parent._cells.create_sheet(name)))
        return self._items[-1]


class Sheet(Plain):
    visible = show_gridlines = True

    def __init__(self, book, cells):
        self._book, self._cells, self._charts = book, cells, []
        self._api = SimpleNamespace(PageSetup=SimpleNamespace())

    api = property(lambda self: self._api)
    book = property(lambda self: self._book)
    name = property(lambda self: self._cells.title)
    charts = property(lambda self: Charts(self._charts, self))
    tables = property(lambda self: Listing([Table(self, t) for t in self._cells.tables.values()]))
    used_range = property(lambda self: self.range(self._cells.dimensions))

    def range(self, first, last=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first)
            return Range(self, top, left, bottom, right)
        if isinstance(first, Range):
            last = last or first
            return Range(self, first._top, first._left, last._bottom, last._right)
        return Range(self, *first, *(last or first))

    def activate(self):
        assert self.visible
        self._book._active = self

    def clear(self):
        self._cells.merged_cells.ranges.clear()
        self._cells._cells.clear()


class Table:
    def __init__(self, sheet, table):
        self._sheet, self._table = sheet, table

    show_totals = property(lambda self: bool(self._table.totalsRowCount))
    totals_row_range = property(lambda self: self._sheet.range(self._table.ref.split(":")[1]))


class Font(Plain):
    bold = size = color = None


class Range(Plain):
    options = color = number_format = wrap_text = column_width = row_height = None
    horizontal_alignment = vertical_alignment = max_cells_per_read = max_cells_per_write = None

    def __init__(self, sheet, top, left, bottom, right):
        self._sheet, self._top, self._left, self._bottom, self._right = (
            sheet,
            top,
            left,
            bottom,
            right,
        )

    api = property(
        lambda self: SimpleNamespace(IndentLevel=self._indent(), **getattr(self, "_native", {}))
    )
    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self._top)
    column = property(lambda self: self._left)
    shape = property(lambda self: (self._bottom - self._top + 1, self._right - self._left + 1))
    address = property(
        lambda self: (
            f"{get_column_letter(self._left)}{self._top}:{get_column_letter(self._right)}{self._bottom}"
        )
    )
    font = property(lambda self: Font())

    def __call__(self, row, column=1):
        return self._sheet.range((self._top + row - 1, self._left + column - 1))

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def _indent(self):
        found = {cell.alignment.indent for row in self._sheet._cells[self.address] for cell in row}
        return found.pop() if len(found) == 1 else None

    def _each(self, read):
        rows = tuple(tuple(map(read, row)) for row in self._sheet._cells[self.address])
        return rows if len(self) > 1 else rows[0][0]

    @property
    def raw_value(self):
        def read(cell):
            value = cell.value
            if cell.data_type == "f":
                value = self._sheet.book._results.get((self._sheet.name, cell.row, cell.column))
            return float(value) if type(value) is int else value

        return self._each(read)

    @raw_value.setter
    def raw_value(self, values):
        assert not self._sheet._cells.protection.sheet, "The sheet is protected."
        self._sheet.book.app._writes += 1
        for cells, row in zip(
            self._sheet._cells[self.address],
            values if isinstance(values, list) else [[values]],
            strict=True,
        ):
            for cell, value in zip(cells, row, strict=True):
                cell.value = None if value == "" else value
                if isinstance(value, str) and value.startswith("'"):
                    cell.value, cell.data_type = value[1:], "s"
                elif isinstance(value, str):
                    with suppress(ValueError):
                        cell.value = float(value)

    @property
    def formula(self):
        return self._each(lambda cell: "" if cell.value is None else str(cell.value))

    @formula.setter
    def formula(self, text):
        self.raw_value = text

    @property
    def merge_cells(self):
        merged = self._sheet._cells.merged_cells
        found = {
            cell.coordinate in merged for row in self._sheet._cells[self.address] for cell in row
        }
        return found.pop() if len(found) == 1 else None

    def merge(self, across):
        self._sheet._cells.merge_cells(self.address)

    def select(self):
        assert self._sheet.book._active is self._sheet
        self._sheet.book._selection = (self._sheet.name, self.address.split(":")[0])


class ChartSeries(Plain):
    api = None

    def set(self, **settings):
        self._settings = settings


class ChartLegend(Plain):
    visible = position = None


class ChartAxis:
    def set(self, **settings):
        self._settings = settings


class Chart(Plain):
    name = chart_type = title = series = legend = category_axis = value_axis = None

    def set_x_axis_values(self, cells):
        self._x = cells

    def delete(self):
        self._siblings.remove(self)


class Charts(Listing):
    def add(self, left, top, width, height, source, plot_by, **_):
        assert plot_by == "columns"
        chart = Chart()
        chart._siblings, chart._source = self._items, source
        chart.series = Listing([ChartSeries() for _ in range(source.shape[1])])
        for series in chart.series:
            series.api = SimpleNamespace(Format=SimpleNamespace(Fill=SimpleNamespace()))
        chart.legend, chart.category_axis, chart.value_axis = (
            ChartLegend(),
            ChartAxis(),
            ChartAxis(),
        )
        self._items.append(chart)
        return chart
