"""The same facts as workbook_xml.py gives, from the records of an .xlsb workbook. Their numbers are MS-XLSB's."""

import struct
import zipfile
from collections.abc import Callable, Iterator

from fuzzygen.tables.formats.workbook_xml import Merge, SheetFacts, is_percent_format, sheet_parts

_ROW, _BLANK, _ERROR, _FORMULA_ERROR = 0, 1, 3, 11
_CELLS, _SHORT_CELLS = range(1, 12), range(12, 19)
_NUMBER_FORMAT, _STYLE, _SHEET, _MERGE, _CELL_STYLES = 44, 47, 156, 176, 617
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def xlsb_facts(archive: zipfile.ZipFile, wanted: Callable[[str], bool]) -> dict[str, SheetFacts]:
    parts, percent_styles, facts = sheet_parts(archive, "xl/_rels/workbook.bin.rels"), _percent_styles(archive), {}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            link, end = _text(body, 8)
            name, _ = _text(body, end)
            if link in parts and wanted(name):
                facts[name] = _sheet(archive.read(parts[link]), percent_styles)
    return facts


def _sheet(content: bytes, percent_styles: set[int]) -> SheetFacts:
    facts, row = SheetFacts(), 0
    for kind, body in _records(content):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _CELLS and kind != _BLANK:
            column, style = struct.unpack_from("<IH", body)
            facts.height, facts.width = max(facts.height, row + 1), max(facts.width, column + 1)
            if kind in (_ERROR, _FORMULA_ERROR):
                facts.faults[row, column] = _ERRORS.get(body[8], "#ERROR!")
            elif style in percent_styles:
                facts.percentages.append((row, column))
        elif kind in _SHORT_CELLS:
            raise ValueError("it has cells in a short form that Excel does not write, and they would be read as blank")
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            facts.merges.append(Merge(top, left, bottom, right))
    return facts


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    percent_formats, formats = {9, 10}, list[int]()
    for kind, body in _records(archive.read("xl/styles.bin")) if "xl/styles.bin" in archive.namelist() else ():
        if kind == _NUMBER_FORMAT and is_percent_format(_text(body, 2)[0]):
            percent_formats.add(struct.unpack_from("<H", body)[0])
        elif kind == _CELL_STYLES:
            formats.clear()  # those so far were of named styles
        elif kind == _STYLE:
            formats.append(struct.unpack_from("<H", body, 2)[0])
    return {style for style, number_format in enumerate(formats) if number_format in percent_formats}


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _varint(content, at)
        size, at = _varint(content, at)
        yield kind, content[at : at + size]
        at += size


def _varint(content: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place, byte in enumerate(content[at : at + 4]):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return value, at + place + 1
    raise ValueError("a record is cut short")


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", body, at)[0], 0)
    return body[at + 4 : end].decode("utf-16-le"), end
