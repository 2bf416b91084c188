"""What follows from the recipes, each *line* of which says how much of one part goes into one product."""

from graphlib import TopologicalSorter

import numpy as np

from fuzzygen.network.data.members import Pairs
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Ints, concatenated_ranges, segment_starts, sum_by


def lines_in_assembly_order(recipes: Pairs) -> list[int]:
    """Return the lines in an order in which each comes after all the lines of its part's own recipe.

    Raises:
        graphlib.CycleError: If a product is a part of itself, directly or through others.
    """
    sorter = TopologicalSorter[int]()
    for product, part in zip(recipes.first.tolist(), recipes.second.tolist(), strict=True):
        sorter.add(product, part)
    rank = {product: position for position, product in enumerate(sorter.static_order())}
    return sorted(range(len(recipes)), key=lambda line: rank[int(recipes.first[line])])


def recipe_lines(recipes: Pairs, products: Ints) -> tuple[Ints, Ints]:
    """Join an array of products with the lines of their recipes.

    Returns:
        Two arrays with an entry for each match: the position in `products`, and the line.
    """
    lines_by_product = np.bincount(recipes.first, minlength=len(recipes.axes[0]))
    line_count = lines_by_product[products]
    first_line = segment_starts(lines_by_product)[products]  # a product's lines are together, as pairs are sorted
    position = np.repeat(np.arange(len(products)), line_count)
    return position, concatenated_ranges(first_line, line_count)


def parts_used_by_plants(network: Network) -> Bools:
    """Return whether a product is a direct part of something that a plant can make, as plant facility × product."""
    recipes = network.recipes
    can_use_line = network.plants.carries.T[recipes.first]  # line × facility
    return sum_by(recipes.second, can_use_line, len(network.products)).T > 0
