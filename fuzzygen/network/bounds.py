"""How much work a site can ever usefully do. These figures, all derived from demand, stand in for big numbers.

Costs are never negative, so some optimum makes nothing that no customer asks for. It may still deliver more than is
asked, but only to be rid of initial stock.
"""

from dataclasses import dataclass

import numpy as np

from fuzzygen.arrays import Floats, max_by, sum_by
from fuzzygen.network.instance import Instance, Sites


def lane_limits(instance: Instance, kind: str, demand: Floats) -> Floats:
    """The most that each lane carries in each period."""
    lanes = instance.lanes[kind]
    if kind == "inbound":
        return demand_to_come(demand)[lanes.product]
    asked: Floats = demand[lanes.destination, lanes.product]
    if kind == "direct":
        return asked
    return asked + instance.initial_stock[instance.warehouses.site[lanes.option], lanes.product, None]


def demand_to_come(demand: Floats) -> Floats:
    """Each product's demand from each period onward."""
    return np.cumsum(demand.sum(axis=0)[:, ::-1], axis=1)[:, ::-1]


def most_units(instance: Instance, sites: Sites) -> Floats:
    """The most that each option handles of each product in each period."""
    shape = len(sites), len(instance.products), len(instance.periods)
    if sites is instance.plants:
        return np.broadcast_to(demand_to_come(instance.high), shape)
    lanes = instance.lanes["outbound"]
    asked = sum_by(
        lanes.option * shape[1] + lanes.product, instance.high[lanes.destination, lanes.product], shape[0] * shape[1]
    )
    return asked.reshape(shape) + instance.initial_stock[sites.site, :, None]


def most_hours(instance: Instance, sites: Sites) -> Floats:
    """The most hours that each option needs in each period."""
    hours: Floats = (sites.hours[:, :, None] * most_units(instance, sites)).sum(axis=1)
    return hours


@dataclass(frozen=True)
class Cover:
    """By the end of each period, what each option can contribute to an echelon's work, and what must be done.

    Products are weighted by the hours they take, so that one row covers them all.
    """

    weights: Floats  # product
    supply: Floats  # option × period
    stock: Floats  # warehouse option: initial stock, which spares the plants
    units: Floats  # (low, high) × product × period

    def need(self, level: float) -> Floats:
        return np.asarray(self.weights @ ((1 - level) * self.units[0] + level * self.units[1]))


def cover(instance: Instance, sites: Sites, level: float = 0.0) -> Cover:
    """Warehouses must ship each period's demand, save what a direct lane could; plants may make theirs early."""
    weights = sites.hours.max(axis=0, initial=0)
    weights = np.where(weights > 0, weights, 1.0)
    best_rate = np.zeros(len(sites))
    for kind in instance.kinds_leaving(sites):
        lanes = instance.lanes[kind]
        with np.errstate(divide="ignore", over="ignore"):
            rate = weights[lanes.product] / instance.hours(kind)
        best_rate = np.maximum(best_rate, max_by(lanes.option, rate, len(sites)))
    with np.errstate(invalid="ignore", over="ignore"):
        supply = np.where(np.isinf(best_rate)[:, None], np.inf, best_rate[:, None] * sites.capacity_at(level))
    supply[best_rate == 0] = 0
    units = np.stack([instance.low, instance.high])
    if sites is instance.plants:
        stock = (instance.initial_stock @ weights)[instance.warehouses.site]
        return Cover(weights, np.cumsum(supply, axis=1), stock, np.cumsum(units.sum(axis=1), axis=-1))
    units[:, instance.lanes["direct"].destination, instance.lanes["direct"].product] = 0
    return Cover(weights, supply, np.zeros(len(sites)), units.sum(axis=1))
