"""A network under its settings: the lanes that they make, and what they need of the data."""

import math
from collections.abc import Mapping

import numpy as np

from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.levels import HOPEFUL, LIKELY
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.assembly.lane_tables import NO_DISTANCE, describe_lane
from fuzzygen.network.input.assembly.made_lanes import with_made_lanes
from fuzzygen.network.input.settings import SPREAD_BELOW
from fuzzygen.support.arrays import Bools, tidy
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import count


def with_settings(network: Network, overrides: Mapping[str, float], limits: Limits) -> Network:
    return with_made_lanes(_with_spread(network.with_settings(**overrides)), limits)


def _with_spread(network: Network) -> Network:
    """The single figures are kept, so that another spread can start from them again."""
    customers, spread = network.nodes["customer"], [network.settings[name] for name in (SPREAD_BELOW, "demand_spread")]
    if math.isnan(spread[0]):
        return network
    forecast = customers.values.get(
        "forecast", np.where(customers.values.get(HOPEFUL[0], network.low) == network.high, network.low, np.nan)
    )
    low, high = (
        np.where(np.isnan(forecast), own, tidy(forecast * (1 + share)))
        for own, share in zip((network.low, network.high), spread, strict=True)
    )
    ends = {name: np.where(np.isnan(forecast), customers[name], np.nan) for name in LIKELY if name in customers.values}
    ends |= {
        name: np.where(np.isnan(forecast), customers[name], own)
        for name, own in zip(HOPEFUL, (low, high), strict=True)
        if name in customers.values
    }
    return network.with_values(customers, low=low, high=high, forecast=forecast, **ends)


def check_whole(network: Network) -> None:
    """For what no one table can be blamed."""
    settings = network.settings
    if settings["service_share"] and math.isnan(settings["service_km"]):
        raise InputError("settings: service_share needs service_km, the longest lane that counts as near. Add it.")
    if network.warehouses.role == "source" and not math.isnan(settings["inbound_cost_per_km"]):
        raise InputError(
            "settings: inbound_cost_per_km makes lanes from plants, but there is no plants table. Add one."
        )
    for name in "cost_per_km", "co2_per_km":
        for lanes in network.links:
            _require_km(network, lanes, lanes[name] > 0, name)
    if settings["service_share"]:
        require_distances(network, "service_km")


def require_distances(network: Network, subject: str) -> None:
    """Of every last lane."""
    for lanes in network.arriving("customer"):
        _require_km(network, lanes, np.ones(len(lanes), bool), subject)


def _require_km(network: Network, lanes: Lanes, needed: Bools, subject: str) -> None:
    if needed.any() and len(unknown := np.flatnonzero(needed & np.isnan(lane_km(network, lanes)))):
        ends = network.origins(lanes).node[lanes.facility[unknown]], lanes.destination[unknown]
        others = len(np.unique(ends, axis=1).T) - 1
        raise InputError(
            f"{subject} needs a distance for {describe_lane(network, lanes, unknown[0])}"
            f"{', and for ' + count(others, 'other') if others else ''}. {NO_DISTANCE}"
        )
