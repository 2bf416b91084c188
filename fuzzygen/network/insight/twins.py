"""Finds twins, which are facilities that cost the same to open and to send from, so that one can replace the other.

Only sums of costs are compared, so a twin is no more than a promising candidate. Each swap must still be costed.
"""

from typing import NamedTuple

import numpy as np

from fuzzygen.model.tolerances import LAST_BITS
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.rules.single_source import source_pairs
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.support.arrays import Floats, sum_by

_SAME_SUM = 100 * LAST_BITS  # between two long sums of the same costs, which may be added in another order


class TwinSwap(NamedTuple):
    """A swap closes an open facility of some kind of site, and opens its twin."""

    kind: str
    facility: int
    twin: int


def swaps_for_larger_twins(problem: NetworkProblem, values: Floats) -> list[TwinSwap]:
    """Pair each facility that is open in a solution with its largest closed twin, if that has more capacity.

    No twin is used twice. Within a kind of site, the smallest facilities choose first.
    """
    swaps = []
    for sites in problem.instance.echelons:
        is_open = values[problem.columns[f"open_{sites.kind}"]].any(axis=1)
        is_spare = np.array(~is_open)
        capacity = sites.capacity.sum(axis=1)
        costs = _cost_sums(problem, sites)
        for facility in sorted(np.flatnonzero(is_open).tolist(), key=lambda facility: capacity[facility]):
            is_twin = np.isclose(costs, costs[facility], rtol=_SAME_SUM, atol=0).all(axis=1)
            twins = np.flatnonzero(is_twin & is_spare & (capacity > capacity[facility]))
            if len(twins):
                twin = int(twins[np.argmax(capacity[twins])])
                is_spare[twin] = False
                swaps.append(TwinSwap(sites.kind, facility, twin))
    return swaps


def after_swap(problem: NetworkProblem, values: Floats, swap: TwinSwap) -> Floats:
    """Return the values with the twin open in place of the facility, and as the source of its customers.

    Only the binaries are changed, so the flows no longer fit them.
    """
    sites = problem.instance.facilities[swap.kind]
    open_columns = problem.columns[f"open_{swap.kind}"]
    swapped = values.copy()
    swapped[open_columns[swap.twin]] = values[open_columns[swap.facility]]
    swapped[open_columns[swap.facility]] = 0

    pairs = source_pairs(problem.instance, sites)
    source_columns = problem.columns[f"source_{swap.kind}"]
    is_old_source = (pairs.node == sites.node[swap.facility]) & (values[source_columns] > 0)
    is_new_source = (pairs.node == sites.node[swap.twin]) & np.isin(pairs.customer, pairs.customer[is_old_source])
    swapped[source_columns[is_old_source]] = 0
    swapped[source_columns[is_new_source]] = 1
    return swapped


def _cost_sums(problem: NetworkProblem, sites: Facilities) -> Floats:
    """Return what a facility costs to open, and the sum of the unit costs of all its flows, as facility × 2."""
    objective = np.append(problem.model.objective, 0)  # the last is for absent columns
    opening_cost = objective[problem.columns[f"open_{sites.kind}"]].sum(axis=1)
    flow_cost = np.zeros(len(sites))
    for lanes in problem.instance.lanes_from(sites.kind):
        by_lane = objective[problem.columns[LANE_KINDS[lanes.kind].flow_family]].sum(axis=1)
        flow_cost += sum_by(lanes.facility, by_lane, len(sites))
    return np.column_stack([opening_cost, flow_cost])
