"""A local search for good networks. It proves nothing, but on a large model it is what finds them in time."""

import math
from itertools import combinations

import numpy as np

from fuzzygen.arrays import Floats
from fuzzygen.method.benders.judge import Judge
from fuzzygen.watch import Watch

_PATIENCE = 20  # pairs of neighbours tried before giving up
_MOST_CELLS = 6_000_000


def improve(judge: Judge, start: Floats) -> None:
    """Move to a better neighbour for as long as one turns up, by rough costs; then cost the last exactly."""
    centre, least, watch = start, judge.rough_costs([start])[0], judge.watch.share(0.5)
    while better := _better_neighbour(judge, centre, least, watch):
        centre, least = better
    if least < judge.best and not judge.is_settled(centre):
        judge.settle([centre])


def _better_neighbour(judge: Judge, centre: Floats, least: float, watch: Watch) -> tuple[Floats, float] | None:
    """The cuts say which neighbours are worth an LP, and each LP adds a cut."""
    binaries, pool, networks = judge.oracle.binaries, judge.oracle.pool, _neighbours(centre)
    networks = networks[(networks @ binaries.rows.T <= binaries.limits(judge.level)).all(axis=1)]
    fixed, floors, cuts_seen = networks @ binaries.costs, np.zeros(len(networks)), 0
    for _ in range(_PATIENCE):
        floors, cuts_seen = np.maximum(floors, pool.floors(networks, judge.level, cuts_seen)), pool.size
        hopeful = [i for i in np.argsort(fixed + floors)[:2].tolist() if fixed[i] + floors[i] < least * (1 - 1e-6)]
        if not hopeful or watch.over:
            return None
        floors[hopeful] = math.inf
        cost, best = min(zip(judge.rough_costs(list(networks[hopeful])), hopeful, strict=True))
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
