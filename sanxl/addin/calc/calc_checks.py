"""The self-test in Calc."""

from collections.abc import Iterator, Sequence
from typing import Any

from sanxl.addin.buttons.button_click import Click
from sanxl.addin.buttons.known_answers import BEST, Check, Checks
from sanxl.errors import Place
from sanxl.hosts.calc.formula_spelling import for_calc
from sanxl.hosts.calc.number_styles import NumberStyles
from sanxl.hosts.calc.remote import Office, cell_of, struct


class CalcChecks(Checks):
    def __init__(self, click: Click, office: Office) -> None:
        self._office, self._book = office, office.book
        formatter = office.service("util.NumberFormatter")
        formatter.attachNumberFormatsSupplier(self._book)
        super().__init__(click, office.fetch(formatter.convertNumberToString(0, 0.5))[1])

    def describe_program(self) -> str:
        node = struct("beans.NamedValue", Name="nodepath", Value="/org.openoffice.Setup/Product")
        product = self._office.service(
            "configuration.ConfigurationProvider"
        ).createInstanceWithArguments("com.sun.star.configuration.ConfigurationAccess", [node])
        return " ".join(self._office.fetch([product.ooName, product.ooSetupVersionAboutBox]))

    def type_values(self, corner: Place, rows: Sequence[Sequence[Any]]) -> None:
        sheet = self._book.Sheets.getByName(corner.sheet)
        for row, values in enumerate(rows, corner.row):
            for column, value in enumerate(values, corner.column):
                cell_of(sheet, row, column).setDataArray([["" if value is None else value]])

    def type_formula(self, place: Place, text: str, number_format: str = "General") -> None:
        self._cell(place).Formula = for_calc(text)
        self._cell(place).NumberFormat = NumberStyles(self._office).key_of(number_format)

    def value_at(self, place: Place) -> Any:
        ((value,),) = self._office.fetch(self._cell(place).DataArray)
        return self.shown_at(place) if value is None else None if value == "" else value

    def shown_at(self, place: Place) -> str:
        return str(self._office.fetch(self._cell(place).String))

    def series_counts(self, sheet: str) -> list[int]:
        charts = self._office.members(self._book.Sheets.getByName(sheet).Charts)
        kinds = [c.EmbeddedObject.FirstDiagram.CoordinateSystems[0].ChartTypes[0] for c in charts]
        return [len(series) for series in self._office.fetch([kind.DataSeries for kind in kinds])]

    def own_checks(self) -> Iterator[Check]:
        yield "One Undo takes back a Solve", self._outputs_after_undo, BEST

    def _outputs_after_undo(self) -> list[float]:
        self.type_values(Place(self.sheet, 1, 8), [[1000]])
        self.solve()
        self._book.UndoManager.undo()
        self.type_values(Place(self.sheet, 1, 8), [[16]])
        return self.outputs()

    def _cell(self, place: Place) -> Any:
        return cell_of(self._book.Sheets.getByName(place.sheet), place.row, place.column)
