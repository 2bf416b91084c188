"""Which facilities open and what moves. All else about a plan follows from that and the network."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.model.tolerances import FLOW_DUST
from fuzzygen.network.data import Facilities, Network
from fuzzygen.network.kinds import LANE_KINDS
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


@dataclass(frozen=True, eq=False)
class Operation:
    instance: Network
    opened: Mapping[str, Bools]  # kind of site: facility
    flows: Mapping[str, Floats]  # kind of lane: lane × period
    stock: Floats  # warehouse × product × period

    @classmethod
    def of(cls, network: Network, columns: Mapping[str, Ints], values: Floats) -> "Operation":
        # Each product has its own unit, so what is dust for one may be all the demand for another.
        sizes = np.maximum(network.high.max(axis=(0, 2), initial=0), network.initial_stock.max(axis=0, initial=0))

        def swept(family: str, size: Floats) -> Floats:
            found = values[columns[family]]
            return np.where(np.abs(found) <= FLOW_DUST * size[:, None], 0.0, found)

        opened = {kind: values[columns[f"open_{kind}"]] > 0.5 for kind in network.facilities}
        flows = {kind: swept(LANE_KINDS[kind].family, sizes[lanes.product]) for kind, lanes in network.lanes.items()}
        return cls(network, opened, flows, swept("stock", sizes))

    def open_facilities(self, sites: Facilities) -> list[int]:
        return list(map(int, np.flatnonzero(self.opened[sites.kind])))

    def sites_open(self, sites: Facilities) -> Floats:
        """How many technologies each site opens with."""
        return sum_by(sites.node, self.opened[sites.kind], len(sites.axis))

    def units_sent(self, sites: Facilities) -> Floats:
        """Facility × period."""
        return self._by_facility(sites, in_hours=False)

    def hours_worked(self, sites: Facilities) -> Floats:
        """Facility × period."""
        return self._by_facility(sites, in_hours=True)

    def _by_facility(self, sites: Facilities, *, in_hours: bool) -> Floats:
        total = np.zeros(sites.capacity.shape)
        for lanes in self.instance.leaving(sites.kind):
            weight = self.instance.hours(lanes)[:, None] if in_hours else 1.0
            total += sum_by(lanes.facility, weight * self.flows[lanes.kind], len(sites))
        return total

    def arriving(self, kind: str) -> Floats:
        """Node × product × period."""
        network = self.instance
        shape = len(network.nodes[kind]), len(network.products), len(network.periods)
        total = np.zeros((shape[0] * shape[1], shape[2]))
        for lanes in network.arriving(kind):
            total += sum_by(lanes.destination * shape[1] + lanes.product, self.flows[lanes.kind], len(total))
        return total.reshape(shape)

    @cached_property
    def served(self) -> Floats:
        return self.arriving("customer")
