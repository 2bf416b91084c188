"""The peer for the published instances: Z⁺ alone, in the literature's strong formulation, on plain HiGHS.

    python benchmarks/published_peer.py FOLDER GAP SECONDS

An instance has one period, and either plants alone or plants and warehouses. Each site has a binary. A lane to a
customer carries a share of that customer's demand for one product, which is binary under single sourcing. Each share
is at most its site's binary, which is what makes the formulation strong. A lane to a warehouse carries units.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from plain_highs import Model, solve

from fuzzygen.commands.reading import read_problem
from fuzzygen.commands.request import Request
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network


def add_sites(model: Model, network: Network, sites: Facilities) -> np.ndarray:
    """Add a binary for each site of one kind, with any limit on how many open, and return the binaries."""
    is_open = model.add_columns(sites["fixed_cost"], upper=1, is_integer=True)
    if np.isfinite(network.max_open_sites(sites)):
        site_limit = model.add_rows(1, upper=network.max_open_sites(sites))
        model.add_terms(site_limit, is_open)
    return is_open


def add_capacities(
    model: Model, network: Network, lanes: Lanes, is_open: np.ndarray, flow: np.ndarray, units: np.ndarray | float
) -> None:
    """Hold the origins of the lanes to their capacities, and ask for enough open capacity in all.

    `flow` has a column for each lane, and `units` is what the lane carries when that column is 1. A capacity is either
    for all products together, or for each product.
    """
    sites = network.origins(lanes)
    capacity = sites["capacity"]
    if np.isfinite(capacity).all():
        enough_capacity = model.add_rows(1, lower=network.high.sum())
        model.add_terms(enough_capacity, is_open, capacity)
        within_capacity = model.add_rows(len(sites), upper=0)
        model.add_terms(within_capacity[lanes.facility], flow, units)
        model.add_terms(within_capacity, is_open, -capacity)

    product_capacity = sites["product_capacity"]
    if np.isfinite(product_capacity).all():
        enough_capacity = model.add_rows(len(network.products), lower=network.high.sum(axis=(0, 2)))
        model.add_terms(enough_capacity, is_open[:, None], product_capacity)
        within_capacity = model.add_rows(product_capacity.shape, upper=0)
        model.add_terms(within_capacity[lanes.facility, lanes.product], flow, units)
        model.add_terms(within_capacity, is_open[:, None], -product_capacity)


def add_plant_echelon(model: Model, network: Network) -> np.ndarray:
    """Add the plants of a network with two echelons, and return the flow on each lane to a warehouse."""
    lanes = network.lanes["inbound"]
    is_open = add_sites(model, network, network.plants)
    flow = model.add_columns(lanes["cost"])
    add_capacities(model, network, lanes, is_open, flow, units=1.0)
    return flow


def add_last_echelon(model: Model, network: Network, lanes: Lanes) -> np.ndarray:
    """Add the sites that serve the customers, and return the share on each lane to a customer."""
    has_single_source = network.nodes["customer"]["single_source"] > 0
    if has_single_source.any() and len(network.products) > 1:
        raise ValueError("This peer knows single sourcing only for one product.")

    units = demand_by_lane(network, lanes)
    is_open = add_sites(model, network, network.origins(lanes))
    share = model.add_columns(lanes["cost"] * units, upper=1, is_integer=has_single_source[lanes.destination])
    add_capacities(model, network, lanes, is_open, share, units)

    only_if_open = model.add_rows(len(lanes), upper=0)
    model.add_terms(only_if_open, share)
    model.add_terms(only_if_open, is_open[lanes.facility], -1)

    served_in_full = model.add_rows((len(network.customers), len(network.products)), lower=1, upper=1)
    model.add_terms(served_in_full[lanes.destination, lanes.product], share)
    return share


def demand_by_lane(network: Network, lanes: Lanes) -> np.ndarray:
    """Return the high demand at the end of each lane to a customer."""
    return network.high[lanes.destination, lanes.product, 0]


def build(network: Network) -> Model:
    """Return the peer's model of Z⁺ for a published instance."""
    model = Model()
    if len(network.warehouses) == 0:
        add_last_echelon(model, network, network.lanes["direct"])
        return model

    inbound = network.lanes["inbound"]
    outbound = network.lanes["outbound"]
    flow = add_plant_echelon(model, network)
    share = add_last_echelon(model, network, outbound)
    balance = model.add_rows((len(network.warehouses), len(network.products)), lower=0, upper=0)
    model.add_terms(balance[inbound.destination, inbound.product], flow)
    model.add_terms(balance[outbound.facility, outbound.product], share, -demand_by_lane(network, outbound))
    return model


def solve_instance(folder: Path, gap: float, seconds: float) -> dict:
    """Solve Z⁺ for the tables in a folder, and return `seconds`, `proved`, `best` and `bound`."""
    network = read_problem(Request.of(folder, None)).instance
    highs = build(network).to_highs()
    return solve(highs, gap, seconds)


def main() -> None:
    """Solve the instance that the command line names, and print the outcome."""
    parser = argparse.ArgumentParser(description="Solves a published instance's Z⁺ on plain HiGHS, and prints JSON.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("gap", type=float)
    parser.add_argument("seconds", type=float)
    arguments = parser.parse_args()
    print(json.dumps(solve_instance(arguments.folder, arguments.gap, arguments.seconds)))


if __name__ == "__main__":
    main()
