"""Stops the reading early if a table that declares labels is missing or unreadable.

Without those labels, nearly every row of the other tables would be reported as a fault of its own.
"""

from collections.abc import Sequence

from fuzzygen.network.data.kinds import SITE_KINDS
from fuzzygen.network.input.labels import declared
from fuzzygen.network.input.mapping.apply import EntryTables
from fuzzygen.network.input.mapping.document import MappingDocument
from fuzzygen.support.findings import Findings
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader


def require_declaring_tables(
    document: MappingDocument, extracted: Sequence[EntryTables], values: ValueReader, findings: Findings
) -> None:
    """Raise `InputError` unless the tables that declare the labels exist, have rows and could be read."""
    tables = [table for source in extracted for table in source.tables]
    present = {table.spec.name for table in tables}
    unreadable = {source.entry.spec.name for source in extracted if source.is_faulty}
    # An unreadable table has been reported already, so it is not called missing too.
    filled = {table.spec.name for table in tables if len(table)} | unreadable
    if document.format == 1 and any(f"{kind}s" in filled for kind in SITE_KINDS):
        filled.add("sites")  # that format asks only for some kind of site
    missing = [name for name in declared.needed_tables(filled, present) if name not in filled]
    for name in missing:
        findings.errors.add("", "missing table", _describe_missing(name, document, tables))
    if any(name in declared.DECLARING_COLUMNS for name in (*missing, *unreadable)):
        for table in tables:
            _check_numbers(table, values)
        findings.raise_errors()


def _describe_missing(name: str, document: MappingDocument, tables: Sequence[Table]) -> str:
    for table in tables:
        if table.spec.name == name:
            return f"{table.source.name} has no rows. Add at least one."
    if document.frames or document.name == "The dict":
        cure = f'Add "{name}" to it.'
    elif document.name.lower().endswith(".toml"):
        cure = f"Add a source for it, under [[{name}]]."
    else:
        is_folder = document.files == (".",)
        source = f"{name}.csv" if is_folder else "a sheet of that name"
        cure = f"Add {source}. `fuzzygen init` writes an example."
    return f"{document.name} has no {name} table. {cure}"


def _check_numbers(table: Table, values: ValueReader) -> None:
    """Report the faulty numbers in a table with only plain ones. Nothing else can be checked without the labels."""
    has_ranges = any(".." in text for column in table.columns.values() for text in column.texts)
    if table.spec.name == "demand" or has_ranges:
        return
    for field in table.spec.fields:
        if field.kind == "number" and field.unless not in table.columns:
            values.read(table, field.name)
