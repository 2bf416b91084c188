"""Reads a workbook in Excel's old format, .xls.

Calamine reads an error as a blank cell, and this format has no XML to ask, so it is read with xlrd, which keeps errors.
"""

import io
from collections.abc import Callable
from typing import Any

from fuzzygen.support.limits import Limits
from fuzzygen.tables.cells.grid import Cell, CellRange, Grid, Position, SheetMarks, cell_of
from fuzzygen.tables.formats.sheet_facts import SheetFacts, as_percentage, check_sizes, is_percent_format, sheet_grid


def read_xls(name: str, content: bytes, wanted: Callable[[str], bool], limits: Limits) -> dict[str, Grid | None]:
    """Return every sheet by its name. A sheet whose name is not `wanted` is not read, and is None."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    grids: dict[str, Grid | None] = dict.fromkeys(book.sheet_names())
    cells_of_sheet = {}
    for sheet_name in filter(wanted, book.sheet_names()):
        sheet = book.sheet_by_name(sheet_name)
        cells_of_sheet[sheet_name] = sheet.nrows * sheet.ncols
        check_sizes(name, cells_of_sheet, limits)
        merges = [CellRange(top, left, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        facts = SheetFacts(merges=merges, marks=_marks_of(book, sheet))
        grids[sheet_name] = sheet_grid(name, sheet_name, _rows_of(book, sheet), facts)
    return grids


def _rows_of(book: Any, sheet: Any) -> list[list[Cell]]:
    """Return a sheet's cells, in rows of equal length."""
    import xlrd

    def converted(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_of(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_NUMBER and is_percent_format(_format_of(book, cell)):
            return as_percentage(cell.value)
        return cell_of(cell.value)

    rows = []
    for row in sheet.get_rows():
        padding = [""] * (sheet.ncols - len(row))
        rows.append([*map(converted, row), *padding])
    return rows


def _format_of(book: Any, cell: Any) -> str:
    style = book.xf_list[cell.xf_index]
    return book.format_map[style.format_key].format_str or ""


def _marks_of(book: Any, sheet: Any) -> SheetMarks:
    return SheetMarks(
        hidden=bool(sheet.visibility),
        hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
        hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        struck=_struck_cells(book, sheet),
    )


def _struck_cells(book: Any, sheet: Any) -> set[Position]:
    styles = {number for number, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out}
    if not styles:
        return set()
    return {
        (row, column)
        for row in range(sheet.nrows)
        for column, cell in enumerate(sheet.row(row))
        if cell.xf_index in styles
    }
