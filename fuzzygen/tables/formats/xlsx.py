"""Reads the facts about the sheets of an .xlsx workbook.

A sheet's XML is searched with regular expressions, which is far quicker and smaller than parsing it. In these, a tag
may have a prefix for its namespace, and `(?<!/)>` ends the tag of a cell that is not empty.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from xml.etree import ElementTree

from fuzzygen.tables.cells.grid import UNSAVED_FORMULA, CellRange, Position, column_letters, column_of
from fuzzygen.tables.formats.sheet_facts import SheetFacts, error_text
from fuzzygen.tables.formats.xlsx_marks import box_of, position_of, xlsx_marks
from fuzzygen.tables.formats.xlsx_styles import XlsxStyles, read_styles

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="(?P<letters>[A-Z]{1,3})(?P<digits>\d{1,7})"[^>]*(?<!/)>')
_REFERENCE = re.compile(rb'\br="(?P<letters>[A-Z]+)(?P<digits>\d+)"')
_STYLE = re.compile(rb'\bs="(\d+)"')
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')

_ANY_FORMULA_OR_ERROR = re.compile(rb'[<:]f[ >/]|t="e"')
_FORMULA_CELL = rb"<(?:\w+:)?c (?P<formula_tag>[^>]*)(?<!/)>\s*(?P<formula_body><(?:\w+:)?f[ >/].*?)</(?:\w+:)?c>"
_ERROR_CELL = rb'<(?:\w+:)?c (?P<error_tag>[^>]*t="e"[^>]*)(?<!/)>(?P<error_body>.*?)</(?:\w+:)?c>'
_FORMULA_OR_ERROR_CELL = re.compile(_FORMULA_CELL + b"|" + _ERROR_CELL, re.DOTALL)
_SAVED_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]+)<")

_CELL_WITHOUT_REFERENCE = re.compile(rb'<(?:\w+:)?c(?=[\s>/])(?![^>]* r="[A-Z])')
_ROW_OR_CELL = re.compile(rb"<(?P<name>(?:\w+:)?(?P<kind>row|c))(?P<attributes>(?:\s[^>]*)?/?)>")
_ANY_REFERENCE = re.compile(rb"""\sr\s*=\s*["'](?P<letters>[A-Z]*)(?P<digits>\d+)["']""")

_SOLVER_CELL = re.compile(rb'<((?:\w+:)?c) [^>]*r="XFD10485(?:[56]\d|7[0-5])"[^>]*(?<!/)>.*?</\1>', re.DOTALL)


def xlsx_facts(archive: zipfile.ZipFile, wanted: Callable[[str], bool]) -> dict[str, SheetFacts]:
    """Return the facts of each sheet whose name is wanted."""
    members = worksheet_members(archive, "xl/_rels/workbook.xml.rels")
    book = archive.read("xl/workbook.xml")
    needs_recalculation = re.search(rb'fullCalcOnLoad="(1|true)"', book) is not None
    styles = read_styles(archive)
    facts_of_sheet = {}
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        # The namespace of the link differs between the two dialects of the format.
        attributes = {name.rpartition("}")[2]: value for name, value in sheet.attrib.items()}
        member = members.get(attributes.get("id"))
        if member is None or not wanted(attributes["name"]):
            continue
        xml = _with_references(archive.read(member))
        facts = SheetFacts(
            marks=xlsx_marks(archive, member, xml, styles),
            merges=_merges(xml),
            percentages=_percentages(xml, styles),
        )
        _note_size(xml, facts)
        _note_formulas_and_errors(xml, facts, needs_recalculation=needs_recalculation)
        facts_of_sheet[attributes["name"]] = facts
    return facts_of_sheet


def worksheet_members(archive: zipfile.ZipFile, links: str) -> dict[str | None, str]:
    """Return the member of the archive behind each link to a sheet of cells. A chart may have a sheet of its own."""
    members = {}
    for link in ElementTree.fromstring(archive.read(links)):
        if link.get("Type", "").endswith("/worksheet"):
            path = posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))
            members[link.get("Id")] = path.lstrip("/")
    return members


def without_solver_settings(content: bytes) -> bytes | None:
    """Return a workbook without the settings that Excel's Solver keeps at the foot of column XFD, or None if none."""
    cleaned = io.BytesIO()
    removed = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(cleaned, "w") as copy:
        for member in archive.namelist():
            xml, cells = _SOLVER_CELL.subn(b"", archive.read(member))
            copy.writestr(member, xml)
            removed += cells
    return cleaned.getvalue() if removed else None


def _with_references(xml: bytes) -> bytes:
    """Return a sheet in which every row and cell says where it is. One that does not follows the one before."""
    if not _CELL_WITHOUT_REFERENCE.search(xml):
        return xml
    row_number = 0
    column = -1

    def with_reference(tag: re.Match[bytes]) -> bytes:
        nonlocal row_number, column
        attributes = tag["attributes"]
        reference = _ANY_REFERENCE.search(attributes)
        if reference:
            attributes = attributes.replace(reference[0], b"")
        if tag["kind"] == b"row":
            row_number = int(reference["digits"]) if reference else row_number + 1
            column = -1
            return b'<%s r="%d"%s>' % (tag["name"], row_number, attributes)
        column = column_of(reference["letters"].decode()) if reference else column + 1
        return b'<%s r="%s%d"%s>' % (tag["name"], column_letters(column).encode(), row_number, attributes)

    return _ROW_OR_CELL.sub(with_reference, xml)


def _merges(xml: bytes) -> list[CellRange]:
    boxes = (box_of(cells.decode()) for cells in _MERGE.findall(xml))
    return [box for box in boxes if box is not None]


def _percentages(xml: bytes, styles: XlsxStyles) -> list[Position]:
    if not styles.percent:
        return []
    positions = []
    for cell in _FILLED_CELL.finditer(xml):
        style = _STYLE.search(cell[0])
        if style and style[1] in styles.percent:
            positions.append(position_of(cell))
    return positions


def _note_size(xml: bytes, facts: SheetFacts) -> None:
    references = _FILLED_CELL.findall(xml)
    if references:
        columns = {letters for letters, _ in references}
        row_numbers = {digits for _, digits in references}
        facts.width = 1 + max(column_of(letters.decode()) for letters in columns)
        facts.height = max(map(int, row_numbers))


def _note_formulas_and_errors(xml: bytes, facts: SheetFacts, *, needs_recalculation: bool) -> None:
    if not _ANY_FORMULA_OR_ERROR.search(xml):
        return
    for cell in _FORMULA_OR_ERROR_CELL.finditer(xml):
        tag = cell["formula_tag"] or cell["error_tag"]
        reference = _REFERENCE.search(tag)
        if reference is None:
            continue
        position = position_of(reference)
        facts.marks.formulas.add(position)
        saved = _SAVED_VALUE.search(cell["formula_body"] or cell["error_body"] or b"")
        value = saved[1] if saved else b""
        # A formula of the type "str" with no value has given an empty text.
        is_unsaved = not value and b't="str"' not in tag
        # Libraries that cannot calculate save 0 for a formula, and ask to be recalculated on opening.
        is_placeholder = needs_recalculation and value == b"0"
        if b't="e"' in tag:
            facts.faults[position] = error_text(value.decode())
        elif is_unsaved or is_placeholder:
            facts.faults[position] = UNSAVED_FORMULA
