"""Finds the tables in a folder or a workbook."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from fuzzygen.support.disk import read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import listing, printable
from fuzzygen.tables import workbook
from fuzzygen.tables.delimited import read_delimited
from fuzzygen.tables.frames import grid_of
from fuzzygen.tables.grid import Grid, text_of
from fuzzygen.tables.spec import TableSpec, misspelt, readings

_DELIMITED = (".csv", ".tsv")
_PASSED_OVER = {"scenarios", "escenarios", "notes", "readme", "about", "notas", "instructions", "instrucciones"}


def find_grids(
    path: Path | Mapping[str, object], specs: Sequence[TableSpec], limits: Limits, findings: Findings
) -> dict[str, Grid | None]:
    """The grid of each table that is there, or None for one that is there and cannot be read."""
    finder = _Finder(specs, limits, findings)
    if isinstance(path, Mapping):
        finder.search_memory(path)
    elif path.is_dir():
        finder.search_folder(path)
    elif path.suffix.lower() in workbook.SUFFIXES:
        finder.search_workbook(path)
    else:
        raise InputError(f"{path} is one file. Give the folder that holds all the tables, or a workbook.")
    finder.judge_strangers()
    return finder.grids


def read_one_table(path: Path, spec: TableSpec, limits: Limits) -> Grid:
    """A file that holds one table. Of a workbook's sheets, it is the one with the table's name, or else the first."""
    content = read_bytes(path, limits)
    if path.suffix.lower() not in workbook.SUFFIXES:
        return read_delimited(path.name, content, spec, limits)
    sheets = workbook.read_workbook(path.name, content, lambda _: True, limits)
    filled = {name: grid for name, grid in sheets.items() if grid and any(any(map(text_of, row)) for row in grid.rows)}
    if not filled:
        raise InputError(f"{path.name} is empty. Put the table on its first sheet.")
    return next((grid for name, grid in filled.items() if spec_for(name, [spec])), next(iter(filled.values())))


def spec_for(name: str, specs: Sequence[TableSpec]) -> TableSpec | None:
    # Spreadsheet programs export a sheet as "Book - Sheet.csv" or "Book-Sheet.csv".
    names = [*readings(name), *readings(name.rpartition(" - ")[2])]
    return next((spec for reading in names for spec in specs if reading in spec.spellings), None)


class _Finder:
    def __init__(self, specs: Sequence[TableSpec], limits: Limits, findings: Findings) -> None:
        self._specs, self._limits, self._findings = specs, limits, findings
        self.grids: dict[str, Grid | None] = {}
        self._sources: dict[str, str] = {}
        self._strangers: list[tuple[str, str]] = []

    def search_folder(self, folder: Path) -> None:
        try:
            files = sorted(
                file for file in folder.iterdir() if not file.name.startswith((".", "~$")) and file.is_file()
            )
        except OSError as error:
            raise InputError(f"Cannot read {folder}: {error.strerror}. Check its permissions.") from error
        for file in files:
            spec, suffix = spec_for(file.stem, self._specs), file.suffix.lower()
            if spec and suffix in (*_DELIMITED, ".txt", *workbook.SUFFIXES):
                try:
                    self._claim(spec, file.name, read_one_table(file, spec, self._limits))
                except InputError as error:
                    self._findings.errors.add(file.name, "unreadable", str(error))
                    self._claim(spec, file.name, None)
            elif suffix in _DELIMITED:
                self._strangers.append((file.stem, printable(file.name)))
        books = [str(file) for file in files if file.suffix.lower() in workbook.SUFFIXES]
        if books and not self.grids:
            raise InputError(f"{folder} holds no tables. If they are in a workbook, name it: {listing(books, 3, 'or')}")

    def search_workbook(self, path: Path) -> None:
        content = read_bytes(path, self._limits)
        sheets = workbook.read_workbook(
            path.name, content, lambda name: bool(spec_for(name, self._specs)), self._limits
        )
        for name, grid in sheets.items():
            if spec := spec_for(name, self._specs):
                self._claim(spec, f"{path.name}, sheet {name}", grid)
            else:
                self._strangers.append((name, printable(f"{path.name}, sheet {name}")))

    def search_memory(self, tables: Mapping[str, object]) -> None:
        for name, table in ((str(name), table) for name, table in tables.items() if table is not None):
            if spec := spec_for(name, self._specs):
                self._claim(spec, name, grid_of(name, table))
            else:
                self._strangers.append((name, printable(name)))

    def _claim(self, spec: TableSpec, source: str, grid: Grid | None) -> None:
        if spec.name in self.grids:
            message = f"{self._sources[spec.name]} and {source} are both the {spec.name} table. Remove or rename one."
            self._findings.errors.add(source, "repeated table", message)
        else:
            self.grids[spec.name], self._sources[spec.name] = grid, source

    def judge_strangers(self) -> None:
        missing = [spec for spec in self._specs if spec.name not in self.grids]
        for name, source in self._strangers:
            if _PASSED_OVER.intersection(readings(name)):
                continue
            if meant := misspelt(name, missing):
                message = f'{source}: no table has this name. Did you mean "{meant}"? Rename it, or move it away.'
                self._findings.errors.add(source, "misspelt table", message)
                self.grids[meant] = None
            else:
                self._findings.warnings.add(
                    source, "foreign table", f"{source} is not one of our tables and is not used."
                )
