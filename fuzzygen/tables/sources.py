"""Finds the tables in a folder or a workbook."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from fuzzygen.support import encodings
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import listing, printable, quoted
from fuzzygen.tables import workbook
from fuzzygen.tables.delimited import read_delimited
from fuzzygen.tables.finder import Candidate, Finder, is_passed_over
from fuzzygen.tables.frames import grid_of
from fuzzygen.tables.grid import Grid
from fuzzygen.tables.naming import spec_for
from fuzzygen.tables.regions import top_rows
from fuzzygen.tables.spec import TableSpec

DELIMITED = (".csv", ".tsv")


def find_grids(
    path: Path | Mapping[str, object],
    specs: Sequence[TableSpec],
    are_enough: Callable[[Collection[str]], bool],
    limits: Limits,
    findings: Findings,
) -> dict[str, Grid | None]:
    """The grid of each table that is there, or None for one that is there and cannot be read.

    Sheets with other names are searched only if the tables found by name are not enough.
    """
    if isinstance(path, Mapping):
        given = ((str(name), table) for name, table in path.items() if table is not None)
        sheets = [Candidate(name, printable(name), partial(grid_of, name, table)) for name, table in given]
    elif path.is_dir():
        sheets = list(_in_folder(path, specs, limits, findings))
    elif path.suffix.lower() in workbook.SUFFIXES:
        sheets = _in_workbook(path, specs, limits)
    else:
        raise InputError(f"{path} is one file. Give the folder that holds all the tables, or a workbook.")
    grids = Finder(specs, findings).search(sheets, are_enough)
    books = (
        []
        if grids or isinstance(path, Mapping)
        else [f for f in path.glob("*") if f.suffix.lower() in workbook.SUFFIXES]
    )
    if books:
        raise InputError(
            f"{path} holds no tables. If they are in a workbook, name it: {listing(sorted(map(str, books)), 3, 'or')}. "
            "If they are in several, map them with: fuzzygen import"
        )
    return grids


def read_one_table(path: Path, spec: TableSpec, limits: Limits, findings: Findings, guessed: str = "") -> Grid:
    """A file that holds one table. Of a workbook's sheets, it is the one with the table's name, or else the first."""
    content = read_bytes(path, limits)
    if path.suffix.lower() not in workbook.SUFFIXES:
        return read_delimited(path.name, content, [spec], limits, guessed)
    sheets = workbook.read_workbook(path.name, content, lambda _: True, limits)
    filled = {name: grid for name, grid in sheets.items() if grid and next(top_rows(grid), None)}
    if not filled:
        raise InputError(f"{path.name} is empty. Put the table on its first sheet.")
    chosen = min(filled, key=lambda name: (not spec_for(name, [spec]), filled[name].source.marks.hidden))
    if others := [quoted(name) for name in filled if name != chosen and not is_passed_over(name)]:
        message = (
            f"{path.name}: only sheet {quoted(chosen)} is read, so {spec.name} has nothing from {listing(others)}."
        )
        findings.warnings.add(path.name, "other sheets", f"{message} To join sheets, use: fuzzygen import")
    return filled[chosen]


def _in_folder(folder: Path, specs: Sequence[TableSpec], limits: Limits, findings: Findings) -> Iterator[Candidate]:
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")) and file.is_file())
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}. Check its permissions.") from error
    named = {file: spec_for(file.stem, specs, loosely=True) for file in files}
    texts = [file for file in files if named[file] and file.suffix.lower() in (*DELIMITED, ".txt")]
    if guessed := encodings.guess(map(_start_of, texts)):
        message = (
            f"{folder.name}: some files are not UTF-8, and their encoding is taken to be {encodings.name_of(guessed)}."
        )
        findings.warnings.add(folder.name, "encoding", f"{message} If names look wrong, save them as CSV UTF-8.")

    def read_stranger(file: Path) -> Grid:
        return read_delimited(file.name, read_bytes(file, limits), specs, limits, guessed)

    for file, spec in named.items():
        suffix = file.suffix.lower()
        if spec and (
            suffix in DELIMITED
            or (suffix in (".txt", *workbook.SUFFIXES) and (suffix != ".txt" or spec_for(file.stem, specs)))
        ):
            yield Candidate(
                file.stem, printable(file.name), partial(read_one_table, file, spec, limits, findings, guessed)
            )
        elif suffix in DELIMITED:
            yield Candidate(file.stem, printable(file.name), partial(read_stranger, file))
        elif suffix in workbook.SUFFIXES:
            findings.passed_over.append(f"{printable(file.name)}: no table has this name")


def _start_of(file: Path) -> bytes:
    try:
        with file.open("rb") as content:
            return content.read(1_000_000) + content.readline(10_000)
    except OSError:
        return b""  # it is reported when the table is read


def _in_workbook(path: Path, specs: Sequence[TableSpec], limits: Limits) -> list[Candidate]:
    content = read_bytes(path, limits)
    grids = workbook.read_workbook(path.name, content, lambda name: bool(spec_for(name, specs)), limits)

    def read(name: str) -> Grid | None:
        if grids[name] is None:
            unread = {other for other, grid in grids.items() if grid is None and not is_passed_over(other)}
            wanted = {name} if spec_for(name, specs, loosely=True) or is_passed_over(name) else unread
            found = workbook.read_workbook(path.name, content, wanted.__contains__, limits)
            grids.update({other: found[other] for other in wanted})
        return grids[name]

    return [Candidate(name, printable(f"{path.name}, sheet {name}"), partial(read, name)) for name in grids]
