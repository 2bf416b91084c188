"""A table of what-ifs, and the network that each gives."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fuzzygen.arrays import Bools, Floats, tidy
from fuzzygen.errors import InputError
from fuzzygen.findings import Findings
from fuzzygen.limits import Limits
from fuzzygen.model.builder import Index, grid
from fuzzygen.network.columns import options
from fuzzygen.network.geography import with_settings
from fuzzygen.network.instance import LANE_KINDS, Instance
from fuzzygen.network.schema import SETTINGS, TABLE, TABLES
from fuzzygen.network.settings import checked_settings
from fuzzygen.tables.layout import lay_out
from fuzzygen.tables.sources import read_one_table, spec_for
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values, check_labels
from fuzzygen.words import did_you_mean, folded, listing, quoted

BASE = "base"
_FILTERS = [*TABLE["inbound"].keys, TABLE["demand"]["customer"], TABLE["demand"]["period"]]
SCENARIOS = TableSpec(
    "scenarios",
    "What-ifs. Rows with the same scenario apply together.",
    (
        Field("scenario", "label", "The what-if's name.", "escenario", True),
        Field("table", "text", "The table to change.", "tabla", True),
        Field("column", "text", "The column to change, or the setting.", "setting,columna", True),
        Field("set", "text", "The new value.", "value,set to,valor"),
        Field("scale", "number", "Or, what to multiply the old value by.", "factor", default=math.nan, blank_ok=True),
        *(replace(key, kind="choice", required=False) for key in _FILTERS),
    ),
    "escenarios",
)


@dataclass(frozen=True)
class Scenario:
    """It has a network, or else the reason why its rows give none."""

    name: str
    instance: Instance | None
    fault: str = ""


def read_scenarios(path: Path, base: Instance, limits: Limits, findings: Findings) -> list[Scenario]:
    table = lay_out(read_one_table(path, SCENARIOS, limits), SCENARIOS, {}, findings)
    if table:
        check_labels(table, "scenario", findings)
        if not len(table):
            findings.errors.add(path.name, "empty", f"{path.name} has no rows. Add a row for each change.")
    findings.raise_errors()
    assert table is not None
    groups: dict[str, list[int]] = {}
    for record in range(len(table)):
        groups.setdefault(folded(table.columns["scenario"].text(record)), []).append(record)
    if BASE in groups:
        raise InputError(f'{table.where(groups[BASE][0])}: "{BASE}" is the network unchanged. Choose another name.')
    return [Scenario(BASE, base), *(_scenario(table, records, base, limits) for records in groups.values())]


def _scenario(table: Table, records: list[int], data: Instance, limits: Limits) -> Scenario:
    name = table.columns["scenario"].text(records[0])
    try:
        # Settings go first, since they make the lanes that other rows may change.
        edits = sorted((_Edit(table, record) for record in records), key=lambda edit: edit.spec.name != "settings")
        for edit in edits:
            data = edit.applied(data, limits)
        if (data.low > data.high).any():
            raise InputError(f"{table.where(records[-1])}: this scenario leaves low above high. Change both.")
    except InputError as error:
        return Scenario(name, None, str(error))
    return Scenario(name, data)


class _Edit:
    """One row of the table."""

    def __init__(self, table: Table, record: int) -> None:
        self._table, self._record = table, record
        spec = spec_for(self._text("table"), TABLES)
        if spec is None:
            raise self._error(
                f"there is no table {quoted(self._text('table'))}.{did_you_mean(self._text('table'), TABLE)}"
            )
        self.spec, fields = spec, SETTINGS if spec.name == "settings" else spec
        changeable = [field for field in fields.fields if field.kind != "label" and "itude" not in field.name]
        field = fields.field_for(self._text("column"))
        if field is None or field not in changeable:
            names = listing([field.name for field in changeable], last="or") or "nothing"
            raise self._error(f"{quoted(self._text('column'))} cannot be changed. In {spec.name}, {names} can.")
        if bool(self._text("set")) == bool(self._text("scale")) or (self._text("scale") and field.kind == "choice"):
            raise self._error("fill in one of set and scale, and use scale only for a number.")
        self._field, findings = field, Findings()
        given = ("set", field) if self._text("set") else ("scale", SCENARIOS["scale"])
        self._number = Values([table], findings).read_one(table, given[0], record, given[1])
        findings.raise_errors()

    def _text(self, name: str) -> str:
        return self._table.columns[name].text(self._record) if name in self._table.columns else ""

    def _error(self, message: str) -> InputError:
        return InputError(f"{self._table.where(self._record)}: {message}")

    def _changed(self, values: Floats, index: Index) -> Floats:
        chosen = np.broadcast_to(self._chosen(index), values.shape)
        if not chosen.any():
            raise self._error(f"no row of {self.spec.name} matches, so nothing would change. Check the labels.")
        with np.errstate(invalid="ignore"):
            new = self._number if self._text("set") else np.where(np.isinf(values), values, tidy(values * self._number))
        return np.where(chosen, new, values)

    def _chosen(self, index: Index) -> Bools:
        chosen, axes = np.array(True), {axis.name: (axis, keys) for axis, keys in index}
        for kind in (key.name for key in _FILTERS if self._text(key.name) not in ("", "*")):
            if kind not in axes:
                raise self._error(f"{self.spec.name} {self._field.name} does not go by {kind}. Leave that cell blank.")
            (axis, keys), label = axes[kind], self._text(kind)
            known = [folded(known) for known in axis.labels]
            if folded(label) not in known:
                raise self._error(f"there is no {kind} {quoted(label)}.{did_you_mean(label, axis.labels)}")
            chosen = chosen & (keys == known.index(folded(label)))
        return chosen

    def applied(self, data: Instance, limits: Limits) -> Instance:
        table, name = self.spec.name, self._field.name
        if table == "settings":
            value = float(self._changed(np.array(data.settings[name]), []))
            return with_settings(data, checked_settings({name: value}, self._table.where(self._record)), limits)
        if table in LANE_KINDS:
            lanes, origins = data.lanes[table], data.origins(table)
            index = [
                *options(origins, lanes.option),
                (data.destinations(table), lanes.destination),
                (data.products, lanes.product),
            ]
            return replace(data, lanes={**data.lanes, table: replace(lanes, cost=self._changed(lanes.cost, index))})
        if table.startswith(("plant", "warehouse")):
            sites = data.plants if table.startswith("plant") else data.warehouses
            across = {"capacity": data.periods, "hours": data.products}.get(name)
            index = [*options(sites, np.arange(len(sites))[:, None] if across else None)]
            index += [(across, np.arange(len(across)))] if across else []
            changed = self._changed(getattr(sites, name), index)
            if name == "capacity" and (table.endswith("_capacity") or self._text("period") not in ("", "*")):
                return data.with_sites(sites, capacity=changed, by_period=sites.by_period | self._chosen(index))
            # As in the tables, a period's own capacity replaces the site's.
            changed = np.where(sites.by_period, sites.capacity, changed) if name == "capacity" else changed
            return data.with_sites(sites, **{name: changed})
        if table == "customers":
            return replace(
                data, single_source=self._changed(data.single_source.astype(np.float64), grid(data.customers)) == 1
            )
        axes = (
            (data.customers, data.products, data.periods)
            if table == "demand"
            else (data.warehouses.axis, data.products)
        )
        names = ["low", "high"] if name == "demand" else [name if table == "demand" else table]
        return replace(data, **{one: self._changed(getattr(data, one), grid(*axes)) for one in names})  # type: ignore[arg-type]
