"""Routes, which are the sets of lanes that share one capacity, minimum, fixed cost and status.

A lane carries one product from one technology, but a row of the user's table may name neither. All the lanes that such
a row gives between two places, by one mode, then share its limits. Together they are a route.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fuzzygen.model.builder import Index
from fuzzygen.model.linear import ALL_LABELS
from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by
from fuzzygen.support.wording import shortened_label

_LABEL_NAMES = ("from", "mode", "to", "product", "technology")  # in the order of a lane's index
_PHRASES = {"from": "{}", "technology": "({})", "to": "→ {}", "mode": "by {}", "product": "for {}"}  # as they are read


@dataclass(frozen=True, eq=False)
class Routes:
    """The routes of one kind of lane. A lane with no limits is in no route. `routes[name]` gives a figure by route.

    Attributes:
        network: The network that the lanes belong to.
        representatives: One lane of each route, whose figures are those of the route.
        member_lanes: The positions, in their group, of the lanes that are in some route.
        route_of_member: For each of those lanes, the route that it is in.
    """

    network: Network
    representatives: Lanes
    member_lanes: Ints
    route_of_member: Ints

    @classmethod
    def of(cls, network: Network, lanes: Lanes) -> "Routes":
        """Return the routes of a group of lanes, sorted by their labels."""
        limited = np.flatnonzero(has_limits(lanes.values))
        if not len(limited):
            return cls(network, lanes.take(limited), limited, limited)
        route_keys = np.column_stack([keys for _, keys in _route_index(network, lanes.take(limited))])
        _, first_lane, route = np.unique(route_keys, axis=0, return_index=True, return_inverse=True)
        return cls(network, lanes.take(limited[first_lane]), limited, route.ravel())

    def __len__(self) -> int:
        return len(self.representatives)

    def __getitem__(self, name: str) -> Floats:
        return self.representatives[name]

    @property
    def has_binary(self) -> Bools:
        """Whether each route needs a binary: it is not closed, and has a fixed cost or a minimum that it may escape."""
        may_escape_minimum = (self["minimum"] > 0) & (self["status"] != OPEN)
        needs_binary: Bools = (self["status"] != CLOSED) & ((self["fixed_cost"] > 0) | may_escape_minimum)
        return needs_binary

    @property
    def arrives_in_time(self) -> Bools:
        """Whether goods arrive by the last period, as route × the period in which they leave."""
        return self.network.arrival_periods(self.representatives) < len(self.network.periods)

    def sum_by_route(self, of_lanes: Floats) -> Floats:
        """Add up by route an array that goes by all the lanes of the group. Further axes are kept."""
        return sum_by(self.route_of_member, of_lanes[self.member_lanes], len(self))

    def index(self, *, by_period: bool = False) -> Index:
        """Return the labels of the routes, or of route × period, as the index of a family of rows or columns."""
        index = _route_index(self.network, self.representatives)
        if not by_period:
            return index
        periods = self.network.periods
        by_route = [(axis, keys[:, None]) for axis, keys in index]
        return [*by_route, (periods, np.arange(len(periods)))]

    def labels(self, route: int) -> dict[str, str | None]:
        """Return a route's from, mode, to, product and technology. None stands for all, or for a blank label."""
        index = _route_index(self.network, self.representatives.take(np.array([route])))
        labels: dict[str, str | None] = {}
        for name, (axis, (key,)) in zip(_LABEL_NAMES, index, strict=True):
            label = "" if key == ALL_LABELS else axis.labels[key]
            labels[name] = label or None
        return labels

    def describe(self, route: int) -> str:
        """Return how a message names a route, such as "Leeds → York by rail"."""
        labels = {name: shortened_label(label) for name, label in self.labels(route).items() if label}
        return " ".join(phrase.format(labels[name]) for name, phrase in _PHRASES.items() if name in labels)


def has_limits(lanes: Mapping[str, Floats]) -> Bools:
    """Return from the figures of some lanes whether each has a capacity, a minimum or a fixed cost, or is closed."""
    is_limited: Bools = (lanes["capacity"] < np.inf) | (lanes["minimum"] > 0) | (lanes["fixed_cost"] > 0)
    return is_limited | np.equal(lanes["status"], CLOSED)


def _route_index(network: Network, lanes: Lanes) -> Index:
    """Return the index of these lanes, with `ALL_LABELS` for a product or a technology that their row does not name."""
    origin, mode, destination, (products, product), (technologies, technology) = network.index(lanes)
    return [
        origin,
        mode,
        destination,
        (products, np.where(lanes.all_products, ALL_LABELS, product)),
        (technologies, np.where(lanes.all_technologies, ALL_LABELS, technology)),
    ]
