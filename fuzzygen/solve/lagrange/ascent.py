"""Raises the Lagrangian bound by a deflected subgradient method, and then fixes what that bound allows."""

import math
from typing import NamedTuple

from fuzzygen.solve.kernels.compiled import compiled
from fuzzygen.solve.lagrange.knapsack import pack, rank
from fuzzygen.solve.lagrange.relaxation import FREE, OPEN, SHUT, Sites, Work, closable, gaining, relax
from fuzzygen.support.arrays import Bools, Floats, Ints

_MEMORY = 0.7  # how much of its last direction each step keeps
_DECISIVE = 1e30  # the weight in the averages of a solution that meets every row


class Pace(NamedTuple):
    steps: int
    patience: int  # steps with no gain, after which the stride is halved
    margin: float  # the most by which the target is above the best bound

    def for_costs_near(self, size: float) -> "Pace":
        return self._replace(margin=self.margin * float(size))


class Trail(NamedTuple):
    """The solutions of the relaxation, averaged over the last steps. They near a solution of its LP."""

    opened: Floats  # by site, and then the sum of the weights
    shares: Floats  # by arc, with single sourcing
    price: Floats
    direction: Floats


@compiled
def ascend(
    sites: Sites,
    work: Work,
    trail: Trail,
    state: Ints,
    best_price: Floats,
    target: float,
    limit: float,
    pace: Pace,
    none: int,
) -> float:
    """Improves `best_price`, until the bound reaches the limit. The steps are Polyak's, towards the target."""
    price, direction, best, stride, idle, fade = trail.price, trail.direction, -math.inf, 1.0, 0, 1.0
    for row in range(len(price)):
        price[row], direction[row] = min(best_price[row], work.ceiling[row]), 0.0
    for at in range(len(trail.shares)):
        trail.shares[at] = 0.0
    for site in range(len(state)):
        trail.opened[site] = 0.0
    for step in range(pace.steps):
        bound, idle, length, is_met = relax(sites, work, state, price, none), idle + 1, 0.0, True
        if bound > best:
            best, idle = bound, 0
            for row in range(len(price)):
                best_price[row] = price[row]
        if bound == math.inf:
            break
        for row in range(len(price)):
            is_met &= work.shortfall[row] == 0 or (
                work.shortfall[row] < 0 and price[row] == 0 and sites.demand[row] < 0
            )
            direction[row] = _MEMORY * direction[row] + (1 - _MEMORY) * work.shortfall[row]
            if sites.most[row] == 0 or price[row] == (work.floor[row] if direction[row] < 0 else work.ceiling[row]):
                direction[row] = 0.0
            else:
                length += direction[row] ** 2 / sites.most[row]
        fade = _DECISIVE if is_met else (step + 1.0) ** 2
        for site in range(len(state)):
            trail.opened[site] += fade * work.chosen[site]
        for site in range(len(state) * sites.is_single):
            for at in range(work.starts[site], work.starts[site] + work.counts[site] * work.chosen[site]):
                trail.shares[work.arc[work.used[at]]] += fade
        trail.opened[len(state)] = fade + (trail.opened[len(state)] if step else 0.0)
        if best >= limit or is_met or length == 0:
            break
        if idle >= pace.patience:
            stride, idle = stride / 2, 0
        move = stride * (1 - _MEMORY) * (min(target, best + pace.margin) - bound) / length
        for row in range(len(price)):
            if direction[row] != 0:
                moved = price[row] + move * direction[row] / sites.most[row]
                price[row] = min(max(moved, work.floor[row]), work.ceiling[row])
    return best


@compiled
def fix_sites(sites: Sites, work: Work, state: Ints, spare: float, opening: Floats, none: int) -> None:
    """Fix each site whose other state would raise the bound by `spare`. `opening` gets what opening it would add."""
    rate, weight, taken, states = work.rate, work.weight, work.taken, work.states
    for site in range(len(state)):
        opening[site] = 0.0
    for cover in range(len(sites.need)):
        count, room = closable(sites, work, state, cover)
        saved = pack(rate, weight, count, room, none, 0.0, taken, states)
        for site in range(len(state)):
            if sites.covers[site] != cover or state[site] != FREE:
                continue
            item, worth, floor = none, work.worth[site], saved - 2 * spare
            for other in range(count):
                item = other if work.name[other] == site else item
            if not work.chosen[site]:
                opening[site] = max(saved - pack(rate, weight, count, room, item, floor, taken, states), 0.0)
                state[site] = SHUT if opening[site] >= spare else FREE
            elif (
                saved - worth - pack(rate, weight, count, room - sites.size[site], item, floor - worth, taken, states)
                >= spare
            ):
                state[site] = OPEN


@compiled
def fix_arcs(
    sites: Sites,
    work: Work,
    state: Ints,
    allowed: Bools,
    price: Floats,
    spare: float,
    opening: Floats,
    loss: Floats,
    none: int,
) -> None:
    """Rule out each single source that would raise the bound by `spare` (Posta, Ferland and Michelon, 2012).

    A site that takes a customer repacks its knapsack, and so does each other site that had that customer.
    """
    rate, weight, name, taken, states = work.rate, work.weight, work.name, work.taken, work.states
    losses, others = work.shortfall, work.amount
    for row in range(len(price)):
        losses[row] = 0.0
    for site in range(len(state)):
        first, last, room = work.starts[site], work.starts[site + 1], work.room[site]
        if state[site] == SHUT:
            continue
        count = gaining(work, sites.most, price, site, 0.0)[0]
        rank(rate, weight, name, count)
        gain = pack(rate, weight, count, room, none, 0.0, taken, states)
        floor = gain - 2 * spare
        for at in range(first, last):
            work.used[at], others[at], loss[at] = none, 0.0, -1.0
        for item in range(count):
            work.used[name[item]], loss[name[item]] = item, taken[item] - 1.0
        for at in range(first, last):
            row, item = work.row[at], work.used[at]
            if loss[at] < 0:
                own = (price[row] - work.cost[at]) * sites.most[row]
                loss[at] = (
                    gain - own - pack(rate, weight, count, room - sites.most[row], item, floor - own, taken, states)
                )
            elif state[site] == OPEN and opening[site] == 0:
                others[at] = gain - pack(rate, weight, count, room, item, floor, taken, states)
                others[at] = max(others[at], 0.0)
                losses[row] += others[at]
    for site in range(len(state)):
        for at in range(work.starts[site], work.starts[site + 1] * (state[site] != SHUT)):
            loss[at] = max(loss[at], 0.0) + opening[site] + losses[work.row[at]] - others[at]
            allowed[work.arc[at]] &= loss[at] < spare
