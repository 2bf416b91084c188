"""Generates the made-up networks of the benchmarks, as folders of tables.

    python benchmarks/generate.py NAME FOLDER

NAME is a key of `SHAPES`, or bikes-200, or pmed-900. Each network is seeded, so a change to the order of the random
draws changes the network, and the published timings no longer apply to it.
"""

import csv
import sys
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from tabulating import Table, p_median_tables, shortest_paths, write_tables

BIKES = Path(__file__).parent.parent / "instances" / "bikes"


@dataclass(frozen=True)
class Shape:
    """The size and the character of a network with plants, warehouses and customers."""

    plants: int
    warehouses: int
    customers: int
    products: int
    periods: int
    technologies: int = 2
    tightness: float = 0.4  # the share of an echelon's sites that high demand needs, at middling size
    fixed_weight: float = 1.0  # fixed costs over flow costs, roughly
    lanes: float = 1.0  # the share of warehouses, nearest first, with a lane to each customer
    seed: int = 1


SHAPES = {
    "tiny": Shape(3, 4, 6, 2, 3),
    "tight": Shape(5, 9, 30, 2, 4, tightness=0.6, seed=2),
    "light-fixed": Shape(6, 12, 35, 2, 4, fixed_weight=0.3, seed=3),
    "sparse": Shape(6, 14, 50, 2, 4, lanes=0.4, seed=4),
    "long": Shape(4, 8, 20, 1, 12, technologies=3, seed=5),
    "one-period": Shape(7, 16, 60, 3, 1, seed=6),
    "huge": Shape(12, 30, 420, 3, 12, tightness=0.35, seed=7),
    "writing-quarter": Shape(10, 25, 68, 4, 12, technologies=3),
    "writing-half": Shape(10, 25, 145, 4, 12, technologies=3),
    "writing": Shape(10, 25, 300, 4, 12, technologies=3),
    "reading-quarter": Shape(2, 50, 625, 4, 1),
    "reading": Shape(2, 50, 2500, 4, 1),
}


@dataclass(frozen=True)
class Nodes:
    """The plants, the warehouses or the customers, with a row of `positions` in the unit square for each."""

    kind: str
    positions: np.ndarray

    def label(self, node: int) -> str:
        """Return the label of one node, such as W3."""
        return f"{self.kind[0].upper()}{node}"


class NetworkGenerator:
    """Draws the tables of one network. It draws the positions and the demand first, since the rest depends on them."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.random = np.random.default_rng(shape.seed)
        self.plants = Nodes("plant", self.random.random((shape.plants, 2)))
        self.warehouses = Nodes("warehouse", self.random.random((shape.warehouses, 2)))
        self.customers = Nodes("customer", self.random.random((shape.customers, 2)))
        self.low = self._draw_low_demand()
        self.high = np.round(self.low * self.random.uniform(1.1, 1.4, self.low.shape))

    def tables(self) -> dict[str, Table]:
        """Draw the rest of the network, and return all its tables by name."""
        return {
            "demand": self._demand_table(),
            "holding": self._holding_table(),
            "periods": [["period"], *([period + 1] for period in range(self.shape.periods))],
            "plants": self._site_table(self.plants),
            "plant_usage": self._usage_table(),
            "inbound": self._lane_table(self.plants, self.warehouses, nearest_share=1),
            "warehouses": self._site_table(self.warehouses),
            "warehouse_usage": self._usage_table(),
            "outbound": self._lane_table(self.warehouses, self.customers, nearest_share=self.shape.lanes),
        }

    def _draw_low_demand(self) -> np.ndarray:
        """Return the low demand by customer, product and period. All of it follows one seasonal wave."""
        shape = self.shape
        season = 1 + 0.3 * np.sin(2 * np.pi * np.arange(shape.periods) / max(shape.periods, 4))
        mean = self.random.uniform(40, 160, (shape.customers, shape.products, 1))
        noise = self.random.uniform(0.9, 1.1, shape.periods)
        return np.round(mean * season * noise)

    def _demand_table(self) -> Table:
        table = [["customer", "product", "period", "low", "high"]]
        for index in np.ndindex(self.low.shape):
            customer, item, period = index
            table.append([self.customers.label(customer), f"item{item}", period + 1, self.low[index], self.high[index]])
        return table

    def _holding_table(self) -> Table:
        table = [["warehouse", "product", "cost"]]
        for warehouse, item in np.ndindex(self.shape.warehouses, self.shape.products):
            cost = round(self.random.uniform(1, 3), 2)
            table.append([self.warehouses.label(warehouse), f"item{item}", cost])
        return table

    def _site_table(self, sites: Nodes) -> Table:
        """Return the capacity and the fixed cost of each site with each technology, from the smallest technology up."""
        shape = self.shape
        site_count = len(sites.positions)
        sites_needed = shape.tightness * site_count
        size_noise = self.random.uniform(0.85, 1.15, (site_count, shape.technologies))
        size = np.linspace(0.65, 1.35, shape.technologies) * size_noise

        mean_hours_per_unit = 0.85
        peak_demand = self.high.sum(axis=(0, 1)).max()
        capacity = np.round(size * mean_hours_per_unit * peak_demand / sites_needed)

        # The power below 1 gives economies of scale.
        relative_cost = size**0.7 * self.random.uniform(0.85, 1.15, size.shape)
        typical_lane_cost = 25
        fixed_cost = np.round(relative_cost * shape.fixed_weight * typical_lane_cost * self.low.sum() / sites_needed)

        table = [[sites.kind, "technology", "capacity", "fixed_cost"]]
        for index in np.ndindex(size.shape):
            site, technology = index
            table.append([sites.label(site), f"tech{technology}", capacity[index], fixed_cost[index]])
        return table

    def _usage_table(self) -> Table:
        """Return the hours that one unit of each product takes with each technology."""
        table = [["product", "technology", "hours"]]
        for item, technology in np.ndindex(self.shape.products, self.shape.technologies):
            hours = round(self.random.uniform(0.7, 1), 3)
            table.append([f"item{item}", f"tech{technology}", hours])
        return table

    def _lane_table(self, origins: Nodes, destinations: Nodes, nearest_share: float) -> Table:
        """Return the lanes to each destination from the nearest share of the origins. Costs rise with distance."""
        shape = self.shape
        distance = np.linalg.norm(origins.positions[:, None] - destinations.positions, axis=2)
        has_lane = distance <= np.quantile(distance, nearest_share, axis=0)
        noise = self.random.uniform(0.9, 1.1, (*distance.shape, shape.products, shape.technologies))
        cost = (10 + 40 * distance)[:, :, None, None] * noise

        table = [[origins.kind, destinations.kind, "product", "technology", "cost"]]
        for origin, destination in np.argwhere(has_lane).tolist():
            ends = [origins.label(origin), destinations.label(destination)]
            for item, technology in product(range(shape.products), range(shape.technologies)):
                unit_cost = round(cost[origin, destination, item, technology], 2)
                table.append([*ends, f"item{item}", f"tech{technology}", unit_cost])
        return table


def generate(shape: Shape, folder: Path) -> Path:
    """Write a network of the given shape, and return its folder."""
    return write_tables(NetworkGenerator(shape).tables(), folder)


def scaled_bikes(folder: Path, customers: int = 200) -> Path:
    """Write the bicycle example with each town's demand shared out among customers around it, and return the folder."""
    random = np.random.default_rng(1)
    tables = {}
    for file in BIKES.glob("*.csv"):
        tables[file.stem] = list(csv.reader(file.read_text(encoding="utf-8").splitlines()))
    customer_headings, *towns = tables["customers"]
    demand_headings, *demand_rows = tables["demand"]

    tables["customers"] = [customer_headings]
    tables["demand"] = [demand_headings]
    for town, price, *centre in towns:
        demand_of_town = [row[1:] for row in demand_rows if row[0] == town]
        shares = random.dirichlet(np.full(customers // len(towns), 3))
        for number, share in enumerate(shares, start=1):
            customer = f"{town} {number}"
            position = np.round(np.array(centre, float) + random.normal(0, 1, 2), 2)
            tables["customers"].append([customer, price, *position])
            for item, period, *quantities in demand_of_town:
                shared_out = [round(float(quantity) * share, 1) for quantity in quantities]
                tables["demand"].append([customer, item, period, *shared_out])
    return write_tables(tables, folder)


def p_median(folder: Path, nodes: int, medians: int, seed: int = 1) -> Path:
    """Write a p-median problem of Beasley's kind, whose costs are the shortest paths in a random graph.

    The graph has about nodes² / 50 edges, with whole lengths from 1 to 100. A ring through all nodes connects it.
    """
    random = np.random.default_rng(seed)
    pairs = [(node, (node + 1) % nodes) for node in range(nodes)]
    while len(pairs) < nodes**2 // 50:
        one_end, other_end = random.choice(nodes, size=2, replace=False)
        pairs.append((one_end, other_end))
    lengths = random.integers(1, 100, size=len(pairs), endpoint=True)
    edges = [(*pair, length) for pair, length in zip(pairs, lengths, strict=True)]
    distance = shortest_paths(nodes, edges)
    return write_tables(p_median_tables(distance, medians, random), folder)


def main() -> None:
    """Write the network that the command line names."""
    name = sys.argv[1]
    folder = Path(sys.argv[2])
    if name == "bikes-200":
        scaled_bikes(folder)
    elif name == "pmed-900":
        p_median(folder, nodes=900, medians=90)
    else:
        generate(SHAPES[name], folder)


if __name__ == "__main__":
    main()
