"""Finds what a sheet of an .xlsx workbook hides, strikes out, remarks on or names as a table."""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

from fuzzygen.tables.cells.grid import CellRange, Position, SheetMarks, column_of
from fuzzygen.tables.formats.sheet_facts import MOST_COLUMNS
from fuzzygen.tables.formats.xlsx_styles import XlsxStyles

_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"[^>]*>')
_HIDDEN_COLUMNS = re.compile(rb'<(?:\w+:)?col [^>]*hidden="(?:1|true)"[^>]*>')
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c [^>]*(?<!/)>")
_REFERENCE = re.compile(rb' r="(?P<letters>[A-Z]+)(?P<digits>\d+)"')


def xlsx_marks(archive: zipfile.ZipFile, member: str, xml: bytes, styles: XlsxStyles) -> SheetMarks:
    """Return the marks of the sheet that is a `member` of the archive and holds `xml`, other than its formulas."""
    marks = SheetMarks(struck=_struck_cells(xml, styles))
    if b"hidden=" in xml:
        _note_hidden(xml, marks)
    for style, remark in styles.remarks.items():
        if reference := _REFERENCE.search(_first_cell_with(style, xml)):
            marks.remarks[position_of(reference)] = remark
    marks.currencies = {sign for style, sign in styles.currencies.items() if _first_cell_with(style, xml)}
    _note_attachments(archive, member, marks)
    return marks


def position_of(reference: re.Match[bytes]) -> Position:
    """Return the position of a cell, from a match with the groups "letters" and "digits"."""
    return int(reference["digits"]) - 1, column_of(reference["letters"].decode())


def box_of(cells: str) -> CellRange | None:
    """Return the rectangle that a text such as A2:C40 names, or None if it names none."""
    match = re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", cells)
    if match is None:
        return None
    first_letters, first_digits, last_letters, last_digits = match.groups()
    return CellRange(
        top=int(first_digits) - 1,
        left=column_of(first_letters),
        bottom=int(last_digits),
        right=column_of(last_letters) + 1,
    )


def _number_in(tag: bytes, attribute: bytes) -> int:
    """Return the value of a tag's attribute, or 0 if it has no such number."""
    match = re.search(rb' %s="(\d{1,7})"' % attribute, tag)
    return int(match[1]) if match else 0


def _note_hidden(xml: bytes, marks: SheetMarks) -> None:
    marks.hidden_rows = {_number_in(tag, b"r") - 1 for tag in _HIDDEN_ROW.findall(xml)}
    for tag in _HIDDEN_COLUMNS.findall(xml):
        start = _number_in(tag, b"min") - 1
        stop = min(_number_in(tag, b"max"), MOST_COLUMNS)
        marks.hidden_columns.update(range(start, stop))


def _struck_cells(xml: bytes, styles: XlsxStyles) -> set[Position]:
    if not styles.struck:
        return set()
    struck_tags = [tag for tag in _FILLED_CELL.findall(xml) if b"%d" % _number_in(tag, b"s") in styles.struck]
    return {position_of(reference) for reference in map(_REFERENCE.search, struck_tags) if reference}


def _first_cell_with(style: bytes, xml: bytes) -> bytes:
    """Return the tag of the first filled cell that has a style, or nothing."""
    match = re.search(rb'<(?:\w+:)?c [^>]*\bs="%s"[^>]*(?<!/)>' % style, xml)
    return match[0] if match else b""


def _note_attachments(archive: zipfile.ZipFile, sheet_member: str, marks: SheetMarks) -> None:
    """Note the comments, text boxes and named tables of a sheet, which are in other members of the archive."""
    members = archive.namelist()
    folder, name = posixpath.split(sheet_member)
    links = f"{folder}/_rels/{name}.rels"
    if links not in members:
        return
    for link in ElementTree.fromstring(archive.read(links)):
        kind = link.get("Type", "")
        path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))
        member = path.lstrip("/")
        if kind.endswith("/comments") and member in members:
            comments = _comments(ElementTree.fromstring(archive.read(member)))
            marks.remarks.update(comments)
            marks.comments.update(comments)
        elif kind.endswith("/drawing") and member in members:
            marks.remarks.update(_text_boxes(ElementTree.fromstring(archive.read(member))))
        elif kind.endswith("/table"):
            table = ElementTree.fromstring(archive.read(member))
            box = box_of(table.get("ref", ""))
            if box is not None:
                marks.tables[table.get("displayName") or table.get("name", "")] = box


def _comments(root: ElementTree.Element) -> dict[Position, str]:
    texts = {}
    for comment in root.iterfind(".//{*}comment"):
        reference = re.fullmatch(rb"(?P<letters>[A-Z]+)(?P<digits>\d+)", comment.get("ref", "").encode())
        if reference:
            words = "".join(comment.itertext()).split()
            texts[position_of(reference)] = " ".join(words)
    return texts


def _text_boxes(drawing: ElementTree.Element) -> dict[Position, str]:
    """Return the text of each shape, by the cell at its top left corner."""
    texts = {}
    for anchor in drawing:
        words = " ".join(run.text or "" for run in anchor.iterfind(".//{*}txBody//{*}t")).split()
        row = anchor.findtext("{*}from/{*}row", "")
        column = anchor.findtext("{*}from/{*}col", "")
        if words and row.isdecimal() and column.isdecimal():
            texts[int(row), int(column)] = " ".join(words)
    return texts
