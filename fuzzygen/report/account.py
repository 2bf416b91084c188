"""The account of how the input was read, as tables and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fuzzygen.report.content import Cell, ReportTable
from fuzzygen.support.wording import quoted
from fuzzygen.tables.account import Account, Heading

_GEONAMES_CREDIT = "Cities are from GeoNames (CC BY 4.0)."


def account_tables(account: Account) -> list[ReportTable]:
    """Return the tables with which a user can check how the input was read. Empty ones are left out."""
    tables = [
        _readings_table(account),
        _rows_table(account),
        _totals_table(account),
        _list_table("Not used", "What, and why", account.passed_over),
        _list_table("Questions that were answered", "Answer", account.answered),
        _list_table("Places that were looked up", "Place", account.places, caption=_GEONAMES_CREDIT),
    ]
    return [table for table in tables if table.rows]


def _readings_table(account: Account) -> ReportTable:
    rows: list[list[Cell]] = []
    for reading in account.tables:
        source = f"{reading.source}, {reading.range}" if reading.range else reading.source
        columns = ", ".join(map(_describe_heading, reading.columns))
        rows.append([reading.table, source, reading.rows, columns, reading.read_as])
    return ReportTable("How each table was read", ["Table", "From", "Rows", "Columns", "Read as"], rows)


def _describe_heading(heading: Heading) -> str:
    """Return what a heading was taken for, such as `"Tonnes" is demand × 1000`."""
    words = heading.column
    if heading.heading not in ("", heading.column):
        words = f"{quoted(heading.heading)} is {words}"
    if heading.factor != 1:
        words += f" × {heading.factor:.6g}"
    return words


def _rows_table(account: Account) -> ReportTable:
    rows: list[list[Cell]] = []
    for source in account.sources:
        reasons = "; ".join(f"{dropped.why}: {dropped.rows:,}" for dropped in source.dropped)
        rows.append([source.table, source.source, source.read, source.kept, source.read - source.kept, reasons])
    return ReportTable("The rows of each source", ["Table", "Source", "Read", "Kept", "Dropped", "Why"], rows)


def _totals_table(account: Account) -> ReportTable:
    rows: list[list[Cell]] = []
    for source in account.sources:
        rows += [[source.source, total.heading, total.read, total.kept, total.dropped] for total in source.totals]
    headings = ["Source", "Column", "Read", "Kept", "Dropped"]
    caption = "These are sums of the numbers as typed, before any unit or factor is applied."
    return ReportTable("Totals to check against the files", headings, rows, caption)


def _list_table(title: str, heading: str, lines: Sequence[str], caption: str = "") -> ReportTable:
    return ReportTable(title, [heading], [[line] for line in lines], caption)


def account_dict(account: Account) -> dict[str, Any]:
    """Return the account as `validate --json` prints it."""
    return {
        "tables": [_record_dict(reading) for reading in account.tables],
        "sources": [_record_dict(source) for source in account.sources],
        "passed_over": list(account.passed_over),
        "answered": list(account.answered),
        "places": list(account.places),
    }


def _record_dict(record: Any) -> dict[str, Any]:
    """Return a dataclass as a dict, with lists in the place of its tuples, as JSON has them."""
    return {name: list(value) if isinstance(value, tuple) else value for name, value in asdict(record).items()}
