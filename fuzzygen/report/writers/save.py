"""Saves a report as JSON, CSV, a workbook and a page. A file that cannot be saved gives only a warning."""

from contextlib import suppress

from fuzzygen.files.output.folder import OutputFolder
from fuzzygen.report.content import Report, json_text
from fuzzygen.report.provenance import Provenance
from fuzzygen.report.writers.page import STUDY_TITLES, render_page, with_studies
from fuzzygen.report.writers.workbook import workbook_bytes
from fuzzygen.support.disk import NotWrittenError, csv_text

_BYTE_ORDER_MARK = "\ufeff"  # tells Excel that a CSV file is UTF-8


def write_results(report: Report, folder: OutputFolder, provenance: Provenance) -> None:
    """Save all the files of a report. The JSON goes last, so that its presence shows that the saving is over."""
    for name, table in report.details.items():
        folder.save_result(f"{name}.csv", _BYTE_ORDER_MARK + csv_text([table.headings, *table.rows]))
    if report.command == "run":
        folder.save_result("report.xlsx", workbook_bytes(report, provenance))
        folder.save_result("report.html", with_studies(render_page(report, provenance), _study_pages(folder)))
        folder.save_result("result.json", json_text(report.data))
    else:
        folder.save_result(f"{report.command}.xlsx", workbook_bytes(report, provenance))
        folder.save_result(f"{report.command}.html", render_page(report, provenance))
        _update_run_page(folder)
        folder.save_result(f"{report.command}.json", json_text(report.data))


def _update_run_page(folder: OutputFolder) -> None:
    """Put the studies' findings on the page of `run`, if there is one."""
    run_page = _read_if_unchanged(folder, "report.html")
    if not run_page:
        return
    try:
        folder.write("report.html", with_studies(run_page, _study_pages(folder)))
    except NotWrittenError as error:
        folder.warn(f"{error.cause} It does not show the findings of this study.")


def _study_pages(folder: OutputFolder) -> dict[str, str]:
    return {name: _read_if_unchanged(folder, f"{name}.html") for name in STUDY_TITLES}


def _read_if_unchanged(folder: OutputFolder, name: str) -> str:
    """Return a file's text if it is as fuzzygen left it, and otherwise an empty text."""
    with suppress(OSError, NotWrittenError):
        if folder.is_unchanged(name):
            return (folder / name).read_text(encoding="utf-8")
    return ""
