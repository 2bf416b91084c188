"""Drafts the entries of a mapping from the files that it lists."""

from contextlib import suppress
from dataclasses import replace

from fuzzygen.network.input.labels import declared
from fuzzygen.network.input.mapping.apply import extract
from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.drafting.by_name import NamedTableFinder
from fuzzygen.network.input.mapping.drafting.guessing import guess_entries
from fuzzygen.network.input.mapping.drafting.unknown_columns import lacks_needed_columns, with_guessed_columns
from fuzzygen.network.input.mapping.files import MappedFiles, Page
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.tables.discovery.sources import main_sheet
from fuzzygen.tables.discovery.table_names import spec_for


def draft_entries(files: MappedFiles) -> list[Entry]:
    """Return the entries, in the order of the schema. Nothing is reported here: reading them does that."""
    cells = CellLocator(files, Findings())
    finder = NamedTableFinder(cells)
    names = files.listed()
    if len(names) == 1:
        finder.search(files.pages(names[0]))
    else:
        main_pages = [page for name in names for page in _main_page(files, name)]
        finder.search(main_pages)
        if finder.lacks_tables():
            finder.search(_other_sheets(files, names, main_pages))
    entries = finder.entries
    named_count = len(entries)
    if finder.lacks_tables() and finder.spare:
        declaring = [entry for entry in entries if entry.spec.name in declared.DECLARING_COLUMNS]
        extracted = extract(declaring, cells, Findings())
        known = declared.labels_in(table for result in extracted for table in result.tables)
        entries += guess_entries(finder.spare, entries, known, files)
    if len(entries) > named_count or lacks_needed_columns(entries, cells):
        entries = [with_guessed_columns(entry, cells) for entry in entries]
    return sorted(entries, key=lambda entry: TABLES.index(entry.spec))


def _main_page(files: MappedFiles, name: str) -> list[Page]:
    """Return the page of one of several files that is searched first, as a list that may be empty.

    A workbook is opened at first only if it has the name of a table, which it is then taken to hold.
    """
    if not files.is_workbook(name):
        return files.pages(name)
    stem = files.name_of(name)
    spec = spec_for(stem, TABLES, loosely=True)
    if spec is None:
        return []
    try:
        pages = {page.name: page for page in files.pages(name)}
        sheet = main_sheet({sheet: files.grid(page) for sheet, page in pages.items()}, spec)
    except InputError:
        return [Page(name, None, stem, name)]  # its entry will report the fault
    return [replace(pages[sheet], name=stem)] if sheet else [Page(name, None, stem, name)]


def _other_sheets(files: MappedFiles, names: list[str], taken: list[Page]) -> list[Page]:
    pages = []
    for name in filter(files.is_workbook, names):
        with suppress(InputError):  # it is listed among the files that are not used
            pages += [page for page in files.pages(name) if page not in taken]
    return pages
