"""Reads a file that holds one table, such as the soft rows of a model or a table of what-ifs."""

from pathlib import Path

from fuzzygen.support.disk import read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells.grid import Grid
from fuzzygen.tables.discovery.regions import is_blank
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.formats import workbook
from fuzzygen.tables.formats.delimited import read_delimited
from fuzzygen.tables.spec import TableSpec, possible_spellings
from fuzzygen.tables.vocabulary import keywords


def is_passed_over(name: str) -> bool:
    """Return whether the name of a file or a sheet says that it holds notes or what-ifs."""
    return not keywords("passed_over").isdisjoint(possible_spellings(name))


def main_sheet(sheets: dict[str, Grid], spec: TableSpec) -> str | None:
    """Return the name of the sheet to read a table from, or None if every sheet is blank.

    A sheet with the table's name is preferred, then one that is not hidden, and then the first.
    """

    def preference(name: str) -> tuple[bool, bool]:
        has_table_name = spec_for(name, [spec]) is not None
        return has_table_name, not sheets[name].source.marks.hidden

    names = [name for name, grid in sheets.items() if not is_blank(grid)]
    return max(names, key=preference, default=None)


def read_one_table(path: Path, spec: TableSpec, limits: Limits, findings: Findings) -> Grid:
    """Return the cells of a text file, or of a workbook's main sheet with a warning about its other sheets."""
    content = read_bytes(path, limits)
    if path.suffix.lower() not in workbook.SUFFIXES:
        return read_delimited(path.name, content, [spec], limits)
    every_sheet = workbook.read_workbook(path.name, content, lambda _: True, limits)
    sheets = {name: grid for name, grid in every_sheet.items() if grid and not is_blank(grid)}
    chosen = main_sheet(sheets, spec)
    if chosen is None:
        raise InputError(f"{path.name} is empty. Put the table on its first sheet.")
    others = [quoted(name) for name in sheets if name != chosen and not is_passed_over(name)]
    if others:
        message = (
            f"{path.name}: only sheet {quoted(chosen)} is read, so {spec.name} has nothing from {format_list(others)}. "
            "To use them, join them on one sheet."
        )
        findings.warnings.add(path.name, "other sheets", message)
    return sheets[chosen]
