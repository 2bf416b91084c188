"""What is hidden, struck out, remarked on or named as a table, in each format of workbook."""

import posixpath
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from fuzzygen.tables.cells.grid import Box, Marks, column_of

_HIDDEN = rb'<(?:\w+:)?%s [^>]*hidden="(?:1|true)"[^>]*>'
_MOST = 16_384


def struck_styles(styles: ElementTree.Element) -> set[bytes]:
    strikes = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {str(at) for at, one in enumerate(strikes) if one is not None and one.get("val") not in ("0", "false")}
    return {b"%d" % at for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in fonts}


def worded_styles(styles: ElementTree.Element) -> dict[bytes, str]:
    """The number formats that add words, such as 0"k". One that ends in a comma divides, and so shows the truth."""
    codes = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
    own = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {
        b"%d" % at: "the format " + re.sub(r'["\\]', " ", code).strip()
        for at, code in enumerate(own)
        if re.search(r'["\\] ?[^\W\d]', code) and not re.search(r"0,(?![#0])", code)
    }


def xlsx_marks(archive: zipfile.ZipFile, part: str, xml: bytes, struck: set[bytes], worded: dict[bytes, str]) -> Marks:
    def number(name: bytes, tag: bytes) -> int:
        found = re.search(rb' %s="(\d{1,7})"' % name, tag)
        return int(found[1]) if found else 0

    marks = Marks()
    if b"hidden=" in xml:
        marks.hidden_rows = {number(b"r", tag) - 1 for tag in re.findall(_HIDDEN % b"row", xml)}
        for tag in re.findall(_HIDDEN % b"col", xml):
            marks.hidden_columns.update(range(number(b"min", tag) - 1, min(number(b"max", tag), _MOST)))
    for tag in re.findall(rb"<(?:\w+:)?c [^>]*(?<!/)>", xml) if struck else ():
        if b"%d" % number(b"s", tag) in struck and (at := re.search(rb' r="([A-Z]+)(\d+)"', tag)):
            marks.struck.add((int(at[2]) - 1, column_of(at[1].decode())))
    for style, words in worded.items():
        first = re.search(rb'<(?:\w+:)?c [^>]*\bs="%s"[^>]*(?<!/)>' % style, xml)
        if first and (at := re.search(rb' r="([A-Z]+)(\d+)"', first[0])):
            marks.remarks[int(at[2]) - 1, column_of(at[1].decode())] = words
    folder, name = posixpath.split(part)
    links = f"{folder}/_rels/{name}.rels"
    for link in ElementTree.fromstring(archive.read(links)) if links in archive.namelist() else ():
        member = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
        if link.get("Type", "").endswith("/comments") and member in archive.namelist():
            for comment in ElementTree.fromstring(archive.read(member)).iterfind(".//{*}comment"):
                if cell := re.fullmatch(r"([A-Z]+)(\d+)", comment.get("ref", "")):
                    marks.remarks[int(cell[2]) - 1, column_of(cell[1])] = " ".join("".join(comment.itertext()).split())
                    marks.comments.add((int(cell[2]) - 1, column_of(cell[1])))
        elif link.get("Type", "").endswith("/drawing") and member in archive.namelist():
            marks.remarks |= _text_boxes(ElementTree.fromstring(archive.read(member)))
        elif link.get("Type", "").endswith("/table"):
            table = ElementTree.fromstring(archive.read(member))
            if ref := re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", table.get("ref", "")):
                box = Box(int(ref[2]) - 1, column_of(ref[1]), int(ref[4]), column_of(ref[3]) + 1)
                marks.tables[table.get("displayName") or table.get("name", "")] = box
    return marks


def _text_boxes(drawing: ElementTree.Element) -> dict[tuple[int, int], str]:
    """Return the text of each shape, by the cell at its top left corner."""
    texts = {}
    for anchor in drawing:
        words = " ".join(run.text or "" for run in anchor.iterfind(".//{*}txBody//{*}t")).split()
        row, column = (anchor.findtext(f"{{*}}from/{{*}}{name}", "") for name in ("row", "col"))
        if words and row.isdecimal() and column.isdecimal():
            texts[int(row), int(column)] = " ".join(words)
    return texts


def currency_styles(styles: ElementTree.Element) -> dict[bytes, str]:
    """Return the sign or code of each style whose number format shows a currency."""
    codes = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
    currencies = {}
    for position, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        shown = re.search(r"\[\$([^-\]]+)|(?<!\[)([$€£¥₹])", codes.get(style.get("numFmtId"), ""))
        if shown:
            currencies[b"%d" % position] = (shown[1] or shown[2]).strip()
    return currencies


def currencies_shown(xml: bytes, styles: dict[bytes, str]) -> set[str]:
    """Return the currencies of the styles that some filled cell of a sheet has."""
    return {sign for style, sign in styles.items() if re.search(rb'<(?:\w+:)?c [^>]*\bs="%s"[^>]*(?<!/)>' % style, xml)}


def xls_marks(book: Any, sheet: Any) -> Marks:
    struck = {at for at, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out}
    cells = (
        (row, column, cell) for row in range(sheet.nrows if struck else 0) for column, cell in enumerate(sheet.row(row))
    )
    return Marks(
        hidden=bool(sheet.visibility),
        hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
        hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        struck={(row, column) for row, column, cell in cells if cell.xf_index in struck},
    )


class OdsMarks:
    """Is told of each element of the document as it ends."""

    def __init__(self) -> None:
        self._struck: set[str] = set()
        self._column = 0

    def note(self, element: ElementTree.Element, row: int, marks: Marks) -> None:
        tag = element.tag.rpartition("}")[2]
        if tag == "style" and any(_of(child, "text-line-through-style") not in ("", "none") for child in element):
            self._struck.add(_of(element, "name"))
        elif tag == "table-column":
            start, self._column = self._column, self._column + int(_of(element, "number-columns-repeated") or 1)
            marks.hidden_columns.update(range(start, min(self._column, _MOST)) if _of(element, "visibility") else ())
        elif tag == "table-row":
            rows = min(int(_of(element, "number-rows-repeated") or 1), _MOST)
            marks.hidden_rows.update(range(row, row + rows) if _of(element, "visibility") else ())
            self._column = 0
            for cell in element:
                if _of(cell, "style-name") in self._struck:
                    marks.struck.add((row, self._column))
                if _of(cell, "formula"):
                    marks.formulas.add((row, self._column))
                self._column += int(_of(cell, "number-columns-repeated") or 1)
            self._column = 0


def _of(element: ElementTree.Element, attribute: str) -> str:
    found = (value for name, value in element.attrib.items() if name.endswith("}" + attribute))
    return next((value for value in found if value != "visible"), "")
