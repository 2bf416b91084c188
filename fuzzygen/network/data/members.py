"""What a network is made of: nodes, facilities, lanes and pairs, each in groups by kind.

A group knows only which members it has. Their figures are in `values`, under the names that the rules declare.
Labels are sorted, so nothing depends on the order of the user's rows.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fuzzygen.model.builder import Index
from fuzzygen.model.linear import Axis
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by
from fuzzygen.support.wording import short

CORNERS = " corners"
"""Ends the name of the corners of a fuzzy figure. The figure itself is the expected cost, or the most capacity."""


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

    def corners(self, name: str) -> Floats | None:
        """If some of its figures are fuzzy. They are all nan for one that is not."""
        return self.values.get(name + CORNERS)

    def with_values(self, **changes: ArrayLike) -> Self:
        return replace(
            self, values={**self.values, **{name: np.asarray(new, np.float64) for name, new in changes.items()}}
        )


@dataclass(frozen=True, eq=False)
class Nodes(Group):
    """Sites, customers, or groups of sites."""

    owner = "node"
    axis: Axis

    def __len__(self) -> int:
        return len(self.axis)

    @property
    def coordinates(self) -> Floats:
        """Latitude and longitude, nan if unknown."""
        return np.column_stack([self["latitude"], self["longitude"]])

    @property
    def on_plane(self) -> Floats:
        return np.column_stack([self["x"], self["y"]])


@dataclass(frozen=True, eq=False)
class Facilities(Group):
    """Ways to open a site. A facility is one node with one technology."""

    owner = "facility"
    axis: Axis
    technologies: Axis
    node: Ints
    technology: Ints
    role: Literal["source", "store"]  # a store sends only what it has received

    def __len__(self) -> int:
        return len(self.node)

    @cached_property
    def hours(self) -> Floats:
        """Facility × product, as are `carries` and `unit_costs`."""
        return np.where(np.isnan(self["product_hours"]), self["hours"], self["product_hours"])

    @property
    def least_hours(self) -> Floats:
        """Those that count towards a minimum, for which fewer is worse."""
        return self.values.get("least_hours", self.hours)

    @property
    def carries(self) -> Bools:
        """What each can make or handle."""
        return self["carries"] > 0

    @property
    def unit_costs(self) -> Floats:
        return self["unit_cost"][:, None] + self["product_cost"]

    def at_any(self, of_facility: Bools) -> Bools:
        """A fact about facilities, as whether it holds for any of each node's."""
        return sum_by(self.node, of_facility, len(self.axis)) > 0

    @property
    def capacity(self) -> Floats:
        """Facility × period."""
        return np.where(np.isnan(self["period_capacity"]), self["capacity"][:, None], self["period_capacity"])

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
    """Ways to move one product from a facility to a node, by one mode."""

    owner = "lane"
    facility: Ints
    mode: Ints
    destination: Ints
    product: Ints
    made: Bools  # from distances, not listed
    all_products: Bools  # whether its row names no product, so that they share its limits
    all_technologies: Bools

    def __len__(self) -> int:
        return len(self.facility)

    @property
    def keys(self) -> dict[str, NDArray[Any]]:
        return {field.name: getattr(self, field.name) for field in fields(self)[2:]}

    def take(self, lanes: Ints | Bools) -> "Lanes":
        if not len(self):
            return self
        chosen = np.flatnonzero(lanes) if lanes.dtype == bool else lanes
        values = {name: taken(figures, chosen) for name, figures in self.values.items()}
        return Lanes(self.kind, values, **{name: taken(keys, chosen) for name, keys in self.keys.items()})


@dataclass(frozen=True, eq=False)
class Pairs(Group):
    """Ordered pairs of labels, sorted: a product and its part, or two places."""

    owner = "pair"
    axes: tuple[Axis, Axis]
    first: Ints
    second: Ints

    def __len__(self) -> int:
        return len(self.first)


def taken(figures: NDArray[Any], members: NDArray[Any]) -> NDArray[Any]:
    """A column that no table has is one figure for all, and stays so: it takes no memory."""
    return (
        np.broadcast_to(figures[0], len(members))
        if len(members) > 1000 and not figures.strides[0]
        else figures[members]
    )
