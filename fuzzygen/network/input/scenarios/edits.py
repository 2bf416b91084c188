"""Applies a row of a scenario that sets or scales values that the network already has."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fuzzygen.model.builder import Index
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.levels import HOPEFUL_DEMAND_FIGURES, LIKELY_DEMAND_FIGURES
from fuzzygen.network.data.members import CORNERS_SUFFIX, Facilities, Lanes, MemberGroup
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import has_limits
from fuzzygen.network.formulation.rule import Parameter
from fuzzygen.network.formulation.rules import PARAMETERS
from fuzzygen.network.input.assembly.applied_settings import apply_settings
from fuzzygen.network.input.reading.fuzzy_cells import crisp_figure, may_be_fuzzy
from fuzzygen.network.input.scenarios import selection
from fuzzygen.network.input.scenarios.rows import SCENARIOS, ScenarioRow
from fuzzygen.network.input.schema import SETTINGS
from fuzzygen.network.input.settings import parse_settings
from fuzzygen.support.arrays import Bools, Floats, round_to_12_digits
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.spec import Field

# These say where or what something is, or only how its row is to be read.
_FIXED_COLUMNS = ("latitude", "longitude", "x", "y", "group", "type", "from_type", "to_type", "case", "order", "spread")
# The lanes of one route share these.
_ROUTE_COLUMNS = ("capacity", "minimum", "fixed_cost", "status", "lead_time")
# Which corner of a fuzzy number gives each of the figures of a demand.
_DEMAND_CORNERS = {
    "low": 0,
    HOPEFUL_DEMAND_FIGURES[0]: 0,
    LIKELY_DEMAND_FIGURES[0]: 1,
    LIKELY_DEMAND_FIGURES[1]: 2,
    "high": 3,
    HOPEFUL_DEMAND_FIGURES[1]: 3,
}


class _EditTarget(NamedTuple):
    """An array of values that an edit may change: one parameter of one group, with the labels of its values."""

    group: MemberGroup
    parameter: Parameter
    labels: Index


@dataclass(frozen=True, eq=False)
class Edit:
    """A change to one column or setting, for the members that the labels of its row pick out.

    Attributes:
        row: The row of the scenario.
        field: The column or the setting to change.
        number: The new value, or the factor if the row scales. It is nan if the row gives no plain number.
        corners: The four corners of the new value, if that is a fuzzy number.
    """

    row: ScenarioRow
    field: Field
    number: float = math.nan
    corners: Floats | None = None

    @property
    def makes_lanes(self) -> bool:
        """Whether the edit can change which lanes are made from distances, or what they cost."""
        return self.row.spec.name in ("settings", "distances")

    @property
    def _scales(self) -> bool:
        return not self.row.text("set")

    def apply(self, network: Network, limits: Limits) -> Network:
        """Return the changed network, or raise `InputError`."""
        if self.row.spec.name == "settings":
            return apply_settings(network, self._new_settings(network), limits)
        network = self._with_new_values(network)
        return apply_settings(network, {}, limits) if self.makes_lanes else network

    def _new_settings(self, network: Network) -> dict[str, float]:
        name = self.field.name
        selection.check_labels_fit(self.row, name, self.row.labels, indexes=[])
        if math.isnan(self.number):
            return parse_settings({name: self.row.text("set")}, self.row.where)
        value = float(self._changed(np.array(network.settings[name])))
        return parse_settings({name: value}, self.row.where)

    def _with_new_values(self, network: Network) -> Network:
        row = self.row
        if row.spec.name == "goals" or self.field.name == "likely":
            raise row.error("a what-if changes neither goals nor likely alone. Set or scale demand, as in 4..5..7.")
        targets = list(self._targets(network))
        labels = selection.labels_of(row, network)
        selection.check_labels_fit(row, self.field.name, labels, [target.labels for target in targets])
        has_match = False
        for target in targets:
            group = target.group
            old = target.parameter.in_force(group)
            is_chosen = self._chosen(target, labels, old)
            has_match |= bool(is_chosen.any())
            if isinstance(group, Lanes) and self.field.name in _ROUTE_COLUMNS:
                network = network.with_group(self._with_separate_routes(group, is_chosen))
            network = network.with_values(group, **self._new_values(target, old, is_chosen))
        if not has_match:
            raise row.error(f"no row of {row.spec.name} matches, so nothing would change. Check the labels.")
        return network

    def _targets(self, network: Network) -> Iterator[_EditTarget]:
        """Yield the arrays that the row's table and column were read into."""
        columns = ("low", "high") if self.field.name == "demand" else (self.field.name,)
        table_names = _tables_meant_by(self.row.spec.name, network)
        for parameter in PARAMETERS:
            if parameter.field.name not in columns:
                continue
            changed = _by_period(parameter) if "period" in self.row.labels else parameter
            for group in parameter.groups(network):
                if parameter.table_for(group.kind) in table_names:
                    yield _EditTarget(group, changed, network.index(group, changed.by))

    def _chosen(self, target: _EditTarget, labels: Mapping[str, str], old: Floats) -> Bools:
        """Return which of the `old` values are to change. A value that is not given cannot be scaled."""
        is_chosen = selection.has_labels(target.labels, labels)
        if isinstance(target.group, Facilities) and target.parameter.table == "{product_table}":
            is_chosen = is_chosen & target.group.carries
        if self._scales:
            is_chosen = is_chosen & ~np.isnan(old)
        return np.broadcast_to(is_chosen, old.shape)

    def _with_separate_routes(self, lanes: Lanes, is_chosen: Bools) -> Lanes:
        """Return the lanes, with those that are picked by product or technology as routes of their own.

        Raises:
            InputError: Such a lane shares its limits with those of other products or technologies.
        """
        for column, key in ("product", "all_products"), ("technology", "all_technologies"):
            if column in self.row.labels:
                is_shared = lanes.keys[key]
                if (is_chosen & is_shared & has_limits(lanes.values)).any():
                    fault = f"this lane's limits hold for every {column} together."
                    raise self.row.error(f"{fault} Leave {column} blank.")
                lanes = replace(lanes, **{key: is_shared & ~is_chosen})
        return lanes

    def _new_values(self, target: _EditTarget, old: Floats, is_chosen: Bools) -> dict[str, Floats]:
        """Return the arrays of the group that change, by name."""
        group = target.group
        name = target.parameter.name
        if name in ("low", "high"):
            return self._new_demand(group, name, is_chosen)
        new = self._changed(old) if self.corners is None else crisp_figure(name, self.corners)
        values = {name: np.where(is_chosen, new, group[name])}
        corners = self._new_corners(group, target.parameter, is_chosen)
        if corners is not None:
            values[name + CORNERS_SUFFIX] = corners
        return values

    def _new_corners(self, group: MemberGroup, parameter: Parameter, is_chosen: Bools) -> Floats | None:
        """Return the corners of a parameter after the edit, or None if no fuzzy number is involved."""
        stored = group.corners(parameter.name)
        # A capacity for one period is inherited from the site's capacity wherever it is not given, corners included.
        inherited = group.corners(parameter.replaces) if parameter.replaces else None
        if self.corners is None and stored is None and inherited is None:
            return None
        if stored is None:
            stored = np.full((*is_chosen.shape, 4), np.nan)

        if self.corners is not None:
            new = self.corners
        elif not self._scales:
            new = np.full(4, np.nan)  # a plain number is set
        elif inherited is None:
            new = self._changed(stored)
        else:
            inherits = np.isnan(group[parameter.name])
            inherited = inherited.reshape(-1, *(1 for _ in parameter.by), 4)
            new = self._changed(np.where(inherits[..., None], inherited, stored))
        return np.where(is_chosen[..., None], new, stored)

    def _new_demand(self, customers: MemberGroup, end: str, is_chosen: Bools) -> dict[str, Floats]:
        """Return one end of the demand with its hopeful figure, and its likely one if the whole demand changes."""
        side = ("low", "high").index(end)
        names = [end, HOPEFUL_DEMAND_FIGURES[side]]
        if self.field.name == "demand":
            names.append(LIKELY_DEMAND_FIGURES[side])
        values = {}
        for name in names:
            if name in customers.values:
                old = customers[name]
            elif name in LIKELY_DEMAND_FIGURES and self.corners is not None:
                old = np.full(is_chosen.shape, np.nan)
            else:
                continue
            new = self._changed(old) if self.corners is None else self.corners[_DEMAND_CORNERS[name]]
            values[name] = np.where(is_chosen, new, old)
        return values

    def _changed(self, values: Floats) -> Floats:
        """Return the values set to the edit's number, or scaled by it. An unlimited value stays so under any factor."""
        if not self._scales:
            return np.full(values.shape, self.number)
        with np.errstate(invalid="ignore"):  # infinity times 0
            scaled = np.where(np.isinf(values), values, round_to_12_digits(values * self.number))
        return np.ceil(scaled) if self.field.name == "lead_time" else scaled


def parse_edit(row: ScenarioRow) -> Edit:
    """Return the change that a row asks for, or raise `InputError`."""
    field = _field_to_change(row)
    sets = bool(row.text("set"))
    scales = bool(row.text("scale"))
    if sets == scales or (scales and field.kind == "choice"):
        raise row.error("fill in one of set and scale, and use scale only for a number.")
    if field.name == "demand_spread" or (row.spec.name == "settings" and "%" in row.text("set")):
        return Edit(row, field)  # its text is parsed as that of `--set` is
    if scales:
        return Edit(row, field, number=row.number("scale", SCENARIOS["scale"]))
    if may_be_fuzzy(field.name) or field.name == "demand":
        corners = row.corners(field)
        if corners is not None:
            return Edit(row, field, corners=corners)
    return Edit(row, field, number=row.number("set", field))


def _field_to_change(row: ScenarioRow) -> Field:
    spec = SETTINGS if row.spec.name == "settings" else row.spec
    changeable = [
        field for field in spec.fields if field.kind not in ("label", "place") and field.name not in _FIXED_COLUMNS
    ]
    field = spec.field_for(row.text("column"))
    if field is None or field not in changeable:
        names = format_list([field.name for field in changeable], most=20, last="or") or "nothing"
        raise row.error(f"{quoted(row.text('column'))} cannot be changed. In {row.spec.name}, {names} can.")
    return field


def _tables_meant_by(table_name: str, network: Network) -> list[str]:
    """Return the tables that a name stands for. "lanes" and "sites" stand for those of every kind."""
    if table_name == "lanes":
        return list(network.lanes)
    if table_name == "sites":
        return [f"{kind}s" for kind in NODE_KINDS]
    return [table_name]


def _by_period(parameter: Parameter) -> Parameter:
    """Return the parameter that overrides this one for single periods, or this one if there is none."""
    for other in PARAMETERS:
        if other.owner == parameter.owner and other.replaces == parameter.name:
            return other
    return parameter
