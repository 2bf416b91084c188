"""Converts a published facility location instance into a folder of fuzzygen's tables.

    python benchmarks/convert.py FORMAT FILE FOLDER [--seed N] [--single-source]

The published demand becomes `high`, so Z⁺ is the published problem. `low` is a seeded 70 to 90% of it. Every cost in
the tables is for one unit. Each format is a list of numbers, in which line breaks have no meaning. The function that
reads a format gives the order of its numbers.
"""

import argparse
import math
import sys
from pathlib import Path

import numpy as np
from tabulating import Table, cost_matrix, demand_table, figure, labels, p_median_tables, shortest_paths, write_tables


class ConversionError(Exception):
    """The file cannot be converted. The message says why, in a whole sentence."""


class Numbers:
    """The numbers of a file, to be taken in order. Each method is told what it reads, so that an error can say so."""

    def __init__(self, text: str) -> None:
        self._values: list[float] = []
        self._taken = 0
        for line_number, line in enumerate(text.splitlines(), start=1):
            for word in line.split():
                self._values.append(parse_number(word, line_number))

    def take(self, what: str, *shape: int) -> np.ndarray:
        """Return the next numbers as an array of the given shape, filled row by row."""
        needed = math.prod(shape)
        left = len(self._values) - self._taken
        if needed > left:
            raise ConversionError(f"The file ends too soon, in {what}: it has {left} of {needed} numbers.")
        values = self._values[self._taken : self._taken + needed]
        self._taken += needed
        return np.reshape(values, shape)

    def take_count(self, what: str, least: int = 1) -> int:
        """Return the next number, which says how many there are of something."""
        count = self.take(f"the number of {what}").item()
        if not count.is_integer() or count < least:
            raise ConversionError(f"The number of {what} must be a whole number from {least} up, but is {count:g}.")
        return int(count)

    def require_end(self) -> None:
        """Raise an error if any numbers have not been taken."""
        if self._taken < len(self._values):
            raise ConversionError(f"The file has {len(self._values)} numbers, but this format needs {self._taken}.")


def parse_number(word: str, line_number: int) -> float:
    """Return the value of a word, which must be a finite number that is not negative."""
    try:
        value = float(word)
    except ValueError:
        raise ConversionError(f'Line {line_number} has "{word[:20]}", which is not a number.') from None
    if not math.isfinite(value) or value < 0:
        raise ConversionError(f"Line {line_number} has {word}, but every number must be finite and at least 0.")
    return value


def site_table(kind: str, sites: list[str], **columns: np.ndarray) -> Table:
    """Return a table with a row for each site, and a column for each array of figures."""
    table = [[kind, *columns]]
    for site, *figures in zip(sites, *columns.values(), strict=True):
        table.append([site, *map(figure, figures)])
    return table


def product_capacity_table(sites: list[str], capacity: np.ndarray) -> Table:
    """Return a production or handling table, from capacities by site and product."""
    products = labels("item", capacity.shape[1])
    table = [["site", "product", "capacity"]]
    for site, product in np.ndindex(capacity.shape):
        table.append([sites[site], products[product], figure(capacity[site, product])])
    return table


def product_lane_table(kinds: list[str], origins: list[str], destinations: list[str], cost: np.ndarray) -> Table:
    """Return a table with a row for each lane and product, from costs by product, origin and destination."""
    products = labels("item", len(cost))
    table = [[*kinds, "product", "cost"]]
    for product, origin, destination in np.ndindex(cost.shape):
        unit_cost = figure(cost[product, origin, destination])
        table.append([origins[origin], destinations[destination], products[product], unit_cost])
    return table


def one_echelon_tables(
    capacity: np.ndarray, fixed_cost: np.ndarray, demand: np.ndarray, cost: np.ndarray, random: np.random.Generator
) -> dict[str, Table]:
    """Return a network of plants and customers. `cost` is for a customer's whole demand, by customer and plant."""
    if not demand.all():
        customer = demand.argmin() + 1
        raise ConversionError(f"Customer {customer} has no demand, so its costs cannot be given for one unit.")
    plants = labels("P", len(capacity))
    customers = labels("C", len(demand))
    return {
        "plants": site_table("plant", plants, capacity=capacity, fixed_cost=fixed_cost),
        "demand": demand_table(demand, random),
        "direct": cost_matrix("plant", plants, customers, cost.T / demand),
    }


def read_cap(numbers: Numbers, random: np.random.Generator) -> dict[str, Table]:
    """Read a capacitated warehouse location problem from Beasley's OR-Library.

    The file has the numbers of sites and customers, and then each site's capacity and fixed cost. Each customer
    follows, with its demand and the cost of serving all of it from each site. Where a file has the word "capacity" in
    place of a figure, replace that word with the capacity that you want first.
    """
    sites = numbers.take_count("sites")
    customers = numbers.take_count("customers")
    capacity, fixed_cost = numbers.take("the sites' capacities and fixed costs", sites, 2).T
    by_customer = numbers.take("the customers' demands and costs", customers, 1 + sites)
    demand = by_customer[:, 0]
    cost = by_customer[:, 1:]
    return one_echelon_tables(capacity, fixed_cost, demand, cost, random)


def read_common(numbers: Numbers, random: np.random.Generator) -> dict[str, Table]:
    """Read the common format of OR-Datasets, which the Holmberg, Díaz, Yang and i300 instances share.

    The file has the numbers of sites and customers, all capacities, all fixed costs and all demands. Then it has, for
    each customer, the cost of serving all its demand from each site.
    """
    sites = numbers.take_count("sites")
    customers = numbers.take_count("customers")
    capacity = numbers.take("the capacities", sites)
    fixed_cost = numbers.take("the fixed costs", sites)
    demand = numbers.take("the demands", customers)
    cost = numbers.take("the costs of serving the customers", customers, sites)
    return one_echelon_tables(capacity, fixed_cost, demand, cost, random)


def read_psc(numbers: Numbers, random: np.random.Generator) -> dict[str, Table]:
    """Read a problem with two echelons, in the PSC format of Fernandes and others.

    The file has the numbers of plants, warehouses and customers, and all demands. Then it has each plant's capacity
    and fixed cost, and the unit costs from each plant to each warehouse. The same two parts follow for the warehouses.
    """
    plants = numbers.take_count("plants")
    warehouses = numbers.take_count("warehouses")
    customers = numbers.take_count("customers")
    demand = numbers.take("the demands", customers)
    plant_capacity, plant_cost = numbers.take("the plants' capacities and fixed costs", plants, 2).T
    inbound_cost = numbers.take("the costs from plants to warehouses", plants, warehouses)
    warehouse_capacity, warehouse_cost = numbers.take("the warehouses' capacities and fixed costs", warehouses, 2).T
    outbound_cost = numbers.take("the costs from warehouses to customers", warehouses, customers)

    plant_labels = labels("P", plants)
    warehouse_labels = labels("W", warehouses)
    return {
        "plants": site_table("plant", plant_labels, capacity=plant_capacity, fixed_cost=plant_cost),
        "warehouses": site_table("warehouse", warehouse_labels, capacity=warehouse_capacity, fixed_cost=warehouse_cost),
        "demand": demand_table(demand, random),
        "inbound": cost_matrix("plant", plant_labels, warehouse_labels, inbound_cost),
        "outbound": cost_matrix("warehouse", warehouse_labels, labels("C", customers), outbound_cost),
    }


def read_mauri(numbers: Numbers, random: np.random.Generator) -> dict[str, Table]:
    """Read a problem with two echelons and several products, in the format of Mauri and others.

    The order is that of the PSC format, with the number of products as a fourth count. Each demand and each capacity
    has a figure for each product, and each matrix of unit costs is given once for each product.
    """
    plants = numbers.take_count("plants")
    warehouses = numbers.take_count("warehouses")
    customers = numbers.take_count("customers")
    products = numbers.take_count("products")
    demand = numbers.take("the demands", customers, products)
    by_plant = numbers.take("the plants' capacities and fixed costs", plants, products + 1)
    inbound_cost = numbers.take("the costs from plants to warehouses", products, plants, warehouses)
    by_warehouse = numbers.take("the warehouses' capacities and fixed costs", warehouses, products + 1)
    outbound_cost = numbers.take("the costs from warehouses to customers", products, warehouses, customers)

    plant_labels = labels("P", plants)
    warehouse_labels = labels("W", warehouses)
    customer_labels = labels("C", customers)
    return {
        "plants": site_table("plant", plant_labels, fixed_cost=by_plant[:, -1]),
        "production": product_capacity_table(plant_labels, by_plant[:, :-1]),
        "warehouses": site_table("warehouse", warehouse_labels, fixed_cost=by_warehouse[:, -1]),
        "handling": product_capacity_table(warehouse_labels, by_warehouse[:, :-1]),
        "demand": demand_table(demand, random),
        "inbound": product_lane_table(["plant", "warehouse"], plant_labels, warehouse_labels, inbound_cost),
        "outbound": product_lane_table(["warehouse", "customer"], warehouse_labels, customer_labels, outbound_cost),
    }


def read_pmed(numbers: Numbers, random: np.random.Generator) -> dict[str, Table]:
    """Read a p-median problem from Beasley's OR-Library.

    The file has the numbers of nodes, edges and medians, and then each edge's two nodes and its length. A repeated
    edge takes its last length. The cost between two nodes is the length of the shortest path.
    """
    nodes = numbers.take_count("nodes")
    edge_count = numbers.take_count("edges", least=nodes - 1)
    medians = numbers.take_count("medians")
    edges = []
    for number, (one_end, other_end, length) in enumerate(numbers.take("the edges", edge_count, 3), start=1):
        for node in one_end, other_end:
            if not node.is_integer() or not 1 <= node <= nodes:
                raise ConversionError(f"Edge {number} names node {node:g}, but the nodes are 1 to {nodes}.")
        edges.append((int(one_end) - 1, int(other_end) - 1, length))

    distance = shortest_paths(nodes, edges)
    if np.isinf(distance).any():
        raise ConversionError(f"No path joins node 1 to node {distance[0].argmax() + 1}.")
    return p_median_tables(distance, medians, random)


READERS = {"cap": read_cap, "common": read_common, "psc": read_psc, "mauri": read_mauri, "pmed": read_pmed}


def single_source_table(demand: Table) -> Table:
    """Return a customers table that gives a single source to each customer in the demand table."""
    customers = dict.fromkeys(row[0] for row in demand[1:])
    return [["customer", "single_source"], *([customer, "yes"] for customer in customers)]


def convert(format_name: str, file: Path, folder: Path, *, seed: int = 1, single_source: bool = False) -> Path:
    """Write the tables for a published file into a new or empty folder, and return the folder."""
    if folder.is_file():
        raise ConversionError(f"{folder} is a file. Name a new or empty folder.")
    if folder.is_dir() and any(folder.iterdir()):
        raise ConversionError(f"{folder} already has files in it. Name a new or empty folder.")

    numbers = Numbers(file.read_text(encoding="utf-8-sig", errors="replace"))
    tables = READERS[format_name](numbers, np.random.default_rng(seed))
    numbers.require_end()
    if single_source:
        tables["customers"] = single_source_table(tables["demand"])
    return write_tables(tables, folder)


def main() -> None:
    """Convert the file that the command line names."""
    parser = argparse.ArgumentParser(description="Converts a published instance into a folder of fuzzygen's tables.")
    parser.add_argument(
        "format",
        choices=READERS,
        help="cap and pmed are Beasley's formats, common is that of OR-Datasets, and psc and mauri have two echelons",
    )
    parser.add_argument("file", type=Path, help="the published file")
    parser.add_argument("folder", type=Path, help="a new or empty folder for the tables")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="the seed for the low demand (default: 1)")
    parser.add_argument(
        "--single-source",
        action="store_true",
        help="serve each customer from one site, as the Holmberg, Díaz and Yang instances require",
    )
    arguments = parser.parse_args()
    if arguments.seed < 0:
        parser.error("The seed must be at least 0.")

    try:
        convert(
            arguments.format,
            arguments.file,
            arguments.folder,
            seed=arguments.seed,
            single_source=arguments.single_source,
        )
    except (ConversionError, OSError) as error:
        sys.exit(f'{arguments.file} was not converted from the format "{arguments.format}". {error}')


if __name__ == "__main__":
    main()
