"""A local search for good networks. It proves nothing, but on a large model it is what finds them in time."""

import math
from itertools import combinations

import numpy as np

from fuzzygen.model.tolerances import DEFAULT_GAP
from fuzzygen.solve.benders.incumbent import Incumbent
from fuzzygen.support.arrays import Floats, Ints
from fuzzygen.support.control import SolveControl

_PATIENCE = 20  # pairs of neighbours tried before giving up
_TIME_SHARE = 0.5  # of the time that is left
_AT_ONCE = 2  # neighbours, whose LPs can run side by side
_MOST_CELLS = 2_000_000  # neighbours times binaries
_MOVES = ((0, 1), (1, 0), (1, 1), (2, 1), (1, 2))  # how many binaries go off, and how many go on


def improve(incumbent: Incumbent, start: Floats) -> None:
    """Move to a better neighbour for as long as one turns up, by rough costs, and then cost the last exactly."""
    centre = start
    (centre_cost,) = incumbent.estimates([start])
    control = incumbent.control.share(_TIME_SHARE)
    while better := _better_neighbour(incumbent, centre, centre_cost, control):
        centre, centre_cost = better
    if centre_cost < incumbent.relaxed_cost:
        incumbent.solve_exactly([centre])


def _better_neighbour(
    incumbent: Incumbent, centre: Floats, centre_cost: float, control: SolveControl
) -> tuple[Floats, float] | None:
    """Return a cheaper neighbour and its rough cost, or None if none turns up.

    The cuts say which neighbours are worth an LP, and each LP adds a cut.
    """
    binaries = incumbent.binaries
    pool = incumbent.oracle.pool
    networks = _neighbours(centre)
    is_allowed = (networks @ binaries.rows.T <= binaries.limits(incumbent.level)).all(axis=1)
    networks = networks[is_allowed]
    fixed_costs = networks @ binaries.costs
    flow_bounds = np.zeros(len(networks))
    cuts_seen = 0
    for _ in range(_PATIENCE):
        flow_bounds = np.maximum(flow_bounds, pool.least_costs(networks, incumbent.level, cuts_seen))
        cuts_seen = pool.size
        is_hopeful = fixed_costs + flow_bounds < centre_cost * (1 - DEFAULT_GAP)
        if not is_hopeful.any() or control.is_over:
            return None
        networks = networks[is_hopeful]
        fixed_costs = fixed_costs[is_hopeful]
        flow_bounds = flow_bounds[is_hopeful]
        likeliest = np.argsort(fixed_costs + flow_bounds, kind="stable")[:_AT_ONCE]
        flow_bounds[likeliest] = math.inf  # so that they are not tried again
        costs = incumbent.estimates(list(networks[likeliest]))
        if min(costs) < centre_cost:
            return networks[likeliest[np.argmin(costs)]], min(costs)
    return None


def _neighbours(centre: Floats) -> Floats:
    """Return the networks that one of the moves leads to. The larger moves are left out if they are too many."""
    on = np.flatnonzero(centre == 1)
    off = np.flatnonzero(centre == 0)
    neighbours = [np.zeros((0, len(centre)))]
    cells = 0
    for closed, opened in _MOVES:
        cells += math.comb(len(on), closed) * math.comb(len(off), opened) * len(centre)
        if cells > _MOST_CELLS:
            break
        changes = _subsets(off, opened, len(centre))[None] - _subsets(on, closed, len(centre))[:, None]
        neighbours.append(centre + changes.reshape(-1, len(centre)))
    return np.concatenate(neighbours)


def _subsets(members: Ints, count: int, width: int) -> Floats:
    """Return a row for each way to choose so many of the members, with a 1 for those that are chosen."""
    chosen = list(combinations(members.tolist(), count))
    rows = np.zeros((len(chosen), width))
    np.put_along_axis(rows, np.array(chosen, np.int64).reshape(len(chosen), count), 1, axis=1)
    return rows
