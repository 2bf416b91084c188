"""A table of what-ifs, and the network that each gives."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fuzzygen.model.builder import Index
from fuzzygen.network.data import Group, Network
from fuzzygen.network.input.made_lanes import with_settings
from fuzzygen.network.input.schema import SETTINGS, TABLE, TABLES
from fuzzygen.network.input.settings import checked_settings
from fuzzygen.network.rule import Parameter
from fuzzygen.network.rules import PARAMETERS
from fuzzygen.support.arrays import Bools, Floats, tidy
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import did_you_mean, folded, listing, quoted
from fuzzygen.tables.frames import grid_of
from fuzzygen.tables.layout import lay_out
from fuzzygen.tables.sources import read_one_table, spec_for
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values, check_labels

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
    instance: Network | None
    fault: str = ""


def read_scenarios(source: object, base: Network, limits: Limits, findings: Findings) -> list[Scenario]:
    grid = read_one_table(source, SCENARIOS, limits) if isinstance(source, Path) else grid_of("scenarios", source)
    table = lay_out(grid, SCENARIOS, {}, findings)
    if table:
        check_labels(table, "scenario", findings)
        if not len(table):
            findings.errors.add(
                grid.source.name, "empty", f"{grid.source.name} has no rows. Add a row for each change."
            )
    findings.raise_errors()
    assert table is not None
    groups: dict[str, list[int]] = {}
    for record in range(len(table)):
        groups.setdefault(folded(table.columns["scenario"].text(record)), []).append(record)
    if BASE in groups:
        raise InputError(f'{table.where(groups[BASE][0])}: "{BASE}" is the network unchanged. Choose another name.')
    return [Scenario(BASE, base), *(_scenario(table, records, base, limits) for records in groups.values())]


def _scenario(table: Table, records: list[int], data: Network, limits: Limits) -> Scenario:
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

    def applied(self, network: Network, limits: Limits) -> Network:
        name = self._field.name
        if self.spec.name == "settings":
            value = float(self._changed(np.array(network.settings[name]), []))
            return with_settings(network, checked_settings({name: value}, self._table.where(self._record)), limits)
        names = ("low", "high") if (self.spec.name, name) == ("demand", "demand") else (name,)
        for parameter in (one for one in PARAMETERS if one.field.name in names):
            for group in parameter.groups(network):
                if parameter.table_for(group.kind) == self.spec.name:
                    network = self._applied_to(network, group, parameter)
        return network

    def _applied_to(self, network: Network, group: Group, parameter: Parameter) -> Network:
        if self._text("period") not in ("", "*"):
            parameter = next((one for one in PARAMETERS if one.replaces == parameter.name), parameter)
        index = network.index(group, parameter.by)
        changed = np.where(self._chosen(index), self._changed(parameter.in_force(group), index), group[parameter.name])
        return network.with_values(group, **{parameter.name: changed})
