"""Writes the tables that were read as plain CSV files, with the usual names and with every unit applied."""

from collections.abc import Sequence
from dataclasses import replace

from fuzzygen.network.input.load import LoadedNetwork
from fuzzygen.network.input.mapping.steps.figures import evaluate_fields
from fuzzygen.network.input.schema import SETTINGS, TABLES
from fuzzygen.support.disk import csv_text
from fuzzygen.support.findings import Findings
from fuzzygen.tables.cells import units
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader

_BYTE_ORDER_MARK = "\ufeff"  # tells Excel that the file is UTF-8

_CsvRow = list[str | float]


class _CsvNumber(float):
    """A number that a CSV file shows with no ".0", and with no three decimals that could be read as thousands."""

    def __repr__(self) -> str:
        return repr(float(self)).removesuffix(".0")

    __str__ = __repr__


def clean_tables(tables: Sequence[Table], loaded: LoadedNetwork, values: ValueReader) -> dict[str, str]:
    """Return the text of each file, by its name. The units are applied to the `tables` in place."""
    texts = {}
    for spec in TABLES:
        sources = [table for table in tables if table.spec is spec and len(table)]
        for table in sources:
            _apply_units(table, values)
        if sources:
            texts[f"{spec.name}.csv"] = _BYTE_ORDER_MARK + csv_text(_joined_rows(spec, sources))
    # Plain tables cannot hold an answer about the order of the periods, so they list the order.
    if any(answer.startswith("demand: order") for answer in loaded.account.answered):
        rows = [[label] for label in loaded.instance.periods.labels]
        texts["periods.csv"] = _BYTE_ORDER_MARK + csv_text([["period"], *rows])
    return texts


def _apply_units(table: Table, values: ValueReader) -> None:
    """Replace a table's numbers with plain figures, except for percentages."""
    names = [name for name in table.columns if table.spec[name].kind == "number" and not _is_percent(table, name)]
    evaluate_fields(
        table, names, values, Findings()
    )  # the cells have been checked already, so there is nothing to report


def _is_percent(table: Table, name: str) -> bool:
    return _has_percent_heading(table, name) or any("%" in text for text in table.columns[name].texts)


def _has_percent_heading(table: Table, name: str) -> bool:
    return units.read(table.headings.get(name, "")).is_percent


def _joined_rows(spec: TableSpec, sources: Sequence[Table]) -> list[_CsvRow]:
    """Return the headings and the rows of all the sources of one table."""
    if any("low" in table.columns for table in sources):
        sources = [_with_low_and_high(table) for table in sources]
    given = {name for table in sources for name in table.columns}
    fields = [field for field in spec.fields if field.name in given]
    fields.sort(key=lambda field: field.name == "high")  # after the likely demand
    headings: _CsvRow = [_heading(field, sources) for field in fields]
    rows = [_row(table, fields, record) for table in sources for record in range(len(table))]
    if spec.name == "settings":
        rows = _last_row_of_each_setting(rows)
    return [headings, *rows]


def _with_low_and_high(table: Table) -> Table:
    """Return a table of demand with its one figure as both low and high, to share a file with rows that have both."""
    if "low" in table.columns or "demand" not in table.columns:
        return table
    columns = dict(table.columns)
    demand = columns.pop("demand")
    return replace(table, columns=columns | {"low": demand, "high": demand})


def _last_row_of_each_setting(rows: Sequence[_CsvRow]) -> list[_CsvRow]:
    """Return the last row for each setting, which is the one that holds."""
    last_rows = {}
    for row in rows:
        typed_name = row[0]
        field = SETTINGS.field_for(str(typed_name))
        last_rows[field.name if field else typed_name] = row
    return list(last_rows.values())


def _heading(field: Field, sources: Sequence[Table]) -> str:
    if sources[0].spec.name == "demand" and any(_has_percent_heading(table, field.name) for table in sources):
        return f"{field.name} (%)"
    return field.name


def _row(table: Table, fields: Sequence[Field], record: int) -> _CsvRow:
    return [_cell(table, field, record) for field in fields]


def _cell(table: Table, field: Field, record: int) -> str | float:
    if field.name not in table.columns:
        return _default_cell(field)
    column = table.columns[field.name]
    cell = column.cells[column.codes[record]]
    if field.kind == "number" and not isinstance(cell, str):
        return _CsvNumber(cell)
    return column.text(record)


def _default_cell(field: Field) -> str:
    """Return the cell that means the same as a missing column, for a source that lacks what another gives."""
    if field.kind == "label":
        return "" if field.name == "mode" else "*"
    if field.blank_ok or field.kind != "number":
        return ""
    return "unlimited" if field.unlimited_ok else "0"
