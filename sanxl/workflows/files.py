"""A project file on disk: reading it, and writing its results."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sanxl.errors import InputError
from sanxl.hosts.sheet_names import sheet_names
from sanxl.hosts.xlsx.draft import Draft
from sanxl.hosts.xlsx.loading import load_grids
from sanxl.hosts.xlsx.ooxml.editor import Editor
from sanxl.hosts.xlsx.ooxml.package import refusing_damage
from sanxl.hosts.xlsx.rendering import render_pages
from sanxl.hosts.xlsx.saving import check_writable, save_atomically
from sanxl.hosts.xlsx.template import input_workbook
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.formats import psplib_files
from sanxl.inputs.formats.delimited import read_delimited
from sanxl.inputs.formats.mspdi import read_mspdi
from sanxl.inputs.formats.xer import read_xer
from sanxl.inputs.tables.layout import Choice
from sanxl.inputs.tables.table_records import Reading, read_project
from sanxl.limits import MOST_FILE_BYTES, check_size
from sanxl.report.page import Page
from sanxl.results.result import Result
from sanxl.workflows.solve import output_cells, solved_pages, warning_of_skipped

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
SUFFIXES = (*WORKBOOK_SUFFIXES, *_TEXT_SUFFIXES, ".xml", ".xer", *psplib_files.FORMATS)


@dataclass(frozen=True)
class SourceFile:
    """A file as it was when it was read."""

    path: Path
    data: bytes = field(repr=False)
    grids: Sequence[Grid]

    @classmethod
    def open(cls, path: Path, project: str | None = None) -> "SourceFile":
        return cls.of(path, read_bytes(path), project)

    @classmethod
    def of(cls, path: Path, data: bytes, project: str | None = None) -> "SourceFile":
        return cls(path, data, _grids_of(path, data, project))

    @property
    def is_workbook(self) -> bool:
        return self.path.suffix.lower() in WORKBOOK_SUFFIXES

    def target(self, output: Path | None, in_place: bool, tag: str) -> Path:
        """Where results are to go, checked so that no work is wasted on a wrong choice."""
        suffix = self.path.suffix.lower() if self.is_workbook else ".xlsx"
        if in_place and output:
            raise InputError("Give -o or --in-place, not both.")
        if in_place and not self.is_workbook:
            raise InputError(
                f"{self.path.name} is not a workbook, so it cannot hold results. Use -o."
            )
        target = self.path if in_place else output or self.path.with_suffix(f".{tag}{suffix}")
        if target.suffix.lower() != suffix:
            raise InputError(
                f"The name {target.name} must end in {suffix}, or Excel will not open it."
            )
        check_writable(target)
        return target

    def editor(self) -> Editor:
        with refusing_damage(self.path.name):
            return Editor(self.data)

    def with_pages(self, pages: Sequence[Page], editor: Editor | None = None) -> bytes:
        editor = editor or self.editor()
        names = sheet_names([page.name for page in pages], self.grids, editor.sheet_names)
        editor.take_sheets(render_pages(pages, names, editor.date_1904))
        return editor.to_bytes()

    def save(self, content: bytes, target: Path) -> None:
        if (
            target.exists()
            and self.path.exists()
            and target.samefile(self.path)
            and read_bytes(target) != self.data
        ):
            raise InputError(
                f"{target} was changed while sanxl worked, so it was left alone. Run again."
            )
        save_atomically(target, content)


@dataclass(frozen=True)
class ProjectFile:
    """A file, and the project in it."""

    source: SourceFile
    reading: Reading

    @classmethod
    def open(cls, path: Path, choice: Choice | None = None) -> "ProjectFile":
        source = SourceFile.open(path, choice.project if choice else None)
        return cls(source, read_project(source.grids, choice))

    def as_workbook(self) -> "ProjectFile":
        """The file itself, or a new workbook that holds its table."""
        if self.source.is_workbook:
            return self
        data = input_workbook(Draft.of(self.reading))
        grids = load_grids(data, self.source.path.name)
        return ProjectFile(SourceFile(self.source.path, data, grids), read_project(grids))

    def with_result(self, result: Result) -> tuple[bytes, Result]:
        """The solved workbook, and the result with a warning of any output cell left alone."""
        book = self.as_workbook()
        editor, grids = book.source.editor(), book.source.grids
        cells = output_cells(book.reading, result)
        skipped = editor.occupied(book.reading.table.grid.name, cells) if cells else set()
        editor.set_values({place: cells[place] for place in cells if place not in skipped})
        result = warning_of_skipped(result, skipped)
        return book.source.with_pages(solved_pages(grids, book.reading, result), editor), result

    def with_pages(self, pages: Sequence[Page]) -> bytes:
        return self.as_workbook().source.with_pages(pages)


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.name, path.stat().st_size, MOST_FILE_BYTES, "bytes")
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"{path} cannot be read: {cause}.") from None
    if not data.strip():
        raise InputError(f"{path.name} is empty. `sanxl new` makes a template to fill in.")
    return data


def _grids_of(path: Path, data: bytes, project: str | None) -> list[Grid]:
    suffix = path.suffix.lower()
    if suffix == ".xer":
        return read_xer(data, path.name, project).grids()
    if project:
        raise InputError("--project is for Primavera XER files. For a workbook, use --sheet.")
    if suffix in WORKBOOK_SUFFIXES:
        return load_grids(data, path.name)
    if suffix == ".xml":
        return read_mspdi(data, path.name).grids()
    if suffix in psplib_files.FORMATS:
        return psplib_files.read_benchmark(path, data).grids()
    if suffix in _TEXT_SUFFIXES and not data.startswith(b"PK\x03\x04"):
        return [read_delimited(data, path.name)]
    known = ", ".join(SUFFIXES)
    resave = (
        "MS Project, use Save As > XML Format"
        if suffix == ".mpp"
        else "Excel, use File > Save As > Excel Workbook (*.xlsx)"
    )
    raise InputError(
        f"sanxl cannot read {path.name}. It reads {known} files whose name fits their content. In "
        f"{resave}."
    )
