"""A route is the lanes that share one row's limits: those between two places, by one mode, that the row names."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fuzzygen.model.builder import Index
from fuzzygen.model.linear import EVERY
from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by
from fuzzygen.support.wording import short


@dataclass(frozen=True, eq=False)
class Routes:
    """Those of one kind that have a capacity, a minimum, a fixed cost or a status."""

    network: Network
    leads: Lanes  # a lane of each route, which has its figures
    lanes: Ints  # those that are in some route
    route: Ints  # which each of them is in

    @classmethod
    def of(cls, network: Network, lanes: Lanes) -> "Routes":
        limited = np.flatnonzero(has_limits(lanes.values))
        if not len(limited):
            return cls(network, lanes.take(limited), limited, limited)
        keys = np.column_stack([keys for _, keys in _index(network, lanes.take(limited))])
        _, first, route = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        return cls(network, lanes.take(limited[first]), limited, route.ravel())

    def __len__(self) -> int:
        return len(self.leads)

    def __getitem__(self, name: str) -> Floats:
        return self.leads[name]

    @property
    def is_chosen(self) -> Bools:
        """Which need a binary, since being open has a price or binds them to a minimum."""
        binds = (self["minimum"] > 0) & (self["status"] != OPEN)
        chosen: Bools = (self["status"] != CLOSED) & ((self["fixed_cost"] > 0) | binds)
        return chosen

    @property
    def can_leave(self) -> Bools:
        """Route × period."""
        return self.network.arrival(self.leads) < len(self.network.periods)

    def total(self, of_lanes: Floats) -> Floats:
        return sum_by(self.route, of_lanes[self.lanes], len(self))

    def index(self, *, by_period: bool = False) -> Index:
        own, periods = _index(self.network, self.leads), self.network.periods
        return (
            [*((axis, keys[:, None]) for axis, keys in own), (periods, np.arange(len(periods)))] if by_period else own
        )

    def labels(self, route: int) -> dict[str, str | None]:
        """None stands for all, or for the blank mode."""
        keys = _index(self.network, self.leads.take(np.array([route])))
        labels = (None if key[0] == EVERY else axis.labels[key[0]] or None for axis, key in keys)
        return dict(zip(("from", "mode", "to", "product", "technology"), labels, strict=True))

    def describe(self, route: int) -> str:
        own = {name: short(label) for name, label in self.labels(route).items() if label}
        forms = {"from": "{}", "technology": "({})", "to": "→ {}", "mode": "by {}", "product": "for {}"}
        return " ".join(form.format(own[name]) for name, form in forms.items() if name in own)


def has_limits(lanes: Mapping[str, Floats]) -> Bools:
    limited: Bools = (lanes["capacity"] < np.inf) | (lanes["minimum"] > 0) | (lanes["fixed_cost"] > 0)
    return limited | np.equal(lanes["status"], CLOSED)


def _index(network: Network, lanes: Lanes) -> Index:
    *ends, (products, product), (technologies, technology) = network.index(lanes)
    return [
        *ends,
        (products, np.where(lanes.all_products, EVERY, product)),
        (technologies, np.where(lanes.all_technologies, EVERY, technology)),
    ]
