"""What a workbook's XML says and its cell values do not: errors, unsaved formulas, percentages, merges, extent."""

import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice, product
from typing import NamedTuple
from xml.etree import ElementTree

from fuzzygen.tables.cells.grid import UNSAVED_FORMULA, Marks, column_letters, column_of, fault_in
from fuzzygen.tables.formats.workbook_marks import (
    OdsMarks,
    currencies_shown,
    currency_styles,
    struck_styles,
    worded_styles,
    xlsx_marks,
)

_CELL_REFERENCE = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
_UNPLACED_CELL = re.compile(rb'<(?:\w+:)?c(?=[\s>/])(?![^>]* r="[A-Z])')
_FORMULA_CELL = rb"<(?:\w+:)?c ([^>]*)(?<!/)>\s*(<(?:\w+:)?f[ >/].*?)</(?:\w+:)?c>"
_ERROR_CELL = rb'<(?:\w+:)?c ([^>]*t="e"[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>'
_SUSPECT_CELL = re.compile(_FORMULA_CELL + b"|" + _ERROR_CELL, re.DOTALL)
_SAVED_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]+)<")
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
_MOST_REPEATS_MARKED = 1000


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class SheetFacts:
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    marks: Marks = field(default_factory=Marks)
    height: int = 0
    width: int = 0


def xlsx_facts(archive: zipfile.ZipFile, wanted: Callable[[str], bool]) -> dict[str, SheetFacts]:
    parts = sheet_parts(archive, "xl/_rels/workbook.xml.rels")
    book = archive.read("xl/workbook.xml")
    recalculates = re.search(rb'fullCalcOnLoad="(1|true)"', book) is not None
    has_styles = "xl/styles.xml" in archive.namelist()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml")) if has_styles else ElementTree.Element("styleSheet")
    facts, percent_styles, struck, worded = {}, _percent_styles(styles), struck_styles(styles), worded_styles(styles)
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        attributes = _local(sheet)
        if attributes.get("id") in parts and wanted(attributes["name"]):
            xml = with_references(archive.read(parts[attributes["id"]]))
            marks = xlsx_marks(archive, parts[attributes["id"]], xml, struck, worded)
            marks.currencies = currencies_shown(xml, currency_styles(styles))
            facts[attributes["name"]] = _xlsx_sheet(xml, recalculates, percent_styles, marks)
    return facts


def sheet_parts(archive: zipfile.ZipFile, links: str) -> dict[str | None, str]:
    """The member of the archive behind each link to a sheet of cells. A chart may have a sheet of its own."""
    return {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
        for link in ElementTree.fromstring(archive.read(links))
        if link.get("Type", "").endswith("/worksheet")
    }


def with_references(xml: bytes) -> bytes:
    """A row or a cell need not say where it is, and then it follows the one before. This makes each cell say so."""
    if not _UNPLACED_CELL.search(xml):
        return xml
    row = column = 0

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb"""\sr\s*=\s*["']([A-Z]*)(\d+)["']""", tag[3])
        others = tag[3].replace(given[0], b"") if given else tag[3]
        if tag[2] == b"row":
            row, column = int(given[2]) if given else row + 1, 0
            return b'<%s r="%d"%s>' % (tag[1], row, others)
        column = _index(given[1]) + 1 if given else column + 1
        return b'<%s r="%s%d"%s>' % (tag[1], column_letters(column - 1).encode(), row, others)

    return re.sub(rb"<((?:\w+:)?(row|c))((?:\s[^>]*)?/?)>", placed, xml)


def is_percent_format(code: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[.*?\]', "", code)


def _percent_styles(styles: ElementTree.Element) -> set[bytes]:
    own = {
        one.get("numFmtId") for one in styles.iterfind(".//{*}numFmt") if is_percent_format(one.get("formatCode", ""))
    }
    formats = [style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {b"%d" % number for number, code in enumerate(formats) if code in {"9", "10", *own}}


def _xlsx_sheet(xml: bytes, recalculates: bool, percent_styles: set[bytes], marks: Marks) -> SheetFacts:
    facts = SheetFacts(
        marks=marks,
        merges=[
            Merge(int(top) - 1, _index(left), int(end) - 1, _index(right))
            for left, top, right, end in _MERGE.findall(xml)
        ],
    )
    if references := _CELL_REFERENCE.findall(xml):
        facts.width = 1 + max(map(_index, {letters for letters, _ in references}))
        facts.height = max(map(int, {digits for _, digits in references}))
    for tag in _CELL_REFERENCE.finditer(xml) if percent_styles else ():
        if (style := re.search(rb'\bs="(\d+)"', tag[0])) and style[1] in percent_styles:
            facts.percentages.append((int(tag[2]) - 1, _index(tag[1])))
    saved_formulas = {}
    for match in _SUSPECT_CELL.finditer(xml) if re.search(rb'[<:]f[ >/]|t="e"', xml) else ():
        attributes, body = match[1] or match[3], match[2] or match[4] or b""
        reference, value = re.search(rb'\br="([A-Z]+)(\d+)"', attributes), _SAVED_VALUE.search(body)
        if reference is None:
            continue
        cell = int(reference[2]) - 1, _index(reference[1])
        marks.formulas.add(cell)
        if b't="e"' in attributes:
            facts.faults[cell] = _error_text(value[1].decode() if value else "")
        elif value:
            saved_formulas[cell] = value[1]
        elif b't="str"' not in attributes:
            facts.faults[cell] = UNSAVED_FORMULA
    if recalculates:
        # Libraries that cannot calculate save 0 for a formula, and ask to be recalculated on opening.
        facts.faults.update({cell: UNSAVED_FORMULA for cell, value in saved_formulas.items() if value == b"0"})
    return facts


def ods_facts(archive: zipfile.ZipFile) -> dict[str, SheetFacts]:
    """A row at a time, as a tree of the whole would take many times the file's size."""
    sheets, facts, row, marks = {}, SheetFacts(), 0, OdsMarks()
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            marks.note(element, row, facts.marks)
            if element.tag.endswith("}table-row"):
                row += _ods_row(element, row, facts)
                element.clear()
            elif element.tag.endswith("}table"):
                sheets[_local(element).get("name", "")], facts, row = facts, SheetFacts(), 0
    return sheets


def _ods_row(line: ElementTree.Element, row: int, facts: SheetFacts) -> int:
    """Notes the row's facts, and returns how many rows it stands for."""
    rows, column = int(_local(line).get("number-rows-repeated", 1)), 0
    for cell in line:
        attributes = _local(cell)
        columns = int(attributes.get("number-columns-repeated", 1))
        if "value-type" in attributes or "formula" in attributes:
            facts.height, facts.width = row + rows, max(facts.width, column + columns)
        repeats = islice(
            product(
                range(row, row + min(rows, _MOST_REPEATS_MARKED)),
                range(column, column + min(columns, _MOST_REPEATS_MARKED)),
            ),
            _MOST_REPEATS_MARKED,
        )
        if fault := _ods_fault(cell, attributes):
            facts.faults.update(dict.fromkeys(repeats, fault))
        elif attributes.get("value-type") == "percentage":
            facts.percentages += repeats
        down, across = (int(attributes.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            facts.merges.append(Merge(row, column, row + down, column + across))
        column += columns
    return rows


def _ods_fault(cell: ElementTree.Element, attributes: dict[str, str]) -> str | None:
    if any(name.endswith("value-type") and value == "error" for name, value in cell.attrib.items()):
        return _error_text("".join(cell.itertext()))
    return UNSAVED_FORMULA if "formula" in attributes and "value-type" not in attributes and not len(cell) else None


def _error_text(shown: str) -> str:
    return shown if fault_in(shown) else "#ERROR!"


def _local(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _index(letters: bytes) -> int:
    return column_of(letters.decode())
