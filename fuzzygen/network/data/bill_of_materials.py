"""What the recipes imply."""

from graphlib import TopologicalSorter

import numpy as np

from fuzzygen.network.data.members import Pairs
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Ints, runs, starts_of, sum_by


def parts_first(recipes: Pairs) -> list[int]:
    """The recipes' lines, each after those of its part. Raises CycleError if there is a circle."""
    sorter = TopologicalSorter[int]()
    for product, part in zip(recipes.first.tolist(), recipes.second.tolist(), strict=True):
        sorter.add(product, part)
    rank = {product: position for position, product in enumerate(sorter.static_order())}
    return sorted(range(len(recipes)), key=lambda line: rank[int(recipes.first[line])])


def lines_of(recipes: Pairs, products: Ints) -> tuple[Ints, Ints]:
    """Each position in `products`, once for each line of its recipe; and that line."""
    counts = np.bincount(recipes.first, minlength=len(recipes.axes[0]))
    return np.repeat(np.arange(len(products)), counts[products]), runs(starts_of(counts)[products], counts[products])


def used(network: Network) -> Bools:
    """Plant facility × product: the parts of what each can make."""
    recipes = network.recipes
    return sum_by(recipes.second, network.plants.carries.T[recipes.first], len(network.products)).T > 0
