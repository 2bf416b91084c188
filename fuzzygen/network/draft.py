"""A network's model in the making: what the rules write into."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.builder import Builder, Index, Terms
from fuzzygen.model.linear import VariableUpperBounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.network.data import Facilities, Group, Lanes, Network
from fuzzygen.network.kinds import LANE_KINDS
from fuzzygen.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Draft:
    network: Network
    rounded: Callable[[Floats], Floats]  # for a figure that is derived from the data
    contributions: Callable[["Draft", str, Group], Iterable[Terms]]
    builder: Builder = field(default_factory=Builder)
    columns: dict[str, Ints] = field(default_factory=dict)  # by family, shaped like the data that they stand for

    @property
    def t(self) -> Ints:
        return np.arange(len(self.network.periods))

    def add_columns(self, family: str, meaning: str, index: Index, cost: ArrayLike, *, binary: bool = False) -> None:
        self.columns[family] = self.builder.columns(family, meaning, index, cost, binary=binary)

    def terms(self, family: str, group: Group) -> list[Terms]:
        """What all the rules add to these rows."""
        return list(self.contributions(self, family, group))

    def flow(self, lanes: Lanes) -> Ints:
        """Lane × period."""
        return self.columns[LANE_KINDS[lanes.kind].family]

    def open(self, sites: Facilities) -> Ints:
        return self.columns[f"open_{sites.kind}"]

    def load(self, sites: Facilities) -> list[Terms]:
        """The hours that each facility works in each period."""
        return [
            ((lanes.facility[:, None], self.t), self.flow(lanes), self.network.hours(lanes)[:, None])
            for lanes in self.network.leaving(sites.kind)
        ]

    def arrivals(self, kind: str, weight: float = 1) -> list[Terms]:
        """What reaches each node, of each product in each period."""
        return [
            ((lanes.destination[:, None], lanes.product[:, None], self.t), self.flow(lanes), weight)
            for lanes in self.network.arriving(kind)
        ]


class Limits:
    """Collects the variable upper bounds. A host is a store, without which a column is 0."""

    def __init__(self, d: Draft, width: int) -> None:
        self.demands = d.network.low, d.network.high
        self._switch, self._host = np.full((2, width), -1)
        self._ends = np.full((2, width), np.inf)
        stores = d.network.warehouses
        self._hosts = Matrix.from_terms(stores.node, d.open(stores), np.ones(len(stores)), (len(stores.axis), width))

    def add(self, columns: Ints, ends: Iterable[Floats], *, switch: ArrayLike = -1, host: ArrayLike = -1) -> None:
        """`ends` are the bounds at levels 0 and 1."""
        self._switch[columns], self._host[columns] = switch, host
        for own, end in zip(self._ends, ends, strict=True):
            own[columns] = end

    def collected(self) -> VariableUpperBounds:
        return VariableUpperBounds(self._switch, self._host, self._hosts, *self._ends)
