"""The peer for the network studies: the model that an analyst would write by hand for Z⁺ alone, on plain HiGHS.

    python benchmarks/study_peer.py FOLDER [SECONDS]

A facility is a warehouse in one of its sizes. Each facility has a binary, or one for each period if sites open over
time. The demand is divided into orders, and each order has a share for each facility. A customer with a single
source places one order for all products and periods, and its shares are binary. Any other customer places an order
for each product and period, and its shares are continuous. There are no columns for flows to customers, because such
a flow is the demand times a share. Flows from plants, and stock, are continuous.

fuzzygen only reads the tables. The distances, the costs and the rows are all worked out here. The peer knows the
rules that the ten studies use and no others: for example, it takes the plants to be always open. It also has no
rows to keep stock out of a warehouse that opens later. Such stock does not pay in `roadmap`, whose optimum is the same
with those rows.
"""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from plain_highs import Model, solve

from fuzzygen.commands.reading import read_problem
from fuzzygen.commands.request import Request
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network

GAP = 1e-4
SECONDS = 60
EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Demand:
    """The high demand, with an entry for each customer, product and period that has any."""

    customer: np.ndarray
    product: np.ndarray
    period: np.ndarray
    units: np.ndarray
    order: np.ndarray
    """The order that each entry belongs to."""
    first_entry: np.ndarray
    """The earliest entry of each order."""


def demand_of(network: Network) -> Demand:
    """List the high demand, and divide it into orders."""
    # Each customer's entries are listed by period, so that the first entry of an order is also its earliest.
    customer, period, product = np.nonzero(network.high.transpose(0, 2, 1))
    has_single_source = network.nodes["customer"]["single_source"][customer] > 0
    is_next_customer = np.diff(customer, prepend=-1) > 0
    starts_order = is_next_customer | ~has_single_source
    return Demand(
        customer=customer,
        product=product,
        period=period,
        units=network.high[customer, product, period],
        order=np.cumsum(starts_order) - 1,
        first_entry=np.flatnonzero(starts_order),
    )


def road_km(network: Network, lanes: Lanes) -> np.ndarray:
    """Return the length of each lane, which is the great circle between its ends times the circuity."""
    origins = network.origins(lanes)
    start = network.nodes[origins.kind].coordinates[origins.node[lanes.facility]]
    end = network.destinations(lanes).coordinates[lanes.destination]
    start_latitude, start_longitude = np.radians(start).T
    end_latitude, end_longitude = np.radians(end).T
    north_south = np.sin((end_latitude - start_latitude) / 2) ** 2
    east_west = np.sin((end_longitude - start_longitude) / 2) ** 2
    haversine = north_south + np.cos(start_latitude) * np.cos(end_latitude) * east_west
    return network.settings["circuity"] * 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))


def unit_cost(network: Network, lanes: Lanes) -> np.ndarray:
    """Return the cost of one unit on each lane, with the cost of making or handling it at the lane's origin."""
    freight = lanes["cost"] + lanes["cost_per_km"] * road_km(network, lanes)
    return freight + network.origins(lanes).unit_costs[lanes.facility, lanes.product]


def by_entry_and_facility(network: Network, demand: Demand, of_lane: np.ndarray) -> np.ndarray:
    """Arrange a figure of the outbound lanes with a row for each entry of demand and a column for each facility."""
    lanes = network.lanes["outbound"]
    figures = np.full((len(network.customers), len(network.products), len(network.warehouses)), np.nan)
    figures[lanes.destination, lanes.product, lanes.facility] = of_lane
    figures = figures[demand.customer, demand.product]
    if np.isnan(figures).any():
        raise ValueError("The peer needs a lane from every warehouse to every customer, and the position of each.")
    return figures


def add_facilities(model: Model, network: Network) -> np.ndarray:
    """Add the binaries that open facilities. Return the one that applies in each period to each facility."""
    facilities = network.warehouses
    discount = network.discount_factors[:, None]
    if network.is_phased:
        # A facility that opens in period t has a 1 from then on, so these differences add up to the discount of t.
        next_discount = np.vstack([discount[1:], [0]])
        cost = (discount - next_discount) * facilities["fixed_cost"] + discount * facilities["running_cost"]
    else:
        cost = facilities["fixed_cost"] + discount.sum() * facilities["running_cost"]
    is_open = model.add_columns(np.atleast_2d(cost), upper=1, is_integer=True)

    stays_open = model.add_rows(is_open[1:].shape, lower=0)
    model.add_terms(stays_open, is_open[1:])
    model.add_terms(stays_open, is_open[:-1], -1)

    ever_open = is_open[-1]
    sites = len(network.nodes["warehouse"])
    if len(facilities) > sites:
        one_size = model.add_rows(sites, upper=1)
        model.add_terms(one_size[facilities.node], ever_open)
    if np.isfinite(network.settings["max_warehouses"]):
        site_limit = model.add_rows(1, upper=network.settings["max_warehouses"])
        model.add_terms(site_limit, ever_open)
    return is_open[network.stage_of_period]


def add_shares(model: Model, network: Network, demand: Demand, is_open: np.ndarray) -> np.ndarray:
    """Add the shares of each order. Return the one that applies to each entry of demand and each facility."""
    cost_of_unit = by_entry_and_facility(network, demand, unit_cost(network, network.lanes["outbound"]))
    discounted_units = demand.units * network.discount_factors[demand.period]
    cost_of_order = np.add.reduceat(discounted_units[:, None] * cost_of_unit, demand.first_entry)
    customer = demand.customer[demand.first_entry]
    has_single_source = network.nodes["customer"]["single_source"][customer] > 0
    share = model.add_columns(cost_of_order, upper=1, is_integer=has_single_source[:, None])

    served_in_full = model.add_rows(len(share), lower=1, upper=1)
    model.add_terms(served_in_full[:, None], share)

    only_if_open = model.add_rows(share.shape, upper=0)
    model.add_terms(only_if_open, share)
    model.add_terms(only_if_open, is_open[demand.period[demand.first_entry]], -1)
    return share[demand.order]


def add_capacities(model: Model, network: Network, demand: Demand, is_open: np.ndarray, share: np.ndarray) -> None:
    """Hold each facility to its capacity, and ask for enough open capacity in all, in each period."""
    capacity = network.warehouses["capacity"]
    is_limited = np.isfinite(capacity)
    limited_open = is_open[:, is_limited]
    within_capacity = model.add_rows(limited_open.shape, upper=0)
    model.add_terms(within_capacity[demand.period], share[:, is_limited], demand.units[:, None])
    model.add_terms(within_capacity, limited_open, -capacity[is_limited])

    if is_limited.all():
        enough_capacity = model.add_rows(len(network.periods), lower=network.high.sum(axis=(0, 1)))
        model.add_terms(enough_capacity[:, None], is_open, capacity)


def add_minimums(model: Model, network: Network, demand: Demand, is_open: np.ndarray, share: np.ndarray) -> None:
    """Make each open facility handle its minimum volume in each period."""
    above_minimum = model.add_rows(is_open.shape, lower=0)
    model.add_terms(above_minimum[demand.period], share, demand.units[:, None])
    model.add_terms(above_minimum, is_open, -network.warehouses["minimum"])


def add_service_level(model: Model, network: Network, demand: Demand, share: np.ndarray) -> None:
    """Make the required share of all units come from a warehouse within the service distance."""
    km = by_entry_and_facility(network, demand, road_km(network, network.lanes["outbound"]))
    near_units = np.where(km <= network.settings["service_km"], demand.units[:, None], 0)
    service_level = model.add_rows(1, lower=network.settings["service_share"] * demand.units.sum())
    model.add_terms(service_level, share, near_units)


def add_supply(model: Model, network: Network, demand: Demand, share: np.ndarray) -> None:
    """Add the flows from the plants and the stock, with a balance for each warehouse, product and period."""
    lanes = network.lanes["inbound"]
    flow = model.add_columns(unit_cost(network, lanes)[:, None] * network.discount_factors)
    within_capacity = model.add_rows(network.plants.capacity.shape, upper=network.plants.capacity)
    model.add_terms(within_capacity[lanes.facility], flow)

    # Stock is of no use after the last period, so that period has no columns for it.
    holding_cost = network.nodes["warehouse"]["holding"]
    stock = model.add_columns(holding_cost[:, :, None] * network.discount_factors[:-1])

    # arrivals + stock before − stock after − deliveries = 0
    balance = model.add_rows((*holding_cost.shape, len(network.periods)), lower=0, upper=0)
    model.add_terms(balance[lanes.destination, lanes.product], flow)
    model.add_terms(balance[:, :, 1:], stock)
    model.add_terms(balance[:, :, :-1], stock, -1)
    balance_of_delivery = balance[network.warehouses.node, demand.product[:, None], demand.period[:, None]]
    model.add_terms(balance_of_delivery, share, -demand.units[:, None])


def build(network: Network) -> Model:
    """Return the peer's model of Z⁺ for a study."""
    model = Model()
    demand = demand_of(network)
    is_open = add_facilities(model, network)
    share = add_shares(model, network, demand, is_open)
    add_capacities(model, network, demand, is_open, share)
    if network.warehouses["minimum"].any():
        add_minimums(model, network, demand, is_open, share)
    if network.settings["service_share"] > 0:
        add_service_level(model, network, demand, share)
    if len(network.plants) > 0:
        add_supply(model, network, demand, share)
    return model


def solve_study(folder: Path, seconds: float = SECONDS) -> dict:
    """Solve Z⁺ for the tables in a folder, and return `seconds`, `proved`, `best` and `bound`."""
    network = read_problem(Request.of(folder, None)).instance
    highs = build(network).to_highs()
    return solve(highs, GAP, seconds)


def main() -> None:
    """Solve the study that the command line names, and print the outcome."""
    parser = argparse.ArgumentParser(description="Solves a study's Z⁺ on plain HiGHS, and prints the outcome as JSON.")
    parser.add_argument("folder", type=Path, help="the folder of the study's tables")
    parser.add_argument("seconds", type=float, nargs="?", default=SECONDS, help="the time limit (default: 60)")
    arguments = parser.parse_args()
    print(json.dumps(solve_study(arguments.folder, arguments.seconds)))


if __name__ == "__main__":
    main()
