"""Applies the settings to an assembled network, and checks that the data have what the settings need."""

import math
from collections.abc import Mapping

import numpy as np

from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.levels import HOPEFUL, LIKELY
from fuzzygen.network.data.members import Lanes, Nodes
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.assembly.lane_tables import NO_DISTANCE, describe_lane
from fuzzygen.network.input.assembly.made_lanes import with_made_lanes
from fuzzygen.network.input.settings import SPREAD_BELOW
from fuzzygen.support.arrays import Bools, Floats, tidy
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import count


def apply_settings(network: Network, overrides: Mapping[str, float], limits: Limits) -> Network:
    """Return the network with some settings changed, and with the ranges of demand and the lanes that they make.

    It may be applied again to its own result, as a scenario does.
    """
    network = network.with_settings(**overrides)
    network = _with_demand_spread(network)
    return with_made_lanes(network, limits)


def _with_demand_spread(network: Network) -> Network:
    """Return the network with a range around each demand that was given as one figure.

    Those figures are kept as "forecast", so that another spread can start from them again.
    """
    share_below = network.settings[SPREAD_BELOW]
    share_above = network.settings["demand_spread"]
    if math.isnan(share_below):
        return network
    customers = network.nodes["customer"]
    forecast = _single_figures(customers)
    is_range = np.isnan(forecast)
    low = np.where(is_range, network.low, tidy(forecast * (1 + share_below)))
    high = np.where(is_range, network.high, tidy(forecast * (1 + share_above)))

    changes = {"low": low, "high": high, "forecast": forecast}
    for name in LIKELY:
        if name in customers.values:
            changes[name] = np.where(is_range, customers[name], np.nan)
    for name, end in zip(HOPEFUL, (low, high), strict=True):
        if name in customers.values:
            changes[name] = np.where(is_range, customers[name], end)
    return network.with_values(customers, **changes)


def _single_figures(customers: Nodes) -> Floats:
    """Return each demand that was given as one figure, and nan for each that was given as a range."""
    if "forecast" in customers.values:
        return customers["forecast"]
    lowest = customers.values.get(HOPEFUL[0], customers["low"])
    return np.where(lowest == customers["high"], customers["low"], np.nan)


def check_consistency(network: Network) -> None:
    """Raise `InputError` for a fault that lies in no one table, such as a setting that lacks its data."""
    settings = network.settings
    if settings["service_share"] and math.isnan(settings["service_km"]):
        raise InputError("settings: service_share needs service_km, the longest lane that counts as near. Add it.")
    if network.warehouses.role == "source" and not math.isnan(settings["inbound_cost_per_km"]):
        raise InputError(
            "settings: inbound_cost_per_km makes lanes from plants, but there is no plants table. Add one."
        )
    for column in "cost_per_km", "co2_per_km":
        for lanes in network.links:
            _require_km(network, lanes, lanes[column] > 0, column)
    if settings["service_share"]:
        require_distances(network, "service_km")


def require_distances(network: Network, subject: str) -> None:
    """Raise `InputError` unless every lane to a customer has a length. `subject` names what needs it."""
    for lanes in network.arriving("customer"):
        _require_km(network, lanes, np.ones(len(lanes), bool), subject)


def _require_km(network: Network, lanes: Lanes, needs_km: Bools, subject: str) -> None:
    if not needs_km.any():
        return
    lacking = np.flatnonzero(needs_km & np.isnan(lane_km(network, lanes)))
    if not len(lacking):
        return
    origin = network.origins(lanes).node[lanes.facility[lacking]]
    pairs_of_places = np.unique(np.column_stack([origin, lanes.destination[lacking]]), axis=0)
    message = f"{subject} needs a distance for {describe_lane(network, lanes, lacking[0])}"
    if len(pairs_of_places) > 1:
        message += f", and for {count(len(pairs_of_places) - 1, 'other')}"
    raise InputError(f"{message}. {NO_DISTANCE}")
