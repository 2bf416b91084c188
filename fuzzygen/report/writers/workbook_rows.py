"""Puts the rows of long tables into a workbook's sheets. XlsxWriter would take ten times as long over them.

The library writes the whole workbook, with each table's headings and one *sample row*, which has a cell in each number
format. That row tells the formats' numbers in the file, and the table's rows then take its place.
"""

import io
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from fuzzygen.report.content import Cell, Level, Percent
from fuzzygen.support.wording import fit_for_cell

NUMBER_FORMATS = {Percent: "0.0%", Level: "0.000000", float: "#,##0.00", "small": "0.######"}
"""The sample row is the second, and has these in this order."""
_LONGEST_TEXT = 32_767  # Excel's limit
_SAMPLE_ROW = re.compile(r'<row r="2".*?</row>')
_DIMENSION = re.compile(r'<dimension ref="[^"]*"/>')
_TO_BE_CODED = re.compile("[\r\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")  # what XML would lose, or Excel take for a code

Rows = Sequence[Sequence[Cell]]


def format_of(number: float) -> object:
    """Its key in `NUMBER_FORMATS`."""
    kind = type(number)
    if kind is float and 0 < abs(number) < 1:
        return "small"
    return kind if kind in NUMBER_FORMATS else float


def with_rows(book: bytes, tables: Mapping[int, tuple[int, Rows]]) -> bytes:
    """`tables` has the number of columns and the rows for some sheets, which are numbered from 1."""
    by_name = {f"xl/worksheets/sheet{sheet}.xml": table for sheet, table in tables.items()}
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(content, "w") as target:
        for member in source.infolist():
            data = source.read(member)
            if member.filename in by_name:
                data = _filled(data.decode(), *by_name[member.filename]).encode()
            target.writestr(member, data, compresslevel=2)
    return content.getvalue()


def _filled(sheet: str, width: int, rows: Rows) -> str:
    sample = _SAMPLE_ROW.search(sheet)
    assert sample is not None
    styles = dict(zip(NUMBER_FORMATS, re.findall(r' s="(\d+)"', sample[0]), strict=True))
    letters = [xl_col_to_name(column) for column in range(width)]
    text_cell = cache(_text_cell)
    parts = [_DIMENSION.sub(f'<dimension ref="A1:{letters[-1]}{len(rows) + 1}"/>', sheet[: sample.start()])]
    for number, row in enumerate(rows, 2):
        parts.append(_row(str(number), row, letters, styles, text_cell))
    parts.append(sheet[sample.end() :])
    return "".join(parts)


def _row(
    number: str,
    cells: Sequence[Cell],
    letters: Sequence[str],
    styles: Mapping[object, str],
    text_cell: Callable[[str], str],
) -> str:
    parts = [f'<row r="{number}">']
    for letter, cell in zip(letters, cells, strict=True):
        if isinstance(cell, str):
            parts.append(f'<c r="{letter}{number}"{text_cell(cell)}')
        elif cell is not None:
            parts.append(f'<c r="{letter}{number}" s="{styles[format_of(cell)]}"><v>{cell:.16G}</v></c>')
    parts.append("</row>")
    return "".join(parts)


def _text_cell(text: str) -> str:
    """The rest of a cell after its place. An inline string is never taken for a formula or a link."""
    coded = _TO_BE_CODED.sub(lambda match: f"_x{ord(match[0]):04X}_", fit_for_cell(text)[:_LONGEST_TEXT])
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(coded)}</t></is></c>'
