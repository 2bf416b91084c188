"""Laid-out tables to a network. Each parameter is read in the way that its declaration implies."""

from collections.abc import Mapping

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data import Facilities, Lanes, Network, Nodes
from fuzzygen.network.input import labels, suspects
from fuzzygen.network.input.matching import Reach, over_axis, over_facilities, report_repeats, resolve
from fuzzygen.network.input.schema import TABLES
from fuzzygen.network.input.settings import read_settings
from fuzzygen.network.kinds import LANE_KINDS, NODE_KINDS, SITE_KINDS
from fuzzygen.network.rule import Parameter
from fuzzygen.network.rules import PARAMETERS
from fuzzygen.support.arrays import Floats, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import quoted
from fuzzygen.tables.grid import Source
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values


class Assembler:
    def __init__(self, tables: Mapping[str, Table], values: Values, limits: Limits, findings: Findings) -> None:
        self._values, self._limits, self._findings = values, limits, findings
        self._tables = {spec.name: Table(spec, Source(spec.name), {}) for spec in TABLES} | dict(tables)
        demand = self._tables["demand"]
        self._axes = {kind: labels.declare(kind, self._tables[f"{kind}s"]) for kind in SITE_KINDS} | {
            "customer": labels.declare("customer", demand, self._tables["customers"]),
            "product": labels.declare("product", demand),
            "period": labels.declare_periods(demand, tables.get("periods"), findings),
        }
        self._found: dict[tuple[Table, Axis, bool], Ints] = {}

    def network(self) -> Network:
        facilities = {kind: self._facilities(kind) for kind in SITE_KINDS}
        customers, periods = self._tables["customers"], self._tables["periods"]
        report_repeats(customers, [self._positions(customers, self._axes["customer"])], self._findings)
        report_repeats(periods, [self._positions(periods, self._axes["period"], wild=False)], self._findings)
        return Network(
            nodes={kind: self._nodes(kind) for kind in NODE_KINDS},
            facilities=facilities,
            lanes={kind.name: self._lanes(kind.name, facilities[kind.origin]) for kind in LANE_KINDS.values()},
            products=self._axes["product"],
            periods=self._axes["period"],
            settings=read_settings(self._tables["settings"], self._values, self._findings),
        )

    def _positions(self, table: Table, axis: Axis, *, wild: bool = True) -> Ints:
        """Kept, so that a wrong label is reported once however many parameters the table has."""
        if (table, axis, wild) not in self._found:
            self._found[table, axis, wild] = labels.positions(table, axis.name, axis, self._findings, wild=wild)
        return self._found[table, axis, wild]

    def _numbers(self, table: Table, name: str) -> Floats:
        numbers = self._values.read(table, name)
        suspects.warn_of_outliers(table, name, numbers, self._findings)
        return numbers

    def _over(self, table: Table, kind: str, *, wild: bool = True) -> Reach:
        return over_axis(self._positions(table, self._axes[kind], wild=wild), len(self._axes[kind]))

    def _over_facilities(self, table: Table, sites: Facilities) -> Reach:
        node, technology = self._positions(table, sites.axis), self._positions(table, sites.technologies)
        reach = over_facilities(sites, node, technology)
        self._findings.warnings.add_each(
            table.source.name,
            "no such option",
            np.flatnonzero((reach.count == 0) & (node >= 0) & (technology >= 0)),
            lambda record: (
                f"{table.where(record)} is not used: {sites.kind} {quoted(sites.axis.labels[node[record]])} has no "
                f"technology {quoted(sites.technologies.labels[technology[record]])}."
            ),
        )
        return reach

    def _filled(self, parameter: Parameter, table: Table, members: Reach) -> Floats:
        """A dense array of the parameter's default, overwritten wherever a row speaks."""
        reaches = [members, *(self._over(table, kind) for kind in parameter.by)]
        shape = [reach.size for reach in reaches]
        self._limits.check_columns(table.source.name, int(np.prod(shape)))
        filled, numbers = np.full(shape, parameter.default, np.float64), self._numbers(table, parameter.field.name)
        position, record = resolve(table, numbers, reaches, self._findings)
        filled[position] = numbers[record]
        return filled

    def _facilities(self, kind: str) -> Facilities:
        table, axis = self._tables[f"{kind}s"], self._axes[kind]
        technologies = labels.declare("technology", table)
        node, technology = (self._positions(table, found, wild=False) for found in (axis, technologies))
        report_repeats(table, [node, technology], self._findings)
        sound = np.flatnonzero((node >= 0) & (technology >= 0))
        row = sound[np.unique((node * len(technologies) + technology)[sound], return_index=True)[1]]
        sites, values = Facilities(kind, {}, axis, technologies, node[row], technology[row]), {}
        for parameter in (one for one in PARAMETERS if one.owner == "facility" and one.is_read_for(kind)):
            if parameter.table:
                other = self._tables[parameter.table_for(kind)]
                values[parameter.name] = self._filled(parameter, other, self._over_facilities(other, sites))
            else:
                values[parameter.name] = self._numbers(table, parameter.field.name)[row]
        return sites.with_values(**values)

    def _nodes(self, kind: str) -> Nodes:
        values, errors_before = self._demand() if kind == "customer" else {}, len(self._findings.errors)
        for parameter in PARAMETERS:
            if parameter.owner == "node" and parameter.is_read_for(kind) and parameter.name not in values:
                table = self._tables[parameter.table_for(kind)]
                wild = bool(parameter.table) or kind not in SITE_KINDS
                values[parameter.name] = self._filled(parameter, table, self._over(table, kind, wild=wild))
        nodes = Nodes(kind, values, self._axes[kind])
        if errors_before == len(self._findings.errors):
            self._check_positions(nodes)
        return nodes

    def _check_positions(self, nodes: Nodes) -> None:
        table, halves = self._tables[f"{nodes.kind}s"], np.flatnonzero(np.isnan(nodes.coordinates).sum(axis=1) == 1)
        self._findings.errors.add_each(
            table.source.name,
            "half a position",
            np.flatnonzero(np.isin(self._over(table, nodes.kind).first, halves)),
            lambda record: f"{table.where(record)} has only one of latitude and longitude. Give both or neither.",
        )

    def _demand(self) -> dict[str, Floats]:
        table, axes = self._tables["demand"], [self._axes[kind] for kind in ("customer", "product", "period")]
        shape = [len(axis) for axis in axes]
        self._limits.check_columns(table.source.name, int(np.prod(shape, dtype=float)))
        keys = [self._positions(table, axis, wild=False) for axis in axes]
        report_repeats(table, keys, self._findings)
        if "period" not in table.columns and len(self._axes["period"]) > 1:
            message = f"{table.source.name} has no period column, but there is a periods table. Add the column."
            self._findings.errors.add(table.source.name, "missing column", message)
        low, high = self._demand_range(table)
        sound = np.all([key >= 0 for key in keys], axis=0)
        dense, (customer, product, period) = np.zeros((2, *shape)), (key[sound] for key in keys)
        dense[:, customer, product, period] = low[sound], high[sound]
        return {"low": dense[0], "high": dense[1]}

    def _demand_range(self, table: Table) -> tuple[Floats, Floats]:
        given = table.columns.keys() & {"low", "high", "demand"}
        if given == {"demand"}:
            crisp = self._numbers(table, "demand")
            return crisp, crisp
        if not {"low", "high"} <= given:
            lacking = " and ".join(f'"{name}"' for name in ("low", "high") if name not in given)
            message = (
                f'{table.source.name} has no column {lacking}. Give low and high, or one column "demand". '
                "If there is a column a period, list their names in a periods table."
            )
            self._findings.errors.add(table.source.name, "missing column", message)
            return np.zeros(len(table)), np.zeros(len(table))
        if "demand" in given:
            message = f"{table.source.name} has low and high, so its demand column is not used."
            self._findings.warnings.add(table.source.name, "foreign column", message)
        low, high = self._numbers(table, "low"), self._numbers(table, "high")
        self._findings.errors.add_each(
            table.source.name,
            "low above high",
            np.flatnonzero(low > high),
            lambda record: (
                f"{table.where(record, 'low')}: low ({table.columns['low'].text(record)}) is above high "
                f"({table.columns['high'].text(record)}). Swap them, or correct one."
            ),
        )
        return low, high

    def _lanes(self, kind: str, origins: Facilities) -> Lanes:
        table = self._tables[kind]
        reaches = [
            self._over_facilities(table, origins),
            *(self._over(table, one) for one in (LANE_KINDS[kind].destination, "product")),
        ]

        def check_size(lanes: int) -> None:
            self._limits.check_columns(table.source.name, lanes * len(self._axes["period"]))

        cost = self._numbers(table, "cost")
        (facility, destination, product), record = resolve(table, cost, reaches, self._findings, check_size)
        return Lanes(kind, {"cost": cost[record]}, facility, destination, product, np.zeros(len(record), bool))
