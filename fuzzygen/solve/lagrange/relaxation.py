"""The Lagrangian bound.

Put a price p ≥ 0 on each row, and drop the rows. An open site then fills its capacity with the arcs that gain most, at
p[row] − p[supply] − cost a unit: a knapsack, of whole customers if each has a single source. Its worth is its fixed
cost less that gain. The sites of each echelon must still have the capacity for all the demand: one more knapsack, of
the sites to shut. So for any prices at all,

    cost of any plan ≥ p · demand + Σ worth of the sites chosen.

This is at least the bound of the strong LP at the best prices, and often far above it (Cornuéjols, Sridharan and
Thizy, 1991). Better prices cost time, but poor ones never make it wrong.

A limit on the number of sites has a price too, but that one need not be searched for. Given the others, the best is
the price at which just so many sites are still worth opening. That is the classical bound for the p-median problem.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.solve.lagrange.knapsack import fill, pack, rank
from fuzzygen.support.arrays import Bools, Floats, Ints

Places = NDArray[np.uint32]  # unsigned, which spares each look-up a check for an index from the end
FREE, SHUT, OPEN = -1, 0, 1
_ROUNDING = 1e-12  # of the size of its terms is taken off the bound, which so holds at vast prices too
_DUST = 1e-9  # a smaller shortfall is rounding, and would send the next step far away
_BARELY = 1e-200
_NEAR = 0.8  # of a site's last toll: arcs that gain less are looked at only if the others leave room


class Sites(NamedTuple):
    """The problem at one level. The limits on how many sites open are its last rows, with a negative demand.

    One more row, whose price stays 0, is the supply of the arcs that draw on none.
    """

    fixed_cost: Floats
    covers: Ints
    size: Floats
    need: Floats
    counted_site: Ints
    counted_row: Ints
    quota_of: Ints  # by site: its set, among some limited sets that share no site, or -1
    quota: Floats  # how many sites of each such set may open
    capacity: Floats
    demand: Floats
    most: Floats  # that one arc could bring to each row; or that a site counts for in it
    starts: Ints
    row: Ints
    supply: Ints
    hours: Floats
    cost: Floats
    is_single: bool


class Work(NamedTuple):
    """One thread's arrays. Up to `arc`, they are the problem at a node, without what is settled there."""

    room: Floats
    demand: Floats
    floor: Floats  # between these two prices, the arcs left out gain nothing
    ceiling: Floats
    starts: Ints
    row: Places
    supply: Places
    speed: Floats  # units an hour
    cost: Floats
    arc: Ints
    worth: Floats
    chosen: Ints
    toll: Floats  # the rate of the last arc that fits in each site
    counts: Ints  # of the arcs that each site uses. They, and their amounts, begin at its start.
    used: Ints
    amount: Floats
    shortfall: Floats
    rate: Floats
    weight: Floats
    name: Ints
    taken: Ints
    states: Floats


@subroutine
def gaining(work: Work, most: Floats, price: Floats, site: int, least: float) -> tuple[int, float]:
    """Make items of the arcs that gain more than `least` an hour. Returns how many, and their hours."""
    rate, weight, name, count, total = work.rate, work.weight, work.name, np.uint64(0), 0.0
    row, supply, cost, speed = work.row, work.supply, work.cost, work.speed
    for arc in range(np.uint64(work.starts[site]), np.uint64(work.starts[site + 1])):
        own = (price[row[arc]] - price[supply[arc]] - cost[arc]) * speed[arc]
        rate[count], name[count] = own, arc
        count += np.uint64(own > least)
    for item in range(count):
        weight[item] = most[row[name[item]]] / speed[name[item]]
        total += weight[item]
    return int(np.int64(count)), total


@subroutine
def closable(sites: Sites, work: Work, state: Ints, cover: int) -> tuple[int, float]:
    """Make ranked items of the sites that it would pay to shut. Returns how many, and the capacity to spare."""
    count, spare = 0, -sites.need[cover]
    for site in range(len(state)):
        if sites.covers[site] == cover and state[site] != SHUT:
            spare += sites.size[site]
            if state[site] == FREE and work.worth[site] > 0:
                work.rate[count], work.weight[count] = work.worth[site] / sites.size[site], sites.size[site]
                work.name[count] = site
                count += 1
    rank(work.rate, work.weight, work.name, count)
    return count, spare


@subroutine
def _ration(sites: Sites, work: Work, state: Ints, quota: int) -> float:
    """Charge the sites of a limited set until no more are worth opening than may open. Returns the bound's change."""
    count = 0
    left = sites.quota[quota]
    members = 0
    for site in range(len(state)):
        if sites.quota_of[site] == quota and state[site] != SHUT:
            members += 1
            if state[site] == OPEN:
                left -= 1
            elif work.worth[site] <= 0:
                work.rate[count] = -work.worth[site]
                work.weight[count] = 1.0
                work.name[count] = site
                count += 1
    if count <= left or left < 0:
        return 0.0
    first_out = fill(work.rate, work.weight, work.name, count, left)
    charge = work.rate[first_out]
    for site in range(len(state)):
        if sites.quota_of[site] == quota:
            work.worth[site] += charge
    # Of the sites that tie, only those that fit stay worth opening.
    for item in range(first_out, count):
        work.worth[work.name[item]] = max(work.worth[work.name[item]], _BARELY)
    return float(charge * (members - sites.quota[quota]))


@compiled
def relax(sites: Sites, work: Work, state: Ints, price: Floats, none: int) -> float:
    """The bound at these prices. It leaves the sites chosen, their flows and each row's shortfall in `work`."""
    rate, weight, name, taken, used, amount = work.rate, work.weight, work.name, work.taken, work.used, work.amount
    bound = size = 0.0
    for site in range(len(state)):
        work.chosen[site], work.worth[site] = state[site] != SHUT, sites.fixed_cost[site]
    for term in range(len(sites.counted_site)):
        work.worth[sites.counted_site[term]] += price[sites.counted_row[term]] * sites.most[sites.counted_row[term]]
    for site in range(len(state)):
        room, at, gain = work.room[site], work.starts[site], 0.0
        least = 0.0 if sites.is_single else _NEAR * work.toll[site]
        count, total = gaining(work, sites.most, price, site, least)
        if total <= room and least > 0:
            count, total = gaining(work, sites.most, price, site, 0.0)
        if total > room and sites.is_single:
            rank(rate, weight, name, count)
            gain = pack(rate, weight, count, room, none, 0.0, taken, work.states)
            for item in range(count):
                used[at], amount[at] = name[item], weight[item]
                at += taken[item]
        else:
            whole = fill(rate, weight, name, count, room) if total > room else count
            work.toll[site] = rate[whole] if whole < count else 0.0
            for item in range(min(whole + 1, count)):
                used[at], amount[at] = name[item], min(weight[item], room)
                gain, room, at = gain + rate[item] * amount[at], room - amount[at], at + 1
        work.counts[site] = at - work.starts[site]
        work.worth[site] -= gain
        bound, size = bound + work.worth[site] * work.chosen[site], size + gain + sites.fixed_cost[site]
    for quota in range(len(sites.quota)):
        bound += _ration(sites, work, state, quota)
    for cover in range(len(sites.need)):
        count, spare = closable(sites, work, state, cover)
        if spare < 0:
            return math.inf
        bound -= pack(rate, weight, count, spare, none, 0.0, taken, work.states)
        for item in range(count):
            work.chosen[name[item]] = 1 - taken[item]
    for row in range(len(price)):
        work.shortfall[row] = work.demand[row]
        bound, size = bound + price[row] * work.demand[row], size + price[row] * abs(work.demand[row])
    for site in range(len(state)):
        start = work.starts[site]
        for at in range(start, start + work.counts[site] * work.chosen[site]):
            work.shortfall[work.row[used[at]]] -= amount[at] * work.speed[used[at]]
            work.shortfall[work.supply[used[at]]] += amount[at] * work.speed[used[at]]
    for term in range(len(sites.counted_site)):
        row = sites.counted_row[term]
        work.shortfall[row] += work.chosen[sites.counted_site[term]] * sites.most[row]
    for row in range(len(price)):
        work.shortfall[row] *= sites.most[row] > 0 and abs(work.shortfall[row]) > _DUST * sites.most[row]
    return bound - _ROUNDING * size


@compiled
def restrict(sites: Sites, work: Work, state: Ints, allowed: Bools, price: Floats, reach: float) -> float:
    """Set `work` up for a node, and return the cost of the customers that have just one source left.

    If demand may be split, an arc is left out if it would gain nothing though prices moved by `reach` of themselves.
    """
    settled, choices, at = 0.0, work.shortfall, 0
    for row in range(len(price)):
        work.demand[row], work.floor[row], work.ceiling[row], choices[row] = sites.demand[row], 0.0, math.inf, 0
    for site in range(len(state) * sites.is_single):
        for arc in range(sites.starts[site], sites.starts[site + 1]):
            allowed[arc] &= state[site] != SHUT
            choices[sites.row[arc]] += allowed[arc]
    for site in range(len(state)):
        work.starts[site], work.room[site], work.toll[site] = at, sites.capacity[site], 0.0
        for arc in range(sites.starts[site], sites.starts[site + 1] * (state[site] != SHUT)):
            row, supply, cost = sites.row[arc], sites.supply[arc], sites.cost[arc]
            if sites.most[row] == 0 or (sites.is_single and not allowed[arc]):
                continue
            paid = max(1 - reach, 0.0) * price[supply]
            if choices[row] == 1:
                state[site], work.demand[row], work.ceiling[row] = OPEN, 0.0, 0.0
                settled, work.room[site] = settled + cost * sites.demand[row], work.room[site] - sites.demand[row]
            elif sites.is_single or not cost + paid > (1 + reach) * price[row]:
                work.row[at], work.supply[at], work.speed[at] = row, supply, 1 / sites.hours[arc]
                work.cost[at], work.arc[at], at = cost, arc, at + 1
            else:
                work.ceiling[row], work.floor[supply] = min(work.ceiling[row], cost + paid), paid
        if work.room[site] < 0:
            return math.inf
    work.starts[len(state)] = at
    for row in range(len(price) * sites.is_single):
        if choices[row] == 0 and sites.demand[row] > 0:
            return math.inf
    return settled
