"""A checked network as arrays: nodes, facilities and lanes, each in groups by kind.

A group knows only which members it has. Their figures are in `values`, under the names that the rules declare.
Labels are sorted, so nothing depends on the order of the user's rows.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.builder import Index
from fuzzygen.model.linear import Axis, between
from fuzzygen.network.kinds import LANE_KINDS, NODE_KINDS
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.wording import short


@dataclass(frozen=True, eq=False)
class Group:
    """Members of one kind. Each array in `values` has a row a member, and may also go by product and by period."""

    owner: ClassVar[str]
    kind: str
    values: Mapping[str, Floats]

    def __getitem__(self, name: str) -> Floats:
        return self.values[name]

    def __len__(self) -> int:
        raise TypeError("each kind of group counts its own members")

    def with_values(self, **changes: ArrayLike) -> Self:
        return replace(
            self, values={**self.values, **{name: np.asarray(new, np.float64) for name, new in changes.items()}}
        )


@dataclass(frozen=True, eq=False)
class Nodes(Group):
    """Places: sites, or customers."""

    owner = "node"
    axis: Axis

    def __len__(self) -> int:
        return len(self.axis)

    @property
    def coordinates(self) -> Floats:
        """Latitude and longitude, nan if unknown."""
        return np.column_stack([self["latitude"], self["longitude"]])


@dataclass(frozen=True, eq=False)
class Facilities(Group):
    """Ways to open a site. A facility is one node with one technology."""

    owner = "facility"
    axis: Axis
    technologies: Axis
    node: Ints
    technology: Ints

    def __len__(self) -> int:
        return len(self.node)

    @property
    def role(self) -> str:
        return NODE_KINDS[self.kind].role

    @property
    def capacity(self) -> Floats:
        """Facility × period."""
        return np.where(np.isnan(self["period_capacity"]), self["capacity"][:, None], self["period_capacity"])

    def capacity_at(self, level: float) -> Floats:
        return self.capacity + (1 - level) * self["stretch"][:, None]

    def index(self, chosen: Ints | None = None) -> Index:
        """Of some facilities, or of all."""
        chosen = np.arange(len(self)) if chosen is None else chosen
        return [(self.axis, self.node[chosen]), (self.technologies, self.technology[chosen])]

    def labels(self, facility: int) -> tuple[str, str | None]:
        return self.axis.labels[self.node[facility]], self.technologies.labels[self.technology[facility]] or None

    def describe(self, facility: int) -> str:
        site, technology = self.labels(facility)
        return f"{short(site)} ({short(technology)})" if technology else short(site)


@dataclass(frozen=True, eq=False)
class Lanes(Group):
    """Ways to move one product from a facility to a node."""

    owner = "lane"
    facility: Ints
    destination: Ints
    product: Ints
    made: Bools  # from coordinates, not listed

    def __len__(self) -> int:
        return len(self.facility)

    def take(self, lanes: Ints | Bools) -> "Lanes":
        values = {name: figures[lanes] for name, figures in self.values.items()}
        keys = self.facility, self.destination, self.product, self.made
        return Lanes(self.kind, values, *(key[lanes] for key in keys))  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class Network:
    nodes: Mapping[str, Nodes]
    facilities: Mapping[str, Facilities]
    lanes: Mapping[str, Lanes]
    products: Axis
    periods: Axis
    settings: Mapping[str, float]

    @property
    def echelons(self) -> tuple[Facilities, ...]:
        return tuple(self.facilities.values())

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

    def demand(self, level: float) -> Floats:
        return between(self.low, self.high, level)

    def most_open(self, sites: Facilities) -> float:
        return self.settings[f"max_{sites.kind}s"]

    def origins(self, lanes: Lanes) -> Facilities:
        return self.facilities[LANE_KINDS[lanes.kind].origin]

    def destinations(self, lanes: Lanes) -> Nodes:
        return self.nodes[LANE_KINDS[lanes.kind].destination]

    def leaving(self, kind: str) -> list[Lanes]:
        return [lanes for lanes in self.lanes.values() if LANE_KINDS[lanes.kind].origin == kind]

    def arriving(self, kind: str) -> list[Lanes]:
        return [lanes for lanes in self.lanes.values() if LANE_KINDS[lanes.kind].destination == kind]

    def deliveries(self, sites: Facilities) -> Lanes:
        """The lanes from these sites to customers."""
        return next(lanes for lanes in self.arriving("customer") if self.origins(lanes) is sites)

    def hours(self, lanes: Lanes) -> Floats:
        """What a unit on each lane takes of its origin's capacity."""
        return self.origins(lanes)["hours"][lanes.facility, lanes.product]

    def groups(self) -> Iterator[Group]:
        for groups in self.facilities, self.nodes, self.lanes:
            yield from groups.values()

    def index(self, group: Group, by: tuple[str, ...] = ()) -> Index:
        """The labels of a group's members, and of any further axes, shaped to go with its values."""
        axes = [self.products if name == "product" else self.periods for name in by]
        member, *further = np.ix_(np.arange(len(group)), *(np.arange(len(axis)) for axis in axes))
        if isinstance(group, Lanes):
            origin, technology = self.origins(group).index(group.facility[member])
            ends = origin, (self.destinations(group).axis, group.destination[member])
            own: Index = [*ends, (self.products, group.product[member]), technology]
        else:
            own = group.index(member) if isinstance(group, Facilities) else [(self.nodes[group.kind].axis, member)]
        return [*own, *zip(axes, further, strict=True)]

    def with_group(self, group: Group) -> "Network":
        name = {"node": "nodes", "facility": "facilities", "lane": "lanes"}[group.owner]
        return replace(self, **{name: {**getattr(self, name), group.kind: group}})  # type: ignore[arg-type]

    def with_values(self, group: Group, **changes: ArrayLike) -> "Network":
        """The group may come from another version of this network."""
        (own,) = (found for found in self.groups() if (found.owner, found.kind) == (group.owner, group.kind))
        return self.with_group(own.with_values(**changes))

    def with_settings(self, **changes: float) -> "Network":
        return replace(self, settings={**self.settings, **changes})

    def crisp_at(self, level: float) -> "Network":
        """The network with its demand and capacity fixed as they are at one level."""
        crisp = self.with_values(self.nodes["customer"], low=self.demand(level), high=self.demand(level))
        for sites in self.echelons:
            crisp = crisp.with_values(sites, period_capacity=sites.capacity_at(level), stretch=np.zeros(len(sites)))
        return crisp
