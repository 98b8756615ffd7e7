"""Proof that an edit changed only what it meant to, using only the standard library."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from sanxl.errors import SaveError


@dataclass
class Changes:
    """What an edit meant to do: the cells that it set in each part, and the sheets it replaced."""

    cells: dict[str, set[tuple[int, int]]] = field(default_factory=dict)
    replaced: set[str] = field(default_factory=set)


def audit(original: bytes, edited: bytes, changes: Changes) -> None:
    try:
        fault = next(_faults(_Parts(original), _Parts(edited), changes), None)
    except (zipfile.BadZipFile, ElementTree.ParseError) as error:
        fault = str(error)
    if fault:
        raise SaveError(
            f"Nothing was saved, because the new workbook failed its check: {fault}. Your file is "
            "as it was. Saving it again in Excel may help; please also report this."
        )


class _Parts(dict[str, bytes]):
    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            super().__init__({name: archive.read(name) for name in archive.namelist()})

    def xml(self, part: str) -> Element:
        return ElementTree.fromstring(self[part])

    def links(self, part: str) -> list[tuple[str, str]]:
        """The kind and target of each of a part's links to other parts."""
        if _links_part(part) not in self:
            return []
        return [
            (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(
                    posixpath.join("/", posixpath.dirname(part), unquote(link.attrib["Target"]))
                ).lstrip("/"),
            )
            for link in self.xml(_links_part(part))
            if link.get("TargetMode") != "External"
        ]

    def reachable(self, part: str, avoiding: set[str]) -> set[str]:
        found: set[str] = set()
        waiting = [part]
        while waiting:
            if (current := waiting.pop()) not in found and current not in avoiding:
                found.add(current)
                waiting += [target for _, target in self.links(current)]
        return found | {_links_part(name) for name in found}


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _faults(before: _Parts, after: _Parts, changes: Changes) -> Iterator[str]:
    workbook = dict(before.links(""))["officeDocument"]
    related = dict(before.links(workbook))
    ours = {part for sheet in changes.replaced for part in before.reachable(sheet, set())}
    ours -= before.reachable("", avoiding=changes.replaced)
    for part, content in before.items():
        if after.get(part) == content or part in ours or part == related.get("calcChain"):
            continue
        if part not in after:
            yield f"{part} is missing"
        elif part in changes.cells:
            spared = changes.cells[part]
            if _sheet_facts(before.xml(part), spared) != _sheet_facts(after.xml(part), spared):
                yield f"other cells of {part} changed"
        elif part in (workbook, related.get("styles")):
            if not _only_added_to(before.xml(part), after.xml(part)):
                yield f"{part} lost something"
        elif part not in ("[Content_Types].xml", _links_part(workbook)):
            yield f"{part} changed"
    lost = {link for link in before.links(workbook) if link[0] != "calcChain"}
    for _, target in lost - set(after.links(workbook)):
        yield f"the link to {target} is missing"
    for part in after.reachable("", set()) - before.reachable("", set()):
        if part not in after and not part.endswith(".rels"):
            yield f"{part} was not written"
    for part, content in after.items():
        if before.get(part) != content:
            after.xml(part)  # raises if it is not well formed


def _only_added_to(before: Element, after: Element) -> bool:
    """Whether each list keeps its entries where they were, since others refer to them by number."""
    for old in before:
        if old.tag.endswith("}calcPr") or not (len(old) or old.attrib):
            continue
        kept = [_facts(entry) for entry in old]
        if not any([_facts(e) for e in new][: len(kept)] == kept for new in after.findall(old.tag)):
            return False
    return True


def _sheet_facts(sheet: Element, spared: set[tuple[int, int]]) -> list[object]:
    facts: list[object] = []
    for section in sheet:
        if not section.tag.endswith(("}sheetData", "}dimension")):
            facts.append(_facts(section))
    row_number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        row_number, column = int(row.attrib.pop("r", row_number + 1)), 0
        row.attrib.pop("spans", None)
        facts.append((row_number, row.attrib))
        for cell in row:
            address = cell.attrib.pop("r", None)
            column = _column_of(address) if address else column + 1
            if (row_number, column) not in spared:
                facts.append((column, _facts(cell)))
            elif (formula := cell.find("{*}f")) is not None:
                facts.append((column, _facts(formula)))
    return facts


def _column_of(address: str) -> int:
    """
    >>> _column_of("C7"), _column_of("AA10")
    (3, 27)
    """
    column = 0
    for letter in address.rstrip("0123456789").upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return column


def _facts(element: Element) -> object:
    return element.tag, element.attrib, element.text, [_facts(child) for child in element]
