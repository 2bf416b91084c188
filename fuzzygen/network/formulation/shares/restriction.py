"""Restricts a network so that a single-source customer has no choice but its source, and so can have shares.

A customer with shortage, or with several modes from one facility, keeps a flow for each product and period. With many
periods, choosing the sources then takes far longer. Sources that suit this restriction suit the real network too, so it
gives plans quickly. It may cost more, or have no plan at all, so it proves nothing.
"""

import numpy as np

from fuzzygen.network.data.distance import total_per_unit
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools


def without_modes_or_shortage(network: Network) -> Network | None:
    """Return the network in which single-source customers have one mode from each facility, and cannot go short.

    It is None if that would change nothing.
    """
    customers = network.nodes["customer"]
    is_single_source = customers["single_source"] > 0
    has_changed = not np.isnan(network.shortage_costs[is_single_source]).all()
    restricted = network.with_values(
        customers,
        shortage_cost=np.where(is_single_source, np.nan, customers["shortage_cost"]),
        cell_shortage_cost=np.where(is_single_source[:, None, None], np.nan, customers["cell_shortage_cost"]),
    )
    for lanes in network.lanes_to("customer"):
        is_kept = _is_best_mode(network, lanes) | ~is_single_source[lanes.destination]
        has_changed |= not is_kept.all()
        restricted = restricted.with_group(lanes.take(is_kept))
    return restricted if has_changed else None


def _is_best_mode(network: Network, lanes: Lanes) -> Bools:
    """Return whether each lane is the best of those with the same facility, customer and product.

    A lane with no limits is preferred, since it can carry any demand. Next comes the quickest, and then the cheapest.
    """
    has_limits = (lanes["minimum"] > 0) | (lanes["fixed_cost"] > 0) | np.isfinite(lanes["capacity"])
    journey = (lanes.facility * len(network.customers) + lanes.destination) * len(network.products) + lanes.product
    order = np.lexsort(
        (total_per_unit(network, lanes, "cost"), lanes["lead_time"], has_limits, journey)
    )  # last key first
    _, first_of_journey = np.unique(journey[order], return_index=True)
    is_best = np.zeros(len(lanes), bool)
    is_best[order[first_of_journey]] = True
    return is_best
