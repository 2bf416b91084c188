"""Builds and writes the tables that the converter and the generator share.

A table is a list of rows, and its first row holds the headings. A network is a dictionary of tables by name.
"""

import csv
from pathlib import Path

import numpy as np
from scipy.sparse import csgraph

Table = list[list]


def labels(prefix: str, count: int) -> list[str]:
    """Return labels that count from 1, such as C1, C2 and C3."""
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def figure(value: float) -> str:
    """Return a number as text, with enough digits for any published cost and without a needless ".0"."""
    return f"{value:.12g}"


def demand_table(high: np.ndarray, random: np.random.Generator) -> Table:
    """Return the demand table, in which `low` is a random 70 to 90% of `high`.

    `high` has a figure for each customer, or a row for each customer and a column for each product.
    """
    low = high * random.uniform(0.7, 0.9, high.shape)
    # Rounding to two decimals would move a demand below 1 out of its range.
    low = np.where(high >= 1, np.round(low, 2), low)
    customers = labels("C", len(high))
    if high.ndim == 1:
        table = [["customer", "low", "high"]]
        for k, customer in enumerate(customers):
            table.append([customer, figure(low[k]), figure(high[k])])
        return table
    table = [["customer", "product", "low", "high"]]
    for k, customer in enumerate(customers):
        for p, product in enumerate(labels("item", high.shape[1])):
            table.append([customer, product, figure(low[k, p]), figure(high[k, p])])
    return table


def cost_matrix(origin_kind: str, origins: list[str], destinations: list[str], cost: np.ndarray) -> Table:
    """Return a table of lanes with a row for each origin and a column for each destination."""
    table = [[origin_kind, *destinations]]
    for origin, costs in zip(origins, cost.tolist(), strict=True):
        table.append([origin, *map(figure, costs)])
    return table


def shortest_paths(nodes: int, edges: list[tuple[int, int, float]]) -> np.ndarray:
    """Return the distance between each two nodes of an undirected graph, which is infinite if no path joins them.

    An edge is two nodes, counted from 0, and a length. A repeated edge takes its last length.
    """
    lengths = np.full((nodes, nodes), np.inf)
    for one_end, other_end, length in edges:
        lengths[one_end, other_end] = length
        lengths[other_end, one_end] = length
    graph = csgraph.csgraph_from_dense(lengths, null_value=np.inf)
    return csgraph.dijkstra(graph)


def p_median_tables(distance: np.ndarray, medians: int, random: np.random.Generator) -> dict[str, Table]:
    """Return a p-median problem, in which each node is both a candidate plant and a customer for one unit."""
    nodes = len(distance)
    plants = labels("P", nodes)
    return {
        "plants": [["plant"], *([plant] for plant in plants)],
        "demand": demand_table(np.ones(nodes), random),
        "direct": cost_matrix("plant", plants, labels("C", nodes), distance),
        "settings": [["setting", "value"], ["max_plants", medians]],
    }


def write_tables(tables: dict[str, Table], folder: Path) -> Path:
    """Write each table as a CSV file in the folder, and return the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return folder
