"""Reads the facts about the sheets of an .xlsb workbook.

Each member of the archive is a series of records: a type, a size and a body. The numbers of the types and the layouts
of the bodies are those of Microsoft's specification, MS-XLSB.
"""

import struct
import zipfile
from collections.abc import Callable, Iterator

from fuzzygen.tables.cells.grid import CellRange
from fuzzygen.tables.formats.sheet_facts import BUILT_IN_PERCENT_FORMATS, UNKNOWN_ERROR, SheetFacts, is_percent_format
from fuzzygen.tables.formats.xlsx import worksheet_members

# The types of record.
_ROW = 0
_FILLED_CELLS = range(2, 12)
_ERROR = 3
_FORMULA_ERROR = 11
_SHORT_CELLS = range(12, 19)
_NUMBER_FORMAT = 44
_STYLE = 47
_SHEET = 156
_MERGE = 176
_START_OF_CELL_STYLES = 617

# Offsets within a body, in bytes.
_CELL_VALUE = 8
_SHEET_LINK = 8
_FORMAT_CODE = 2
_FORMAT_OF_STYLE = 2

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def xlsb_facts(archive: zipfile.ZipFile, wanted: Callable[[str], bool]) -> dict[str, SheetFacts]:
    """Return the facts of each sheet whose name is wanted. Hidden rows, struck cells and remarks are not read."""
    members = worksheet_members(archive, "xl/_rels/workbook.bin.rels")
    percent_styles = _percent_styles(archive)
    facts_of_sheet = {}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            link, end_of_link = _read_text(body, _SHEET_LINK)
            name, _ = _read_text(body, end_of_link)
            if link in members and wanted(name):
                facts_of_sheet[name] = _sheet_facts(archive.read(members[link]), percent_styles)
    return facts_of_sheet


def _sheet_facts(content: bytes, percent_styles: set[int]) -> SheetFacts:
    facts = SheetFacts()
    row = 0
    for kind, body in _records(content):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _FILLED_CELLS:
            column, style = struct.unpack_from("<IH", body)
            facts.height = max(facts.height, row + 1)
            facts.width = max(facts.width, column + 1)
            if kind in (_ERROR, _FORMULA_ERROR):
                facts.faults[row, column] = _ERRORS.get(body[_CELL_VALUE], UNKNOWN_ERROR)
            elif style in percent_styles:
                facts.percentages.append((row, column))
        elif kind in _SHORT_CELLS:
            raise ValueError("it has cells in a short form that Excel does not write, and they would be read as blank")
        elif kind == _MERGE:
            top, last_row, left, last_column = struct.unpack_from("<4I", body)
            facts.merges.append(CellRange(top, left, last_row + 1, last_column + 1))
    return facts


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    """Return the numbers of the styles that show a percentage."""
    if "xl/styles.bin" not in archive.namelist():
        return set()
    percent_formats = set(BUILT_IN_PERCENT_FORMATS)
    format_of_style: list[int] = []
    for kind, body in _records(archive.read("xl/styles.bin")):
        if kind == _NUMBER_FORMAT:
            code, _ = _read_text(body, _FORMAT_CODE)
            if is_percent_format(code):
                (number_format,) = struct.unpack_from("<H", body)
                percent_formats.add(number_format)
        elif kind == _START_OF_CELL_STYLES:
            format_of_style.clear()  # those so far were of named styles
        elif kind == _STYLE:
            (number_format,) = struct.unpack_from("<H", body, _FORMAT_OF_STYLE)
            format_of_style.append(number_format)
    return {style for style, number_format in enumerate(format_of_style) if number_format in percent_formats}


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the body of each record."""
    offset = 0
    while offset < len(content):
        kind, offset = _read_varint(content, offset)
        size, offset = _read_varint(content, offset)
        yield kind, content[offset : offset + size]
        offset += size


def _read_varint(content: bytes, offset: int) -> tuple[int, int]:
    """Return a number and the offset after it. Each of up to four bytes has seven bits, and one for "more follows"."""
    value = 0
    for place, byte in enumerate(content[offset : offset + 4]):
        value |= (byte & 0x7F) << (7 * place)
        if byte < 0x80:
            return value, offset + place + 1
    raise ValueError("a record is cut short")


def _read_text(body: bytes, offset: int) -> tuple[str, int]:
    """Return a text and the offset after it. Four bytes count its letters, or are -1 if there is no text."""
    (letters,) = struct.unpack_from("<i", body, offset)
    start = offset + 4
    end = start + 2 * max(letters, 0)
    return body[start:end].decode("utf-16-le"), end
