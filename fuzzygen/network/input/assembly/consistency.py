"""Checks that a finished network has the data that its settings, costs and goals need."""

import math

import numpy as np

from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.assembly.lane_tables import NO_DISTANCE, describe_lane
from fuzzygen.support.arrays import Bools
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import format_count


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
        for lanes in network.lane_groups:
            _require_km(network, lanes, lanes[column] > 0, column)
    if settings["service_share"]:
        require_delivery_distances(network, "service_km")


def require_delivery_distances(network: Network, subject: str) -> None:
    """Raise `InputError` unless every lane to a customer has a length. `subject` names what needs it."""
    for lanes in network.lanes_to("customer"):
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
        message += f", and for {format_count(len(pairs_of_places) - 1, 'other')}"
    raise InputError(f"{message}. {NO_DISTANCE}")
