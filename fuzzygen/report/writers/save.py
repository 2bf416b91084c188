"""Saves a report as JSON, CSV, a workbook and a page. A file that cannot be saved never costs the answer."""

from contextlib import suppress

from fuzzygen.files.folder import Folder
from fuzzygen.report.content import Report, json_text
from fuzzygen.report.provenance import Provenance
from fuzzygen.report.writers.page import STUDIES, page, with_studies
from fuzzygen.report.writers.workbook import workbook
from fuzzygen.support.disk import NotWrittenError, csv_text


def save(report: Report, folder: Folder, provenance: Provenance) -> None:
    """The JSON goes last, so that its presence means that the saving is over."""
    for name, table in report.details.items():
        # The mark tells Excel that the file is UTF-8.
        folder.save_result(f"{name}.csv", "\ufeff" + csv_text([table.headings, *table.rows]))
    if report.command == "run":
        folder.save_result("report.xlsx", workbook(report, provenance))
        folder.save_result("report.html", with_studies(page(report, provenance), _study_pages(folder)))
        folder.save_result("result.json", json_text(report.data))
    else:
        folder.save_result(f"{report.command}.xlsx", workbook(report, provenance))
        folder.save_result(f"{report.command}.html", page(report, provenance))
        _update_main_page(folder)
        folder.save_result(f"{report.command}.json", json_text(report.data))


def _update_main_page(folder: Folder) -> None:
    """Puts the studies' findings on the page of `run`, if there is one."""
    main = _read(folder, "report.html")
    if not main:
        return
    try:
        folder.write("report.html", with_studies(main, _study_pages(folder)))
    except NotWrittenError as error:
        folder.warn(f"{error.cause} It does not show the findings of this study.")


def _study_pages(folder: Folder) -> dict[str, str]:
    return {name: _read(folder, f"{name}.html") for name in STUDIES}


def _read(folder: Folder, name: str) -> str:
    """Returns a file's text if it is as fuzzygen left it, and otherwise nothing."""
    with suppress(OSError, NotWrittenError):
        if folder.is_unchanged(name):
            return (folder / name).read_text(encoding="utf-8")
    return ""
