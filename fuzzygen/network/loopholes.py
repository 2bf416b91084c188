"""The two ways in which a plan may still meet a minimum, or a service share, by waste."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

import numpy as np

from fuzzygen.model.tolerances import AUDIT
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.wording import amount, listing, short


def taken_by(plan: NetworkSolution, level: float) -> Iterator[str]:
    """Each is the end of a sentence about the plan."""
    data = plan.instance
    if not data.forbids_dumping:
        return
    beyond = plan.served - data.demand(level)
    beyond = np.where(beyond > AUDIT * plan.served, beyond, 0)
    if beyond.any():
        names = listing([short(data.customers.labels[k]) for k in np.flatnonzero(beyond.any(axis=(1, 2)))], 4)
        yield f"delivers {amount(beyond.sum())} units more than its demand, to {names}"
    if circle := _circle(plan):
        yield f"sends goods round a circle: {' → '.join(circle)}"


def _circle(plan: NetworkSolution) -> list[str]:
    stores, lanes = plan.instance.warehouses, plan.instance.lanes["transfer"]
    sorter = TopologicalSorter[tuple[int, int]]()
    for lane in np.flatnonzero(plan.flows["transfer"].any(axis=1)):
        product = int(lanes.product[lane])
        sorter.add((int(lanes.destination[lane]), product), (int(stores.node[lanes.facility[lane]]), product))
    try:
        sorter.prepare()
    except CycleError as error:
        return [short(stores.axis.labels[node]) for node, _ in error.args[1]]
    return []
