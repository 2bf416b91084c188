"""A report as a workbook: a sheet with the answer, a sheet for each table with real numbers, and the warnings.

All text goes in through `write_string`, which, unlike `write`, never takes a label for a formula or a link.
XlsxWriter has no type annotations, so its workbooks, sheets, formats and charts are `Any` here.
"""

import io
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from fuzzygen.report.content import Cell, Report, ReportTable
from fuzzygen.report.provenance import Provenance
from fuzzygen.report.writers.workbook_charts import native_charts
from fuzzygen.report.writers.workbook_rows import NUMBER_FORMATS, SheetRows, number_style, with_rows
from fuzzygen.support.wording import fit_for_cell

_TEXT_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "text_wrap": True},
    "subtitle": {"bold": True, "font_size": 12},
    "lead": {"text_wrap": True, "font_size": 12, "bg_color": "#FDF6F0"},
    "text": {"text_wrap": True},
    "note": {"text_wrap": True, "font_size": 10, "font_color": "#5A6572"},
    "heading": {"bold": True, "bottom": 1},
    "heading of numbers": {"bold": True, "bottom": 1, "align": "right"},
}

# The sheets of tables. Widths are in characters.
_MOST_ROWS_A_SHEET = 1_000_000  # Excel's limit is 1,048,576
_ROWS_MEASURED = 200  # to choose a column's width
_NUMBER_WIDTH = 13
_COLUMN_PADDING = 3
_WIDEST_COLUMN = 50

# The sheets of text.
_COLUMN_WIDTHS = (28, 20, 20, 20, 28)
_MOST_ROWS_SHOWN = 40
_A4_PAPER = 9
_HIDE_ALL_GRIDLINES = 2
_DEFAULT_FONT_POINTS = 11  # a column's width counts characters of this size
_LINE_SPACING = 1.35
_PARAGRAPH_GAP_POINTS = 5
_ROW_POINTS = 15  # the default height of a row
_ROW_PIXELS = 20  # the same height
_TALLEST_ROW_POINTS = 409  # Excel's limit

_Formats = Mapping[str, Any]
"""A workbook's formats, by their keys in `NUMBER_FORMATS` and `_TEXT_STYLES`."""


def workbook_bytes(report: Report, provenance: Provenance) -> bytes:
    """Return the content of a report's .xlsx file."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        formats = _add_formats(book)
        answer_sheet = _TextSheet(book.add_worksheet("answer"), formats)
        rows_by_sheet = _add_table_sheets(book, report.named_details or report.details, formats)
        _write_warnings(_TextSheet(book.add_worksheet("warnings"), formats), provenance.warnings)
        _write_answer(answer_sheet, report, provenance)
        for chart in native_charts(book, report.charts):
            answer_sheet.add_chart(chart)
    return with_rows(content.getvalue(), rows_by_sheet)


def _add_formats(book: Any) -> _Formats:
    formats = {}
    for style, code in NUMBER_FORMATS.items():
        formats[style] = book.add_format({"num_format": code, "valign": "top"})
    for style, properties in _TEXT_STYLES.items():
        formats[style] = book.add_format({"valign": "top", **properties})
    return formats


def _add_table_sheets(book: Any, tables: Mapping[str, ReportTable], formats: _Formats) -> dict[int, SheetRows]:
    """Add a sheet for each table, or several for a very long one. Return the rows that each sheet is still to get."""
    rows_by_sheet = {}
    for name, table in tables.items():
        starts = range(0, max(len(table.rows), 1), _MOST_ROWS_A_SHEET)
        for part, start in enumerate(starts, start=1):
            sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
            rows = table.rows[start : start + _MOST_ROWS_A_SHEET]
            _prepare_table_sheet(sheet, table.headings, rows, formats)
            sheet_number = len(book.worksheets())
            rows_by_sheet[sheet_number] = SheetRows(len(table.headings), rows)
    return rows_by_sheet


def _prepare_table_sheet(
    sheet: Any, headings: Sequence[str], rows: Sequence[Sequence[Cell]], formats: _Formats
) -> None:
    """Write all of a table's sheet but its rows, which `workbook_rows.py` puts in the place of a sample row."""
    for column, heading in enumerate(headings):
        sheet.write_string(0, column, fit_for_cell(heading), formats["heading"])
        first_cells = [row[column] for row in rows[:_ROWS_MEASURED]]
        sheet.set_column(column, column, _column_width(heading, first_cells))
    for column, style in enumerate(NUMBER_FORMATS):
        sheet.write_number(1, column, 0, formats[style])
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(headings) - 1)


def _column_width(heading: str, cells: Sequence[Cell]) -> int:
    widest_cell = max((len(cell) for cell in cells if isinstance(cell, str)), default=_NUMBER_WIDTH)
    return min(max(len(heading), widest_cell) + _COLUMN_PADDING, _WIDEST_COLUMN)


def _write_warnings(sheet: "_TextSheet", warnings: Sequence[str]) -> None:
    sheet.add_paragraph("Warnings", "title")
    for warning in warnings:
        sheet.add_paragraph(warning, "text")
    if not warnings:
        sheet.add_paragraph("There were none.", "text")


def _write_answer(sheet: "_TextSheet", report: Report, provenance: Provenance) -> None:
    sheet.add_paragraph(report.title, "title")
    sheet.add_paragraph(provenance.byline, "note")
    for paragraph in report.lead:
        sheet.add_paragraph(paragraph, "lead")
    if provenance.warnings:
        sheet.add_paragraph(f'Read the sheet "warnings" first: it has {len(provenance.warnings):,}.', "lead")
    for note in report.footer:
        sheet.add_paragraph(note, "note")
    if provenance.options:
        sheet.add_paragraph(f"Options: {' '.join(provenance.options)}", "note")
    main_tables = report.overview[: max(report.main_table_count, 1)]
    for table in main_tables:
        if 0 < len(table.headings) <= len(_COLUMN_WIDTHS):
            sheet.add_table(table)


class _TextSheet:
    """A sheet that is written and read from the top down, like a page.

    Each row is given its height, because merged cells do not grow to fit their text.
    """

    def __init__(self, sheet: Any, formats: _Formats) -> None:
        self._sheet = sheet
        self._formats = formats
        self._row = 0
        for column, width in enumerate(_COLUMN_WIDTHS):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(_HIDE_ALL_GRIDLINES)
        sheet.set_paper(_A4_PAPER)
        sheet.fit_to_pages(1, 0)  # one page wide, and as long as it needs

    def add_paragraph(self, text: str, style: str) -> None:
        """Write a text across all the columns."""
        self._sheet.merge_range(self._row, 0, self._row, len(_COLUMN_WIDTHS) - 1, "", self._formats[style])
        self._sheet.write_string(self._row, 0, fit_for_cell(text), self._formats[style])
        font_points = _TEXT_STYLES[style].get("font_size", _DEFAULT_FONT_POINTS)
        characters_a_line = sum(_COLUMN_WIDTHS) * _DEFAULT_FONT_POINTS / font_points
        self._end_row(_line_count(text, characters_a_line) * font_points * _LINE_SPACING + _PARAGRAPH_GAP_POINTS)

    def add_table(self, table: ReportTable) -> None:
        """Write a table's first rows after an empty row. It must have no more columns than the sheet."""
        heading_styles = ["heading of numbers" if is_numeric else "heading" for is_numeric in table.numeric_columns()]
        table = table.shortened(_MOST_ROWS_SHOWN, rest_in="the other sheets")
        self._row += 1
        self.add_paragraph(table.title, "subtitle")
        self._add_row(table.headings, heading_styles)
        for row in table.rows:
            self._add_row(row, ["text"] * len(row))
        if table.caption:
            self.add_paragraph(table.caption, "note")

    def add_chart(self, chart: Any) -> None:
        """Insert a chart, with an empty row above it and below it."""
        self._sheet.insert_chart(self._row + 1, 0, chart)
        self._row += 2 + chart.height // _ROW_PIXELS

    def _add_row(self, cells: Sequence[Cell], text_styles: Sequence[str]) -> None:
        lines = 1
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                self._sheet.write_string(self._row, column, fit_for_cell(cell), self._formats[text_styles[column]])
                lines = max(lines, _line_count(cell, _COLUMN_WIDTHS[column]))
            elif cell is not None:
                self._sheet.write_number(self._row, column, cell, self._formats[number_style(cell)])
        self._end_row(_ROW_POINTS * lines)

    def _end_row(self, points: float) -> None:
        self._sheet.set_row(self._row, min(points, _TALLEST_ROW_POINTS))
        self._row += 1


def _line_count(text: str, characters_a_line: float) -> int:
    return len(textwrap.wrap(text, int(characters_a_line))) or 1
