"""Writes the tables that were read as plain CSV files, with the usual names and with every unit applied."""

from collections.abc import Sequence
from dataclasses import replace

from fuzzygen.network.input.load import Loaded
from fuzzygen.network.input.mapping.steps.figures import settle
from fuzzygen.network.input.schema import SETTINGS, TABLES
from fuzzygen.support.disk import csv_text
from fuzzygen.support.findings import Findings
from fuzzygen.tables.cells import units
from fuzzygen.tables.spec import Field
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values

_Row = list[str | float]


class _Plain(float):
    """A number that a CSV file shows with no ".0", and with no three decimals that could be read as thousands."""

    def __repr__(self) -> str:
        return f"{float(self)!r}".removesuffix(".0")

    __str__ = __repr__


def clean_tables(tables: Sequence[Table], loaded: Loaded, values: Values) -> dict[str, str]:
    """Return the text of each file, by its name."""
    texts = {}
    for spec in TABLES:
        own = [table for table in tables if table.spec is spec and len(table)]
        for table in own:
            _make_plain(table, values)
        if any("low" in table.columns for table in own):
            own = [*map(_with_both_ends, own)]
        given = {name for table in own for name in table.columns}
        fields = [field for field in spec.fields if field.name in given]
        fields.sort(key=lambda field: field.name == "high")  # after the likely demand
        rows = [_row(table, fields, record) for table in own for record in range(len(table))]
        if spec.name == "settings":
            rows = _last_of_each(rows)
        if fields:
            texts[f"{spec.name}.csv"] = _text([[_heading(field, own) for field in fields], *rows])
    if any(answer.startswith("demand: order") for answer in loaded.account.answered):
        texts["periods.csv"] = _text([["period"], *([label] for label in loaded.instance.periods.labels)])
    return texts


def _last_of_each(settings: Sequence[_Row]) -> list[_Row]:
    """Return the last row for each setting, which is the one that holds."""
    last = {}
    for row in settings:
        field = SETTINGS.field_for(str(row[0]))
        last[field.name if field else row[0]] = row
    return list(last.values())


def _text(rows: Sequence[Sequence[object]]) -> str:
    # The mark tells Excel that the file is UTF-8.
    return "\ufeff" + csv_text(rows)


def _with_both_ends(table: Table) -> Table:
    """Rows with one figure must give it twice, if they share a file with rows that have a low and a high."""
    if "low" in table.columns or "demand" not in table.columns:
        return table
    columns = {name: column for name, column in table.columns.items() if name != "demand"}
    return replace(table, columns=columns | dict.fromkeys(("low", "high"), table.columns["demand"]))


def _is_percent(table: Table, name: str) -> bool:
    return units.read(table.headings.get(name, "")).is_percent or any("%" in text for text in table.columns[name].texts)


def _make_plain(table: Table, values: Values) -> None:
    names = [name for name in table.columns if table.spec[name].kind == "number" and not _is_percent(table, name)]
    # These cells have been checked already.
    settle(table, names, values, Findings())


def _heading(field: Field, tables: Sequence[Table]) -> str:
    in_percent = any(units.read(table.headings.get(field.name, "")).is_percent for table in tables)
    return f"{field.name} (%)" if in_percent and tables[0].spec.name == "demand" else field.name


def _row(table: Table, fields: Sequence[Field], record: int) -> _Row:
    return [_cell(table, field, record) for field in fields]


def _cell(table: Table, field: Field, record: int) -> str | float:
    """What another source gives and this one lacks is spelt out."""
    if field.name in table.columns:
        column = table.columns[field.name]
        cell = column.cells[column.codes[record]]
        return _Plain(cell) if field.kind == "number" and not isinstance(cell, str) else column.text(record)
    if field.kind == "label":
        return "" if field.name == "mode" else "*"
    if field.blank_ok or field.kind != "number":
        return ""
    return "unlimited" if field.unlimited_ok else "0"
