"""Reads the columns of an instance's tables as positions on the axes and as checked figures."""

from collections.abc import Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.input.checks import suspect_data
from fuzzygen.network.input.labels import axes, relabel
from fuzzygen.network.input.reading import implied_tables
from fuzzygen.network.input.reading.coverage import Coverage
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray, may_be_fuzzy
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import fold_label, quoted
from fuzzygen.tables.cells.grid import Source
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.stack import TableStack
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader


class ColumnReader:
    """The harmonised tables of an instance, with the axes that they declare.

    Each column is read only once, so that each fault is reported only once. A fault is added to `findings` and is not
    raised: a faulty label is read as `BAD`, and a faulty number as nan.

    Attributes:
        stacks: The tables of each name in the schema. Where the user gave none, there is one with no rows.
        axes: The axis of each kind of node, and those of "place", "product", "group", "mode" and "period".
        places_found: A sentence for each place whose coordinates were looked up.
    """

    def __init__(
        self, tables: Sequence[Table], periods: Axis, values: ValueReader, limits: Limits, findings: Findings
    ) -> None:
        self.values = values
        self.limits = limits
        self.findings = findings
        self.places_found: list[str] = []
        all_tables = implied_tables.with_implied_tables(tables, values, findings)
        self.stacks = {spec.name: _stack_of(spec, all_tables) for spec in TABLES}
        self.axes = self._declare_axes() | {"period": periods}
        self._positions: dict[tuple[Table, str, Axis, bool], Ints] = {}
        self._figures: dict[tuple[Table, str], FigureArray] = {}
        self._fuzzy_codes: dict[bytes, int] = {}

    def spellings(self, column: str, *table_names: str) -> dict[str, str]:
        """Return the folded labels in one column of some tables, each with the spelling to show."""
        return axes.spellings(column, [table for name in table_names for table in self.stacks[name].tables])

    def _declare_axes(self) -> dict[str, Axis]:
        spellings = {kind: self.spellings(kind, f"{kind}s") for kind in SITE_KINDS}
        spellings["customer"] = self.spellings("customer", "demand", "customers")
        spellings["place"] = {key: label for kind in NODE_KINDS for key, label in spellings[kind].items()}
        spellings["product"] = self.spellings("part", "recipes") | self.spellings("product", "demand")
        spellings["group"] = self.spellings("group", *(f"{kind}s" for kind in SITE_KINDS))
        tables = [table for stack in self.stacks.values() for table in stack.tables]
        declared = {}
        for name, labels in spellings.items():
            declared[name] = relabel.with_names(axes.declare(name, labels.values()), tables)
        modes = self.spellings("mode", "inbound", "outbound", "direct", "lanes")
        declared["mode"] = axes.declare("mode", modes.values(), with_blank=True)
        return declared

    def demanded_products(self) -> Bools:
        """Return whether the demand table names each product. The others are only parts."""
        in_demand = self.spellings("product", "demand")
        return np.array([not label or fold_label(label) in in_demand for label in self.axes["product"].labels])

    def positions(self, table: Table, axis: Axis, column: str = "", *, wildcards: bool = True) -> Ints:
        """Return each record's position on an axis, or `ALL` or `BAD`. By default the column has the axis's name."""
        column = column or axis.name
        key = table, column, axis, wildcards
        if key not in self._positions:
            blank_ok = _may_be_blank(table, column, wildcards=wildcards)
            self._positions[key] = axes.read_positions(
                table, column, axis, self.findings, wildcards=wildcards, blank_ok=blank_ok
            )
        return self._positions[key]

    def stacked_positions(self, stack: TableStack, axis: Axis, column: str = "", *, wildcards: bool = True) -> Ints:
        """Return the `positions` of all the records of a stack."""
        return stack.concatenate(lambda table: self.positions(table, axis, column, wildcards=wildcards))

    def figures(self, table: Table, column: str, field: Field | None = None) -> FigureArray:
        """Return each record's figure, which may be fuzzy. A column that the table lacks has its default.

        `field` replaces the table's own declaration of the column. It counts only when the column is first read.
        """
        if (table, column) not in self._figures:
            self._figures[table, column] = self._read_figures(table, column, field or table.spec[column])
        return self._figures[table, column]

    def _read_figures(self, table: Table, column: str, field: Field) -> FigureArray:
        corners = read_corners(self.values, table, column, field, self.findings) if may_be_fuzzy(column) else None
        if corners is None:
            numbers = self.values.read(table, column, field)
            suspect_data.ask_about_outliers(table, column, numbers, self.findings)
            return FigureArray(numbers)
        suspect_data.ask_about_outliers(table, column, corners[:, 0], self.findings)
        return FigureArray.from_corners(column, corners, self._fuzzy_codes)

    def stacked_figures(self, stack: TableStack, column: str) -> FigureArray:
        """Return the `figures` of all the records of a stack."""
        return FigureArray.concatenate([self.figures(table, column) for table in stack.tables])

    def numbers(self, table: Table, column: str, field: Field | None = None) -> Floats:
        """Return the `figures` of a column that cannot be fuzzy, as plain numbers."""
        assert not may_be_fuzzy(column), "its corners would be lost"
        return self.figures(table, column, field).crisp

    def coverage(self, stack: TableStack, axis_name: str, *, wildcards: bool = True) -> Coverage:
        """Return the labels of one axis that each record covers."""
        axis = self.axes[axis_name]
        return Coverage.of_axis(self.stacked_positions(stack, axis, wildcards=wildcards), len(axis))

    def facility_coverage(self, stack: TableStack, sites: Facilities, node: Ints, technology: Ints) -> Coverage:
        """Return the facilities that each record covers, and warn of a row whose site lacks its technology."""
        coverage = Coverage.of_facilities(sites, node, technology)

        def describe(record: int) -> str:
            site_label = quoted(sites.axis.labels[node[record]])
            technology_label = quoted(sites.technologies.labels[technology[record]])
            fact = f"{sites.kind} {site_label} has no technology {technology_label}"
            return f"{stack.where(record)} is not used: {fact}."

        unmatched = np.flatnonzero((coverage.count == 0) & (node >= 0) & (technology >= 0))
        self.findings.warnings.add_each(stack.name, "no such option", unmatched, describe)
        return coverage


def _stack_of(spec: TableSpec, tables: Sequence[Table]) -> TableStack:
    given = [table for table in tables if table.spec is spec]
    return TableStack(given or [Table(spec, Source(spec.name), {})])


def _may_be_blank(table: Table, column: str, *, wildcards: bool) -> bool:
    """Return whether a cell in this column of labels may be blank."""
    if column in ("mode", "group"):
        return not table.spec[column].required
    if table.is_advanced and column in ("product", "technology"):
        is_part_of_sites_table = table.whole is not None
        return not table.spec[column].required and (wildcards or is_part_of_sites_table)
    return False
