"""Saves a report as JSON, CSV, a workbook and a page."""

from fuzzygen.files.folder import Folder
from fuzzygen.report.content import Report, json_text
from fuzzygen.report.page import page
from fuzzygen.report.workbook import workbook
from fuzzygen.support.disk import csv_text


def save(report: Report, folder: Folder) -> None:
    """The JSON goes last, so that its presence means that the rest is there."""
    stem, json_stem = ("report", "result") if report.command == "run" else (report.command, report.command)
    folder.claim(f"{name}.csv" for name in report.details)
    for name, table in report.details.items():
        # The mark tells Excel that the file is UTF-8.
        folder.write(f"{name}.csv", "\ufeff" + csv_text([table.headings, *table.rows]))
    folder.write(f"{stem}.xlsx", workbook(report))
    folder.write(f"{stem}.html", page(report))
    folder.write(f"{json_stem}.json", json_text(report.data))
