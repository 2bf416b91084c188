"""How far apart places are, and what a lane therefore costs and emits."""

import numpy as np

from fuzzygen.network.data.members import Lanes, Nodes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Floats, Ints, tidy
from fuzzygen.support.wording import folded

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(origins: Floats, destinations: Floats) -> Floats:
    """By the haversine formula. The last axis holds latitude and longitude, and the others broadcast."""
    start, end = np.radians(origins), np.radians(destinations)
    north, east = np.moveaxis(np.sin((end - start) / 2) ** 2, -1, 0)
    chord = north + np.cos(start[..., 0]) * np.cos(end[..., 0]) * east
    distance: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    return distance


def km_between(network: Network, origins: Nodes, origin: Ints, destinations: Nodes, destination: Ints) -> Floats:
    """From the table of distances, or else from the coordinates; nan if neither tells. The positions broadcast."""
    straight = great_circle_km(origins.coordinates[origin], destinations.coordinates[destination])
    if not np.isnan(origins["x"]).all():
        flat = np.linalg.norm(origins.on_plane[origin] - destinations.on_plane[destination], axis=-1)
        straight = np.where(np.isnan(straight), flat, straight)
    km, listed = network.settings["circuity"] * straight, network.pairs["distance"]
    if not len(listed):
        return km
    start, end = _places(network, origins)[origin], _places(network, destinations)[destination]
    size = len(listed.axes[0])
    codes = listed.first * size + listed.second
    for code in end * size + start, start * size + end:
        found = np.minimum(np.searchsorted(codes, code), len(codes) - 1)
        km = np.where(codes[found] == code, listed["km"][found], km)
    return km


def _places(network: Network, nodes: Nodes) -> Ints:
    places = network.pairs["distance"].axes[0]
    place = {folded(label): position for position, label in enumerate(places.data_labels)}
    return np.array([place[folded(label)] for label in nodes.axis.data_labels], np.int64)


def is_located(network: Network, nodes: Nodes) -> Bools:
    """Whether anything says where each node is."""
    located, listed = ~np.isnan(nodes["latitude"]) | ~np.isnan(nodes["x"]), network.pairs["distance"]
    return located | np.isin(_places(network, nodes), [listed.first, listed.second]) if len(listed) else located


def lane_km(network: Network, lanes: Lanes) -> Floats:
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


def per_unit(network: Network, lanes: Lanes, name: str) -> Floats:
    """A lane's `cost` or `co2`, with the part that goes by distance."""
    rate = lanes[f"{name}_per_km"]
    if not rate.any():
        return lanes[name]
    return np.where(rate > 0, tidy(lanes[name] + rate * lane_km(network, lanes)), lanes[name])
