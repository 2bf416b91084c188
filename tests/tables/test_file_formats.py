"""The corners of the formats that tables are read from."""

import io
import struct
import zipfile

import pytest
from books import book

from fuzzygen import InputError, Limits
from fuzzygen.network.input.schema import TABLE_BY_NAME, TABLES
from fuzzygen.support.findings import Findings
from fuzzygen.tables.cells.grid import CellRange
from fuzzygen.tables.discovery.sources import read_one_table
from fuzzygen.tables.formats.delimited import read_delimited
from fuzzygen.tables.formats.ods import ods_facts
from fuzzygen.tables.formats.sheet_facts import SheetFacts, sheet_grid
from fuzzygen.tables.formats.xlsb import xlsb_facts


def archive_of(members):
    archive = zipfile.ZipFile(io.BytesIO(), "w")
    for name, content in members.items():
        archive.writestr(name, content)
    return archive


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"sep=:\nplant:capacity", "line 1: that separator is not supported"),
        (b'plant,capacity\n"' + b"x" * 140_000, "Look above it for an unclosed quote"),
    ],
    ids=["odd separator", "huge cell"],
)
def test_a_text_file_that_cannot_be_split_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_delimited("plants.csv", content, TABLES, Limits())


def test_one_table_is_read_from_the_sheet_with_its_name():
    findings = Findings()
    path = book("one.xlsx", draft="plant\nOld", plants="plant\nMill", notes="Hello")
    grid = read_one_table(path, TABLE_BY_NAME["plants"], Limits(), findings)
    assert grid.rows == [["plant"], ["Mill"]]
    (warning,) = findings.warnings.lines()
    assert 'only sheet "plants" is read, so plants has nothing from "draft".' in warning


def test_a_blank_workbook_holds_no_table():
    with pytest.raises(InputError, match=r"one\.xlsx is empty"):
        read_one_table(book("one.xlsx", plants=""), TABLE_BY_NAME["plants"], Limits(), Findings())


def test_merges_and_percentages_leave_blank_rows_and_missing_cells_alone():
    facts = SheetFacts(merges=[CellRange(0, 0, 3, 1), CellRange(9, 9, 10, 11)], percentages=[(9, 9)])
    grid = sheet_grid("book", "sheet", [["Mill", 1.0], ["", ""], ["", 2.0]], facts)
    assert grid.rows == [["Mill", 1.0], ["", ""], ["Mill", 2.0]]


def test_the_marks_of_an_ods_sheet():
    content = """<o:document xmlns:o="any">
        <o:style o:name="gone"><o:text-properties o:text-line-through-style="solid"/></o:style>
        <o:table o:name="plants">
            <o:table-column/><o:table-column o:visibility="collapse" o:number-columns-repeated="2"/>
            <o:table-row o:visibility="filter" o:number-rows-repeated="2"/>
            <o:table-row><o:table-cell o:number-columns-repeated="3"/><o:table-cell o:style-name="gone"/></o:table-row>
        </o:table>
    </o:document>"""
    marks = ods_facts(archive_of({"content.xml": content}))["plants"].marks
    assert marks.hidden_columns == {1, 2}
    assert marks.hidden_rows == {0, 1}
    assert marks.struck == {(2, 3)}


def record(kind, body):
    """Return a record of an .xlsb file, whose body must be shorter than 128 bytes."""
    kind_bytes = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
    return bytes([*kind_bytes, len(body)]) + body


def binary_text(text):
    return struct.pack("<i", len(text)) + text.encode("utf-16-le")


def facts_of_binary_sheet(sheet, styles=None):
    members = {
        "xl/_rels/workbook.bin.rels": '<links><link Id="r1" Type="/worksheet" Target="sheet.bin"/></links>',
        "xl/workbook.bin": record(156, bytes(8) + binary_text("r1") + binary_text("plants")),
        "xl/sheet.bin": sheet,
    }
    if styles:
        members["xl/styles.bin"] = styles
    return xlsb_facts(archive_of(members), lambda _: True)["plants"]


def test_a_binary_workbook_may_define_its_own_format_of_percentage():
    number_format = record(44, struct.pack("<H", 200) + binary_text("0.0%"))
    style = record(47, struct.pack("<HH", 0, 200))
    cell = record(5, struct.pack("<IId", 1, 0, 0.2))
    assert facts_of_binary_sheet(cell, number_format + style).percentages == [(0, 1)]


@pytest.mark.parametrize(("sheet", "reason"), [(record(13, bytes(8)), "short form"), (b"\x80", "cut short")])
def test_a_binary_sheet_that_would_be_misread_is_refused(sheet, reason):
    with pytest.raises(ValueError, match=reason):
        facts_of_binary_sheet(sheet)
