"""Seeded, made-up networks: `python benchmarks/generate.py NAME FOLDER`."""

import csv
import sys
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from tabulating import p_median_tables, shortest_paths, write_tables


@dataclass(frozen=True)
class Shape:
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


def generate(shape: Shape, folder: Path) -> Path:
    random = np.random.default_rng(shape.seed)
    places = {kind: random.random((getattr(shape, kind), 2)) for kind in ("plants", "warehouses", "customers")}
    products, periods, technologies = map(range, (shape.products, shape.periods, shape.technologies))
    season = 1 + 0.3 * np.sin(2 * np.pi * np.arange(shape.periods) / max(shape.periods, 4))
    low = np.round(
        random.uniform(40, 160, (shape.customers, shape.products, 1)) * season * random.uniform(0.9, 1.1, season.shape)
    )
    high = np.round(low * random.uniform(1.1, 1.4, low.shape))
    tables = {
        "demand": [["customer", "product", "period", "low", "high"]]
        + [[f"C{k}", f"item{p}", t + 1, low[k, p, t], high[k, p, t]] for k, p, t in np.ndindex(low.shape)],
        "holding": [["warehouse", "product", "cost"]]
        + [
            [f"W{j}", f"item{p}", round(random.uniform(1, 3), 2)] for j, p in product(range(shape.warehouses), products)
        ],
        "periods": [["period"], *([t + 1] for t in periods)],
    }
    for kind, lane, to, letters in ("plant", "inbound", "warehouse", "PW"), ("warehouse", "outbound", "customer", "WC"):
        sites = getattr(shape, f"{kind}s")
        needed = shape.tightness * sites
        size = np.linspace(0.65, 1.35, shape.technologies) * random.uniform(0.85, 1.15, (sites, shape.technologies))
        capacity = np.round(size * 0.85 * high.sum(axis=(0, 1)).max() / needed)
        fixed = np.round(
            size**0.7 * random.uniform(0.85, 1.15, size.shape) * shape.fixed_weight * 25 * low.sum() / needed
        )
        tables[f"{kind}s"] = [[kind, "technology", "capacity", "fixed_cost"]] + [
            [f"{letters[0]}{i}", f"tech{q}", capacity[i, q], fixed[i, q]] for i, q in np.ndindex(size.shape)
        ]
        tables[f"{kind}_usage"] = [["product", "technology", "hours"]] + [
            [f"item{p}", f"tech{q}", round(random.uniform(0.7, 1), 3)] for p, q in product(products, technologies)
        ]
        distance = np.linalg.norm(places[f"{kind}s"][:, None] - places[f"{to}s"], axis=2)
        listed = distance <= np.quantile(distance, shape.lanes if lane == "outbound" else 1, axis=0)
        cost = (10 + 40 * distance)[:, :, None, None] * random.uniform(
            0.9, 1.1, (*distance.shape, shape.products, shape.technologies)
        )
        tables[lane] = [[kind, to, "product", "technology", "cost"]] + [
            [f"{letters[0]}{i}", f"{letters[1]}{j}", f"item{p}", f"tech{q}", round(cost[i, j, p, q], 2)]
            for (i, j), p, q in product(np.argwhere(listed).tolist(), products, technologies)
        ]
    return write_tables(tables, folder)


def scaled_bikes(folder: Path, customers: int = 200) -> Path:
    """The example, with each town's demand shared out among customers around it."""
    random, tables = np.random.default_rng(1), {}
    for file in (Path(__file__).parent.parent / "instances" / "bikes").glob("*.csv"):
        tables[file.stem] = list(csv.reader(file.read_text(encoding="utf-8").splitlines()))
    (places, *towns), (heading, *demand) = tables["customers"], tables["demand"]
    tables["customers"], tables["demand"] = [places], [heading]
    for town, price, *position in towns:
        for number, share in enumerate(random.dirichlet(np.full(customers // len(towns), 3))):
            name = f"{town} {number + 1}"
            tables["customers"].append([name, price, *np.round(np.array(position, float) + random.normal(0, 1, 2), 2)])
            tables["demand"] += [
                [name, *row[1:3], *(round(float(end) * share, 1) for end in row[3:])]
                for row in demand
                if row[0] == town
            ]
    return write_tables(tables, folder)


def p_median(folder: Path, nodes: int, medians: int, seed: int = 1) -> Path:
    """Writes a p-median problem of Beasley's kind, whose costs are the shortest paths in a random graph.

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


if __name__ == "__main__":
    if sys.argv[1] == "bikes-200":
        scaled_bikes(Path(sys.argv[2]))
    elif sys.argv[1] == "pmed-900":
        p_median(Path(sys.argv[2]), nodes=900, medians=90)
    else:
        generate(SHAPES[sys.argv[1]], Path(sys.argv[2]))
