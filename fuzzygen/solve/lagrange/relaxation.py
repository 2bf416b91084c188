"""The Lagrangian bound.

Put a price p ≥ 0 on each row, and drop the rows. An open site then fills its capacity with the arcs that gain most, at
p[row] − p[supply] − cost a unit: a knapsack, of whole customers if each has a single source. Its worth is its fixed
cost less that gain. The sites of each echelon must still have the capacity for all the demand: one more knapsack, of
the sites to shut. So for any prices at all,

    cost of any plan ≥ p · demand + Σ worth of the sites chosen.

This is at least the bound of the strong LP at the best prices, and often far above it (Cornuéjols, Sridharan and
Thizy, 1991). Better prices cost time, but poor ones never make it wrong.
"""

import math
from typing import NamedTuple

from fuzzygen.solve.lagrange.compiled import compiled
from fuzzygen.solve.lagrange.knapsack import fill, pack, rank
from fuzzygen.support.arrays import Bools, Floats, Ints

FREE, SHUT, OPEN = -1, 0, 1
_NEAR = 0.8  # of a site's last toll: arcs that gain less are looked at only if the others leave room


class Sites(NamedTuple):
    """The problem at one level."""

    capacity: Floats
    fixed_cost: Floats
    supply: Ints
    covers: Ints
    need: Floats  # of each cover
    demand: Floats
    most: Floats  # that one arc could bring to each row
    starts: Ints
    row: Ints
    cost: Floats
    is_single: bool


class Work(NamedTuple):
    """One thread's arrays. The first seven are the problem at a node, without what is settled there."""

    room: Floats
    demand: Floats
    ceiling: Floats  # on each price, under which the arcs left out gain nothing
    starts: Ints
    row: Ints
    cost: Floats
    arc: Ints
    worth: Floats
    toll: Floats  # the rate of the last arc that fits
    chosen: Ints
    counts: Ints  # of the arcs that each site uses. They, and their amounts, begin at its start.
    used: Ints
    amount: Floats
    shortfall: Floats
    rate: Floats
    weight: Floats
    name: Ints
    taken: Ints
    states: Floats


@compiled
def gaining(work: Work, most: Floats, price: Floats, site: int, least: float, paid: float) -> tuple[int, float]:
    """Make items of the site's arcs that gain more than `least`. Returns how many, and their weight."""
    rate, weight, name, row, cost, count, total = work.rate, work.weight, work.name, work.row, work.cost, 0, 0.0
    for arc in range(work.starts[site], work.starts[site + 1]):
        rate[count], name[count] = price[row[arc]] - cost[arc] - paid, arc
        count += rate[count] > least
    for item in range(count):
        weight[item] = most[row[name[item]]]
        total += weight[item]
    return count, total


@compiled
def closable(sites: Sites, work: Work, state: Ints, cover: int) -> tuple[int, float]:
    """Make ranked items of the sites that it would pay to shut. Returns how many, and the capacity to spare."""
    count, spare = 0, -sites.need[cover]
    for site in range(len(state)):
        if sites.covers[site] == cover and state[site] != SHUT:
            spare += sites.capacity[site]
            if state[site] == FREE and work.worth[site] > 0:
                work.rate[count], work.weight[count] = work.worth[site] / sites.capacity[site], sites.capacity[site]
                work.name[count] = site
                count += 1
    rank(work.rate, work.weight, work.name, count)
    return count, spare


@compiled
def relax(sites: Sites, work: Work, state: Ints, price: Floats, none: int) -> float:
    """The bound at these prices. It leaves the sites chosen, their flows and each row's shortfall in `work`."""
    rate, weight, name, taken, used, amount = work.rate, work.weight, work.name, work.taken, work.used, work.amount
    bound = 0.0
    for site in range(len(state)):
        work.chosen[site] = state[site] != SHUT
        if state[site] == SHUT:
            continue
        room, at, gain = work.room[site], work.starts[site], 0.0
        paid = price[sites.supply[site]] if sites.supply[site] >= 0 else 0.0
        least = 0.0 if sites.is_single else _NEAR * work.toll[site]
        count, total = gaining(work, sites.most, price, site, least, paid)
        if total <= room and least > 0:
            count, total = gaining(work, sites.most, price, site, 0.0, paid)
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
        work.counts[site], work.worth[site] = at - work.starts[site], sites.fixed_cost[site] - gain
        if sites.covers[site] < 0 and state[site] == FREE and work.worth[site] > 0:
            work.chosen[site] = 0
        else:
            bound += work.worth[site]
    for cover in range(len(sites.need)):
        count, spare = closable(sites, work, state, cover)
        if spare < 0:
            return math.inf
        bound -= pack(rate, weight, count, spare, none, 0.0, taken, work.states)
        for item in range(count):
            work.chosen[name[item]] = 1 - taken[item]
    for row in range(len(price)):
        work.shortfall[row] = work.demand[row]
        bound += price[row] * work.demand[row]
    for site in range(len(state)):
        for at in range(work.starts[site], work.starts[site] + work.counts[site] * work.chosen[site]):
            work.shortfall[work.row[used[at]]] -= amount[at]
            if sites.supply[site] >= 0:
                work.shortfall[sites.supply[site]] += amount[at]
    return bound


@compiled
def restrict(sites: Sites, work: Work, state: Ints, allowed: Bools, price: Floats, reach: float) -> float:
    """Set `work` up for a node, and return the cost of the customers that have just one source left.

    If demand may be split, arcs that cost over `reach` times their row's price are left out.
    """
    settled, choices, at = 0.0, work.shortfall, 0
    for row in range(len(price)):
        work.demand[row], work.ceiling[row], choices[row] = sites.demand[row], math.inf, 0
    for site in range(len(state) * sites.is_single):
        for arc in range(sites.starts[site], sites.starts[site + 1]):
            allowed[arc] &= state[site] != SHUT
            choices[sites.row[arc]] += allowed[arc]
    for site in range(len(state)):
        work.starts[site], work.room[site], work.toll[site] = at, sites.capacity[site], 0.0
        for arc in range(sites.starts[site], sites.starts[site + 1] * (state[site] != SHUT)):
            row, cost = sites.row[arc], sites.cost[arc]
            if sites.most[row] == 0 or (sites.is_single and not allowed[arc]):
                continue
            if choices[row] == 1:
                state[site], work.demand[row], work.ceiling[row] = OPEN, 0.0, 0.0
                settled, work.room[site] = settled + cost * sites.demand[row], work.room[site] - sites.demand[row]
            elif sites.is_single or not cost > reach * price[row]:
                work.row[at], work.cost[at], work.arc[at] = row, cost, arc
                at += 1
            else:
                work.ceiling[row] = min(work.ceiling[row], cost)
        if work.room[site] < 0:
            return math.inf
    work.starts[len(state)] = at
    for row in range(len(price) * sites.is_single):
        if choices[row] == 0 and sites.demand[row] > 0:
            return math.inf
    return settled
