"""Reads the tables that a mapping describes. This is the one way in which any input becomes tables."""

import logging
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fuzzygen.network.input.checks import suspect_data
from fuzzygen.network.input.labels import declared
from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry, MappingDocument
from fuzzygen.network.input.mapping.files import Page
from fuzzygen.network.input.mapping.leftovers import Leftovers
from fuzzygen.network.input.mapping.steps.extract import Extraction
from fuzzygen.network.input.schema import TABLE_BY_NAME, TABLES
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question, UserAnswer
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Grid, Source, cell_of
from fuzzygen.tables.discovery.regions import preview_of
from fuzzygen.tables.layout.headings import heading_row
from fuzzygen.tables.table import Table

_log = logging.getLogger(__name__)


@dataclass
class EntryTables:
    """The result of reading an entry is one table for each of its files."""

    entry: Entry
    tables: list[Table] = field(default_factory=list)
    adds_rows: bool = False  # whether its rows are order lines, though the entry does not say so
    is_faulty: bool = False


def extract_all(document: MappingDocument, cells: CellLocator, findings: Findings) -> list[EntryTables]:
    """Return the tables of each entry, in the order of the schema, with their cells as typed."""
    if document.question:
        findings.confirm(document.name, document.name, document.question, "nothing is missing", "Then delete its line.")
    extracted = extract(document.entries, cells, findings)
    answered_entries = list(Leftovers(cells, document.entries, findings).review())
    if answered_entries:
        extracted += extract(answered_entries, cells, findings, earlier=extracted)
    if document.settings:
        entry = Entry(TABLE_BY_NAME["settings"], document.name)
        extracted.append(EntryTables(entry, [_settings_of(document)]))
    return sorted(extracted, key=lambda result: TABLES.index(result.entry.spec))


def extract(
    entries: Sequence[Entry], cells: CellLocator, findings: Findings, earlier: Sequence[EntryTables] = ()
) -> list[EntryTables]:
    """Return the tables of some entries. Those that declare labels go first, since a matrix is known by its labels."""
    known = declared.labels_in(table for result in earlier for table in result.tables)
    extracted = []
    for entry in sorted(entries, key=lambda entry: TABLES.index(entry.spec)):
        result = EntryTables(entry)
        extracted.append(result)
        try:
            _read_entry(result, cells, known, findings)
        except InputError as error:
            findings.errors.add(entry.place, "entry", str(error))
            result.is_faulty = True
        for table in result.tables:
            _log.debug("%s: %d rows from %s", entry.spec.name, len(table), table.source.name)
            suspect_data.warn_if_blank(table, findings)
            declared.add_labels(known, table)
    return extracted


def _read_entry(result: EntryTables, cells: CellLocator, known: declared.Labels, findings: Findings) -> None:
    """Add the tables of an entry to its `result`, which keeps those read so far if `InputError` is raised."""
    entry = result.entry
    if entry.source is None:
        result.tables.append(Extraction(entry, cells, known, findings).of_constants())
        return
    search = not entry.names_its_columns and cells.files.document.format > 1
    pages = cells.pages(entry, entry.source)
    grids = {page: cells.block(entry, entry.source, page, search=search) for page in pages}
    answer = _ask_about_guess(entry, pages[0], grids[pages[0]], findings) if entry.question else "yes"
    if answer == "unused":
        findings.unused_parts.append(f"{pages[0].shown}: not used for {entry.spec.name}, as answered")
        return
    if answer == "other columns":
        entry = replace(entry, headings={}, calculate={}, units={})
    extraction = Extraction(entry, cells, known, findings)
    for page, grid in grids.items():
        if search and _only_has_the_name(entry, grid, known):
            cells.release(page)
            continue
        table = extraction.of_block(page, grid, is_one_of_several=len(pages) > 1)
        if table is None:
            result.is_faulty = True
        else:
            result.tables.append(table)
    result.adds_rows = extraction.adds_rows
    if not result.is_faulty:
        extraction.filters.ask_about_unmatched_values(findings)


def question_id_of(entry: Entry) -> str:
    """Return the name under which the answer to a drafted entry's question is kept.

    It ends in a checksum of the guess, so that a yes does not cover a different guess about next month's file.
    """
    assert entry.source
    file_name = entry.source.file.rpartition("/")[2]
    place = " ".join(part for part in (file_name, entry.source.sheet) if part)
    checksum = zlib.crc32(entry.question.encode(errors="replace"))
    return f"{entry.spec.name}: {place}, guess {checksum:08x}"


def _ask_about_guess(entry: Entry, page: Page, grid: Grid, findings: Findings) -> UserAnswer:
    choices = {"yes": "this reading is right"}
    if not entry.names_its_columns and (entry.headings or entry.calculate):
        choices["other columns"] = "the table is right, but its columns are to be asked about one by one"
    choices["unused"] = f"it is not used for {entry.spec.name}"
    question = Question(
        about=question_id_of(entry),
        where=page.shown,
        doubt=entry.question,
        choices=choices,
        assumed="yes",
        cure="To be sure, use the usual names for the table and its columns, or correct its entry in a mapping.",
        preview=preview_of(grid),
    )
    return findings.ask(question)


def _only_has_the_name(entry: Entry, grid: Grid, known: declared.Labels) -> bool:
    """Return whether a sheet such as "Production" has the name of a rare table, but none of its headings."""
    is_plain = not (entry.headings or entry.joins or entry.calculate)
    return is_plain and entry.spec.advanced and bool(grid.rows) and heading_row(grid, entry.spec, known) is None


def _settings_of(document: MappingDocument) -> Table:
    """Return the mapping's `[settings]` section as a table of settings."""
    names = Column.of(list(document.settings), 0, 0)
    values = Column.of([*map(cell_of, document.settings.values())], 0, 1)
    source = Source(document.name, "settings", ",", [document.settings_line])
    return Table(TABLE_BY_NAME["settings"], source, {"setting": names, "value": values})
