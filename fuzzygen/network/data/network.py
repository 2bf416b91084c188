"""A checked network, as arrays."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.membership import numbers
from fuzzygen.model.builder import Index
from fuzzygen.model.linear import Axis, between
from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS
from fuzzygen.network.data.members import Facilities, Group, Lanes, Nodes, Pairs
from fuzzygen.support.arrays import Bools, Floats, Ints

GOALS = ("cost", "co2", "distance")
WHOLE_HORIZON = Axis("period", ("",))


@dataclass(frozen=True, eq=False)
class Network:
    """Each mapping has a group for every kind, though it may be empty."""

    nodes: Mapping[str, Nodes]
    facilities: Mapping[str, Facilities]
    lanes: Mapping[str, Lanes]
    pairs: Mapping[str, Pairs]
    products: Axis
    periods: Axis
    modes: Axis
    demanded: Bools  # the products that the demand table names; the others are only parts
    settings: Mapping[str, float]
    goals: tuple[GoalRow, ...] = ()
    measure: str = "credibility"

    @property
    def echelons(self) -> tuple[Facilities, ...]:
        """The kinds of site that are usual or in use."""
        return tuple(sites for sites in self.facilities.values() if NODE_KINDS[sites.kind].usual or len(sites))

    @property
    def links(self) -> tuple[Lanes, ...]:
        """The kinds of lane that are usual or in use."""
        return tuple(lanes for lanes in self.lanes.values() if LANE_KINDS[lanes.kind].usual or len(lanes))

    @property
    def has_names(self) -> bool:
        """Whether some of its labels are codes, with names for people beside them."""
        axes = [self.products, self.periods, self.modes]
        axes += [nodes.axis for nodes in self.nodes.values()]
        axes += [sites.technologies for sites in self.facilities.values()]
        return any(axis.names for axis in axes)

    @property
    def recipes(self) -> Pairs:
        return self.pairs["recipe"]

    @property
    def plants(self) -> Facilities:
        return self.facilities["plant"]

    @property
    def warehouses(self) -> Facilities:
        return self.facilities["warehouse"]

    @property
    def customers(self) -> Axis:
        return self.nodes["customer"].axis

    @property
    def low(self) -> Floats:
        """Customer × product × period, as is `high`."""
        return self.nodes["customer"]["low"]

    @property
    def high(self) -> Floats:
        return self.nodes["customer"]["high"]

    @property
    def initial_stock(self) -> Floats:
        """Warehouse × product."""
        return self.nodes["warehouse"]["initial_stock"]

    @property
    def ceiling(self) -> Floats:
        """The high demand as the user gave it, which `crisp_at` does not move."""
        return self.nodes["customer"].values.get("ceiling", self.high)

    @cached_property
    def shortage_costs(self) -> Floats:
        """Customer × product × period, nan where there may be no shortage."""
        by_cell, by_customer = (self.nodes["customer"][name] for name in ("cell_shortage_cost", "shortage_cost"))
        return np.where(np.isnan(by_cell), by_customer[:, None, None], by_cell)

    @property
    def allows_shortage(self) -> bool:
        return not np.isnan(self.shortage_costs).all()

    @property
    def plans_for_high(self) -> bool:
        """Whether the demand at level 1 is the top of its range, which under some measures it is not."""
        return bool((self.demand(1) >= self.high).all())

    @cached_property
    def forbids_dumping(self) -> bool:
        minimums = [group["minimum"] for group in (*self.echelons, *self.links)]
        minimums += [sites["product_minimum"] for sites in self.echelons]
        return self.settings["service_share"] > 0 or any(figures.any() for figures in minimums)

    @property
    def is_phased(self) -> bool:
        return bool(self.settings["phased"]) and len(self.periods) > 1

    @property
    def stages(self) -> Axis:
        """The spans of time for each of which a site is open or not."""
        return self.periods if self.is_phased else WHOLE_HORIZON

    @property
    def stage_of_period(self) -> Ints:
        return np.arange(len(self.periods)) if self.is_phased else np.zeros(len(self.periods), np.int64)

    @property
    def discounts(self) -> Floats:
        """What 1 paid in each period counts for."""
        return (1 + self.settings["discount_rate"]) ** -np.arange(len(self.periods), dtype=np.float64)

    def exists_today(self, sites: Facilities) -> Bools:
        """Of each node."""
        return ~np.isnan(self.nodes[sites.kind]["closing_cost"])

    def runs_today(self, sites: Facilities) -> Bools:
        """Of each node. Only those that `exists_today` also names are held to rules on closing."""
        return self.exists_today(sites) | sites.at_any(sites["today"] > 0)

    def arrival(self, lanes: Lanes) -> Ints:
        """Lane × period: when what leaves then arrives. That may be after the last period."""
        leaving = np.arange(len(self.periods))
        if not lanes["lead_time"].any():
            return np.broadcast_to(leaving, (len(lanes), len(leaving)))
        return leaving + np.minimum(lanes["lead_time"], len(leaving)).astype(np.int64)[:, None]

    def demand(self, level: float) -> Floats:
        customers = self.nodes["customer"]
        if "likely_low" not in customers.values:
            return between(self.low, self.high, level)
        return numbers.at(self.demand_corners, level, self.measure)

    @cached_property
    def demand_corners(self) -> Floats:
        values, none = self.nodes["customer"].values, np.full(self.low.shape, np.nan)
        return np.stack([self.low, values.get("likely_low", none), values.get("likely_high", none), self.high], axis=-1)

    def figure(self, group: Group, name: str, level: float, *, falling: bool = True) -> Floats:
        """A capacity, or hours, as the number to plan for at a level."""
        if (corners := group.corners(name)) is None:
            return group[name]
        return np.where(
            np.isnan(corners[..., 0]), group[name], numbers.at(corners, level, self.measure, falling=falling)
        )

    def capacity_at(self, sites: Facilities, level: float) -> Floats:
        """Facility × period, with the stretch."""
        by_period, own = (self.figure(sites, name, level) for name in ("period_capacity", "capacity"))
        return np.where(np.isnan(by_period), own[:, None], by_period) + (1 - level) * sites["stretch"][:, None]

    def most_open(self, sites: Facilities) -> float:
        return self.settings[f"max_{sites.kind}s"]

    def origins(self, lanes: Lanes) -> Facilities:
        return self.facilities[LANE_KINDS[lanes.kind].origin]

    def destinations(self, lanes: Lanes) -> Nodes:
        return self.nodes[LANE_KINDS[lanes.kind].destination]

    def leaving(self, kind: str) -> list[Lanes]:
        return [lanes for lanes in self.links if LANE_KINDS[lanes.kind].origin == kind]

    def arriving(self, kind: str) -> list[Lanes]:
        return [lanes for lanes in self.links if LANE_KINDS[lanes.kind].destination == kind]

    def deliveries(self, sites: Facilities) -> Lanes:
        """The lanes from these sites to customers."""
        ends = sites.kind, "customer"
        return next(self.lanes[kind.name] for kind in LANE_KINDS.values() if (kind.origin, kind.destination) == ends)

    def groups(self) -> Iterator[Group]:
        for groups in self.facilities, self.nodes, self.lanes, self.pairs:
            yield from groups.values()

    def index(self, group: Group, by: tuple[str, ...] = ()) -> Index:
        """The labels of a group's members, and of any further axes, shaped to go with its values."""
        axes = [{"product": self.products, "period": self.periods, "stage": self.stages}[name] for name in by]
        member, *further = np.ix_(np.arange(len(group)), *(np.arange(len(axis)) for axis in axes))
        if isinstance(group, Lanes):
            origin, technology = self.origins(group).index(group.facility[member])
            mode = self.modes, group.mode[member]
            destination = self.destinations(group).axis, group.destination[member]
            own: Index = [origin, mode, destination, (self.products, group.product[member]), technology]
        elif isinstance(group, Pairs):
            own = list(zip(group.axes, (group.first[member], group.second[member]), strict=True))
        else:
            own = group.index(member) if isinstance(group, Facilities) else [(self.nodes[group.kind].axis, member)]
        return [*own, *zip(axes, further, strict=True)]

    def with_group(self, group: Group) -> "Network":
        name = "facilities" if group.owner == "facility" else f"{group.owner}s"
        return replace(self, **{name: {**getattr(self, name), group.kind: group}})  # type: ignore[arg-type]

    def with_values(self, group: Group, **changes: ArrayLike) -> "Network":
        """The group may come from another version of this network."""
        (own,) = (found for found in self.groups() if (found.owner, found.kind) == (group.owner, group.kind))
        return self.with_group(own.with_values(**changes))

    def with_settings(self, **changes: float) -> "Network":
        return replace(self, settings={**self.settings, **changes})
