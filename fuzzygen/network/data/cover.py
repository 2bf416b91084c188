"""The work that the plants, or the warehouses, cannot escape, and how much of it each could do."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats, max_by


@dataclass(frozen=True)
class Cover:
    """Products are weighted by the hours they take, so that one row covers them all."""

    is_cumulative: bool  # plants may make a period's demand early
    weights: Floats  # product
    each_period: Floats  # facility × period: what each can do
    stock: Floats  # warehouse facility: initial stock, which spares the plants
    units: Floats  # the two ends of the span × product × period

    @property
    def supply(self) -> Floats:
        """Facility × period: what one that is open throughout can contribute."""
        return np.cumsum(self.each_period, axis=1) if self.is_cumulative else self.each_period

    def need(self, level: float) -> Floats:
        return np.asarray(self.weights @ ((1 - level) * self.units[0] + level * self.units[1]))


def covered(network: Network) -> list[Facilities]:
    plants = [network.plants] if network.warehouses.role == "store" else []
    return [*plants, network.warehouses]


def cover(network: Network, sites: Facilities, level: float = 0.0, span: tuple[float, float] = (0, 1)) -> Cover:
    """Demand that may go short, or that could come some other way or leave at some other time, is left out."""
    weights = np.where(sites.carries, sites.hours, 0).max(axis=0, initial=0)
    weights = np.where(weights > 0, weights, 1.0)
    best_rate = np.zeros(len(sites))
    for lanes in network.leaving(sites.kind):
        with np.errstate(divide="ignore", over="ignore"):
            rate = weights[lanes.product] / sites.hours[lanes.facility, lanes.product]
        best_rate = np.maximum(best_rate, max_by(lanes.facility, rate, len(sites)))
    hours = network.capacity_at(sites, level) + sites["extra_capacity"][:, None]
    with np.errstate(invalid="ignore", over="ignore"):
        supply = np.where(np.isinf(best_rate)[:, None], np.inf, best_rate[:, None] * hours)
    supply[best_rate == 0] = 0
    units = np.stack([network.demand(end) for end in span]) * np.isnan(network.shortage_costs)
    if sites.kind == "plant":
        for kind in "purchase", "dropship":
            units[:, :, network.lanes[kind].product] = 0
        stock = (network.initial_stock @ weights)[network.warehouses.node]
        return Cover(True, weights, supply, stock, np.cumsum(units.sum(axis=1), axis=-1))
    for lanes in network.arriving("customer"):
        other = (lanes["lead_time"] > 0) | (network.origins(lanes) is not sites)
        units[:, lanes.destination[other], lanes.product[other]] = 0
    return Cover(False, weights, supply, np.zeros(len(sites)), units.sum(axis=1))
