"""The decisions of a plan, as arrays that are shaped like the network's data."""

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
    """A solution says which facilities open and what moves. All else about a plan follows from it and the network.

    It has no cost, and has not been checked. A `NetworkPlan` adds both.

    Attributes:
        instance: The network that it is for.
        running: By kind of site, whether a facility is open, as facility × period.
        flows: By kind of lane, the units sent, as lane × the period in which they leave.
        stock: The units held at the end of a period, as warehouse node × product × period.
        own: The parts that a plant makes for its own use, as plant facility × product × period.
        extra: By kind of site, the extra hours that are bought, as facility × period.
        shortage: The demand that is left unmet at a price, as customer × product × period.
        routes_open: By kind of lane, whether each route is open.
    """

    instance: Network
    running: Mapping[str, Bools]
    flows: Mapping[str, Floats]
    stock: Floats
    own: Floats
    extra: Mapping[str, Floats]
    shortage: Floats
    routes_open: Mapping[str, Bools]

    @classmethod
    def from_values(
        cls, network: Network, columns: Mapping[str, Ints], values: Floats, level: float
    ) -> "NetworkSolution":
        """Read a solution from the values of a model's columns, and clear it of rounding errors and idle slack.

        `columns` gives the positions of each family's columns, shaped like the data, with -1 where there is no column.
        """
        values = np.append(values, 0.0)  # for absent columns
        product_scale = _product_scales(network)

        def is_on(family: str) -> Bools:
            return values[columns[family]] > 0.5

        def quantities(family: str, scale: Floats) -> Floats:
            units = values[columns[family]]
            return np.where(np.abs(units) <= FLOW_DUST * scale[:, None], 0.0, units)

        flows = {}
        routes_open = {}
        for kind, lanes in network.lanes.items():
            flows[kind] = quantities(LANE_KINDS[kind].flow_family, product_scale[lanes.product])
            routes = Routes.of(network, lanes)
            routes_open[kind] = np.where(routes.has_binary, is_on(f"open_{kind}"), routes["status"] != CLOSED)
        solution = cls(
            instance=network,
            running={kind: is_on(f"open_{kind}")[:, network.stage_of_period] for kind in network.facilities},
            flows=flows,
            stock=quantities("stock", product_scale),
            own=quantities("own", product_scale),
            extra={kind: values[columns[f"extra_{kind}"]] for kind in network.facilities},
            shortage=quantities("short", product_scale),
            routes_open=routes_open,
        )
        return solution._without_idle_slack(level)

    def _without_idle_slack(self, level: float) -> "NetworkSolution":
        """Cut free extra hours and free shortage down to what is needed, as a solver may take them for no reason."""
        network = self.instance
        extra = dict(self.extra)
        for sites in network.echelons:
            if extra[sites.kind].any():
                needed = _excess(self.hours_worked(sites), network.capacity_at(sites, level))
                has_price = sites["extra_cost"][:, None] != 0
                extra[sites.kind] = np.minimum(extra[sites.kind], np.where(has_price, np.inf, needed))
        shortage = self.shortage
        if shortage.any():
            unmet = _excess(network.demand(level), self.served)
            shortage = np.where(network.shortage_costs == 0, np.minimum(shortage, unmet), shortage)
        return replace(self, extra=extra, shortage=shortage)

    @cached_property
    def opened(self) -> Mapping[str, Bools]:
        """By kind of site, whether each facility is open in any period."""
        return {kind: np.asarray(running.any(axis=1)) for kind, running in self.running.items()}

    def open_facilities(self, sites: Facilities) -> list[int]:
        """Return the positions of the facilities that are open in any period."""
        return [int(facility) for facility in np.flatnonzero(self.opened[sites.kind])]

    def sites_open(self, sites: Facilities) -> Floats:
        """Return how many technologies each site is open with, as node × period. In a valid plan that is 0 or 1."""
        return sum_by(sites.node, self.running[sites.kind], len(sites.axis))

    def span(self, sites: Facilities, facility: int) -> tuple[int, int]:
        """Return the first period in which an opened facility runs, and the period after its last."""
        periods = np.flatnonzero(self.running[sites.kind][facility])
        return int(periods[0]), int(periods[-1]) + 1

    def sent(self, sites: Facilities) -> Floats:
        """Return the units that leave each facility, as facility × product × period."""
        product_count = len(self.instance.products)
        period_count = len(self.instance.periods)
        total = np.zeros((len(sites) * product_count, period_count))
        for lanes in self.instance.lanes_from(sites.kind):
            total += sum_by(lanes.facility * product_count + lanes.product, self.flows[lanes.kind], len(total))
        return total.reshape(len(sites), product_count, period_count)

    def worked(self, sites: Facilities) -> Floats:
        """Return the units that are sent, or that a plant makes for its own use, as facility × product × period."""
        if sites.kind == "plant":
            return self.sent(sites) + self.own
        return self.sent(sites)

    def units_sent(self, sites: Facilities) -> Floats:
        """Return the units of all products together that leave each facility, as facility × period."""
        return np.asarray(self.sent(sites).sum(axis=1))

    def hours_worked(self, sites: Facilities) -> Floats:
        """Return the hours of capacity that are used, as facility × period."""
        return np.asarray((sites.hours[:, :, None] * self.worked(sites)).sum(axis=1))

    def arriving(self, kind: str) -> Floats:
        """Return the units that reach each node of a kind, as node × product × the period in which they arrive."""
        network = self.instance
        node_count = len(network.nodes[kind])
        product_count = len(network.products)
        period_count = len(network.periods)
        total = np.zeros(node_count * product_count * period_count)
        for lanes in network.lanes_to(kind):
            arrival = network.arrival_periods(lanes)
            is_in_time = arrival < period_count
            node_and_product = lanes.destination * product_count + lanes.product
            cell = (node_and_product[:, None] * period_count + arrival)[is_in_time]
            total += sum_by(cell, self.flows[lanes.kind][is_in_time], len(total))
        return total.reshape(node_count, product_count, period_count)

    @cached_property
    def served(self) -> Floats:
        """The units that are delivered, as customer × product × period."""
        return self.arriving("customer")

    def present_value(self, paid: Floats) -> float:
        """Return the discounted sum of payments whose last axis goes by period."""
        return float((paid @ self.instance.discount_factors).sum())


def _product_scales(network: Network) -> Floats:
    """Return a typical large quantity of each product.

    Each product has its own unit, so what is a rounding error for one may be all the demand for another.
    """
    largest_demand = network.high.max(axis=(0, 2), initial=0)
    largest_stock = network.initial_stock.max(axis=0, initial=0)
    scale_of_part = bounds.max_production(network)[:, 0] / network.high.size
    return np.where(network.is_demanded, np.maximum(largest_demand, largest_stock), scale_of_part)


def _excess(amount: Floats, limit: Floats) -> Floats:
    """Return by how much an amount is above a limit, or 0 where that is within a solver's noise."""
    return np.where(amount > limit * (1 + NOISE), amount - limit, 0.0)
