"""Finds the two ways in which a plan can still meet a minimum, or a service share, by waste.

The rows against dumping allow deliveries up to the high demand at every level, and they do not stop goods from going
round a circle of warehouses. A plan that does either is valid, so the user gets a warning.
"""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

import numpy as np

from fuzzygen.model.tolerances import AUDIT_TOLERANCE
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.wording import format_amount, format_list, shortened_label

_MOST_CUSTOMERS_NAMED = 4


def loopholes_used(solution: NetworkSolution, level: float) -> Iterator[str]:
    """Yield each kind of waste in a solution, as the end of a sentence that begins with the plan's name."""
    network = solution.instance
    if not network.forbids_dumping:
        return
    excess = solution.served - network.demand(level)
    excess = np.where(excess > AUDIT_TOLERANCE * solution.served, excess, 0)
    if excess.any():
        customers = np.flatnonzero(excess.any(axis=(1, 2)))
        names = [shortened_label(network.customers.labels[customer]) for customer in customers]
        recipients = format_list(names, _MOST_CUSTOMERS_NAMED)
        yield f"delivers {format_amount(excess.sum())} units more than its demand, to {recipients}"
    circle = _circle_of_transfers(solution)
    if circle:
        yield f"sends goods round a circle: {' → '.join(circle)}"


def _circle_of_transfers(solution: NetworkSolution) -> list[str]:
    """Return the warehouses on a circle that one product travels, with the first repeated at the end, or else none."""
    warehouses = solution.instance.warehouses
    transfers = solution.instance.lanes["transfer"]
    sorter = TopologicalSorter[tuple[int, int]]()
    for lane in np.flatnonzero(solution.flows["transfer"].any(axis=1)):
        origin = int(warehouses.node[transfers.facility[lane]])
        destination = int(transfers.destination[lane])
        product = int(transfers.product[lane])
        sorter.add((destination, product), (origin, product))
    try:
        sorter.prepare()
    except CycleError as error:
        _, circle = error.args
        return [shortened_label(warehouses.axis.labels[node]) for node, _ in circle]
    return []
