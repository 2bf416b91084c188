"""The account of how the input was read, as tables."""

from dataclasses import asdict
from typing import Any

from fuzzygen.report.content import Cell, ReportTable
from fuzzygen.support.wording import quoted
from fuzzygen.tables.account import Account, Heading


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
    return [table for table in (*tables, passed_over) if table.rows]


def _taken(column: Heading) -> str:
    renamed = f"{quoted(column.heading)} is " if column.heading not in ("", column.column) else ""
    return renamed + column.column + (f" × {column.factor:.6g}" if column.factor != 1 else "")


def as_data(account: Account) -> dict[str, Any]:
    tables = [
        asdict(one) | {"columns": [*map(asdict, one.columns)], "left_out": [*one.left_out]} for one in account.tables
    ]
    return {"tables": tables, "passed_over": list(account.passed_over)}
