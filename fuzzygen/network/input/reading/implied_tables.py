"""Makes the tables that others imply: one for each kind of place in `sites`, and `customers` from `demand`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.input.schema import TABLE_BY_NAME
from fuzzygen.support.arrays import Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_list
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import DASHES, ValueReader

_COORDINATES = ("latitude", "longitude", "x", "y")


def with_implied_tables(tables: Sequence[Table], values: ValueReader, findings: Findings) -> list[Table]:
    """Return the tables, followed by those that they imply. Each new table has its origin as its `whole`."""
    all_tables = list(tables)
    for table in tables:
        if table.spec.name == "sites":
            all_tables += _split_by_kind(table, values, findings)
    return [*all_tables, *_customers_in_demand(all_tables, values)]


def _split_by_kind(sites: Table, values: ValueReader, findings: Findings) -> Iterator[Table]:
    """Yield a table for each kind of place that has rows in a table of sites."""
    kind_of_record = values.read(sites, "type")
    for position, kind in enumerate(NODE_KINDS):
        records = np.flatnonzero(kind_of_record == position)
        if len(records):
            yield _part_of(sites, f"{kind}s", _columns_of_kind(sites, kind, records, findings), values)


def _columns_of_kind(sites: Table, kind: str, records: Ints, findings: Findings) -> dict[str, Column]:
    """Return the cells of the places of one kind. A column that is blank for all of them is left out."""
    columns = {kind: sites.columns["site"].take(records)}
    misplaced = []
    for name, column in sites.columns.items():
        if name in ("site", "type"):
            continue
        cells = column.take(records)
        if set(cells.texts) <= {"", *DASHES}:
            continue
        if TABLE_BY_NAME[f"{kind}s"].has(name):
            columns[name] = cells
        else:
            misplaced.append(name)
    if misplaced:
        findings.confirm(
            about=f"sites: {format_list(misplaced)} of a {kind}",
            where=sites.source.name,
            doubt=f"a {kind} has no {format_list(misplaced, last='or')}, but some rows of that type give one.",
            assumption="those cells are not used",
            cure="Clear them, or correct the type.",
        )
    return columns


def _customers_in_demand(tables: Sequence[Table], values: ValueReader) -> Iterator[Table]:
    """Yield the coordinates in each table of demand as a table of customers, unless such a table has some already."""
    filled_for_customers: set[str] = set()
    for table in tables:
        if table.spec.name == "customers":
            filled_for_customers.update(name for name, column in table.columns.items() if not column.blank.all())
    for table in tables:
        if table.spec.name != "demand":
            continue
        coordinates = [name for name in _COORDINATES if name in table.columns]
        if filled_for_customers.intersection(coordinates):
            table.left_out.append("the coordinates, since the customers table has some")
        elif coordinates:
            yield _part_of(table, "customers", _distinct_rows(table, ["customer", *coordinates]), values)


def _distinct_rows(table: Table, names: Sequence[str]) -> dict[str, Column]:
    """Return some columns of a table, with only the first of the records that are equal in all of them."""
    codes = np.column_stack([table.columns[name].codes for name in names])
    _, first_records = np.unique(codes, axis=0, return_index=True)
    first_records.sort()
    return {name: table.columns[name].take(first_records) for name in names}


def _part_of(whole: Table, table_name: str, columns: dict[str, Column], values: ValueReader) -> Table:
    """Return some cells of a table as a table of another name, which is read in the same number format."""
    part = replace(whole, spec=TABLE_BY_NAME[table_name], columns=columns, whole=whole)
    values.share(part, whole)
    return part
