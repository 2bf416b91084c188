"""Opens the files that a mapping reads. Each is opened once, and no other is ever opened."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from fuzzygen.network.input.mapping.document import MappingDocument
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support import encodings
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import printable, quoted
from fuzzygen.tables.cells.grid import Grid
from fuzzygen.tables.discovery.regions import split_into_tables
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.formats import workbook
from fuzzygen.tables.formats.delimited import read_delimited
from fuzzygen.tables.formats.frames import grid_of

DELIMITED = (".csv", ".tsv")
_ENCODING_QUESTION = "encoding of the text files"


@dataclass(frozen=True)
class Page:
    """A page is one text file, one sheet of a workbook, or one table in memory."""

    file: str
    sheet: str | None
    name: str = field(compare=False)  # the sheet's, or the file's without its ending
    shown: str = field(compare=False)  # as messages call it


class MappedFiles:
    """The files of one mapping are opened on demand, and their cells are kept until `close`."""

    def __init__(self, document: MappingDocument, limits: Limits, findings: Findings) -> None:
        self.document = document
        self.limits = limits
        self._findings = findings
        self._opened: dict[str, dict[str | None, Grid | InputError]] = {}
        self._blocks: dict[Page, list[Grid]] = {}
        self._encoding_guesses: dict[bool, dict[str, str]] = {}

    def path(self, file: str) -> Path:
        """Return where a file that the mapping names is."""
        return self.document.folder / file

    def is_workbook(self, file: str) -> bool:
        """Return whether a file has sheets."""
        return file not in self.document.frames and PurePath(file).suffix.lower() in workbook.SUFFIXES

    def name_of(self, file: str) -> str:
        """Return the part of a file's name that may be the name of a table."""
        return file if file in self.document.frames else PurePath(file).stem

    def matching(self, pattern: str) -> list[str]:
        """Return the files that a name stands for. Only its last part may hold a `*`."""
        path = self.path(pattern)
        if pattern in self.document.frames or path.is_file():
            return [pattern]
        if "*" not in path.name or "**" in path.name:
            return []
        matches = sorted(file for file in path.parent.glob(path.name) if not file.name.startswith("~$"))
        return [(PurePath(pattern).parent / file.name).as_posix() for file in matches]

    def listed(self) -> list[str]:
        """Return the files that the mapping lists under `files`, with those in its folders that may hold tables."""
        files = list(self.document.frames)
        for name in self.document.files:
            if self.path(name).is_dir():
                files += [(PurePath(name) / file.name).as_posix() for file in _table_files(self.path(name))]
            elif self.matching(name):
                files += self.matching(name)
            else:
                raise InputError(f"{self.path(name)} does not exist. Check the path.")
        return list(dict.fromkeys(files))

    def pages(self, file: str) -> list[Page]:
        """Return the sheets of a workbook, which is opened for that; or else the one page that a file is."""
        shown = file if file in self.document.frames else PurePath(file).name
        if not self.is_workbook(file):
            return [Page(file, None, self.name_of(file), printable(shown))]
        return [Page(file, sheet, str(sheet), printable(f"{shown}, sheet {sheet}")) for sheet in self._open(file)]

    def grid(self, page: Page) -> Grid:
        """Return a page's cells, or raise `InputError` if they cannot be read."""
        grid = self._open(page.file)[page.sheet]
        if isinstance(grid, InputError):
            raise grid
        return grid

    def blocks(self, page: Page) -> list[Grid]:
        """Return the tables that stand apart on a page."""
        if page not in self._blocks:
            grid = self.grid(page)
            named_table = spec_for(page.sheet or page.name, TABLES, loosely=True)
            if named_table is None:
                named_table = spec_for(self.name_of(page.file), TABLES, loosely=True)
            self._blocks[page] = [grid] if grid.source.in_memory else split_into_tables(grid, TABLES, named_table)
        return self._blocks[page]

    def close(self) -> None:
        """Let go of the cells, which take several times the memory of the tables that were made from them."""
        self._opened.clear()
        self._blocks.clear()

    def _open(self, file: str) -> dict[str | None, Grid | InputError]:
        if file not in self._opened:
            self._opened[file] = self._read(file)
        return self._opened[file]

    def _read(self, file: str) -> dict[str | None, Grid | InputError]:
        """Return the cells of each sheet, or the fault that it has. A file with no sheets has the one key None."""
        if file in self.document.frames:
            return {None: grid_of(file, self.document.frames[file])}
        path = self.path(file)
        content = read_bytes(path, self.limits)
        if self.is_workbook(file):
            return dict(_sheets(path.name, content, self.limits))
        guesses = self._encodings_for(file)
        answer = self._findings.answers.get(_ENCODING_QUESTION)
        codec = answer if answer in guesses else next(iter(guesses), "")
        return {None: read_delimited(path.name, content, TABLES, self.limits, str(codec))}

    def _is_named_table(self, file: str) -> bool:
        return spec_for(self.name_of(file), TABLES, loosely=True) is not None

    def _encodings_for(self, file: str) -> dict[str, str]:
        """Return the likely encodings of a text file, best first, each with a sample of the text that it gives.

        Tables are saved together, so they are judged together. Another file in their folder must not sway that guess,
        so the files that do not have the name of a table are judged apart.
        """
        is_named = self._is_named_table(file)
        if is_named not in self._encoding_guesses:
            alike = [other for other in self._text_files() if self._is_named_table(other) == is_named]
            samples = (_sample_of(self.path(other)) for other in alike)
            self._encoding_guesses[is_named] = encodings.guess_encodings(samples)
        return self._encoding_guesses[is_named]

    def _text_files(self) -> list[str]:
        """Return the files other than workbooks that the mapping lists, or that its entries read."""
        files = self.listed()
        for entry in self.document.entries:
            if entry.source:
                files += self.matching(entry.source.file)
            for join in entry.joins:
                files += self.matching(join.origin.file)
        return [file for file in dict.fromkeys(files) if not self.is_workbook(file)]

    def ask_about_encoding(self, page: Page) -> None:
        """Ask whether the encoding of a page that is used was guessed rightly, if it had to be guessed."""
        source = self.grid(page).source
        if not source.delimiter or source.format_note.startswith("UTF"):
            return
        guesses = self._encodings_for(page.file)
        if guesses:
            meanings = {
                codec: f"it is {encodings.encoding_name(codec)}, as in {quoted(guesses[codec])}" for codec in guesses
            }
            doubt = "this file is not UTF-8. Which encoding is it in?"
            cure = "If names look wrong, save the files as CSV UTF-8."
            self._findings.ask(Question(_ENCODING_QUESTION, page.shown, doubt, meanings, next(iter(guesses)), cure))


def _table_files(folder: Path) -> list[Path]:
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")) and file.is_file())
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}. Check its permissions.") from error
    return [file for file in files if _may_hold_a_table(file)]


def _may_hold_a_table(file: Path) -> bool:
    if file.suffix.lower() == ".txt":
        return spec_for(file.stem, TABLES) is not None
    return file.suffix.lower() in (*DELIMITED, *workbook.SUFFIXES)


def _sample_of(file: Path) -> bytes:
    """Return about the first megabyte of a file, up to the end of a line so that no letter is cut in two."""
    try:
        with file.open("rb") as content:
            return content.read(1_000_000) + content.readline(10_000)
    except OSError:
        return b""  # it is reported when the table is read


def _sheets(name: str, content: bytes, limits: Limits) -> Iterator[tuple[str, Grid | InputError]]:
    """Yield the name of each sheet with its cells, or with the fault that it has.

    A sheet that cannot be read matters only if it is used, so after a fault the sheets are read one by one.
    """
    try:
        yield from _loaded_sheets(workbook.read_workbook(name, content, lambda _: True, limits))
    except InputError:
        for sheet in workbook.read_workbook(name, content, lambda _: False, limits):
            try:
                yield from _loaded_sheets(workbook.read_workbook(name, content, sheet.__eq__, limits))
            except InputError as error:
                yield sheet, error


def _loaded_sheets(sheets: dict[str, Grid | None]) -> list[tuple[str, Grid]]:
    return [(name, grid) for name, grid in sheets.items() if grid]
