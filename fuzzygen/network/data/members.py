"""The members of a network: nodes, facilities, lanes and pairs, each in groups by kind.

- A *node* is a place, such as a warehouse or a customer. A node that can be opened is a *site*.
- A *facility* is a site with one technology. A site has a facility for each technology that it may choose.
- A *lane* is a way to move one product from a facility to a node, by one mode of transport.
- A *pair* is two labels that share a figure: a product and one of its parts, or two places.

A member is known by its position in its group. A group knows only which members it has. Their figures are in `values`,
under the names that the rules declare. Labels are sorted, so nothing depends on the order of the user's rows.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fuzzygen.model.builder import Index
from fuzzygen.model.linear import Axis
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by
from fuzzygen.support.wording import shortened_label

CORNERS_SUFFIX = " corners"
"""A fuzzy figure has its four corners among the values too, under its own name followed by this suffix.

The plain name then holds one number: the expected value of a cost, or the highest corner of a capacity or of hours.
"""

_MANY_MEMBERS = 1000  # a copy of a figure for fewer members takes too little memory to matter


@dataclass(frozen=True, eq=False)
class MemberGroup(ABC):
    """A group is all the members of one kind, such as the plant facilities or the outbound lanes.

    A subclass supplies `owner`, `__len__`, and the fields that say which members there are. A group is never changed in
    place, and its arrays may be shared or read-only. `group[name]` is short for `group.values[name]`.

    Attributes:
        owner: What its members are: "node", "facility", "lane" or "pair". With `kind`, it identifies the group.
        kind: The name of a kind of node, of lane or of pair, such as "plant", "outbound" or "recipe".
        values: The figures by name. Each array goes by member, and may then go by product, by period or by both.
    """

    owner: ClassVar[str]
    kind: str
    values: Mapping[str, Floats]

    def __getitem__(self, name: str) -> Floats:
        return self.values[name]

    @abstractmethod
    def __len__(self) -> int:
        """Return the number of members."""

    def corners(self, name: str) -> Floats | None:
        """Return a figure's four rising corners on a further last axis, or None if no member has it fuzzy.

        All four are nan where the figure is crisp. The middle two are nan where it is a plain range.
        """
        return self.values.get(name + CORNERS_SUFFIX)

    def with_values(self, **changes: ArrayLike) -> Self:
        """Return a copy with these figures added or replaced."""
        changed = {name: np.asarray(figures, np.float64) for name, figures in changes.items()}
        return replace(self, values={**self.values, **changed})


@dataclass(frozen=True, eq=False)
class Nodes(MemberGroup):
    """The nodes of one kind: sites, customers, or the named groups of sites. There is one for each label of `axis`."""

    owner = "node"
    axis: Axis

    def __len__(self) -> int:
        return len(self.axis)

    @property
    def coordinates(self) -> Floats:
        """The latitude and longitude in degrees, as node × 2. They are nan where unknown."""
        return np.column_stack([self["latitude"], self["longitude"]])

    @property
    def plane_coordinates(self) -> Floats:
        """The x and y of each node on a flat map, as node × 2. They are nan where unknown."""
        return np.column_stack([self["x"], self["y"]])


@dataclass(frozen=True, eq=False)
class Facilities(MemberGroup):
    """The facilities of one kind of site. A facility is one node with one technology.

    Attributes:
        axis: The labels of the sites, which are those of the nodes of the same kind.
        technologies: The labels of the technologies. Data that name none have the single label "".
        node: By facility, the position of its site on `axis`.
        technology: By facility, the position of its technology on `technologies`.
        role: A "source" makes what it sends. A "store" sends only what it has received or had in stock. Warehouses are
            stores, unless the network has nothing that could supply them.
    """

    owner = "facility"
    axis: Axis
    technologies: Axis
    node: Ints
    technology: Ints
    role: Literal["source", "store"]

    def __len__(self) -> int:
        return len(self.node)

    @cached_property
    def hours(self) -> Floats:
        """The hours of capacity that one unit takes, as facility × product."""
        return np.where(np.isnan(self["product_hours"]), self["hours"], self["product_hours"])

    @property
    def hours_for_minimum(self) -> Floats:
        """The hours that one unit counts towards a minimum, as facility × product.

        They differ from `hours` only where hours are fuzzy. For a capacity more hours are the risk, but for a minimum
        fewer are.
        """
        return self.values.get("least_hours", self.hours)

    @property
    def carries(self) -> Bools:
        """Whether a facility can make or handle a product, as facility × product."""
        return self["carries"] > 0

    @property
    def unit_costs(self) -> Floats:
        """The cost of making or handling one unit, as facility × product."""
        return self["unit_cost"][:, None] + self["product_cost"]

    @property
    def capacity(self) -> Floats:
        """The hours available, without any stretch, as facility × period. They are infinite where there is no limit."""
        return np.where(np.isnan(self["period_capacity"]), self["capacity"][:, None], self["period_capacity"])

    def any_by_node(self, of_facility: Bools) -> Bools:
        """Return for each node whether a fact holds for any of its facilities. Further axes are kept."""
        return sum_by(self.node, of_facility, len(self.axis)) > 0

    def index(self, chosen: Ints | None = None) -> Index:
        """Return the site and technology of the chosen facilities, or of all, as the index of rows or columns."""
        if chosen is None:
            chosen = np.arange(len(self))
        return [(self.axis, self.node[chosen]), (self.technologies, self.technology[chosen])]

    def labels(self, facility: int) -> tuple[str, str | None]:
        """Return the labels of a facility's site and technology. A blank technology is None."""
        site = self.axis.labels[self.node[facility]]
        technology = self.technologies.labels[self.technology[facility]]
        return site, technology or None

    def describe(self, facility: int) -> str:
        """Return how a message names a facility, such as "Leeds (automated)"."""
        site, technology = self.labels(facility)
        return f"{shortened_label(site)} ({shortened_label(technology)})" if technology else shortened_label(site)


@dataclass(frozen=True, eq=False)
class Lanes(MemberGroup):
    """The lanes of one kind. A lane is a way to move one product from a facility to a node, by one mode.

    One row of the user's table may give many lanes. Each attribute below has an entry for each lane.

    Attributes:
        facility: Where it starts, as a position among the facilities of the kind's origin.
        mode: Its mode of transport, as a position on the network's axis of modes.
        destination: Where it ends, as a position among the nodes of the kind's destination.
        product: What it carries, as a position on the network's axis of products.
        is_generated: Whether it was generated from distances, and is not listed in a table.
        all_products: Whether its row names no product, so that all products share the row's limits.
        all_technologies: Whether its row names no technology, so that all technologies share the row's limits.
    """

    owner = "lane"
    facility: Ints
    mode: Ints
    destination: Ints
    product: Ints
    is_generated: Bools
    all_products: Bools
    all_technologies: Bools

    def __len__(self) -> int:
        return len(self.facility)

    @property
    def keys(self) -> dict[str, NDArray[Any]]:
        """The arrays that say which lanes these are, by the names of their attributes and in their order."""
        inherited = {field.name for field in fields(MemberGroup)}
        return {field.name: getattr(self, field.name) for field in fields(self) if field.name not in inherited}

    def take(self, lanes: Ints | Bools) -> "Lanes":
        """Return a group of only some lanes, which are given by their positions or by a mask."""
        if not len(self):
            return self
        chosen = np.flatnonzero(lanes) if lanes.dtype == bool else lanes
        values = {name: take_members(figures, chosen) for name, figures in self.values.items()}
        keys = {name: take_members(key, chosen) for name, key in self.keys.items()}
        return Lanes(self.kind, values, **keys)


@dataclass(frozen=True, eq=False)
class Pairs(MemberGroup):
    """Ordered pairs of labels, sorted by the first label and then by the second.

    A "recipe" pair is a product and one of its parts, and is called a *line* of the recipe. A "distance" pair is two
    places.

    Attributes:
        axes: The labels that the first and the second of a pair are taken from.
        first: By pair, a position on the first axis.
        second: By pair, a position on the second axis.
    """

    owner = "pair"
    axes: tuple[Axis, Axis]
    first: Ints
    second: Ints

    def __len__(self) -> int:
        return len(self.first)


def take_members(figures: NDArray[Any], members: NDArray[Any]) -> NDArray[Any]:
    """Return the figures at these positions.

    A column that no table has is one figure broadcast to all members. It stays so, and then takes no memory.
    """
    if len(members) > _MANY_MEMBERS and figures.strides[0] == 0:
        return np.broadcast_to(figures[0], len(members))
    chosen: NDArray[Any] = figures[members]
    return chosen
