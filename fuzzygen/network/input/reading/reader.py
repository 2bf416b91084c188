"""An instance's tables, and the labels that they declare. Each column is read once, so each fault is told once."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.input.checks import suspect_data
from fuzzygen.network.input.labels import relabel
from fuzzygen.network.input.labels.axes import ALL, BAD, declare, lookup, positions, report_unknown, spellings
from fuzzygen.network.input.reading import sites_table
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray, may_be_fuzzy
from fuzzygen.network.input.reading.matching import Reach, over_axis, over_facilities
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support.arrays import Floats, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import folded, listing, quoted
from fuzzygen.tables.cells.grid import Source
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.spec import Field
from fuzzygen.tables.stack import Stack
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values


class Reader:
    """Reads the columns of harmonised tables as positions on the axes, and as checked numbers."""

    def __init__(
        self, tables: Sequence[Table], periods: Axis, values: Values, limits: Limits, findings: Findings
    ) -> None:
        self.values = values
        self.limits = limits
        self.findings = findings
        self.places_found: list[str] = []
        self._periods = periods
        parts = [part for t in tables if t.spec.name == "sites" for part in sites_table.split(t, values, findings)]
        parts += sites_table.positions_in_demand([*tables, *parts], values, findings)
        self.stacks = {
            spec.name: Stack([t for t in (*tables, *parts) if t.spec is spec] or [Table(spec, Source(spec.name), {})])
            for spec in TABLES
        }
        self.axes = self._declared()
        self._fuzzy_codes: dict[bytes, int] = {}
        self._positions: dict[tuple[Table, str, Axis, bool], Ints] = {}
        self._numbers: dict[tuple[Table, str], FigureArray] = {}

    def spellings(self, name: str, *tables: str) -> dict[str, str]:
        return spellings(name, [table for stack in tables for table in self.stacks[stack].tables])

    def _declared(self) -> dict[str, Axis]:
        named = {kind: self.spellings(kind, f"{kind}s") for kind in SITE_KINDS}
        named["customer"] = self.spellings("customer", "demand", "customers")
        named["place"] = {name: label for kind in NODE_KINDS for name, label in named[kind].items()}
        named["product"] = self.spellings("part", "recipes") | self.spellings("product", "demand")
        named["group"] = self.spellings("group", *(f"{kind}s" for kind in SITE_KINDS))
        modes = self.spellings("mode", "inbound", "outbound", "direct", "lanes")
        axes = {name: declare(name, shown.values()) for name, shown in named.items()}
        tables = [table for stack in self.stacks.values() for table in stack.tables]
        axes = {name: relabel.with_names(axis, tables) for name, axis in axes.items()}
        return axes | {"mode": declare("mode", modes.values(), blank=True), "period": self._periods}

    def positions(self, table: Table, axis: Axis, name: str = "", *, wild: bool = True) -> Ints:
        """Of the labels in the column `name`, which by default is the axis's own."""
        name = name or axis.name
        if (table, name, axis, wild) not in self._positions:
            blank = name in ("mode", "group") and not table.spec[name].required
            if table.is_advanced and name in ("product", "technology"):
                blank = not table.spec[name].required and (wild or table.whole is not None)
            found = positions(table, name, axis, self.findings, wild=wild, blank=blank)
            self._positions[table, name, axis, wild] = found
        return self._positions[table, name, axis, wild]

    def keys(self, stack: Stack, axis: Axis, name: str = "", *, wild: bool = True) -> Ints:
        return stack.each(lambda table: self.positions(table, axis, name, wild=wild))

    def column(self, table: Table, name: str, field: Field | None = None) -> Floats:
        return self.figures(table, name, field).crisp

    def figures(self, table: Table, name: str, field: Field | None = None) -> FigureArray:
        if (table, name) not in self._numbers:
            field = field or table.spec[name]
            corners = read_corners(self.values, table, name, field, self.findings) if may_be_fuzzy(name) else None
            typed = self.values.read(table, name, field) if corners is None else corners[:, 0]
            suspect_data.ask_about_outliers(table, name, typed, self.findings)
            self._numbers[table, name] = (
                FigureArray(typed) if corners is None else FigureArray.from_corners(name, corners, self._fuzzy_codes)
            )
        return self._numbers[table, name]

    def numbers(self, stack: Stack, name: str) -> FigureArray:
        return FigureArray.concatenate([self.figures(table, name) for table in stack.tables])

    def over(self, stack: Stack, kind: str, *, wild: bool = True) -> Reach:
        return over_axis(self.keys(stack, self.axes[kind], wild=wild), len(self.axes[kind]))

    def over_facilities(self, stack: Stack, sites: Facilities, node: Ints, technology: Ints) -> Reach:
        reach = over_facilities(sites, node, technology)
        self.findings.warnings.add_each(
            stack.name,
            "no such option",
            np.flatnonzero((reach.count == 0) & (node >= 0) & (technology >= 0)),
            lambda record: (
                f"{stack.where(record)} is not used: {sites.kind} {quoted(sites.axis.labels[node[record]])} has no "
                f"technology {quoted(sites.technologies.labels[technology[record]])}."
            ),
        )
        return reach

    def places(self, table: Table, name: str, kinds: Sequence[str], type_name: str) -> dict[str, Ints]:
        """A column of places of several kinds: each record's position among each kind, or BAD if it is not one."""
        if name not in table.columns:
            found = {kind: np.full(len(table), ALL) for kind in kinds}
        else:
            found = {kind: lookup(table.columns[name], self.axes[kind], "*") for kind in kinds}
            known = [label for kind in kinds for label in self.axes[kind].labels]
            unknown = np.all([own == BAD for own in found.values()], axis=0)
            home = listing([f"{kind}s" for kind in kinds if len(self.axes[kind])] or [f"{kinds[-1]}s"], last="or")
            report_unknown(table, name, unknown, known, home, self.findings)
        fitted = np.sum([own != BAD for own in found.values()], axis=0)
        if type_name in table.columns:
            stated = self.column(table, type_name)
            for kind, own in found.items():
                own[~np.isnan(stated) & (stated != list(NODE_KINDS).index(kind))] = BAD
        self._report_misfits(table, name, type_name, found, fitted)
        return found

    def _report_misfits(self, table: Table, name: str, type_name: str, found: Mapping[str, Ints], fitted: Ints) -> None:
        def ambiguous(record: int) -> str:
            kinds = listing([f"a {kind}" for kind, own in found.items() if own[record] >= 0])
            label = quoted(table.columns[name].text(record))
            return f"{table.where(record, name)}: {label} is {kinds}. Say which in a column {type_name}."

        def mistyped(record: int) -> str:
            label = quoted(table.columns[name].text(record) if name in table.columns else "*")
            stated = table.columns[type_name].text(record)
            return (
                f"{table.where(record, type_name)}: {name} {label} cannot be a {quoted(stated)}. Correct {type_name}."
            )

        positions = np.array(list(found.values()))
        named, fitting = (positions >= 0).sum(axis=0), (positions != BAD).sum(axis=0)
        self.findings.errors.add_each(table.source.name, f"ambiguous {name}", np.flatnonzero(named > 1), ambiguous)
        self.findings.errors.add_each(
            table.source.name, type_name, np.flatnonzero((fitted > 0) & (fitting == 0)), mistyped
        )

    def technologies(self, table: Table, echelons: Iterable[Facilities]) -> dict[str, Ints]:
        """A column of technologies of several kinds of site. One that a kind lacks is BAD for that kind."""
        axes = {sites.kind: sites.technologies for sites in echelons}
        if "technology" not in table.columns:
            return {kind: np.full(len(table), ALL) for kind in axes}
        found = {kind: lookup(table.columns["technology"], axis, ("*", "")) for kind, axis in axes.items()}
        unknown, known = (
            np.all([own == BAD for own in found.values()], axis=0),
            [t for a in axes.values() for t in a.labels],
        )
        report_unknown(table, "technology", unknown, known, "its site's table", self.findings, blank=True)
        return found

    def demanded(self) -> list[bool]:
        named = self.spellings("product", "demand")
        return [not label or folded(label) in named for label in self.axes["product"].labels]
