"""A network in which each single-source customer has no choice but its source, so that it can have shares.

A customer with shortage, or with several modes from one facility, keeps a flow for each product and period. With many
periods, choosing the sources then takes far longer. Sources that suit this restriction suit the real network too, so it
gives plans quickly. It may cost more, or have no plan at all, so it proves nothing.
"""

import numpy as np

from fuzzygen.network.data.distance import per_unit
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools


def without_choices(network: Network) -> Network | None:
    """Single-source customers keep one mode from each facility, and cannot go short. None if nothing would change."""
    customers = network.nodes["customer"]
    is_single = customers["single_source"] > 0
    has_changed = not np.isnan(network.shortage_costs[is_single]).all()
    restricted = network.with_values(
        customers,
        shortage_cost=np.where(is_single, np.nan, customers["shortage_cost"]),
        cell_shortage_cost=np.where(is_single[:, None, None], np.nan, customers["cell_shortage_cost"]),
    )
    for lanes in network.arriving("customer"):
        is_kept = _is_best_mode(network, lanes) | ~is_single[lanes.destination]
        has_changed |= not is_kept.all()
        restricted = restricted.with_group(lanes.take(is_kept))
    return restricted if has_changed else None


def _is_best_mode(network: Network, lanes: Lanes) -> Bools:
    """The best mode has no limits, so that it can carry any demand. Then it is the quickest, and then the cheapest."""
    has_limits = (lanes["minimum"] > 0) | (lanes["fixed_cost"] > 0) | np.isfinite(lanes["capacity"])
    journey = (lanes.facility * len(network.customers) + lanes.destination) * len(network.products) + lanes.product
    order = np.lexsort((per_unit(network, lanes, "cost"), lanes["lead_time"], has_limits, journey))
    _, first = np.unique(journey[order], return_index=True)
    is_best = np.zeros(len(lanes), bool)
    is_best[order[first]] = True
    return is_best
