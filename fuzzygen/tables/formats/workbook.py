"""Reads the bytes of a workbook as a grid for each sheet.

Calamine reads the values of the formats that are zip archives. What it does not tell is read by `xlsx.py`, `xlsb.py`
or `ods.py`, and written into the values by `sheet_facts.py`. The old format of Excel is read by `xls.py`.
"""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.tables.cells.grid import Cell, Grid, cell_of
from fuzzygen.tables.formats.ods import ods_facts
from fuzzygen.tables.formats.sheet_facts import MOST_COLUMNS, SheetFacts, check_sizes, sheet_grid
from fuzzygen.tables.formats.xls import read_xls
from fuzzygen.tables.formats.xlsb import xlsb_facts
from fuzzygen.tables.formats.xlsx import without_solver_settings, xlsx_facts

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_LONGEST_REASON = 100  # characters of a library's own message


def read_workbook(name: str, content: bytes, wanted: Callable[[str], bool], limits: Limits) -> dict[str, Grid | None]:
    """Return every sheet by its name. A sheet whose name is not `wanted` is not read, and is None.

    The format is told from the bytes, since a file's suffix may be wrong.
    """
    with _explaining_damage(name):
        if content.startswith(_XLS_SIGNATURE):
            return read_xls(name, content, wanted, limits)
        return _read_zipped(name, content, wanted, limits)


@contextmanager
def _explaining_damage(name: str) -> Iterator[None]:
    """Turn whatever a damaged file makes a library raise into an `InputError`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the readers raise many kinds, and a Rust panic is not an Exception
        reason = str(error)[:_LONGEST_REASON] or type(error).__name__
        raise InputError(
            f"{name} cannot be read as a workbook ({reason}). "
            "Open it in a spreadsheet program and save it again, with no password."
        ) from error


def _read_zipped(name: str, content: bytes, wanted: Callable[[str], bool], limits: Limits) -> dict[str, Grid | None]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    facts_of_sheet = _read_facts(name, content, wanted, limits)
    reaches_last_column = any(facts.width == MOST_COLUMNS for facts in facts_of_sheet.values())
    if reaches_last_column and b"xl/workbook.xml" in content:
        cleaned = without_solver_settings(content)
        if cleaned:
            return _read_zipped(name, cleaned, wanted, limits)
    check_sizes(name, {sheet: facts.height * facts.width for sheet, facts in facts_of_sheet.items()}, limits)

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    worksheets = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    hidden = {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
    grids: dict[str, Grid | None] = dict.fromkeys(worksheets)
    for sheet in filter(wanted, worksheets):
        values = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows = [_cells_of(row) for row in values]
        facts = facts_of_sheet.get(sheet, SheetFacts())
        facts.marks.hidden = sheet in hidden
        grids[sheet] = sheet_grid(name, sheet, rows, facts)
    return grids


def _read_facts(name: str, content: bytes, wanted: Callable[[str], bool], limits: Limits) -> dict[str, SheetFacts]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked(name, sum(member.file_size for member in archive.infolist()))
        if "content.xml" in archive.namelist():
            return ods_facts(archive)
        if "xl/workbook.bin" in archive.namelist():
            return xlsb_facts(archive, wanted)
        return xlsx_facts(archive, wanted)


def _cells_of(values: list[Any]) -> list[Cell]:
    # Most values are cells already, and sparing them a call is much quicker.
    return [value if type(value) in (str, float) else cell_of(value) for value in values]
