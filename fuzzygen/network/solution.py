"""Which facilities open and what moves. All else about a plan follows from that and the network."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzygen.model.tolerances import FLOW_DUST, NOISE
from fuzzygen.network.data import bounds
from fuzzygen.network.data.kinds import CLOSED, LANE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


@dataclass(frozen=True, eq=False)
class NetworkSolution:
    instance: Network
    running: Mapping[str, Bools]  # kind of site: facility × period
    flows: Mapping[str, Floats]  # kind of lane: lane × the period in which goods leave
    stock: Floats  # warehouse × product × period
    own: Floats  # plant facility × product × period: parts made for its own use
    extra: Mapping[str, Floats]  # kind of site: facility × period, in hours bought
    shortage: Floats  # customer × product × period
    routes_open: Mapping[str, Bools]  # kind of lane: route

    @classmethod
    def of(cls, network: Network, columns: Mapping[str, Ints], values: Floats, level: float) -> "NetworkSolution":
        # Each product has its own unit, so what is dust for one may be all the demand for another.
        sizes = np.maximum(network.high.max(axis=(0, 2), initial=0), network.initial_stock.max(axis=0, initial=0))
        sizes = np.where(network.demanded, sizes, bounds.most_made(network)[:, 0] / network.high.size)
        values = np.append(values, 0.0)  # for absent columns

        def swept(family: str, size: Floats) -> Floats:
            found = values[columns[family]]
            return np.where(np.abs(found) <= FLOW_DUST * size[:, None], 0.0, found)

        routes_open = {}
        for kind, lanes in network.lanes.items():
            routes = Routes.of(network, lanes)
            chosen = values[columns[f"open_{kind}"]] > 0.5
            routes_open[kind] = np.where(routes.is_chosen, chosen, routes["status"] != CLOSED)
        return cls(
            network,
            {kind: values[columns[f"open_{kind}"]][:, network.stage_of_period] > 0.5 for kind in network.facilities},
            {kind: swept(LANE_KINDS[kind].family, sizes[lanes.product]) for kind, lanes in network.lanes.items()},
            swept("stock", sizes),
            swept("own", sizes),
            {kind: values[columns[f"extra_{kind}"]] for kind in network.facilities},
            swept("short", sizes),
            routes_open,
        )._without_idle_slack(level)

    def _without_idle_slack(self, level: float) -> "NetworkSolution":
        """Hours or shortage that cost nothing may be taken for no reason."""
        network, extra, shortage = self.instance, dict(self.extra), self.shortage
        for sites in (sites for sites in network.echelons if extra[sites.kind].any()):
            needed = _excess(self.hours_worked(sites), network.capacity_at(sites, level))
            extra[sites.kind] = np.minimum(extra[sites.kind], np.where(sites["extra_cost"][:, None], np.inf, needed))
        if shortage.any():
            needed = _excess(network.demand(level), self.served)
            shortage = np.where(network.shortage_costs == 0, np.minimum(shortage, needed), shortage)
        return replace(self, extra=extra, shortage=shortage)

    @cached_property
    def opened(self) -> Mapping[str, Bools]:
        """Kind of site: whether each facility is open in any period."""
        return {kind: np.asarray(running.any(axis=1)) for kind, running in self.running.items()}

    def open_facilities(self, sites: Facilities) -> list[int]:
        return list(map(int, np.flatnonzero(self.opened[sites.kind])))

    def sites_open(self, sites: Facilities) -> Floats:
        """Node × period: how many technologies each site is open with."""
        return sum_by(sites.node, self.running[sites.kind], len(sites.axis))

    def span(self, sites: Facilities, facility: int) -> tuple[int, int]:
        """The first period in which an opened facility runs, and the one after its last."""
        periods = np.flatnonzero(self.running[sites.kind][facility])
        return int(periods[0]), int(periods[-1]) + 1

    def sent(self, sites: Facilities) -> Floats:
        """Facility × product × period."""
        shape = len(sites), len(self.instance.products), len(self.instance.periods)
        total = np.zeros((shape[0] * shape[1], shape[2]))
        for lanes in self.instance.leaving(sites.kind):
            total += sum_by(lanes.facility * shape[1] + lanes.product, self.flows[lanes.kind], len(total))
        return total.reshape(shape)

    def worked(self, sites: Facilities) -> Floats:
        """As `sent`, with what a plant makes for its own use."""
        return self.sent(sites) + self.own if sites.kind == "plant" else self.sent(sites)

    def units_sent(self, sites: Facilities) -> Floats:
        """Facility × period."""
        return np.asarray(self.sent(sites).sum(axis=1))

    def hours_worked(self, sites: Facilities) -> Floats:
        """Facility × period."""
        return np.asarray((sites.hours[:, :, None] * self.worked(sites)).sum(axis=1))

    def arriving(self, kind: str) -> Floats:
        """Node × product × period."""
        network = self.instance
        shape = len(network.nodes[kind]), len(network.products), len(network.periods)
        total = np.zeros(np.prod(shape))
        for lanes in network.arriving(kind):
            arrival, place = network.arrival(lanes), lanes.destination * shape[1] + lanes.product
            in_time = arrival < shape[2]
            total += sum_by((place[:, None] * shape[2] + arrival)[in_time], self.flows[lanes.kind][in_time], len(total))
        return total.reshape(shape)

    @cached_property
    def served(self) -> Floats:
        return self.arriving("customer")

    def present_value(self, paid: Floats) -> float:
        """Of payments whose last axis goes by period."""
        return float((paid @ self.instance.discounts).sum())


def _excess(larger: Floats, smaller: Floats) -> Floats:
    return np.where(larger > smaller * (1 + NOISE), larger - smaller, 0.0)
