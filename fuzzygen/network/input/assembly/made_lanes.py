"""Lanes made from distances, wherever no table lists one; and which lanes are of any use."""

import math

import numpy as np

from fuzzygen.network.data import bill_of_materials
from fuzzygen.network.data.distance import is_located, km_between
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.rules import PARAMETERS
from fuzzygen.support.arrays import Bools, tidy
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import listing, quoted


def usable(network: Network, lanes: Lanes) -> Bools:
    """Whether the origin has the product, and the destination, which is another place, has a use for it."""
    kind, sites, stores = LANE_KINDS[lanes.kind], network.origins(lanes), network.warehouses
    if kind.destination == "plant":
        takes = network.plants.at_any(bill_of_materials.used(network))
    elif kind.destination == "warehouse":
        takes = stores.at_any(stores.carries) & (stores.role == "store")
    else:
        # A part goes to a customer only to be rid of initial stock.
        takes = np.broadcast_to(network.demanded | network.initial_stock.any(axis=0), network.high.shape[:2])
    found: Bools = sites.carries[lanes.facility, lanes.product] & takes[lanes.destination, lanes.product]
    return found & (sites.node[lanes.facility] != lanes.destination) if kind.origin == kind.destination else found


def with_made_lanes(network: Network, limits: Limits) -> Network:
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
    km = km_between(network, network.nodes[origins.kind], origins.node[:, None], destinations, np.arange(shape[1]))
    limits.check_columns(setting, int((km <= longest).sum()) * shape[2] * len(network.periods))
    unlisted, plain = np.ones(shape, bool), listed.take(listed.mode == 0)
    unlisted[plain.facility, plain.destination, plain.product] = False
    _check_located(network, listed)
    facility, destination, product = np.nonzero(unlisted & (km <= longest)[:, :, None])
    values = {one.name: np.broadcast_to(float(one.default), len(facility)) for one in PARAMETERS if one.owner == "lane"}
    values["cost"], yes = tidy(network.settings[setting] * km)[facility, destination], np.ones(len(facility), bool)
    values |= {name: np.full((len(facility), 4), np.nan) for name in listed.values if name not in values}
    made = Lanes(listed.kind, values, facility, 0 * facility, destination, product, yes, yes, yes)
    made = made.take(usable(network, made))
    if not len(listed):
        return made
    both = Lanes(
        listed.kind,
        {name: np.concatenate([figures, made[name]]) for name, figures in listed.values.items()},
        **{name: np.append(keys, made.keys[name]) for name, keys in listed.keys.items()},
    )
    return both.take(np.lexsort((both.product, both.destination, both.mode, both.facility)))


def _check_located(network: Network, lanes: Lanes) -> None:
    """A place with no coordinates is fine if it has listed lanes; with neither, it has been forgotten."""
    origins, destinations = network.origins(lanes), network.destinations(lanes)
    leaving = [origins.node[other.facility[~other.made]] for other in network.leaving(origins.kind)]
    arriving = [other.destination[~other.made] for other in network.arriving(destinations.kind)]
    for nodes, linked in (network.nodes[origins.kind], leaving), (destinations, arriving):
        lost = np.setdiff1d(np.flatnonzero(~is_located(network, nodes)), np.concatenate(linked))
        if len(lost) and len(origins) and len(destinations):
            raise InputError(
                f"settings: {lanes.kind}_cost_per_km makes lanes from coordinates, but {nodes.kind}s has no "
                f"latitude and longitude for {listing([quoted(nodes.axis.labels[i]) for i in lost])}. Add them "
                "or a city, give their distances, or list those lanes."
            )
