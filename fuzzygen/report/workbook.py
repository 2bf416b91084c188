"""A report as a workbook: a sheet a table, with real numbers."""

import io
from typing import Any

import xlsxwriter

from fuzzygen.report.content import Level, Percent, Report, ReportTable
from fuzzygen.support.wording import fit_for_cell

_MOST_ROWS = 1_000_000
_FORMATS = {Percent: "0.0%", Level: "0.000000", float: "#,##0.00", "small": "0.######"}


def workbook(report: Report) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        formats = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        formats["heading"] = book.add_format({"bold": True, "bottom": 1})
        answer = book.add_worksheet("answer")
        answer.set_column(0, 0, 110, book.add_format({"text_wrap": True, "valign": "top"}))
        for row, sentence in enumerate([report.title, *report.lead, *report.footer]):
            answer.write_string(row, 0, sentence)
        for name, table in report.details.items():
            for part, start in enumerate(range(0, len(table.rows) or 1, _MOST_ROWS), 1):
                _fill(book.add_worksheet(name + (f" {part}" if part > 1 else "")), table, start, formats)
    return content.getvalue()


def _fill(sheet: Any, table: ReportTable, start: int, formats: dict[Any, Any]) -> None:
    rows = table.rows[start : start + _MOST_ROWS]
    for column, heading in enumerate(table.headings):
        sheet.write_string(0, column, fit_for_cell(heading), formats["heading"])
        texts = [len(cell) for row in rows[:200] if isinstance(cell := row[column], str)]
        sheet.set_column(column, column, min(max([len(heading), *(texts or [13])]) + 3, 50))
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            # write_string, unlike write, never takes a label for a formula or a link.
            if isinstance(cell, str):
                sheet.write_string(number, column, fit_for_cell(cell))
            elif cell is not None:
                kind = formats.get(type(cell), formats[float])
                sheet.write_number(
                    number, column, cell, formats["small"] if type(cell) is float and 0 < abs(cell) < 1 else kind
                )
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(table.headings) - 1)
