"""Reads a file that holds one table, such as the soft rows of a model or a table of what-ifs."""

from pathlib import Path

from fuzzygen.support.disk import read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import listing, quoted
from fuzzygen.tables.cells.grid import Grid
from fuzzygen.tables.discovery.regions import top_rows
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.formats import workbook
from fuzzygen.tables.formats.delimited import read_delimited
from fuzzygen.tables.spec import TableSpec, readings
from fuzzygen.tables.vocabulary import marks


def is_passed_over(name: str) -> bool:
    """Whether a file or a sheet is, by its name, notes or what-ifs."""
    return bool(marks("passed_over").intersection(readings(name)))


def main_sheet(sheets: dict[str, Grid], spec: TableSpec) -> str | None:
    """Return the sheet that has a table's name, or else the first that is filled and not hidden."""
    filled = [name for name, grid in sheets.items() if next(top_rows(grid), None)]
    return min(filled, key=lambda name: (not spec_for(name, [spec]), sheets[name].source.marks.hidden), default=None)


def read_one_table(path: Path, spec: TableSpec, limits: Limits, findings: Findings) -> Grid:
    """Return the cells of a text file, or of a workbook's main sheet."""
    content = read_bytes(path, limits)
    if path.suffix.lower() not in workbook.SUFFIXES:
        return read_delimited(path.name, content, [spec], limits)
    every_sheet = workbook.read_workbook(path.name, content, lambda _: True, limits)
    sheets = {name: grid for name, grid in every_sheet.items() if grid and next(top_rows(grid), None)}
    chosen = main_sheet(sheets, spec)
    if chosen is None:
        raise InputError(f"{path.name} is empty. Put the table on its first sheet.")
    others = [quoted(name) for name in sheets if name != chosen and not is_passed_over(name)]
    if others:
        message = (
            f"{path.name}: only sheet {quoted(chosen)} is read, so {spec.name} has nothing from {listing(others)}."
        )
        findings.warnings.add(path.name, "other sheets", f"{message} To use them, join them on one sheet.")
    return sheets[chosen]
