"""Lanes made from coordinates, wherever no table lists one."""

import math
from collections.abc import Mapping

import numpy as np

from fuzzygen.network.data import Lanes, Network
from fuzzygen.support.arrays import Floats, tidy
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import listing, quoted

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(origins: Floats, destinations: Floats) -> Floats:
    """The distance from each origin to each destination, by the haversine formula."""
    start, end = np.radians(origins)[:, None, :], np.radians(destinations)[None, :, :]
    north, east = np.moveaxis(np.sin((end - start) / 2) ** 2, -1, 0)
    chord = north + np.cos(start[..., 0]) * np.cos(end[..., 0]) * east
    distance: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    return distance


def with_settings(network: Network, overrides: Mapping[str, float], limits: Limits) -> Network:
    """The network under new settings, with the lanes that they make."""
    network = network.with_settings(**overrides)
    for lanes in network.lanes.values():
        if f"{lanes.kind}_cost_per_km" in network.settings:
            network = network.with_group(_completed(network, lanes.take(~lanes.made), limits))
    return network


def _completed(network: Network, listed: Lanes, limits: Limits) -> Lanes:
    setting, origins, destinations = f"{listed.kind}_cost_per_km", network.origins(listed), network.destinations(listed)
    if math.isnan(network.settings[setting]):
        return listed
    shape = len(origins), len(destinations), len(network.products)
    longest = network.settings.get(f"max_{listed.kind}_km", math.inf)
    limits.check_columns(
        setting, shape[0] * shape[1] if longest < math.inf else math.prod(shape) * len(network.periods)
    )
    straight = great_circle_km(network.nodes[origins.kind].coordinates, destinations.coordinates)
    km = network.settings["circuity"] * straight[origins.node]
    limits.check_columns(setting, int((km <= longest).sum()) * shape[2] * len(network.periods))
    unlisted = np.ones(shape, bool)
    unlisted[listed.facility, listed.destination, listed.product] = False
    _check_located(network, listed)
    facility, destination, product = np.nonzero(unlisted & (km <= longest)[:, :, None])
    both = Lanes(
        listed.kind,
        {"cost": np.append(listed["cost"], tidy(network.settings[setting] * km)[facility, destination])},
        np.append(listed.facility, facility),
        np.append(listed.destination, destination),
        np.append(listed.product, product),
        np.append(listed.made, np.ones(len(facility), bool)),
    )
    return both.take(np.lexsort((both.product, both.destination, both.facility)))


def _check_located(network: Network, lanes: Lanes) -> None:
    """A place with no coordinates is fine if it has listed lanes; with neither, it has been forgotten."""
    origins, destinations = network.origins(lanes), network.destinations(lanes)
    leaving = [origins.node[other.facility[~other.made]] for other in network.leaving(origins.kind)]
    arriving = [other.destination[~other.made] for other in network.arriving(destinations.kind)]
    for nodes, linked in (network.nodes[origins.kind], leaving), (destinations, arriving):
        lost = np.setdiff1d(np.flatnonzero(np.isnan(nodes.coordinates).any(axis=1)), np.concatenate(linked))
        if len(lost) and len(origins) and len(destinations):
            raise InputError(
                f"settings: {lanes.kind}_cost_per_km makes lanes from coordinates, but {nodes.kind}s has no "
                f"latitude and longitude for {listing([quoted(nodes.axis.labels[i]) for i in lost])}. Add them, "
                "or list those lanes."
            )
