"""A local search for single sources. It lets sites overflow at a penalty, which rises until they do not."""

import math

from fuzzygen.solve.kernels.compiled import compiled
from fuzzygen.support.arrays import Floats, Ints

_STIFFER, _SOFTER = 1.25, 0.6


@compiled
def reassign(
    cost: Floats, demand: Floats, room: Floats, penalty: Floats, home: Ints, best_home: Ints, rounds: int, noise: float
) -> float:
    """`cost` is customer × site, and `room` what is left at each site. Returns the cost of `best_home`, if any fits."""
    best, (customers, sites) = math.inf, cost.shape
    for _ in range(rounds + 1):
        total, fits = 0.0, True
        for one in range(customers):
            total += cost[one, home[one]]
            fits &= room[home[one]] >= 0
        if fits and total < best:
            best = total
            for one in range(customers):
                best_home[one] = home[one]
        for site in range(sites):
            penalty[site] *= _SOFTER if fits else _STIFFER if room[site] < 0 else 0.99
        for one in range(customers if rounds else 0):
            here, size, gain, there, swapped = home[one], demand[one], noise, -1, -1
            now = cost[one, here] + penalty[here] * max(-room[here], 0.0)
            relief = now - penalty[here] * max(-room[here] - size, 0.0)
            for site in range(sites):
                saved = relief - cost[one, site] - penalty[site] * (max(size - room[site], 0.0) - max(-room[site], 0.0))
                if saved > gain and site != here:
                    gain, there = saved, site
            for other in range(customers):
                site = home[other]
                saved = now - cost[one, site] + cost[other, site] - cost[other, here]
                saved += penalty[site] * max(-room[site], 0.0)
                if saved > gain and site != here:
                    more = demand[other] - size
                    saved -= penalty[here] * max(more - room[here], 0.0) + penalty[site] * max(-more - room[site], 0.0)
                    if saved > gain:
                        gain, there, swapped = saved, site, other
            if there >= 0:
                moved = size - (demand[swapped] if swapped >= 0 else 0.0)
                room[here], room[there], home[one] = room[here] + moved, room[there] - moved, there
                if swapped >= 0:
                    home[swapped] = here
    return best
