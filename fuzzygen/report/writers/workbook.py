"""A report as a workbook: the answer, and then a sheet a table, with real numbers."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from fuzzygen.report.content import Cell, Report, ReportTable, capped
from fuzzygen.report.provenance import Provenance
from fuzzygen.report.writers.workbook_charts import native_charts
from fuzzygen.report.writers.workbook_rows import NUMBER_FORMATS, Rows, format_of, with_rows
from fuzzygen.support.wording import fit_for_cell

_MOST_ROWS = 1_000_000
_MOST_SHOWN, _TALLEST = 40, 409  # rows of a table on the first sheet; points, which is Excel's limit
_WIDTHS = (28, 20, 20, 20, 28)
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "text_wrap": True},
    "subtitle": {"bold": True, "font_size": 12},
    "lead": {"text_wrap": True, "font_size": 12, "bg_color": "#FDF6F0"},
    "text": {"text_wrap": True},
    "note": {"text_wrap": True, "font_size": 10, "font_color": "#5A6572"},
    "heading": {"bold": True, "bottom": 1},
    "heading of numbers": {"bold": True, "bottom": 1, "align": "right"},
}


def workbook(report: Report, provenance: Provenance) -> bytes:
    content = io.BytesIO()
    tables: dict[int, tuple[int, Rows]] = {}
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        formats: dict[Any, Any] = {
            kind: book.add_format({"num_format": code, "valign": "top"}) for kind, code in NUMBER_FORMATS.items()
        }
        formats |= {name: book.add_format({"valign": "top", **style}) for name, style in _STYLES.items()}
        answer = _Answer(book.add_worksheet("answer"), formats)
        for name, table in (report.named_details or report.details).items():
            for part, start in enumerate(range(0, len(table.rows) or 1, _MOST_ROWS), 1):
                rows = table.rows[start : start + _MOST_ROWS]
                _prepare(book.add_worksheet(name + (f" {part}" if part > 1 else "")), table.headings, rows, formats)
                tables[len(book.worksheets())] = len(table.headings), rows
        warnings = _Answer(book.add_worksheet("warnings"), formats)
        warnings.say("Warnings", "title")
        for warning in provenance.warnings or ["There were none."]:
            warnings.say(warning)
        answer.say(report.title, "title")
        answer.say(provenance.byline, "note")
        for sentence in report.lead:
            answer.say(sentence, "lead")
        if provenance.warnings:
            answer.say(f'Read the sheet "warnings" first: it has {len(provenance.warnings):,}.', "lead")
        for sentence in *report.footer, *([f"Options: {' '.join(provenance.options)}"] if provenance.options else []):
            answer.say(sentence, "note")
        for table in (
            table for table in report.overview[: report.leading or 1] if 0 < len(table.headings) <= len(_WIDTHS)
        ):
            answer.tabulate(table)
        for chart in native_charts(book, report.figures):
            answer.show(chart)
    return with_rows(content.getvalue(), tables)


class _Answer:
    """A sheet to be read from the top down. Rows are given their heights, as merged cells do not grow to fit."""

    def __init__(self, sheet: Any, formats: dict[Any, Any]) -> None:
        self._sheet, self._formats, self._row = sheet, formats, 0
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)

    def say(self, text: str, style: str = "text") -> None:
        size = _STYLES[style].get("font_size", 11)
        self._sheet.merge_range(self._row, 0, self._row, len(_WIDTHS) - 1, "", self._formats[style])
        self._sheet.write_string(self._row, 0, fit_for_cell(text), self._formats[style])
        self._end_row(_lines(text, sum(_WIDTHS) * 11 / size) * size * 1.35 + 5)

    def tabulate(self, table: ReportTable) -> None:
        self._row += 1
        self.say(table.title, "subtitle")
        numeric = [any(isinstance(row[at], int | float) for row in table.rows) for at in range(len(table.headings))]
        for cells in table.headings, *table.rows[:_MOST_SHOWN]:
            for column, cell in enumerate(cells):
                style = (
                    "text" if cells is not table.headings else "heading of numbers" if numeric[column] else "heading"
                )
                _write(self._sheet, (self._row, column), cell, self._formats, style)
            self._end_row(
                15
                * max(
                    _lines(cell, width) if isinstance(cell, str) else 1
                    for cell, width in zip(cells, _WIDTHS, strict=False)
                )
            )
        if rest := capped(table.rows, _MOST_SHOWN, "the other sheets")[1] or table.caption:
            self.say(rest, "note")

    def show(self, chart: Any) -> None:
        self._sheet.insert_chart(self._row + 1, 0, chart)
        self._row += 2 + chart.height // 20

    def _end_row(self, height: float) -> None:
        self._sheet.set_row(self._row, min(height, _TALLEST))
        self._row += 1


def _lines(text: str, width: float) -> int:
    return len(textwrap.wrap(text, int(width))) or 1


def _write(sheet: Any, at: tuple[int, int], cell: Cell, formats: dict[Any, Any], style: str) -> None:
    # write_string, unlike write, never takes a label for a formula or a link.
    if isinstance(cell, str):
        sheet.write_string(*at, fit_for_cell(cell), formats[style])
    elif cell is not None:
        sheet.write_number(*at, cell, formats[format_of(cell)])


def _prepare(sheet: Any, headings: Sequence[str], rows: Rows, formats: dict[Any, Any]) -> None:
    """Write all of a table's sheet but its rows, which `workbook_rows.py` puts in the place of a sample row."""
    for column, heading in enumerate(headings):
        sheet.write_string(0, column, fit_for_cell(heading), formats["heading"])
        texts = [len(cell) for row in rows[:200] if isinstance(cell := row[column], str)]
        sheet.set_column(column, column, min(max([len(heading), *(texts or [13])]) + 3, 50))
    for column, kind in enumerate(NUMBER_FORMATS):
        sheet.write_number(1, column, 0, formats[kind])
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(headings) - 1)
