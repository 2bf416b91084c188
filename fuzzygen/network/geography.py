"""Lanes made from coordinates, wherever no table lists one."""

import math
from collections.abc import Mapping
from dataclasses import fields, replace

import numpy as np

from fuzzygen.arrays import Floats, tidy
from fuzzygen.errors import InputError
from fuzzygen.limits import Limits
from fuzzygen.network.instance import Instance, Lanes
from fuzzygen.words import listing, quoted

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(origins: Floats, destinations: Floats) -> Floats:
    """The distance from each origin to each destination, by the haversine formula."""
    start, end = np.radians(origins)[:, None, :], np.radians(destinations)[None, :, :]
    north, east = np.moveaxis(np.sin((end - start) / 2) ** 2, -1, 0)
    chord = north + np.cos(start[..., 0]) * np.cos(end[..., 0]) * east
    distance: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    return distance


def with_settings(instance: Instance, overrides: Mapping[str, float], limits: Limits) -> Instance:
    """The instance under new settings, with the lanes that they make."""
    instance = replace(instance, settings={**instance.settings, **overrides})
    made = {kind: _lanes(instance, kind, limits) for kind in ("inbound", "outbound")}
    return replace(instance, lanes={**instance.lanes, **made})


def _lanes(instance: Instance, kind: str, limits: Limits) -> Lanes:
    listed = instance.lanes[kind].take(~instance.lanes[kind].made)
    setting, origins, destinations = f"{kind}_cost_per_km", instance.origins(kind), instance.destinations(kind)
    if math.isnan(instance.settings[setting]):
        return listed
    ends = instance.warehouses.coordinates if kind == "inbound" else instance.customer_coordinates
    shape = len(origins), len(destinations), len(instance.products)
    longest = instance.settings["max_outbound_km"] if kind == "outbound" else math.inf
    limits.check_columns(
        setting, shape[0] * shape[1] if longest < math.inf else math.prod(shape) * len(instance.periods)
    )
    km = instance.settings["circuity"] * great_circle_km(origins.coordinates, ends)[origins.site]
    limits.check_columns(setting, int((km <= longest).sum()) * shape[2] * len(instance.periods))
    unlisted = np.ones(shape, bool)
    unlisted[listed.option, listed.destination, listed.product] = False
    _check_located(instance, kind, ends)
    option, destination, product = np.nonzero(unlisted & (km <= longest)[:, :, None])
    cost = tidy(instance.settings[setting] * km)[option, destination]
    made = Lanes(option, destination, product, cost, np.ones(len(cost), bool))
    both = Lanes(*(np.concatenate([getattr(listed, f.name), getattr(made, f.name)]) for f in fields(Lanes)))
    return both.take(np.lexsort((both.product, both.destination, both.option)))


def _check_located(instance: Instance, kind: str, ends: Floats) -> None:
    """A place with no coordinates is fine if it has listed lanes; with neither, it has been forgotten."""
    origins, destinations = instance.origins(kind), instance.destinations(kind)
    listed = {other: lanes.take(~lanes.made) for other, lanes in instance.lanes.items()}
    leaving = [origins.site[listed[other].option] for other in instance.kinds_leaving(origins)]
    arriving = [listed[other].destination for other in listed if instance.destinations(other) is destinations]
    for axis, coordinates, linked in (origins.axis, origins.coordinates, leaving), (destinations, ends, arriving):
        lost = np.setdiff1d(np.flatnonzero(np.isnan(coordinates).any(axis=1)), np.concatenate(linked))
        if len(lost) and len(origins) and len(destinations):
            raise InputError(
                f"settings: {kind}_cost_per_km makes lanes from coordinates, but {axis.name}s has no latitude and "
                f"longitude for {listing([quoted(axis.labels[i]) for i in lost])}. Add them, or list those lanes."
            )
