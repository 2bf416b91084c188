"""The `Network`, which holds all the checked data of one problem as arrays."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.membership import numbers
from fuzzygen.model.builder import Index
from fuzzygen.model.linear import Axis, interpolate
from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS
from fuzzygen.network.data.members import Facilities, Lanes, MemberGroup, Nodes, Pairs
from fuzzygen.support.arrays import Bools, Floats, Ints

GOAL_NAMES = ("cost", "co2", "distance")
"""The names of what a network's plan may minimise."""

WHOLE_HORIZON = Axis("period", ("",))
"""An axis of time with a single unnamed entry, which stands for all the periods together."""


@dataclass(frozen=True, eq=False)
class Network:
    """A network is the data of one facility location problem: sites, customers, lanes, demand and settings.

    It is never changed in place: the `with_` methods return a copy that shares the other arrays. Each of the four
    mappings has a group for every kind, though the group may be empty.

    Attributes:
        nodes: The nodes by kind. Besides sites and customers, the kind "group" holds the named groups of sites.
        facilities: The facilities by kind of site.
        lanes: The lanes by kind.
        pairs: The lines of the recipes under "recipe", and the listed distances under "distance".
        products: The labels of the products, which include the parts.
        periods: The labels of the periods, in the order of time.
        modes: The labels of the modes of transport.
        is_demanded: By product, whether the demand table names it. The others are only parts.
        settings: The value of every setting, given or default, by name.
        goals: The rows of the table of goals. With none, the only goal is the cost.
        measure: How a triangle or a trapezoid becomes one number at a level: see `fuzzy/membership/numbers.py`.
    """

    nodes: Mapping[str, Nodes]
    facilities: Mapping[str, Facilities]
    lanes: Mapping[str, Lanes]
    pairs: Mapping[str, Pairs]
    products: Axis
    periods: Axis
    modes: Axis
    is_demanded: Bools
    settings: Mapping[str, float]
    goals: tuple[GoalRow, ...] = ()
    measure: str = "credibility"

    # The groups, and how they are joined

    @property
    def echelons(self) -> tuple[Facilities, ...]:
        """The facilities of each kind of site that is standard or in use, from suppliers to warehouses."""
        return tuple(sites for sites in self.facilities.values() if NODE_KINDS[sites.kind].is_standard or len(sites))

    @property
    def lane_groups(self) -> tuple[Lanes, ...]:
        """The lanes of each kind that is standard or in use."""
        return tuple(lanes for lanes in self.lanes.values() if LANE_KINDS[lanes.kind].is_standard or len(lanes))

    @property
    def plants(self) -> Facilities:
        """The facilities of the plants."""
        return self.facilities["plant"]

    @property
    def warehouses(self) -> Facilities:
        """The facilities of the warehouses."""
        return self.facilities["warehouse"]

    @property
    def customers(self) -> Axis:
        """The labels of the customers. Their figures are in `nodes["customer"]`."""
        return self.nodes["customer"].axis

    @property
    def recipes(self) -> Pairs:
        """The lines of the recipes. In each, the first label is a product and the second is one of its parts."""
        return self.pairs["recipe"]

    def groups(self) -> Iterator[MemberGroup]:
        """Yield every group of facilities, nodes, lanes and pairs, in that order."""
        for groups in self.facilities, self.nodes, self.lanes, self.pairs:
            yield from groups.values()

    def origins(self, lanes: Lanes) -> Facilities:
        """Return the group of facilities at which these lanes start."""
        return self.facilities[LANE_KINDS[lanes.kind].origin]

    def destinations(self, lanes: Lanes) -> Nodes:
        """Return the group of nodes at which these lanes end."""
        return self.nodes[LANE_KINDS[lanes.kind].destination]

    def lanes_from(self, kind: str) -> list[Lanes]:
        """Return the groups of lanes that start at a kind of site."""
        return [lanes for lanes in self.lane_groups if LANE_KINDS[lanes.kind].origin == kind]

    def lanes_to(self, kind: str) -> list[Lanes]:
        """Return the groups of lanes that end at a kind of node."""
        return [lanes for lanes in self.lane_groups if LANE_KINDS[lanes.kind].destination == kind]

    def lanes_to_customers(self, sites: Facilities) -> Lanes:
        """Return the lanes from these sites to customers."""
        kind = next(
            kind for kind in LANE_KINDS.values() if kind.origin == sites.kind and kind.destination == "customer"
        )
        return self.lanes[kind.name]

    # Demand

    @property
    def low(self) -> Floats:
        """The low demand in units, as customer × product × period."""
        return self.nodes["customer"]["low"]

    @property
    def high(self) -> Floats:
        """The high demand in units, as customer × product × period. A model has a demand row where it is above 0."""
        return self.nodes["customer"]["high"]

    @property
    def delivery_ceiling(self) -> Floats:
        """The most that a customer takes where dumping is forbidden, as customer × product × period.

        It is the high demand as the user gave it. It stays so in the copies that `levels.py` makes for other levels.
        """
        return self.nodes["customer"].values.get("ceiling", self.high)

    @cached_property
    def demand_corners(self) -> Floats:
        """The demand as fuzzy numbers: customer × product × period × 4. A plain range has nan between its ends."""
        values = self.nodes["customer"].values
        unknown = np.full(self.low.shape, np.nan)
        likely_low = values.get("likely_low", unknown)
        likely_high = values.get("likely_high", unknown)
        return np.stack([self.low, likely_low, likely_high, self.high], axis=-1)

    def demand(self, level: float) -> Floats:
        """Return the demand to plan for at a level, as customer × product × period."""
        if "likely_low" not in self.nodes["customer"].values:
            return interpolate(self.low, self.high, level)
        return numbers.crisp_value_at(self.demand_corners, level, self.measure)

    @property
    def level_one_is_high_demand(self) -> bool:
        """Whether the demand at level 1 is the top of its range, which under some measures it is not."""
        return bool((self.demand(1) >= self.high).all())

    @cached_property
    def shortage_costs(self) -> Floats:
        """The price of one unit of unmet demand, as customer × product × period. It is nan where all must be met."""
        customers = self.nodes["customer"]
        by_cell = customers["cell_shortage_cost"]
        by_customer = customers["shortage_cost"]
        return np.where(np.isnan(by_cell), by_customer[:, None, None], by_cell)

    @property
    def allows_shortage(self) -> bool:
        """Whether any demand may go unmet at a price."""
        return not np.isnan(self.shortage_costs).all()

    @cached_property
    def forbids_dumping(self) -> bool:
        """Whether no customer may get more than its high demand, and no warehouse may end with more stock than it had.

        That is so if there is a minimum or a service share, since a plan could otherwise meet those by waste.
        """
        minimums = [group["minimum"] for group in (*self.echelons, *self.lane_groups)]
        minimums += [sites["product_minimum"] for sites in self.echelons]
        return self.settings["service_share"] > 0 or any(figures.any() for figures in minimums)

    # Sites

    @property
    def initial_stock(self) -> Floats:
        """The units in stock before the first period, as warehouse node × product."""
        return self.nodes["warehouse"]["initial_stock"]

    def exists_today(self, sites: Facilities) -> Bools:
        """Return by node whether the site has a closing cost, even of 0. The rules on closing apply to those sites."""
        return ~np.isnan(self.nodes[sites.kind]["closing_cost"])

    def runs_today(self, sites: Facilities) -> Bools:
        """Return by node whether the site is in today's network: it has a closing cost, or is marked `today`."""
        return self.exists_today(sites) | sites.any_by_node(sites["today"] > 0)

    def max_open_sites(self, sites: Facilities) -> float:
        """Return how many sites of this kind may be open at once. It is infinite if there is no limit."""
        return self.settings[f"max_{sites.kind}s"]

    def figure_at(self, group: MemberGroup, name: str, level: float, *, falling: bool = True) -> Floats:
        """Return the number to plan for at a level, for a figure that may be fuzzy. The shape is that of the figure.

        As the level rises, a `falling` figure, such as a capacity, goes from its highest corner towards its lowest.
        Any other goes the opposite way.
        """
        corners = group.corners(name)
        if corners is None:
            return group[name]
        is_crisp = np.isnan(corners[..., 0])
        return np.where(is_crisp, group[name], numbers.crisp_value_at(corners, level, self.measure, falling=falling))

    def capacity_at(self, sites: Facilities, level: float) -> Floats:
        """Return the hours available at a level, with what is left of the stretch, as facility × period."""
        by_period = self.figure_at(sites, "period_capacity", level)
        in_every_period = self.figure_at(sites, "capacity", level)
        capacity = np.where(np.isnan(by_period), in_every_period[:, None], by_period)
        return capacity + (1 - level) * sites["stretch"][:, None]

    # Time

    @property
    def is_phased(self) -> bool:
        """Whether sites may open and close between periods, and not only before the first."""
        return bool(self.settings["phased"]) and len(self.periods) > 1

    @property
    def stages(self) -> Axis:
        """The spans of time for each of which a site is open or not: the periods if phased, or else the horizon."""
        return self.periods if self.is_phased else WHOLE_HORIZON

    @property
    def stage_of_period(self) -> Ints:
        """The position of each period's stage."""
        return np.arange(len(self.periods)) if self.is_phased else np.zeros(len(self.periods), np.int64)

    @property
    def discount_factors(self) -> Floats:
        """The present value of 1 paid in each period. It is 1 for the first."""
        return (1 + self.settings["discount_rate"]) ** -np.arange(len(self.periods), dtype=np.float64)

    def arrival_periods(self, lanes: Lanes) -> Ints:
        """Return when goods arrive, as lane × the period in which they leave. That may be after the last period."""
        period_count = len(self.periods)
        departure = np.arange(period_count)
        if not lanes["lead_time"].any():
            return np.broadcast_to(departure, (len(lanes), period_count))
        delay = np.minimum(lanes["lead_time"], period_count).astype(np.int64)
        return departure + delay[:, None]

    # Labels

    @property
    def has_names(self) -> bool:
        """Whether some of its labels are codes, with names for people beside them."""
        axes = [self.products, self.periods, self.modes]
        axes += [nodes.axis for nodes in self.nodes.values()]
        axes += [sites.technologies for sites in self.facilities.values()]
        return any(axis.names for axis in axes)

    def index(self, group: MemberGroup, by: tuple[str, ...] = ()) -> Index:
        """Return the labels of a group's members, as the index of a family of rows or columns.

        `by` names further axes, from "product", "period" and "stage". The keys broadcast to member × those axes.
        A lane is labelled by its origin, mode, destination, product and technology, in that order.
        """
        axis_named = {"product": self.products, "period": self.periods, "stage": self.stages}
        further_axes = [axis_named[name] for name in by]
        member, *further_keys = np.ix_(np.arange(len(group)), *(np.arange(len(axis)) for axis in further_axes))
        return [*self._index_of_members(group, member), *zip(further_axes, further_keys, strict=True)]

    def _index_of_members(self, group: MemberGroup, member: Ints) -> Index:
        if isinstance(group, Lanes):
            origin, technology = self.origins(group).index(group.facility[member])
            mode = self.modes, group.mode[member]
            destination = self.destinations(group).axis, group.destination[member]
            product = self.products, group.product[member]
            return [origin, mode, destination, product, technology]
        if isinstance(group, Pairs):
            first_axis, second_axis = group.axes
            return [(first_axis, group.first[member]), (second_axis, group.second[member])]
        if isinstance(group, Facilities):
            return group.index(member)
        return [(self.nodes[group.kind].axis, member)]

    # Changed copies

    def with_group(self, group: MemberGroup) -> "Network":
        """Return a copy in which this group replaces the one of its kind."""
        if isinstance(group, Facilities):
            return replace(self, facilities={**self.facilities, group.kind: group})
        if isinstance(group, Lanes):
            return replace(self, lanes={**self.lanes, group.kind: group})
        if isinstance(group, Pairs):
            return replace(self, pairs={**self.pairs, group.kind: group})
        assert isinstance(group, Nodes)
        return replace(self, nodes={**self.nodes, group.kind: group})

    def with_values(self, group: MemberGroup, **changes: ArrayLike) -> "Network":
        """Return a copy with some figures of a group added or replaced.

        `group` only says which group is meant. It may come from an earlier copy, and later changes are still kept.
        """
        (current,) = (other for other in self.groups() if other.owner == group.owner and other.kind == group.kind)
        return self.with_group(current.with_values(**changes))

    def with_settings(self, **changes: float) -> "Network":
        """Return a copy with some settings replaced."""
        return replace(self, settings={**self.settings, **changes})
