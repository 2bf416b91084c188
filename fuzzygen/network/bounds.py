"""How much work a site can ever usefully do. These figures, all derived from demand, stand in for big numbers.

Costs are never negative, so some optimum makes nothing that no customer asks for. It may still deliver more than is
asked, but only to be rid of initial stock.
"""

from dataclasses import dataclass

import numpy as np

from fuzzygen.network.data import Facilities, Lanes, Network
from fuzzygen.support.arrays import Floats, max_by, sum_by


def surplus(network: Network, sites: Facilities) -> Floats:
    """Node × product: the most that each may send to customers beyond their demand."""
    return network.initial_stock if sites.role == "store" else np.zeros((len(sites.axis), len(network.products)))


def lane_limits(network: Network, lanes: Lanes, demand: Floats) -> Floats:
    """The most that each lane carries in each period."""
    if network.destinations(lanes).kind != "customer":
        return demand_to_come(demand)[lanes.product]
    sites = network.origins(lanes)
    asked: Floats = demand[lanes.destination, lanes.product]
    return asked + surplus(network, sites)[sites.node[lanes.facility], lanes.product, None]


def demand_to_come(demand: Floats) -> Floats:
    """Each product's demand from each period onward."""
    return np.cumsum(demand.sum(axis=0)[:, ::-1], axis=1)[:, ::-1]


def most_stock(network: Network) -> Floats:
    """The most that each warehouse holds, over all products."""
    return np.asarray(network.high.sum() + network.initial_stock.sum(axis=1))


def most_units(network: Network, sites: Facilities) -> Floats:
    """The most that each facility handles of each product in each period."""
    shape = len(sites), len(network.products), len(network.periods)
    if sites.role == "source":
        return np.broadcast_to(demand_to_come(network.high), shape)
    lanes = network.deliveries(sites)
    asked = sum_by(
        lanes.facility * shape[1] + lanes.product, network.high[lanes.destination, lanes.product], shape[0] * shape[1]
    )
    return asked.reshape(shape) + surplus(network, sites)[sites.node, :, None]


def most_hours(network: Network, sites: Facilities) -> Floats:
    """The most hours that each facility needs in each period."""
    hours: Floats = (sites["hours"][:, :, None] * most_units(network, sites)).sum(axis=1)
    return hours


@dataclass(frozen=True)
class Cover:
    """By the end of each period, what each facility can contribute to an echelon's work, and what must be done.

    Products are weighted by the hours they take, so that one row covers them all.
    """

    weights: Floats  # product
    supply: Floats  # facility × period
    stock: Floats  # warehouse facility: initial stock, which spares the plants
    units: Floats  # (low, high) × product × period

    def need(self, level: float) -> Floats:
        return np.asarray(self.weights @ ((1 - level) * self.units[0] + level * self.units[1]))


def cover(network: Network, sites: Facilities, level: float = 0.0) -> Cover:
    """Warehouses must ship each period's demand, save what a direct lane could; plants may make theirs early."""
    weights = sites["hours"].max(axis=0, initial=0)
    weights = np.where(weights > 0, weights, 1.0)
    best_rate = np.zeros(len(sites))
    for lanes in network.leaving(sites.kind):
        with np.errstate(divide="ignore", over="ignore"):
            rate = weights[lanes.product] / network.hours(lanes)
        best_rate = np.maximum(best_rate, max_by(lanes.facility, rate, len(sites)))
    with np.errstate(invalid="ignore", over="ignore"):
        supply = np.where(np.isinf(best_rate)[:, None], np.inf, best_rate[:, None] * sites.capacity_at(level))
    supply[best_rate == 0] = 0
    units = np.stack([network.low, network.high])
    if sites.role == "source":
        stock = (network.initial_stock @ weights)[network.warehouses.node]
        return Cover(weights, np.cumsum(supply, axis=1), stock, np.cumsum(units.sum(axis=1), axis=-1))
    for lanes in network.arriving("customer"):
        if network.origins(lanes) is not sites:
            units[:, lanes.destination, lanes.product] = 0
    return Cover(weights, supply, np.zeros(len(sites)), units.sum(axis=1))
