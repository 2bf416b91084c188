"""Capacity covers: the demand that must pass through the plants, or the warehouses, and what each could do of it.

The open facilities of such an echelon must together have enough capacity. That gives one inequality for each period,
on the binaries alone. It tightens a model's relaxation, and explains why a network is too small.

To add products up, give each a positive weight. In one hour a facility does at most its best ratio of weight to hours,
over the products that it sends. So its weighted output is at most that ratio times its hours, whatever its mix. This
holds for any weights. They are the hours that each product takes, because the ratio is then often the same for all.
Demand that could avoid the echelon is left out, which only makes the inequality weaker.
"""

from dataclasses import dataclass

import numpy as np

from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats, max_by


@dataclass(frozen=True)
class CapacityCover:
    """The two sides of one echelon's capacity cover. Amounts are in weighted units, unless they say otherwise.

    Attributes:
        is_cumulative: Whether each period's inequality is about all the periods so far. That is so for plants, which
            may make goods early.
        weights: The weight of one unit of each product.
        supply_by_period: The most that a facility can do in one period, as facility × period.
        stock: By warehouse facility, the initial stock of its site, which spares the plants. It is 0 in the cover of
            the warehouses.
        units: The demand to cover, in plain units, as 2 × product × period. The first axis has the two ends of the span
            of levels. It is added up over the periods so far if the cover is cumulative.
    """

    is_cumulative: bool
    weights: Floats
    supply_by_period: Floats
    stock: Floats
    units: Floats

    @property
    def supply(self) -> Floats:
        """What a facility that is open throughout adds to each period's inequality, as facility × period."""
        return np.cumsum(self.supply_by_period, axis=1) if self.is_cumulative else self.supply_by_period

    def demand_at(self, level: float) -> Floats:
        """Return the weighted demand by period. The level runs from 0 at the start of the span to 1 at its end."""
        at_start, at_end = self.units
        return np.asarray(self.weights @ ((1 - level) * at_start + level * at_end))


def covered_echelons(network: Network) -> list[Facilities]:
    """Return the echelons that have a cover: the plants, unless the warehouses are sources, and the warehouses."""
    if network.warehouses.role == "store":
        return [network.plants, network.warehouses]
    return [network.warehouses]


def capacity_cover_of(
    network: Network, sites: Facilities, level: float = 0.0, span: tuple[float, float] = (0, 1)
) -> CapacityCover:
    """Return the cover of the plants or the warehouses, with capacities at `level` and demand at the ends of `span`."""
    longest_hours = np.where(sites.carries, sites.hours, 0).max(axis=0, initial=0)
    weights = np.where(longest_hours > 0, longest_hours, 1.0)
    output = _most_weighted_output(network, sites, weights, level)
    must_be_met = np.isnan(network.shortage_costs)
    demand = np.stack([network.demand(end) for end in span]) * must_be_met  # end × customer × product × period

    if sites.kind == "plant":
        # A product that suppliers can send past the plants need not be made.
        for kind in "purchase", "dropship":
            demand[:, :, network.lanes[kind].product] = 0
        stock = (network.initial_stock @ weights)[network.warehouses.node]
        units = np.cumsum(demand.sum(axis=1), axis=-1)
        return CapacityCover(is_cumulative=True, weights=weights, supply_by_period=output, stock=stock, units=units)

    # A demand is left out if its goods could come from another echelon, or leave in an earlier period.
    for lanes in network.lanes_to("customer"):
        is_way_round = (lanes["lead_time"] > 0) | (network.origins(lanes) is not sites)
        demand[:, lanes.destination[is_way_round], lanes.product[is_way_round]] = 0
    no_stock = np.zeros(len(sites))
    return CapacityCover(
        is_cumulative=False, weights=weights, supply_by_period=output, stock=no_stock, units=demand.sum(axis=1)
    )


def _most_weighted_output(network: Network, sites: Facilities, weights: Floats, level: float) -> Floats:
    """Return the most weighted units that a facility can send, with all its extra hours, as facility × period."""
    best_rate = np.zeros(len(sites))
    for lanes in network.lanes_from(sites.kind):
        with np.errstate(divide="ignore", over="ignore"):
            rate = weights[lanes.product] / sites.hours[lanes.facility, lanes.product]
        best_rate = np.maximum(best_rate, max_by(lanes.facility, rate, len(sites)))
    hours = network.capacity_at(sites, level) + sites["extra_capacity"][:, None]
    # Both cases of 0 · ∞ arise. A product that takes no hours has no limit, and a facility with no lane sends nothing.
    with np.errstate(invalid="ignore", over="ignore"):
        output = np.where(np.isinf(best_rate)[:, None], np.inf, best_rate[:, None] * hours)
    output[best_rate == 0] = 0
    return output
