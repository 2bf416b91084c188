"""Reads the facts about the sheets of an OpenDocument workbook, .ods.

Its cells do not say where they are, and one element may stand for many equal rows or cells, so positions are counted.
"""

import zipfile
from collections.abc import Iterator
from itertools import islice, product
from xml.etree import ElementTree

from fuzzygen.tables.cells.grid import UNSAVED_FORMULA, CellRange, Position
from fuzzygen.tables.formats.sheet_facts import MOST_COLUMNS, SheetFacts, error_text

# A few bytes may claim a million repeats, which must not take a million times the memory.
_MOST_REPEATED_CELLS = 1000
_MOST_REPEATED_ROWS = 16_384


def ods_facts(archive: zipfile.ZipFile) -> dict[str, SheetFacts]:
    """Return the facts of every sheet."""
    reader = _OdsReader()
    with archive.open("content.xml") as content:
        # A tree of the whole document would take many times the file's size.
        for _, element in ElementTree.iterparse(content):
            reader.read(element)
    return reader.facts_of_sheet


class _OdsReader:
    """A reader that is given each element of the document as it ends, and keeps its place in the current sheet."""

    def __init__(self) -> None:
        self.facts_of_sheet: dict[str, SheetFacts] = {}
        self._struck_styles: set[str] = set()
        self._facts = SheetFacts()
        self._row = 0
        self._columns_declared = 0

    def read(self, element: ElementTree.Element) -> None:
        """Note what an element says."""
        tag = _local_name(element.tag)
        if tag == "style":
            self._read_style(element)
        elif tag == "table-column":
            self._read_column(element)
        elif tag == "table-row":
            self._read_row(element)
            element.clear()
        elif tag == "table":
            self.facts_of_sheet[_attributes(element).get("name", "")] = self._facts
            self._facts = SheetFacts()
            self._row = 0

    def _read_style(self, style: ElementTree.Element) -> None:
        if any(_attributes(child).get("text-line-through-style", "") not in ("", "none") for child in style):
            self._struck_styles.add(_attributes(style).get("name", ""))

    def _read_column(self, column: ElementTree.Element) -> None:
        attributes = _attributes(column)
        first = self._columns_declared
        self._columns_declared += int(attributes.get("number-columns-repeated") or 1)
        if _is_hidden(attributes):
            self._facts.marks.hidden_columns.update(range(first, min(self._columns_declared, MOST_COLUMNS)))

    def _read_row(self, row: ElementTree.Element) -> None:
        attributes = _attributes(row)
        top = self._row
        height = int(attributes.get("number-rows-repeated", 1))
        if _is_hidden(attributes):
            self._facts.marks.hidden_rows.update(range(top, top + min(height, _MOST_REPEATED_ROWS)))
        left = 0
        for cell in row:
            cell_attributes = _attributes(cell)
            width = int(cell_attributes.get("number-columns-repeated", 1))
            self._read_cell(cell, cell_attributes, CellRange(top, left, top + height, left + width))
            left += width
        self._row += height
        self._columns_declared = 0  # any that follow belong to the next sheet

    def _read_cell(self, cell: ElementTree.Element, attributes: dict[str, str], repeats: CellRange) -> None:
        facts = self._facts
        top, left, bottom, right = repeats
        if attributes.get("style-name", "") in self._struck_styles:
            facts.marks.struck.add((top, left))
        if attributes.get("formula"):
            facts.marks.formulas.add((top, left))
        if "value-type" in attributes or "formula" in attributes:
            facts.height = bottom
            facts.width = max(facts.width, right)
        if fault := _fault_of(cell, attributes):
            facts.faults.update(dict.fromkeys(_positions_in(repeats), fault))
        elif attributes.get("value-type") == "percentage":
            facts.percentages.extend(_positions_in(repeats))
        rows_spanned = int(attributes.get("number-rows-spanned", 1))
        columns_spanned = int(attributes.get("number-columns-spanned", 1))
        if rows_spanned != 1 or columns_spanned != 1:
            facts.merges.append(CellRange(top, left, top + rows_spanned, left + columns_spanned))


def _positions_in(box: CellRange) -> Iterator[Position]:
    """Yield the positions in a box row by row, up to a limit."""
    rows = range(box.top, box.bottom)[:_MOST_REPEATED_CELLS]
    columns = range(box.left, box.right)[:_MOST_REPEATED_CELLS]
    return islice(product(rows, columns), _MOST_REPEATED_CELLS)


def _fault_of(cell: ElementTree.Element, attributes: dict[str, str]) -> str | None:
    """Return the text for a cell that is an error or an unsaved formula, and None for any other."""
    # LibreOffice gives a cell a type in each of two namespaces, and only one of them tells of an error.
    if any(name.endswith("value-type") and value == "error" for name, value in cell.attrib.items()):
        return error_text("".join(cell.itertext()))
    has_value = "value-type" in attributes or len(cell) > 0
    return UNSAVED_FORMULA if "formula" in attributes and not has_value else None


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("visibility", "") not in ("", "visible")


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    """Return an element's attributes by their names without the namespace."""
    return {_local_name(name): value for name, value in element.attrib.items()}


def _local_name(name: str) -> str:
    return name.rpartition("}")[2]
