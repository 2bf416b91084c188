"""A local search for good networks. It proves nothing, but on a large model it is what finds them in time."""

import math
from itertools import combinations

import numpy as np

from fuzzygen.model.tolerances import DEFAULT_GAP
from fuzzygen.solve.benders.subproblems import Incumbent
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_PATIENCE = 20  # pairs of neighbours tried before giving up
_MOST_CELLS = 6_000_000


def improve(incumbent: Incumbent, start: Floats) -> None:
    """Move to a better neighbour for as long as one turns up, by rough costs; then cost the last exactly."""
    centre, least, control = start, incumbent.rough_costs([start])[0], incumbent.control.share(0.5)
    while better := _better_neighbour(incumbent, centre, least, control):
        centre, least = better
    if least < incumbent.best and not incumbent.is_settled(centre):
        incumbent.settle([centre])


def _better_neighbour(
    incumbent: Incumbent, centre: Floats, least: float, control: SolveControl
) -> tuple[Floats, float] | None:
    """The cuts say which neighbours are worth an LP, and each LP adds a cut."""
    binaries, pool, networks = incumbent.subproblems.binaries, incumbent.subproblems.pool, _neighbours(centre)
    networks = networks[(networks @ binaries.rows.T <= binaries.limits(incumbent.level)).all(axis=1)]
    fixed, floors, cuts_seen = networks @ binaries.costs, np.zeros(len(networks)), 0
    for _ in range(_PATIENCE):
        floors, cuts_seen = np.maximum(floors, pool.floors(networks, incumbent.level, cuts_seen)), pool.size
        hopeful = [
            i for i in np.argsort(fixed + floors)[:2].tolist() if fixed[i] + floors[i] < least * (1 - DEFAULT_GAP)
        ]
        if not hopeful or control.over:
            return None
        floors[hopeful] = math.inf
        cost, best = min(zip(incumbent.rough_costs(list(networks[hopeful])), hopeful, strict=True))
        if cost < least:
            return networks[best], cost
    return None


def _neighbours(centre: Floats) -> Floats:
    """The networks that differ in up to three binaries, at most two of them the same way; fewer if that is too many."""
    on, off = np.flatnonzero(centre == 1).tolist(), np.flatnonzero(centre == 0).tolist()
    blocks, cells = [], 0
    for shut, opened in (0, 1), (1, 0), (1, 1), (2, 1), (1, 2):
        cells += math.comb(len(on), shut) * math.comb(len(off), opened) * len(centre)
        flips = (
            [[*a, *b] for a in combinations(on, shut) for b in combinations(off, opened)]
            if cells <= _MOST_CELLS
            else []
        )
        block, where = (
            np.tile(centre, (len(flips), 1)),
            (np.arange(len(flips))[:, None], np.array(flips, np.int64).reshape(-1, shut + opened)),
        )
        block[where] = 1 - block[where]
        blocks.append(block)
    return np.concatenate(blocks)
