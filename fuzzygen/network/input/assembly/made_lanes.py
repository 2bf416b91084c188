"""Makes lanes from distances wherever no table lists one, and says which lanes are of any use."""

import math

import numpy as np

from fuzzygen.network.data import bill_of_materials
from fuzzygen.network.data.distance import is_located, km_between
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.data.members import Lanes, Nodes
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.rules import PARAMETERS
from fuzzygen.support.arrays import Bools, Floats, Ints, round_to_12_digits
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import format_list, quoted

_BLANK_MODE = 0  # the position of the empty label, which is the mode of every made lane


def is_usable(network: Network, lanes: Lanes) -> Bools:
    """Return whether each lane's origin has its product, and its destination is another place with a use for it."""
    kind = LANE_KINDS[lanes.kind]
    origins = network.origins(lanes)
    accepts = _accepted_products(network, kind.destination)
    usable: Bools = origins.carries[lanes.facility, lanes.product] & accepts[lanes.destination, lanes.product]
    if kind.origin == kind.destination:
        usable &= origins.node[lanes.facility] != lanes.destination
    return usable


def _accepted_products(network: Network, kind: str) -> Bools:
    """Return node × product: whether each place of one kind has a use for each product."""
    if kind == "plant":
        return network.plants.any_by_node(bill_of_materials.parts_used_by_plants(network))
    if kind == "warehouse":
        warehouses = network.warehouses
        return warehouses.any_by_node(warehouses.carries) & (warehouses.role == "store")
    # A part goes to a customer only to be rid of initial stock.
    may_be_delivered = network.is_demanded | network.initial_stock.any(axis=0)
    return np.broadcast_to(may_be_delivered, (len(network.customers), len(network.products)))


def with_made_lanes(network: Network, limits: Limits) -> Network:
    """Return the network with the lanes that its settings make. Any that were made before are replaced."""
    for lanes in network.lanes.values():
        if f"{lanes.kind}_cost_per_km" in network.settings:
            listed = lanes.take(~lanes.is_generated)
            network = network.with_group(_listed_and_made(network, listed, limits))
    return network


def _listed_and_made(network: Network, listed: Lanes, limits: Limits) -> Lanes:
    """Return the listed lanes of one kind, together with those that the kind's cost for each km makes."""
    setting = f"{listed.kind}_cost_per_km"
    cost_per_km = network.settings[setting]
    if math.isnan(cost_per_km):
        return listed
    origins = network.origins(listed)
    destinations = network.destinations(listed)
    longest_km = network.settings.get(f"max_{listed.kind}_km", math.inf)
    n_pairs = len(origins) * len(destinations)
    columns_per_pair = len(network.products) * len(network.periods)

    # With a limit on the length, the number of lanes is known only after the distances, which take memory too.
    limits.check_columns(setting, n_pairs if longest_km < math.inf else n_pairs * columns_per_pair)
    every_destination = np.arange(len(destinations))
    km = km_between(network, network.nodes[origins.kind], origins.node[:, None], destinations, every_destination)
    is_near = km <= longest_km
    limits.check_columns(setting, int(is_near.sum()) * columns_per_pair)
    _require_positions(network, listed)

    is_wanted = _is_unlisted(network, listed) & is_near[:, :, None]
    made = _make_lanes(listed, is_wanted, round_to_12_digits(cost_per_km * km))
    made = made.take(is_usable(network, made))
    return _merged(listed, made) if len(listed) else made


def _is_unlisted(network: Network, listed: Lanes) -> Bools:
    """Return facility × destination × product: where no lane with a blank mode is listed."""
    shape = len(network.origins(listed)), len(network.destinations(listed)), len(network.products)
    is_unlisted = np.ones(shape, bool)
    with_no_mode = listed.take(listed.mode == _BLANK_MODE)
    is_unlisted[with_no_mode.facility, with_no_mode.destination, with_no_mode.product] = False
    return is_unlisted


def _make_lanes(listed: Lanes, is_wanted: Bools, costs: Floats) -> Lanes:
    """Return new lanes with the same arrays as the listed ones. `costs` is facility × destination."""
    facility, destination, product = np.nonzero(is_wanted)
    n_lanes = len(facility)
    values = {
        parameter.name: np.broadcast_to(float(parameter.default), n_lanes)
        for parameter in PARAMETERS
        if parameter.owner == "lane"
    }
    values["cost"] = costs[facility, destination]
    # The other arrays of the listed lanes are the corners of fuzzy figures, and a made lane is crisp.
    values |= {name: np.full((n_lanes, 4), np.nan) for name in listed.values if name not in values}
    all_true = np.ones(n_lanes, bool)
    return Lanes(
        kind=listed.kind,
        values=values,
        facility=facility,
        mode=np.full(n_lanes, _BLANK_MODE),
        destination=destination,
        product=product,
        is_generated=all_true,
        all_products=all_true,
        all_technologies=all_true,
    )


def _merged(listed: Lanes, made: Lanes) -> Lanes:
    """Return both sets of lanes as one, sorted by facility, mode, destination and product."""
    values = {name: np.concatenate([figures, made[name]]) for name, figures in listed.values.items()}
    keys = {name: np.concatenate([positions, made.keys[name]]) for name, positions in listed.keys.items()}
    lanes = Lanes(listed.kind, values, **keys)
    return lanes.take(np.lexsort((lanes.product, lanes.destination, lanes.mode, lanes.facility)))


def _require_positions(network: Network, lanes: Lanes) -> None:
    """Raise `InputError` if a place at either end of this kind of lane has neither a position nor a listed lane."""
    origins = network.origins(lanes)
    destinations = network.destinations(lanes)
    if not len(origins) or not len(destinations):
        return
    listed_origins = [origins.node[other.facility[~other.is_generated]] for other in network.lanes_from(origins.kind)]
    _require_position_or_lane(network, lanes.kind, network.nodes[origins.kind], np.concatenate(listed_origins))
    listed_destinations = [other.destination[~other.is_generated] for other in network.lanes_to(destinations.kind)]
    _require_position_or_lane(network, lanes.kind, destinations, np.concatenate(listed_destinations))


def _require_position_or_lane(network: Network, lane_kind: str, nodes: Nodes, with_listed_lanes: Ints) -> None:
    forgotten = np.setdiff1d(np.flatnonzero(~is_located(network, nodes)), with_listed_lanes)
    if len(forgotten):
        names = format_list([quoted(nodes.axis.labels[node]) for node in forgotten])
        raise InputError(
            f"settings: {lane_kind}_cost_per_km makes lanes from coordinates, but {nodes.kind}s has no "
            f"latitude and longitude for {names}. Add them or a city, give their distances, or list those lanes."
        )
