"""Changing a user's workbook: a few numbers, and whole sheets of our own."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from pyofficeeditor import Element, OpcPackage
from pyofficeeditor.excel import CellError, CellRef, RangeRef, Workbook
from pyofficeeditor.excel._styles import Styles
from pyofficeeditor.excel._values import write_cached

from sanxl.errors import Place
from sanxl.hosts.xlsx.ooxml.audit import Changes, audit
from sanxl.hosts.xlsx.ooxml.empty_rows import trimmed
from sanxl.hosts.xlsx.ooxml.package import RELATIONSHIP, SHEET_NAMESPACE, number_cells

Stored = str | float | bool | CellError | None

# These match XlsxWriter's output only. It escapes "<" in text, so text cannot match them.
_STYLE = re.compile(r'(<(?:c|row|col) [^>]*?\b(?:s|style)=")(\d+)"')
_SHARED_TEXT = re.compile(r' t="s"><v>(\d+)</v>')


class Editor:
    """Edits a copy of the workbook in memory, and checks the outcome before giving it up."""

    def __init__(self, original: bytes) -> None:
        self._original = trimmed(original)
        self._book = Workbook.from_bytes(self._original.data)
        self._changes = Changes()

    @property
    def sheet_names(self) -> list[str]:
        return self._book.sheet_names

    @property
    def date_1904(self) -> bool:
        return self._book.epoch_1904

    def occupied(self, sheet_name: str, places: Iterable[Place]) -> set[Place]:
        """Those cells that hold a formula or text, or lie in an array or a merged range."""
        sheet = self._book.sheet(sheet_name)
        number_cells(sheet)
        ranges = list(sheet.merged_ranges)
        for formula in sheet.document.root.require("sheetData").descendants("f"):
            if formula.get("t") in ("array", "dataTable") and (cells := formula.get("ref")):
                ranges.append(RangeRef.parse(cells))

        def is_occupied(cell: CellRef) -> bool:
            if any(cell in cells for cells in ranges):
                return True
            if not sheet.has_cell(cell):
                return False
            element = sheet.cell_element(cell)
            return element.get("t") in ("s", "inlineStr", "str") or element.child("f") is not None

        return {place for place in places if is_occupied(CellRef(place.row, place.column))}

    def set_values(self, values: Mapping[Place, Stored]) -> None:
        """Set cells' values. A formula stays, with the value as its stored result."""
        for name in {place.sheet for place in values}:
            number_cells(self._book.sheet(name))
            _declare_namespace(self._book.sheet(name).document.root)
            self._book.mark_changed()
        for place, value in values.items():
            sheet, cell = self._book.sheet(place.sheet), CellRef(place.row, place.column)
            is_new = not sheet.has_cell(cell)
            element = sheet.cell_element(cell)
            if is_new and (style := sheet.column_style_index(place.column)):
                element.set("s", str(style))
            write_cached(element, value)
            self._changes.cells.setdefault(sheet.part_name, set()).add((place.row, place.column))

    def take_sheets(self, rendered: bytes) -> None:
        """Copy in every sheet of a workbook that XlsxWriter wrote, over any of the same name.

        A replaced sheet keeps its place and identity, so the user's links to it still work.
        """
        # As a Workbook, every cell of the donor would be parsed, only to be copied as text.
        donor, book = OpcPackage.from_bytes(rendered), self._book
        package = book.package
        root = package.xml(book.workbook_part).root
        _declare_namespace(root)
        if not root.has("xmlns:r"):
            root.set("xmlns:r", RELATIONSHIP)
        styles, donor_styles = self._styles(donor), Styles(donor.xml("xl/styles.xml"))
        # The library decodes every style again for each new one. Styles are only ever appended.
        for method in ("cell_format", "ensure_font", "ensure_fill", "ensure_border"):
            vars(styles)[method] = cache(getattr(styles, method))
        texts = [
            "".join(node.to_xml() for node in entry.children)
            for entry in donor.xml("xl/sharedStrings.xml").root.children_named("si")
        ]

        @cache
        def style_number(number: str) -> int:
            style = donor_styles.cell_format(int(number))
            # Without a scheme, the workbook's theme cannot swap in a wider font.
            return styles.ensure_cell_format(replace(style, font=replace(style.font, scheme=None)))

        listed = donor.xml("xl/workbook.xml").root.require("sheets").children_named("sheet")
        for number, entry in enumerate(listed, 1):
            name, source = entry.get("name") or "", f"xl/worksheets/sheet{number}.xml"
            xml = donor.read(source).decode().replace(' tabSelected="1"', "", 1)
            xml = _STYLE.sub(lambda found: f'{found[1]}{style_number(found[2])}"', xml)
            # Inline text leaves the user's table of shared strings alone.
            xml = _SHARED_TEXT.sub(
                lambda found: f' t="inlineStr"><is>{texts[int(found[1])]}</is>', xml
            )
            is_new, part = name not in book.sheet_names, self._emptied_sheet(name)
            if is_new and entry.get("state") == "hidden":
                book.sheet(name).visible = "hidden"
            package.write(part, xml.encode())
            self._copy_dependents(donor, source, part)
        book.mark_changed()

    def to_bytes(self) -> bytes:
        edited = self._book.to_bytes()
        audit(self._original.data, edited, self._changes)
        return self._original.restored(edited, self._changes)

    def _styles(self, donor: OpcPackage) -> Styles:
        book, package = self._book, self._book.package
        links = package.relationships(book.workbook_part)
        if not links.by_type(f"{RELATIONSHIP}/styles"):
            # Some readers look for the styles under their usual name only.
            part = "xl/styles.xml"
            part = book.free_part_name("xl/styles{n}.xml") if package.has_part(part) else part
            kind = donor.content_types.of("xl/styles.xml")
            package.write(part, donor.read("xl/styles.xml"), content_type=kind)
            links.add_part(f"{RELATIONSHIP}/styles", part)
        _declare_namespace(package.xml(links.one(f"{RELATIONSHIP}/styles").target_part).root)
        assert book.styles is not None
        return book.styles

    def _emptied_sheet(self, name: str) -> str:
        book = self._book
        if name not in book.sheet_names:
            return book.add_sheet(name).part_name
        part = book.sheet(name).part_name
        self._changes.replaced.add(part)
        links = book.package.relationships(part)
        for link in list(links):
            links.remove(link.id)
            if not link.is_external and not book.is_referenced(link.target_part):
                book.remove_with_dependents(link.target_part)
        return part

    def _copy_dependents(self, donor: OpcPackage, source: str, target: str) -> None:
        package = self._book.package
        for link in donor.relationships(source):
            part = self._book.free_part_name(re.sub(r"\d+(?=\.xml$)", "{n}", link.target_part))
            kind = donor.content_types.of(link.target_part)
            package.write(part, donor.read(link.target_part), content_type=kind)
            package.relationships(target).add_part(link.type, part, relationship_id=link.id)
            self._copy_dependents(donor, link.target_part, part)


def _declare_namespace(root: Element) -> None:
    """The library adds elements without a prefix, even to parts that write <x:row>."""
    if not root.has("xmlns"):
        root.set("xmlns", SHEET_NAMESPACE)
