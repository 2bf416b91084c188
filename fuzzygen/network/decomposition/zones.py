"""Merges customers with similar freight costs into zones, which gives a much smaller network with the same sites.

Sites that suit the zones nearly suit the real customers. But the zones may cost more or less than the customers do, so
they prove nothing. They only tell a search where to start.
"""

import numpy as np

from fuzzygen.network.data.distance import total_per_unit
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats, Ints, sum_by

_K_MEANS_ROUNDS = 8  # the zones need only be roughly right


def in_zones(network: Network, count: int) -> Network:
    """Return the network with its customers in at most `count` zones, none of which needs a single source.

    The demand of each zone is moved to its most central customer, and the others lose their lanes.
    """
    customers = network.nodes["customer"]
    centre = _central_points(_freight_costs(network), network.high.sum(axis=(1, 2)), count)
    zoned = network.with_values(
        customers,
        low=sum_by(centre, network.low, len(customers)),
        high=sum_by(centre, network.high, len(customers)),
        ceiling=sum_by(centre, network.delivery_ceiling, len(customers)),
        single_source=np.zeros(len(customers)),
    )
    for lanes in network.lanes_to("customer"):
        goes_to_a_centre = centre[lanes.destination] == lanes.destination
        zoned = zoned.with_group(lanes.take(goes_to_a_centre))
    return zoned


def _freight_costs(network: Network) -> Floats:
    """Return the mean cost of a unit, as customer × site. Where there is no lane, it is that of the dearest one."""
    blocks = []
    for lanes in network.lanes_to("customer"):
        sites = network.origins(lanes)
        customer_count = len(network.customers)
        site_count = len(sites.axis)
        cell = lanes.destination * site_count + sites.node[lanes.facility]
        costs = total_per_unit(network, lanes, "cost")
        lane_counts = np.bincount(cell, minlength=customer_count * site_count)
        means = sum_by(cell, costs, len(lane_counts)) / np.maximum(lane_counts, 1)
        blocks.append(np.where(lane_counts > 0, means, costs.max(initial=0)).reshape(customer_count, site_count))
    return np.hstack(blocks)


def _central_points(points: Floats, weights: Floats, count: int) -> Ints:
    """Cluster the points by weighted k-means, and return for each one the most central point of its cluster."""
    means = points[_heavy_points_far_apart(points, weights, count)]
    for _ in range(_K_MEANS_ROUNDS):
        cluster = _squared_distances(points, means).argmin(axis=1)
        total_weights = sum_by(cluster, weights, len(means))
        weighted_sums = sum_by(cluster, weights[:, None] * points, len(means))
        has_weight = total_weights > 0
        means[has_weight] = weighted_sums[has_weight] / total_weights[has_weight, None]
    to_means = _squared_distances(points, means)
    cluster = to_means.argmin(axis=1)
    is_member = cluster[:, None] == np.arange(len(means))
    centre_of_cluster = np.where(is_member, to_means, np.inf).argmin(axis=0)
    centre_of_point: Ints = centre_of_cluster[cluster]
    return centre_of_point


def _heavy_points_far_apart(points: Floats, weights: Floats, count: int) -> list[int]:
    """Return up to `count` points. Each has the greatest weight times squared distance from those before it."""
    chosen = [int(np.argmax(weights))]
    distances = _squared_distances(points, points[chosen])[:, 0]
    while len(chosen) < count and (weights * distances).max() > 0:
        chosen.append(int(np.argmax(weights * distances)))
        distances = np.minimum(distances, _squared_distances(points, points[chosen[-1:]])[:, 0])
    return chosen


def _squared_distances(points: Floats, others: Floats) -> Floats:
    products = points @ others.T
    squares: Floats = (points**2).sum(axis=1)[:, None] - 2 * products + (others**2).sum(axis=1)
    return np.maximum(squares, 0)
