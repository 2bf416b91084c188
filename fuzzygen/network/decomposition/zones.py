"""A much smaller network in which customers with similar freight costs are merged into zones.

It has the same sites, and a network that suits it nearly suits the real customers. But it may cost more or less than
they do, so it proves nothing. It only tells a search where to start.
"""

import numpy as np

from fuzzygen.network.data.distance import per_unit
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats, Ints, sum_by

_ROUNDS = 8


def in_zones(network: Network, count: int) -> Network:
    """The demand of each zone is moved to its most central customer, and the others lose their lanes."""
    customers = network.nodes["customer"]
    centre = _centres(_freight_costs(network), network.high.sum(axis=(1, 2)), count)
    demands = {"low": network.low, "high": network.high, "ceiling": network.ceiling}
    merged = {name: sum_by(centre, units, len(customers)) for name, units in demands.items()}
    zoned = network.with_values(customers, **merged, single_source=np.zeros(len(customers)))
    for lanes in network.arriving("customer"):
        zoned = zoned.with_group(lanes.take(centre[lanes.destination] == lanes.destination))
    return zoned


def _freight_costs(network: Network) -> Floats:
    """Customer × site: the mean cost of a unit over the lanes between them. A missing lane counts as the dearest."""
    blocks = []
    for lanes in network.arriving("customer"):
        sites = network.origins(lanes)
        shape = len(network.customers), len(sites.axis)
        cell = lanes.destination * shape[1] + sites.node[lanes.facility]
        costs = per_unit(network, lanes, "cost")
        counts = np.bincount(cell, minlength=shape[0] * shape[1])
        means = sum_by(cell, costs, len(counts)) / np.maximum(counts, 1)
        blocks.append(np.where(counts > 0, means, costs.max(initial=0)).reshape(shape))
    return np.hstack(blocks)


def _centres(points: Floats, weights: Floats, count: int) -> Ints:
    """For each point, the central point of its zone. This is Lloyd's method, from heavy points far apart."""
    centres = [int(np.argmax(weights))]
    distances = _squared_distances(points, points[centres])[:, 0]
    while len(centres) < count and (weights * distances).max() > 0:
        centres.append(int(np.argmax(weights * distances)))
        distances = np.minimum(distances, _squared_distances(points, points[centres[-1:]])[:, 0])
    means = points[centres]
    for _ in range(_ROUNDS):
        zone = _squared_distances(points, means).argmin(axis=1)
        totals = sum_by(zone, weights, len(means))
        is_used = totals > 0
        means[is_used] = sum_by(zone, weights[:, None] * points, len(means))[is_used] / totals[is_used, None]
    to_means = _squared_distances(points, means)
    zone = to_means.argmin(axis=1)
    is_member = zone[:, None] == np.arange(len(means))
    central: Ints = np.where(is_member, to_means, np.inf).argmin(axis=0)[zone]
    return central


def _squared_distances(points: Floats, others: Floats) -> Floats:
    products = points @ others.T
    squares: Floats = (points**2).sum(axis=1)[:, None] - 2 * products + (others**2).sum(axis=1)
    return np.maximum(squares, 0)
