"""What is done at one node of the tree: bound it, fix what that allows, and choose how to split it."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fuzzygen.solve.lagrange.ascent import Pace, Trail, ascend, fix_arcs, fix_sites
from fuzzygen.solve.lagrange.knapsack import MOST_STATES
from fuzzygen.solve.lagrange.layouts import ROOMY
from fuzzygen.solve.lagrange.relaxation import FREE, OPEN, SHUT, Sites, Work, relax, restrict
from fuzzygen.solve.location import Location
from fuzzygen.support.arrays import Bools, Floats, Ints

_OVERSHOOT, _LEAST_OVERSHOOT = 0.2, 1e-5  # of the gap and of the limit: steps aimed at the limit itself never pass it
_LEAST_DOUBT = 1e-6
TINY = 1e-100  # in place of a 0 that is divided by
_NO_ITEM = -2  # passed as an argument, since Numba would compile each function again for the constant


@dataclass(frozen=True, eq=False)
class Node:
    bound: float
    state: Ints
    allowed: Bools
    price: Floats
    depth: int = 0


@dataclass(frozen=True, eq=False)
class Bounded:
    node: Node
    chosen: Bools = field(default_factory=lambda: np.zeros(0, bool))
    opened: Floats = field(default_factory=lambda: np.zeros(0))
    shares: Floats = field(default_factory=lambda: np.zeros(0))


def sites_at(data: Location, level: float) -> Sites:
    demand = data.demand(level)
    total, most, need = float(demand.sum()), demand.copy(), []
    most[data.supply[data.supply >= 0]] = np.minimum(data.capacity, total)[data.supply >= 0]
    for cover in range(data.covers.max() + 1):
        sizes = np.unique(data.capacity[(data.covers == cover) & (data.capacity > 0)])
        is_whole = len(sizes) > 1 and (sizes == np.round(sizes)).all()
        # Capacity comes in multiples of this.
        grain = float(np.gcd.reduce(sizes.astype(np.int64))) if is_whole else float(sizes[0]) if len(sizes) == 1 else 0
        need.append(math.ceil(total / ROOMY / grain) * grain if grain else total / ROOMY)
    capacity = np.maximum(data.capacity * ROOMY, TINY)
    arcs = data.starts, data.arc_row, data.arc_cost
    return Sites(
        capacity, data.fixed_cost, data.supply, data.covers, np.array(need), demand, most, *arcs, data.is_single
    )


class Bounder:
    """For one thread."""

    def __init__(self, data: Location, sites: Sites) -> None:
        self._data, self._sites = data, sites
        n, rows, arcs = len(sites.capacity), len(sites.demand), len(sites.cost) + 1
        items = max(n, int(np.diff(sites.starts).max())) + 1

        sizes = dict.fromkeys(("room", "worth", "toll", "chosen", "counts"), n) | {"starts": n + 1}
        sizes |= dict.fromkeys(("demand", "ceiling", "shortfall"), rows)
        sizes |= dict.fromkeys(("row", "cost", "arc", "used", "amount"), arcs)
        sizes |= dict.fromkeys(("rate", "weight", "name", "taken"), items)
        kinds = {name: np.int64 if kind is Ints else float for name, kind in Work.__annotations__.items()}
        arrays: dict[str, Any] = {name: np.zeros(size, kinds[name]) for name, size in sizes.items()}
        self._work = Work(**arrays, states=np.zeros((MOST_STATES, 4)))
        self._trail = Trail(np.zeros(n + 1), np.zeros((arcs - 1) * sites.is_single), np.zeros(rows), np.zeros(rows))
        self._opening, self._loss = np.zeros(n), np.zeros(arcs * sites.is_single)

    def bounded(self, node: Node, limit: float, pace: Pace, reach: float) -> Bounded:
        sites, work, trail = self._sites, self._work, self._trail
        state, allowed, price = node.state.astype(np.int64), node.allowed.copy(), node.price.astype(float)
        bound = settled = restrict(sites, work, state, allowed, price, reach)
        if settled < math.inf:
            target = limit + _OVERSHOOT * (limit - (node.bound or limit)) + _LEAST_OVERSHOOT * limit
            bound += ascend(sites, work, trail, state, price, target - settled, limit - settled, pace, _NO_ITEM)
        if bound >= limit:
            return Bounded(replace(node, bound=bound))
        opened, shares = trail.opened[:-1] / trail.opened[-1], trail.shares / trail.opened[-1]
        own = settled + relax(sites, work, state, price, _NO_ITEM)
        chosen, before = work.chosen > 0, state.copy()
        if limit < math.inf:
            fix_sites(sites, work, state, limit - own, self._opening, _NO_ITEM)
            if sites.is_single:
                fix_arcs(sites, work, before, allowed, price, limit - own, self._opening, self._loss, _NO_ITEM)
        found = Node(max(bound, node.bound), state.astype(np.int8), allowed, price.astype(np.float32), node.depth)
        return Bounded(found, chosen, opened, shares)

    def children(self, done: Bounded) -> list[Node]:
        """The likelier comes first. There are none if nothing is left to choose."""
        node, data = replace(done.node, depth=done.node.depth + 1), self._data
        if len(free := np.flatnonzero(node.state == FREE)):
            doubt = np.minimum(done.opened, 1 - done.opened)[free] + _LEAST_DOUBT
            site = free[np.argmax(doubt * np.sqrt(data.fixed_cost[free] + _LEAST_DOUBT * node.bound))]
            states = [node.state.copy(), node.state.copy()]
            states[0][site], states[1][site] = (OPEN, SHUT) if done.opened[site] >= 0.5 else (SHUT, OPEN)
            return [replace(node, state=state) for state in states]
        if not data.is_single:
            return []
        live = np.flatnonzero(node.allowed & (node.state[data.arc_site] == OPEN))
        rows, demand = data.arc_row[live], self._sites.demand
        if not len(live := live[(np.bincount(rows)[rows] > 1) & (demand[rows] > 0)]):
            return []
        doubt = np.minimum(done.shares[live], 1 - done.shares[live]) + _LEAST_DOUBT
        arc = live[np.argmax(doubt * demand[data.arc_row[live]] ** 2)]
        there, elsewhere = node.allowed & (data.arc_row != data.arc_row[arc]), node.allowed.copy()
        there[arc], elsewhere[arc] = True, False
        return [replace(node, allowed=allowed) for allowed in (there, elsewhere)]
