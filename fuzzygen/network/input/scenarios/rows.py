"""The rows of a table of what-ifs, and the tables that those which add something stand for."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.network.data.fields import KEYS, yes_or_no
from fuzzygen.network.input.schema import TABLE, TABLES
from fuzzygen.support.arrays import Floats
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, folded, listing, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Cell
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values

_FILTERS = (
    *KEYS.values(),
    Field("site", "label", "A site or customer of any kind."),
    Field("from", "label", "A lane's origin."),
    Field("to", "label", "A lane's destination."),
    *(
        replace(TABLE[table][name], advanced=True)
        for table, name in (("lanes", "mode"), ("recipes", "part"), ("groups", "group"))
    ),
)
SCENARIOS = TableSpec(
    "scenarios",
    "What-ifs. Rows with the same scenario apply together.",
    (
        Field("scenario", "label", "The what-if's name.", True),
        Field("table", "text", "The table to change.", True),
        Field("column", "text", "The column to change, or the setting.", True),
        Field("set", "text", "The new value."),
        Field("scale", "number", "Or, what to multiply the old value by.", default=math.nan, blank_ok=True),
        replace(yes_or_no("add", '"yes" if the labels name a new row of the table.'), advanced=True),
        *(replace(key, kind="choice", required=False) for key in _FILTERS),
    ),
)


class Row:
    def __init__(self, table: Table, record: int) -> None:
        self.table, self.record = table, record
        spec = spec_for(self.text("table"), TABLES)
        if spec is None:
            raise self.error(
                f"there is no table {quoted(self.text('table'))}.{did_you_mean(self.text('table'), TABLE)}"
            )
        self.spec, self.adds = spec, bool(self.text("add") and self.value("add", SCENARIOS["add"]))
        self.labels = {key.name: self.text(key.name) for key in _FILTERS if self.text(key.name) not in ("", "*")}

    def text(self, name: str) -> str:
        return self.table.columns[name].text(self.record) if name in self.table.columns else ""

    def value(self, name: str, field: Field) -> float:
        findings = Findings()
        value = Values([self.table], findings).read_one(self.table, name, self.record, field)
        findings.raise_errors()
        if field.whole and math.isfinite(value) and value % 1:
            raise self.error(f"{field.name} is {value}. Write a whole number.")
        return value

    def corners(self, field: Field) -> Floats | None:
        """Of `set`, if that is a fuzzy number."""
        if ".." not in self.text("set"):
            return None
        findings = Findings()
        alone = replace(self.table, columns={"set": self.table.columns["set"].take(np.array([self.record]))})
        values = Values([self.table], findings)
        values.share(alone, self.table)
        corners = read_corners(values, alone, "set", field, findings)
        findings.raise_errors()
        return None if corners is None else corners[0]

    def column(self, name: str, cell: Cell) -> Column:
        """One cell, in the place of this row's `name`."""
        at = self.table.columns[name]
        return Column.of([cell], int(at.rows[self.record]), int(at.columns[self.record]))

    def error(self, message: str) -> InputError:
        return InputError(f"{self.table.where(self.record)}: {message}")


def added_tables(rows: Sequence[Row]) -> list[Table]:
    """Rows with the same table and labels give the columns of one new row, which is a table of its own."""
    tables: dict[tuple[str, frozenset[tuple[str, str]]], tuple[Row, Table]] = {}
    for row in rows:
        keys = _keys(row)
        same = row.spec.name, frozenset((name, folded(column.text(0))) for name, column in keys.items())
        _, table = tables.setdefault(same, (row, Table(row.spec, row.table.source, keys)))
        if row.text("column") or row.text("set") or row.text("scale"):
            _fill(table, row)
    for row, table in tables.values():
        for field in row.spec.fields:
            if field.required and not table.columns.keys() & {field.name, field.unless}:
                cure = "Fill in that column" if field.kind == "label" else "Add a row that sets it"
                raise row.error(f"a new row of {row.spec.name} needs its {field.name}. {cure}.")
    return [table for _, table in tables.values()]


def _keys(row: Row) -> dict[str, Column]:
    if row.spec.name in ("settings", "periods"):
        raise row.error(f"nothing can be added to {row.spec.name}. Leave add blank.")
    keys = {}
    for name in (key.name for key in _FILTERS if row.text(key.name)):
        field = row.spec.field_for(name)
        if field is None or field.kind not in ("label", "text"):
            raise row.error(f"{row.spec.name} does not go by {name}. Leave that cell blank.")
        keys[field.name] = row.column(name, row.text(name))
    if not keys:
        raise row.error(f"a new row of {row.spec.name} needs its {row.spec.keys[0].name}. Fill in that column.")
    return keys


def _fill(table: Table, row: Row) -> None:
    field, fields = row.spec.field_for(row.text("column")), [one.name for one in row.spec.fields if one.kind != "label"]
    if field is None or field.name not in fields:
        raise row.error(
            f"{quoted(row.text('column'))} cannot be set. In {row.spec.name}, {listing(fields, last='or')} can."
        )
    if not row.text("set") or row.text("scale") or field.name in table.columns:
        raise row.error(f"a new row has nothing to scale, and takes each column once. Set its {field.name} on one row.")
    # A number is read here, among the others of its file, which settle its decimal mark.
    number = row.value("set", field) if field.kind == "number" and ".." not in row.text("set") else math.nan
    table.columns[field.name] = row.column("set", number if math.isfinite(number) else row.text("set"))
