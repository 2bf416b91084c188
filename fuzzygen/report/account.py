"""The account of how the input was read, as tables."""

from dataclasses import asdict
from typing import Any

from fuzzygen.report.content import Cell, ReportTable
from fuzzygen.support.wording import quoted
from fuzzygen.tables.account import Account, Heading

_CREDIT = "Cities are from GeoNames (CC BY 4.0)."


def as_tables(account: Account) -> list[ReportTable]:
    rows: list[list[Cell]] = [
        [
            one.table,
            f"{one.source}, {one.range}" if one.range else one.source,
            one.rows,
            ", ".join(map(_taken, one.columns)),
            one.read_as,
        ]
        for one in account.tables
    ]
    tables = [ReportTable("How each table was read", ["Table", "From", "Rows", "Columns", "Read as"], rows)]
    passed_over = ReportTable("Not used", ["What, and why"], [[line] for line in account.passed_over])
    answered = ReportTable("Questions that were answered", ["Answer"], [[line] for line in account.answered])
    places = ReportTable("Places that were looked up", ["Place"], [[line] for line in account.places], _CREDIT)
    others = _rows_table(account), _totals_table(account), passed_over, answered, places
    return [table for table in (*tables, *others) if table.rows]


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
    caption = "These are sums of the numbers as typed, before any unit or factor is applied."
    return ReportTable(
        "Totals to check against the files", ["Source", "Column", "Read", "Kept", "Dropped"], rows, caption
    )


def _taken(column: Heading) -> str:
    renamed = f"{quoted(column.heading)} is " if column.heading not in ("", column.column) else ""
    return renamed + column.column + (f" × {column.factor:.6g}" if column.factor != 1 else "")


def as_data(account: Account) -> dict[str, Any]:
    tables = [
        asdict(one) | {"columns": [*map(asdict, one.columns)], "left_out": [*one.left_out]} for one in account.tables
    ]
    sources = [
        asdict(one) | {"dropped": [*map(asdict, one.dropped)], "totals": [*map(asdict, one.totals)]}
        for one in account.sources
    ]
    return {
        "tables": tables,
        "sources": sources,
        "passed_over": list(account.passed_over),
        "answered": list(account.answered),
        "places": list(account.places),
    }
