"""The columns of a table of scenarios, and the reading of one of its rows."""

import math
from dataclasses import replace

import numpy as np

from fuzzygen.network.data.fields import LABEL_FIELDS, yes_or_no
from fuzzygen.network.input.schema import TABLE_BY_NAME, TABLES
from fuzzygen.support.arrays import Floats
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Cell
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader

SELECTING_FIELDS = (
    *LABEL_FIELDS.values(),
    Field("site", "label", "A site or customer of any kind."),
    Field("from", "label", "A lane's origin."),
    Field("to", "label", "A lane's destination."),
    replace(TABLE_BY_NAME["lanes"]["mode"], advanced=True),
    replace(TABLE_BY_NAME["recipes"]["part"], advanced=True),
    replace(TABLE_BY_NAME["groups"]["group"], advanced=True),
)
"""The columns that say what a row of a scenario is about."""

SCENARIOS = TableSpec(
    "scenarios",
    "What-ifs. Rows with the same scenario apply together.",
    (
        Field("scenario", "label", "The what-if's name.", required=True),
        Field("table", "text", "The table to change.", required=True),
        Field("column", "text", "The column to change, or the setting.", required=True),
        Field("set", "text", "The new value."),
        Field("scale", "number", "Or, what to multiply the old value by.", default=math.nan, blank_ok=True),
        replace(yes_or_no("add", '"yes" if the labels name a new row of the table.'), advanced=True),
        *(replace(field, kind="choice", required=False) for field in SELECTING_FIELDS),
    ),
)


class ScenarioRow:
    """One row of a table of scenarios. A fault in it raises `InputError` at once.

    Attributes:
        spec: The table of the instance that the row changes.
        adds: Whether the row adds a row to that table. Otherwise it changes values that the network has.
        labels: The labels that the row is about, by column. A blank or a `*` restricts nothing, and is not among them.
    """

    def __init__(self, table: Table, record: int) -> None:
        self.table = table
        self.record = record
        self.spec = self._read_spec()
        self.adds = bool(self.text("add") and self.number("add", SCENARIOS["add"]))
        texts = {field.name: self.text(field.name) for field in SELECTING_FIELDS}
        self.labels = {column: text for column, text in texts.items() if text not in ("", "*")}

    def _read_spec(self) -> TableSpec:
        name = self.text("table")
        spec = spec_for(name, TABLES)
        if spec is None:
            raise self.error(f"there is no table {quoted(name)}.{did_you_mean(name, TABLE_BY_NAME)}")
        return spec

    @property
    def where(self) -> str:
        """The file and the line of the row, for a message."""
        return self.table.where(self.record)

    def text(self, column: str) -> str:
        """Return one of the row's cells as text. It is empty if the table has no such column."""
        return self.table.columns[column].text(self.record) if column in self.table.columns else ""

    def number(self, column: str, field: Field) -> float:
        """Return one of the row's cells, read as a value of `field`. The rest of the file settles its decimal mark."""
        findings = Findings()
        value = ValueReader([self.table], findings).read_one(self.table, column, self.record, field)
        findings.raise_errors()
        if field.whole and math.isfinite(value) and value % 1:
            raise self.error(f"{field.name} is {value}. Write a whole number.")
        return value

    def corners(self, field: Field) -> Floats | None:
        """Return the four corners of the fuzzy number in the column "set", or None if there is none."""
        if ".." not in self.text("set"):
            return None
        findings = Findings()
        cell = self.table.columns["set"].take(np.array([self.record]))
        one_cell_table = replace(self.table, columns={"set": cell})
        values = ValueReader([self.table], findings)
        values.share(one_cell_table, self.table)
        corners = read_corners(values, one_cell_table, "set", field, findings)
        findings.raise_errors()
        return None if corners is None else corners[0]

    def as_column(self, column: str, cell: Cell) -> Column:
        """Return a column of one cell, which messages will place where this row has its `column`."""
        original = self.table.columns[column]
        return Column.of([cell], int(original.rows[self.record]), int(original.columns[self.record]))

    def error(self, message: str) -> InputError:
        """Return an error that names this row."""
        return InputError(f"{self.where}: {message}")
