"""Turns the rows of a scenario that add something into tables, which are then read together with the instance."""

import math
from collections.abc import Sequence

from fuzzygen.network.input.scenarios.rows import SELECTING_FIELDS, ScenarioRow
from fuzzygen.support.wording import fold_label, format_list, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Cell
from fuzzygen.tables.spec import Field
from fuzzygen.tables.table import Table

_RowIdentity = tuple[str, frozenset[tuple[str, str]]]
"""The name of a table, and the folded label in each key column of one of its rows."""


def added_tables(rows: Sequence[ScenarioRow]) -> list[Table]:
    """Return a table of one record for each new row. Scenario rows with the same table and labels give its columns."""
    tables: dict[_RowIdentity, Table] = {}
    first_rows: dict[_RowIdentity, ScenarioRow] = {}
    for row in rows:
        keys = _key_columns(row)
        labels = frozenset((name, fold_label(column.text(0))) for name, column in keys.items())
        identity = row.spec.name, labels
        if identity not in tables:
            tables[identity] = Table(row.spec, row.table.source, keys)
            first_rows[identity] = row
        if row.text("column") or row.text("set") or row.text("scale"):
            _add_column(tables[identity], row)
    for identity, table in tables.items():
        _require_fields(table, first_rows[identity])
    return list(tables.values())


def _key_columns(row: ScenarioRow) -> dict[str, Column]:
    """Return the labels of a new row, under the names that its table has for them."""
    table_name = row.spec.name
    if table_name in ("settings", "periods"):
        raise row.error(f"nothing can be added to {table_name}. Leave add blank.")
    keys = {}
    for column in [field.name for field in SELECTING_FIELDS if row.text(field.name)]:
        field = row.spec.field_for(column)
        if field is None or field.kind not in ("label", "text"):
            raise row.error(f"{table_name} does not go by {column}. Leave that cell blank.")
        keys[field.name] = row.as_column(column, row.text(column))
    if not keys:
        raise row.error(f"a new row of {table_name} needs its {row.spec.keys[0].name}. Fill in that column.")
    return keys


def _add_column(table: Table, row: ScenarioRow) -> None:
    """Give the new row the value that one row of the scenario sets."""
    field = row.spec.field_for(row.text("column"))
    if field is None or field.kind == "label":
        settable = format_list([other.name for other in row.spec.fields if other.kind != "label"], last="or")
        raise row.error(f"{quoted(row.text('column'))} cannot be set. In {row.spec.name}, {settable} can.")
    if not row.text("set") or row.text("scale") or field.name in table.columns:
        raise row.error(f"a new row has nothing to scale, and takes each column once. Set its {field.name} on one row.")
    table.columns[field.name] = row.as_column("set", _new_cell(row, field))


def _new_cell(row: ScenarioRow, field: Field) -> Cell:
    """Return the cell to set. A plain number is read here, where the rest of its file settles its decimal mark."""
    text = row.text("set")
    if field.kind != "number" or ".." in text:
        return text
    number = row.number("set", field)
    return number if math.isfinite(number) else text


def _require_fields(table: Table, row: ScenarioRow) -> None:
    for field in table.spec.fields:
        if field.required and field.name not in table.columns and field.unless not in table.columns:
            cure = "Fill in that column" if field.kind == "label" else "Add a row that sets it"
            raise row.error(f"a new row of {table.spec.name} needs its {field.name}. {cure}.")
