"""A local search for good networks. It proves nothing, but on a large model it is what finds them in time."""

import math
from itertools import combinations

import numpy as np

from fuzzygen.model.tolerances import DEFAULT_GAP
from fuzzygen.solve.benders.incumbent import Incumbent
from fuzzygen.support.arrays import Floats, Ints
from fuzzygen.support.control import SolveControl

_PATIENCE = 20  # pairs of neighbours tried before giving up
_MOST_CELLS = 2_000_000  # neighbours times binaries
_MOVES = ((0, 1), (1, 0), (1, 1), (2, 1), (1, 2))  # how many binaries go off, and how many go on


def improve(incumbent: Incumbent, start: Floats) -> None:
    """Move to a better neighbour for as long as one turns up, by rough costs; then cost the last exactly."""
    centre = start
    (least,) = incumbent.estimates([start])
    control = incumbent.control.share(0.5)
    while better := _better_neighbour(incumbent, centre, least, control):
        centre, least = better
    if least < incumbent.relaxed_cost:
        incumbent.settle([centre])


def _better_neighbour(
    incumbent: Incumbent, centre: Floats, least: float, control: SolveControl
) -> tuple[Floats, float] | None:
    """The cuts say which neighbours are worth an LP, and each LP adds a cut."""
    binaries = incumbent.binaries
    pool = incumbent.oracle.pool
    networks = _neighbours(centre)
    networks = networks[(networks @ binaries.rows.T <= binaries.limits(incumbent.level)).all(axis=1)]
    fixed = networks @ binaries.costs
    floors = np.zeros(len(networks))
    cuts_seen = 0
    for _ in range(_PATIENCE):
        floors = np.maximum(floors, pool.floors(networks, incumbent.level, cuts_seen))
        cuts_seen = pool.size
        is_hopeful = fixed + floors < least * (1 - DEFAULT_GAP)
        if not is_hopeful.any() or control.over:
            return None
        networks = networks[is_hopeful]
        fixed = fixed[is_hopeful]
        floors = floors[is_hopeful]
        likeliest = np.argsort(fixed + floors, kind="stable")[:2]
        floors[likeliest] = math.inf
        costs = incumbent.estimates(list(networks[likeliest]))
        if min(costs) < least:
            return networks[likeliest[np.argmin(costs)]], min(costs)
    return None


def _neighbours(centre: Floats) -> Floats:
    """The networks that differ in up to three binaries, at most two of them the same way; fewer if that is too many."""
    on = np.flatnonzero(centre == 1)
    off = np.flatnonzero(centre == 0)
    blocks = [np.zeros((0, len(centre)))]
    cells = 0
    for shut, opened in _MOVES:
        cells += math.comb(len(on), shut) * math.comb(len(off), opened) * len(centre)
        if cells > _MOST_CELLS:
            break
        changes = _choices(off, opened, len(centre))[None] - _choices(on, shut, len(centre))[:, None]
        blocks.append(centre + changes.reshape(-1, len(centre)))
    return np.concatenate(blocks)


def _choices(members: Ints, count: int, width: int) -> Floats:
    """A row for each way to choose so many of the members, with a 1 for those that are chosen."""
    chosen = list(combinations(members.tolist(), count))
    rows = np.zeros((len(chosen), width))
    np.put_along_axis(rows, np.array(chosen, np.int64).reshape(len(chosen), count), 1, axis=1)
    return rows
