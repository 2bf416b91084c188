"""Workbook bytes to grids."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import BYTES_A_CELL, Limits
from fuzzygen.tables.cells.grid import Cell, Grid, Marks, Source, cell_of
from fuzzygen.tables.formats.workbook_binary import xlsb_facts
from fuzzygen.tables.formats.workbook_marks import xls_marks
from fuzzygen.tables.formats.workbook_xml import Merge, SheetFacts, is_percent_format, ods_facts, xlsx_facts

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_LAST_COLUMN = 16_384
_SOLVER_CELL = re.compile(rb'<((?:\w+:)?c) [^>]*r="XFD10485(?:[56]\d|7[0-5])"[^>]*(?<!/)>.*?</\1>', re.DOTALL)

_Sheets = dict[str, tuple[list[list[Cell]], Marks] | None]


def read_workbook(name: str, content: bytes, wanted: Callable[[str], bool], limits: Limits) -> dict[str, Grid | None]:
    """Every sheet by name. Only those wanted are read."""
    with _explaining_damage(name):
        sheets = _xls_sheets(name, content, wanted, limits) if content.startswith(_OLD_EXCEL_MARK) else None
        if sheets is None:
            sheets = _zipped_sheets(name, content, wanted, limits)
    return {
        sheet: found and Grid(Source(f"{name}, sheet {sheet}", "sheet", marks=found[1]), found[0])
        for sheet, found in sheets.items()
    }


@contextmanager
def _explaining_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the readers raise many kinds, and a Rust panic is not an Exception
        raise InputError(
            f"{name} cannot be read as a workbook ({str(error)[:100] or type(error).__name__}). "
            "Open it in a spreadsheet program and save it again, with no password."
        ) from error


def _zipped_sheets(name: str, content: bytes, wanted: Callable[[str], bool], limits: Limits) -> _Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked(name, sum(member.file_size for member in archive.infolist()))
        if "content.xml" in archive.namelist():
            facts = ods_facts(archive)
        else:
            facts = (xlsb_facts if "xl/workbook.bin" in archive.namelist() else xlsx_facts)(archive, wanted)
    if any(found.width == _LAST_COLUMN for found in facts.values()) and b"xl/workbook.xml" in content:
        cleaned = _without_last_column(content)
        if cleaned:
            return _zipped_sheets(name, cleaned, wanted, limits)
    _check_cells(name, {sheet: found.height * found.width for sheet, found in facts.items()}, limits)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    of_cells = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    hidden = {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
    sheets: _Sheets = dict.fromkeys(of_cells)
    for sheet in filter(wanted, of_cells):
        values = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows = [[value if type(value) in (str, float) else cell_of(value) for value in row] for row in values]
        own = facts.get(sheet, SheetFacts())
        own.marks.hidden = sheet in hidden
        sheets[sheet] = _completed(rows, own), own.marks  # type: ignore[arg-type]
    return sheets


def _without_last_column(content: bytes) -> bytes | None:
    """Return an .xlsx file without the settings that Excel's Solver keeps at the foot of column XFD, if it has any."""
    cleaned = io.BytesIO()
    removed = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(cleaned, "w") as copy:
        for member in archive.namelist():
            xml, cells = _SOLVER_CELL.subn(b"", archive.read(member))
            copy.writestr(member, xml)
            removed += cells
    return cleaned.getvalue() if removed else None


def _check_cells(name: str, cells: dict[str, int], limits: Limits) -> None:
    """One stray cell far down and to the right makes a small file a vast rectangle."""
    for sheet, count in cells.items():
        limits.check_unpacked(f"{name}, sheet {sheet},", count * BYTES_A_CELL)
    limits.check_unpacked(name, sum(cells.values()) * BYTES_A_CELL)


def _xls_sheets(name: str, content: bytes, wanted: Callable[[str], bool], limits: Limits) -> _Sheets:
    """Calamine reads an error cell as blank, and this format has no XML to ask; xlrd keeps the error."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )

    def converted(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_of(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_NUMBER and is_percent_format(
            book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        ):
            return _percentage(cell.value)
        return cell_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    sheets: _Sheets = dict.fromkeys(book.sheet_names())
    cells = {}
    for sheet in map(book.sheet_by_name, filter(wanted, book.sheet_names())):
        cells[sheet.name] = sheet.nrows * sheet.ncols
        _check_cells(name, cells, limits)
        merges = [Merge(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        rows = [[*map(converted, row), *[""] * (sheet.ncols - len(row))] for row in sheet.get_rows()]
        sheets[sheet.name] = _completed(rows, SheetFacts(merges=merges)), xls_marks(book, sheet)
    return sheets


def _percentage(cell: Cell) -> Cell:
    """A cell shown as 20% is that text, as it would be in a CSV file, and not the number 0.2."""
    return cell if isinstance(cell, str) else f"{100 * cell:.12g}%"


def _completed(rows: list[list[Cell]], facts: SheetFacts) -> list[list[Cell]]:
    """The rows with their broken cells marked, and merged cells repeated: any down, and numbers across too."""
    for row, column in facts.percentages:
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = _percentage(rows[row][column])
    for (row, column), text in facts.faults.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    for top, left, bottom, right in facts.merges:
        if top < len(rows) and left < len(rows[top]):
            value = rows[top][left]
            last = left if isinstance(value, str) else right
            for cells in rows[top : bottom + 1]:
                if any(cell != "" for cell in cells):
                    cells[left : last + 1] = [value] * len(cells[left : last + 1])
    return rows
