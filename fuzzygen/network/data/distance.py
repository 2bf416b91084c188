"""How far apart places are, and what a lane therefore costs and emits.

A distance comes from the first of these that gives it: the lane's own km, the table of distances in the direction of
travel, that table the other way round, latitudes and longitudes, and x and y. The last two give a straight line, which
is multiplied by the setting `circuity`.
"""

import numpy as np

from fuzzygen.network.data.members import Lanes, Nodes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Floats, Ints, round_to_12_digits
from fuzzygen.support.wording import fold_label

EARTH_RADIUS_KM = 6371.0088  # the mean radius


def great_circle_km(origins: Floats, destinations: Floats) -> Floats:
    """Return distances over the globe. The last axis holds latitude and longitude in degrees; the others broadcast."""
    start = np.radians(origins)
    end = np.radians(destinations)
    latitude_haversine, longitude_haversine = np.moveaxis(np.sin((end - start) / 2) ** 2, -1, 0)
    haversine = latitude_haversine + np.cos(start[..., 0]) * np.cos(end[..., 0]) * longitude_haversine
    distance: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return distance


def km_between(network: Network, origins: Nodes, origin: Ints, destinations: Nodes, destination: Ints) -> Floats:
    """Return the distances between nodes, or nan where nothing gives one.

    `origin` and `destination` are positions in the two groups, and broadcast together.
    """
    straight = great_circle_km(origins.coordinates[origin], destinations.coordinates[destination])
    if not np.isnan(origins["x"]).all():
        flat = np.linalg.norm(origins.plane_coordinates[origin] - destinations.plane_coordinates[destination], axis=-1)
        straight = np.where(np.isnan(straight), flat, straight)
    km = network.settings["circuity"] * straight

    listed = network.pairs["distance"]
    if not len(listed):
        return km
    start = _positions_in_distance_table(network, origins)[origin]
    end = _positions_in_distance_table(network, destinations)[destination]
    place_count = len(listed.axes[0])
    listed_codes = listed.first * place_count + listed.second  # rising, as pairs are sorted
    # The direction of travel comes last, so that it overrides the other.
    for code in end * place_count + start, start * place_count + end:
        pair = np.minimum(np.searchsorted(listed_codes, code), len(listed_codes) - 1)
        km = np.where(listed_codes[pair] == code, listed["km"][pair], km)
    return km


def is_located(network: Network, nodes: Nodes) -> Bools:
    """Return whether each node has coordinates or is in the table of distances."""
    has_coordinates = ~np.isnan(nodes["latitude"]) | ~np.isnan(nodes["x"])
    listed = network.pairs["distance"]
    if not len(listed):
        return has_coordinates
    return has_coordinates | np.isin(_positions_in_distance_table(network, nodes), [listed.first, listed.second])


def lane_km(network: Network, lanes: Lanes) -> Floats:
    """Return the length of each lane, or nan where nothing gives it."""
    sites = network.origins(lanes)
    origins = network.nodes[sites.kind]
    origin = sites.node[lanes.facility]
    destinations = network.destinations(lanes)
    if len(lanes) > len(origins.axis) * len(destinations.axis):  # each pair has lanes for several products
        every_origin = np.arange(len(origins.axis))[:, None]
        table = km_between(network, origins, every_origin, destinations, np.arange(len(destinations.axis)))
        km = table[origin, lanes.destination]
    else:
        km = km_between(network, origins, origin, destinations, lanes.destination)
    return np.where(np.isnan(lanes["km"]), km, lanes["km"])


def total_per_unit(network: Network, lanes: Lanes, name: str) -> Floats:
    """Return each lane's "cost" or "co2" for one unit, with the part that goes by distance."""
    per_km = lanes[f"{name}_per_km"]
    if not per_km.any():
        return lanes[name]
    return np.where(per_km > 0, round_to_12_digits(lanes[name] + per_km * lane_km(network, lanes)), lanes[name])


def _positions_in_distance_table(network: Network, nodes: Nodes) -> Ints:
    """Return each node's position on the axis of the table of distances, which has the labels of all kinds of node."""
    places = network.pairs["distance"].axes[0]
    position_of = {fold_label(label): position for position, label in enumerate(places.data_labels)}
    return np.array([position_of[fold_label(label)] for label in nodes.axis.data_labels], np.int64)
