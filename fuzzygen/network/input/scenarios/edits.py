"""A what-if's change to values that the network already has."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import Index
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.levels import HOPEFUL, LIKELY
from fuzzygen.network.data.members import CORNERS, Facilities, Group, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import has_limits
from fuzzygen.network.formulation.rule import Parameter
from fuzzygen.network.formulation.rules import PARAMETERS
from fuzzygen.network.input.assembly.complete import with_settings
from fuzzygen.network.input.reading.fuzzy_cells import crisp_figure, may_be_fuzzy
from fuzzygen.network.input.scenarios.rows import SCENARIOS, Row
from fuzzygen.network.input.schema import SETTINGS
from fuzzygen.network.input.settings import checked_settings
from fuzzygen.support.arrays import Bools, Floats, tidy
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import did_you_mean, folded, listing, quoted

_FIXED = (
    "latitude",
    "longitude",
    "x",
    "y",
    "group",
    "type",
    "from_type",
    "to_type",
    "case",
    "order",
    "spread",
)
_OF_A_ROUTE = ("capacity", "minimum", "fixed_cost", "status", "lead_time")


class Edit:
    def __init__(self, row: Row) -> None:
        self._row, self._name = row, row.spec.name
        self.makes_lanes, fields = (
            self._name in ("settings", "distances"),
            SETTINGS if self._name == "settings" else row.spec,
        )
        changeable = [
            field for field in fields.fields if field.kind not in ("label", "place") and field.name not in _FIXED
        ]
        field = fields.field_for(row.text("column"))
        if field is None or field not in changeable:
            names = listing([field.name for field in changeable], 20, last="or") or "nothing"
            raise row.error(f"{quoted(row.text('column'))} cannot be changed. In {self._name}, {names} can.")
        if bool(row.text("set")) == bool(row.text("scale")) or (row.text("scale") and field.kind == "choice"):
            raise row.error("fill in one of set and scale, and use scale only for a number.")
        self._field, self._corners = field, None
        if field.name == "demand_spread" or (self._name == "settings" and "%" in row.text("set")):
            self._number = math.nan  # it is read with the other settings' rules
            return
        self._corners = row.corners(field) if may_be_fuzzy(field.name) or field.name == "demand" else None
        if self._corners is not None:
            self._number = math.nan
            return
        self._number = row.value("set", field) if row.text("set") else row.value("scale", SCENARIOS["scale"])

    def applied(self, network: Network, limits: Limits) -> Network:
        row, name = self._row, self._field.name
        if self._name == "settings":
            self._check_labels([[]])
            value = (
                row.text("set") if math.isnan(self._number) else float(self._changed(np.array(network.settings[name])))
            )
            return with_settings(network, checked_settings({name: value}, row.table.where(row.record)), limits)
        targets = [(group, one, network.index(group, one.by)) for group, one in self._targets(network)]
        if self._name == "outbound" and folded(row.labels.get("to", "")) in _only_warehouses(network):
            row.labels["warehouse"] = row.labels.pop("to")  # "to" is also a word for that column
        if self._name == "goals" or name == "likely":
            raise row.error("a what-if changes neither goals nor likely alone. Set or scale demand, as in 4..5..7.")
        self._check_labels([index for _, _, index in targets])
        matched = False
        for group, parameter, index in targets:
            old = parameter.in_force(group)
            chosen = np.broadcast_to(self._chosen(group, parameter, index), old.shape)
            chosen = chosen if row.text("set") else chosen & ~np.isnan(old)
            matched |= bool(chosen.any())
            if isinstance(group, Lanes) and name in _OF_A_ROUTE:
                network = network.with_group(self._apart(group, chosen))
            network = network.with_values(group, **self._new_values(group, parameter, old, chosen))
        if not matched:
            raise row.error(f"no row of {self._name} matches, so nothing would change. Check the labels.")
        return with_settings(network, {}, limits) if self.makes_lanes else network

    def _targets(self, network: Network) -> Iterator[tuple[Group, Parameter]]:
        names = ("low", "high") if (self._name, self._field.name) == ("demand", "demand") else (self._field.name,)
        covered = {"lanes": list(network.lanes), "sites": [f"{kind}s" for kind in NODE_KINDS]}.get(
            self._name, [self._name]
        )
        for parameter in (one for one in PARAMETERS if one.field.name in names):
            by_period = [one for one in PARAMETERS if (one.owner, one.replaces) == (parameter.owner, parameter.name)]
            for group in parameter.groups(network):
                if parameter.table_for(group.kind) in covered:
                    yield group, by_period[0] if by_period and "period" in self._row.labels else parameter

    def _new_values(self, group: Group, parameter: Parameter, old: Floats, chosen: Bools) -> dict[str, Floats]:
        name, given, is_set = parameter.name, self._corners, bool(self._row.text("set"))
        if name in ("low", "high"):
            return self._new_demand(group, name, chosen)
        new = self._changed(old) if given is None else crisp_figure(name, given)
        values = {name: np.where(chosen, new, group[name])}
        own = group.corners(name)
        inherited = group.corners(parameter.replaces) if parameter.replaces else None
        if given is None and own is None and inherited is None:
            return values
        own = before = np.full((*old.shape, 4), np.nan) if own is None else own
        if inherited is not None:
            before = np.where(
                np.isnan(group[name])[..., None], inherited.reshape(-1, *(1 for _ in parameter.by), 4), own
            )
        corners = given if given is not None else np.nan if is_set else self._changed(before)
        return values | {name + CORNERS: np.where(chosen[..., None], corners, own)}

    def _new_demand(self, group: Group, end: str, chosen: Bools) -> dict[str, Floats]:
        """Each end takes its hopeful opinion along, and the likely value on its side if the whole demand changes."""
        side, given, values = ("low", "high").index(end), self._corners, {}
        for name in end, HOPEFUL[side], *([LIKELY[side]] if self._field.name == "demand" else []):
            if name in group.values or (name in LIKELY and given is not None):
                old = group.values.get(name, np.full(chosen.shape, np.nan))
                new = self._changed(old) if given is None else given[1 + side if name in LIKELY else 3 * side]
                values[name] = np.where(chosen, new, old)
        return values

    def _changed(self, values: Floats) -> Floats:
        if self._row.text("set"):
            return np.full(values.shape, self._number)
        with np.errstate(invalid="ignore"):
            scaled = np.where(np.isinf(values), values, tidy(values * self._number))
        return np.ceil(scaled) if self._field.name == "lead_time" else scaled

    def _check_labels(self, indexes: list[Index]) -> None:
        for kind, label in self._row.labels.items():
            axes = [axis for index in indexes for axis, _ in _meant(kind, index)]
            if not axes:
                raise self._row.error(f"{self._name} {self._field.name} does not go by {kind}. Leave that cell blank.")
            known = [known for axis in axes for known in axis.labels]
            if folded(label) not in map(folded, known):
                noun = "place" if kind in ("from", "to") else kind
                raise self._row.error(f"there is no {noun} {quoted(label)}.{did_you_mean(label, known)}")

    def _chosen(self, group: Group, parameter: Parameter, index: Index) -> Bools:
        chosen = group.carries if isinstance(group, Facilities) and parameter.table == "{work}" else np.array(True)
        for kind, label in self._row.labels.items():
            matches = np.array(False)
            for axis, keys in _meant(kind, index):
                positions = [position for position, known in enumerate(axis.labels) if folded(known) == folded(label)]
                matches = matches | np.isin(keys, positions)
            chosen = chosen & matches
        return chosen

    def _apart(self, lanes: Lanes, chosen: Bools) -> Lanes:
        """Lanes picked by product or technology get a row of their own, unless they share limits with others."""
        for kind, key in ("product", "all_products"), ("technology", "all_technologies"):
            if kind in self._row.labels:
                if (chosen & lanes.keys[key] & has_limits(lanes.values)).any():
                    raise self._row.error(f"this lane's limits hold for every {kind} together. Leave {kind} blank.")
                lanes = replace(lanes, **{key: lanes.keys[key] & ~chosen})
        return lanes


def _meant(kind: str, index: Index) -> Index:
    """The axes that a column of labels may speak of."""
    places = [entry for entry in index if entry[0].name in (*NODE_KINDS, "place")]
    if kind == "site":
        return places
    if kind in ("from", "to") and len(places) == 2:
        return places[:1] if kind == "from" else places[1:]
    name = {"from": "plant", "to": "warehouse"}.get(kind, kind)
    return [entry for entry in index if entry[0].name == name]


def _only_warehouses(network: Network) -> set[str]:
    return set(map(folded, network.warehouses.axis.labels)) - set(map(folded, network.customers.labels))
