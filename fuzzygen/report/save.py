"""Saves a report as JSON, CSV, a workbook and a page."""

from fuzzygen.files.folder import Folder
from fuzzygen.report.content import Report, json_text
from fuzzygen.report.page import STUDIES, page, with_studies
from fuzzygen.report.provenance import Provenance
from fuzzygen.report.workbook import workbook
from fuzzygen.support.disk import csv_text


def save(report: Report, folder: Folder, provenance: Provenance) -> None:
    """The JSON goes last, so that its presence means that the rest is there."""
    stem, json_stem = ("report", "result") if report.command == "run" else (report.command, report.command)
    folder.claim(f"{name}.csv" for name in report.details)
    for name, table in report.details.items():
        # The mark tells Excel that the file is UTF-8.
        folder.write(f"{name}.csv", "\ufeff" + csv_text([table.headings, *table.rows]))
    folder.write(f"{stem}.xlsx", workbook(report, provenance))
    if report.command != "run":
        folder.write(f"{stem}.html", page(report, provenance))
    main = page(report, provenance) if report.command == "run" else _read(folder, "report.html")
    if main:
        folder.write("report.html", with_studies(main, {name: _read(folder, f"{name}.html") for name in STUDIES}))
    folder.write(f"{json_stem}.json", json_text(report.data))


def _read(folder: Folder, name: str) -> str:
    """Nothing, unless it is as fuzzygen left it."""
    return (folder / name).read_text(encoding="utf-8") if folder.is_unchanged(name) else ""
