"""A folder or workbook to a checked instance."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fuzzygen.arrays import Floats, Ints
from fuzzygen.findings import Findings
from fuzzygen.limits import Limits
from fuzzygen.model.linear import Axis
from fuzzygen.network import labels, suspects
from fuzzygen.network.geography import with_settings
from fuzzygen.network.instance import LANE_KINDS, Instance, Lanes, Sites
from fuzzygen.network.matching import Reach, over_axis, over_options, report_repeats, resolve
from fuzzygen.network.schema import TABLE, TABLES
from fuzzygen.network.settings import checked_settings, read_settings
from fuzzygen.tables.grid import Source
from fuzzygen.tables.layout import lay_out
from fuzzygen.tables.sources import find_grids
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values
from fuzzygen.words import quoted

_DECLARES = {
    "plants": ["plant"],
    "warehouses": ["warehouse"],
    "periods": ["period"],
    "demand": ["customer", "period"],
    "customers": ["customer"],
}


@dataclass(frozen=True)
class Reading:
    """How one table was read."""

    table: str
    source: str
    records: int
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    readings: tuple[Reading, ...]
    warnings: tuple[str, ...]


def load(path: Path, overrides: Mapping[str, float | str], limits: Limits) -> Loaded:
    findings, settings = Findings(), checked_settings(overrides)
    tables, unreadable = _tables(path, limits, findings)
    values = Values(tables.values(), findings)
    if unreadable & _DECLARES.keys():
        # With the labels unknown, only the numbers can be checked.
        for table in tables.values():
            for name in table.columns.keys() & {field.name for field in table.spec.fields if field.kind == "number"}:
                values.read(table, name)
        findings.raise_errors()
    instance = _Assembler(tables, values, limits, findings).instance()
    findings.raise_errors()
    instance = with_settings(instance, settings, limits)
    limits.check_columns(
        path.name, (sum(map(len, instance.lanes.values())) + instance.holding.size) * len(instance.periods)
    )
    suspects.warn_of_network(instance, findings)
    readings = [Reading(name, t.source.name, len(t), (t.source.how, *t.notes)) for name, t in tables.items()]
    return Loaded(instance, tuple(readings), tuple(findings.warnings.lines()))


def _tables(path: Path, limits: Limits, findings: Findings) -> tuple[dict[str, Table], set[str]]:
    """The tables that could be laid out, and the names of those that could not."""
    grids = find_grids(path, TABLES, limits, findings)
    needed = ["plants", "demand"] + (["warehouses"] if grids.keys() & {"inbound", "outbound"} else [])
    tables: dict[str, Table] = {}
    unreadable = set()
    known: dict[str, set[str]] = {}
    for spec in TABLES:
        present, grid = spec.name in grids, grids.pop(spec.name, None)
        table = grid and lay_out(grid, spec, known, findings)
        if table and (len(table) or spec.name not in needed[:2]):
            tables[spec.name] = table
            suspects.warn_if_blank(table, findings)
            for kind in _DECLARES.get(spec.name, ()):
                known.setdefault(kind, set()).update(labels.spellings(kind, [table]))
        elif present or spec.name in needed:
            unreadable.add(spec.name)
            if table:
                findings.errors.add(table.source.name, "empty", f"{table.source.name} has no rows. Add at least one.")
            elif not present:
                cure = f"Add {spec.name}.csv" if path.is_dir() else "Add a sheet of that name"
                message = f"{path} has no {spec.name} table. {cure}; `fuzzygen init` writes an example."
                findings.errors.add("", "missing table", message)
    return tables, unreadable


class _Assembler:
    def __init__(self, tables: Mapping[str, Table], values: Values, limits: Limits, findings: Findings) -> None:
        self._values, self._limits, self._findings = values, limits, findings
        self._tables = {spec.name: Table(spec, Source(spec.name), {}) for spec in TABLES} | dict(tables)
        demand = self._tables["demand"]
        self._customers = labels.declare("customer", demand, self._tables["customers"])
        self._products = labels.declare("product", demand)
        self._periods = labels.declare_periods(demand, tables.get("periods"), findings)

    def instance(self) -> Instance:
        plants, warehouses = self._sites("plant"), self._sites("warehouse")
        ends = {"inbound": (plants, warehouses.axis), "outbound": (warehouses, self._customers)}
        customers, periods = self._tables["customers"], self._tables["periods"]
        customer = self._positions(customers, self._customers)
        report_repeats(customers, [customer], self._findings)
        report_repeats(periods, [self._positions(periods, self._periods, wild=False)], self._findings)
        each_customer = [over_axis(customer, len(self._customers))]
        low, high = self._demand()
        return Instance(
            plants=plants,
            warehouses=warehouses,
            customers=self._customers,
            products=self._products,
            periods=self._periods,
            low=low,
            high=high,
            lanes={kind: self._lanes(kind, *ends.get(kind, (plants, self._customers))) for kind in LANE_KINDS},
            holding=self._by_axes("holding", "cost", warehouses.axis, self._products),
            initial_stock=self._by_axes("initial_stock", "units", warehouses.axis, self._products),
            single_source=self._filled(customers, "single_source", each_customer) == 1,
            customer_coordinates=self._coordinates(customers, each_customer[0]),
            settings=read_settings(self._tables["settings"], self._values, self._findings),
        )

    def _positions(self, table: Table, axis: Axis, *, wild: bool = True) -> Ints:
        return labels.positions(table, axis.name, axis, self._findings, wild=wild)

    def _numbers(self, table: Table, name: str) -> Floats:
        numbers = self._values.read(table, name)
        suspects.warn_of_outliers(table, name, numbers, self._findings)
        return numbers

    def _over(self, table: Table, axis: Axis) -> Reach:
        return over_axis(self._positions(table, axis), len(axis))

    def _over_options(self, table: Table, sites: Sites) -> Reach:
        site, technology = self._positions(table, sites.axis), self._positions(table, sites.technologies)
        reach = over_options(sites, site, technology)
        self._findings.warnings.add_each(
            table.source.name,
            "no such option",
            np.flatnonzero((reach.count == 0) & (site >= 0) & (technology >= 0)),
            lambda record: (
                f"{table.where(record)} is not used: {sites.kind} {quoted(sites.axis.labels[site[record]])} has no "
                f"technology {quoted(sites.technologies.labels[technology[record]])}."
            ),
        )
        return reach

    def _filled(self, table: Table, name: str, reaches: list[Reach], base: Floats | None = None) -> Floats:
        """A dense array of the field's default, or of `base`, overwritten wherever a row speaks."""
        shape = [reach.size for reach in reaches]
        self._limits.check_columns(table.source.name, int(np.prod(shape)))
        filled = np.full(shape, table.spec[name].default if base is None else base, np.float64)
        position, found = resolve(table, self._numbers(table, name), reaches, self._findings)
        filled[position] = found
        return filled

    def _by_axes(self, table_name: str, name: str, *axes: Axis) -> Floats:
        table = self._tables[table_name]
        return self._filled(table, name, [self._over(table, axis) for axis in axes])

    def _coordinates(self, table: Table, reach: Reach) -> Floats:
        before = len(self._findings.errors)
        coordinates = np.column_stack([self._filled(table, name, [reach]) for name in ("latitude", "longitude")])
        halves = np.flatnonzero(np.isnan(coordinates).sum(axis=1) == 1)
        self._findings.errors.add_each(
            table.source.name,
            "half a position",
            np.flatnonzero(np.isin(reach.first, halves)) if before == len(self._findings.errors) else [],
            lambda record: f"{table.where(record)} has only one of latitude and longitude. Give both or neither.",
        )
        return coordinates

    def _sites(self, kind: str) -> Sites:
        table = self._tables[f"{kind}s"]
        axis, technologies = labels.declare(kind, table), labels.declare("technology", table)
        site, technology = (self._positions(table, found, wild=False) for found in (axis, technologies))
        report_repeats(table, [site, technology], self._findings)
        sound = np.flatnonzero((site >= 0) & (technology >= 0))
        row = sound[np.unique((site * len(technologies) + technology)[sound], return_index=True)[1]]
        read = {f.name: self._numbers(table, f.name)[row] for f in table.spec.fields[2:] if "itude" not in f.name}
        self._limits.check_columns(table.source.name, len(row) * max(len(self._periods), len(self._products)))
        sites = Sites(
            axis=axis,
            technologies=technologies,
            site=site[row],
            technology=technology[row],
            capacity=np.repeat(read["capacity"][:, None], len(self._periods), axis=1),
            by_period=np.zeros((len(row), len(self._periods)), bool),
            hours=self._by_axes(f"{kind}_usage", "hours", technologies, self._products)[technology[row]],
            fixed_cost=read["fixed_cost"],
            unit_cost=read["unit_cost"],
            status=read["status"],
            stretch=read["stretch"],
            storage=read.get("storage", np.full(len(row), TABLE["warehouses"]["storage"].default)),
            coordinates=self._coordinates(table, over_axis(site, len(axis))),
        )
        by_period = self._tables[f"{kind}_capacity"]
        reaches = [self._over_options(by_period, sites), self._over(by_period, self._periods)]
        own = self._filled(by_period, "capacity", reaches, np.full(sites.capacity.shape, np.nan))
        sites.by_period[:] = ~np.isnan(own)
        sites.capacity[sites.by_period] = own[sites.by_period]
        return sites

    def _demand(self) -> tuple[Floats, Floats]:
        table, axes = self._tables["demand"], (self._customers, self._products, self._periods)
        shape = [len(axis) for axis in axes]
        self._limits.check_columns(table.source.name, int(np.prod(shape, dtype=float)))
        keys = [self._positions(table, axis, wild=False) for axis in axes]
        report_repeats(table, keys, self._findings)
        if self._periods.named and "period" not in table.columns and len(self._periods) > 1:
            message = f"{table.source.name} has no period column, but there is a periods table. Add the column."
            self._findings.errors.add(table.source.name, "missing column", message)
        low, high = self._demand_range(table)
        sound = np.all([key >= 0 for key in keys], axis=0)
        dense, (customer, product, period) = np.zeros((2, *shape)), (key[sound] for key in keys)
        dense[:, customer, product, period] = low[sound], high[sound]
        return dense[0], dense[1]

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

    def _lanes(self, kind: str, origins: Sites, destinations: Axis) -> Lanes:
        table = self._tables[kind]
        reaches = [
            self._over_options(table, origins),
            self._over(table, destinations),
            self._over(table, self._products),
        ]

        def check_size(lanes: int) -> None:
            self._limits.check_columns(table.source.name, lanes * len(self._periods))

        (option, destination, product), cost = resolve(
            table, self._numbers(table, "cost"), reaches, self._findings, check_size
        )
        return Lanes(option, destination, product, cost, np.zeros(len(cost), bool))
