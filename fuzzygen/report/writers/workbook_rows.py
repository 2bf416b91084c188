"""Puts the rows of long tables into a workbook's sheets. XlsxWriter would take ten times as long over them.

The library writes the whole workbook, with each table's headings and one *sample row*, which has a cell in each number
format. That row tells the formats' numbers in the file, and the table's rows then take its place.
"""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from fuzzygen.report.content import Cell, Level, Percent
from fuzzygen.support.wording import fit_for_cell

NUMBER_FORMATS = {"percent": "0.0%", "level": "0.000000", "amount": "#,##0.00", "small": "0.######"}
"""Excel's format for each style of number. The sample row is a sheet's second row, and has these in this order."""
_STYLES_BY_TYPE: dict[type, str] = {Percent: "percent", Level: "level"}
_LONGEST_TEXT = 32_767  # Excel's limit
_COMPRESSION_LEVEL = 2  # low, for speed
_SAMPLE_ROW = re.compile(r'<row r="2".*?</row>')
_FORMAT_NUMBER = re.compile(r' s="(\d+)"')
_DIMENSION = re.compile(r'<dimension ref="[^"]*"/>')
_TO_BE_CODED = re.compile("[\r\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")  # what XML would lose, or Excel take for a code


class SheetRows(NamedTuple):
    """The rows that go under a sheet's headings."""

    column_count: int
    rows: Sequence[Sequence[Cell]]


def number_style(number: float) -> str:
    """Return the number's key in `NUMBER_FORMATS`."""
    if type(number) is float and 0 < abs(number) < 1:
        return "small"
    return _STYLES_BY_TYPE.get(type(number), "amount")


def with_rows(workbook: bytes, rows_by_sheet: Mapping[int, SheetRows]) -> bytes:
    """Return the workbook with rows in the place of the sample row of some sheets, which are numbered from 1."""
    rows_by_file = {f"xl/worksheets/sheet{sheet}.xml": rows for sheet, rows in rows_by_sheet.items()}
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(content, "w") as target:
        for member in source.infolist():
            xml = source.read(member)
            if member.filename in rows_by_file:
                xml = _sheet_with_rows(xml.decode(), rows_by_file[member.filename]).encode()
            target.writestr(member, xml, compresslevel=_COMPRESSION_LEVEL)
    return content.getvalue()


def _sheet_with_rows(sheet: str, table: SheetRows) -> str:
    sample_row = _SAMPLE_ROW.search(sheet)
    assert sample_row is not None
    writer = _RowWriter(table.column_count, sample_row[0])
    last_cell = f"{xl_col_to_name(table.column_count - 1)}{len(table.rows) + 1}"
    parts = [_DIMENSION.sub(f'<dimension ref="A1:{last_cell}"/>', sheet[: sample_row.start()])]
    for number, row in enumerate(table.rows, start=2):
        parts.append(writer.row_xml(str(number), row))
    parts.append(sheet[sample_row.end() :])
    return "".join(parts)


class _RowWriter:
    """Makes the XML of one sheet's rows."""

    def __init__(self, column_count: int, sample_row: str) -> None:
        self._letters = [xl_col_to_name(column) for column in range(column_count)]
        self._format_numbers = dict(zip(NUMBER_FORMATS, _FORMAT_NUMBER.findall(sample_row), strict=True))
        self._text_cell = cache(_text_cell)  # a long table repeats a few labels many times

    def row_xml(self, number: str, cells: Sequence[Cell]) -> str:
        parts = [f'<row r="{number}">']
        for letter, cell in zip(self._letters, cells, strict=True):
            if isinstance(cell, str):
                parts.append(f'<c r="{letter}{number}"{self._text_cell(cell)}')
            elif cell is not None:
                format_number = self._format_numbers[number_style(cell)]
                parts.append(f'<c r="{letter}{number}" s="{format_number}"><v>{cell:.16G}</v></c>')
        parts.append("</row>")
        return "".join(parts)


def _text_cell(text: str) -> str:
    """Return the XML of a text cell after its address. An inline string is never taken for a formula or a link."""
    fitted = fit_for_cell(text)[:_LONGEST_TEXT]
    coded = _TO_BE_CODED.sub(lambda match: f"_x{ord(match[0]):04X}_", fitted)
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(coded)}</t></is></c>'
