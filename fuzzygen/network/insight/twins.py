"""Twins are facilities that cost the same to open and to send from, so that one can take the other's place."""

import numpy as np

from fuzzygen.model.tolerances import LAST_BITS
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.rules.single_source import source_pairs
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.support.arrays import Floats, sum_by


def larger_twins(problem: NetworkProblem, values: Floats) -> list[tuple[str, int, int]]:
    """For each open facility with a larger twin to spare: its kind, itself and that twin. The smallest come first."""
    swaps = []
    for sites in problem.instance.echelons:
        is_open = values[problem.columns[f"open_{sites.kind}"]].any(axis=1)
        is_spare = np.array(~is_open)
        size = sites.capacity.sum(axis=1)
        prices = _prices(problem, sites)
        for facility in sorted(np.flatnonzero(is_open).tolist(), key=lambda facility: size[facility]):
            is_twin = np.isclose(prices, prices[facility], rtol=100 * LAST_BITS, atol=0).all(axis=1)
            twins = np.flatnonzero(is_twin & is_spare & (size > size[facility]))
            if len(twins):
                twin = int(twins[np.argmax(size[twins])])
                is_spare[twin] = False
                swaps.append((sites.kind, facility, twin))
    return swaps


def with_twin(problem: NetworkProblem, values: Floats, kind: str, facility: int, twin: int) -> Floats:
    """The values with the twin open in place of the facility, and as the source of its single-source customers."""
    sites = problem.instance.facilities[kind]
    opens = problem.columns[f"open_{kind}"]
    swapped = values.copy()
    swapped[opens[twin]] = values[opens[facility]]
    swapped[opens[facility]] = 0
    pairs = source_pairs(problem.instance, sites)
    sources = problem.columns[f"source_{kind}"]
    is_moved = (pairs.node == sites.node[facility]) & (values[sources] > 0)
    swapped[sources[is_moved]] = 0
    swapped[sources[(pairs.node == sites.node[twin]) & np.isin(pairs.customer, pairs.customer[is_moved])]] = 1
    return swapped


def _prices(problem: NetworkProblem, sites: Facilities) -> Floats:
    """By facility: what it costs to open, and the sum of the prices of all its flows."""
    objective = np.append(problem.model.objective, 0)  # the last is for absent columns
    flows = np.zeros(len(sites))
    for lanes in problem.instance.leaving(sites.kind):
        by_lane = objective[problem.columns[LANE_KINDS[lanes.kind].family]].sum(axis=1)
        flows += sum_by(lanes.facility, by_lane, len(sites))
    return np.column_stack([objective[problem.columns[f"open_{sites.kind}"]].sum(axis=1), flows])
