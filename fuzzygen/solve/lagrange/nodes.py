"""What is done at one node of the tree: bound it, fix what that allows, and choose how to split it."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fuzzygen.model.linear import between
from fuzzygen.solve.lagrange.ascent import Pace, Trail, ascend, fix_arcs, fix_sites
from fuzzygen.solve.lagrange.knapsack import MOST_STATES
from fuzzygen.solve.lagrange.location import ROOMY, Location
from fuzzygen.solve.lagrange.relaxation import FREE, OPEN, SHUT, Places, Sites, Work, relax, restrict
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, sum_by

_OVERSHOOT, _LEAST_OVERSHOOT = 0.2, 1e-5  # of the gap and of the limit: steps aimed at the limit itself never pass it
_LEAST_DOUBT = 1e-6
_NEAR_THE_LIMIT = 0.01
_TERMS_A_CALL = 30_000  # what the Python around the kernels is worth
TINY = 1e-100  # in place of a 0 that is divided by
_TYPES = {Ints: np.int64, Places: np.uint32, Floats: np.float64}
_NO_ITEM = -2  # passed as an argument, since Numba would compile each function again for the constant


@dataclass(frozen=True, eq=False)
class Node:
    bound: float
    state: Ints
    allowed: Bools
    price: Floats


@dataclass(frozen=True, eq=False)
class Bounded:
    node: Node
    chosen: Bools = field(default_factory=lambda: np.zeros(0, bool))
    opened: Floats = field(default_factory=lambda: np.zeros(0))
    shares: Floats = field(default_factory=lambda: np.zeros(0))


def sites_at(data: Location, level: float) -> Sites:
    demand, arcs, cover, counted = data.demand(level), data.arcs, data.cover, data.counted
    most, drawing = demand.copy(), np.flatnonzero(arcs.supply >= 0)
    if len(drawing):
        pairs, pair = np.unique(arcs.site[drawing] * len(demand) + arcs.supply[drawing], return_inverse=True)
        asked = sum_by(pair, demand[arcs.row[drawing]], len(pairs))
        possible = max_by(pair, data.capacity[arcs.site[drawing]] / arcs.hours[drawing], len(pairs))
        most += sum_by(pairs % len(demand), np.minimum(asked, possible), len(demand))
    need = between(cover.loose, cover.strict, level) / ROOMY
    for number in np.flatnonzero(need):
        need[number] = _rounded_up(need[number], np.unique(cover.size[cover.member_of == number]))
    # A site counts for a typical site's work, so that the price of a count moves at the pace of the others.
    weight = np.full(counted.height, float(np.median(data.capacity)) or 1.0)
    quota_of, quota = _quotas(data)
    return Sites(
        fixed_cost=data.fixed_cost,
        covers=cover.member_of,
        size=cover.size * ROOMY,
        need=need,
        counted_site=counted.columns,
        counted_row=len(demand) + counted.rows,
        quota_of=quota_of,
        quota=quota,
        capacity=data.capacity * ROOMY,
        demand=np.concatenate([demand, -weight * data.most_open, [0]]),
        most=np.concatenate([most, weight, [0]]),
        starts=data.starts,
        row=arcs.row,
        supply=arcs.supply % (len(demand) + counted.height + 1),
        hours=arcs.hours,
        cost=arcs.cost,
        is_single=data.is_single,
    )


def _quotas(data: Location) -> tuple[Ints, Floats]:
    """The largest of the limited sets that share no site: the set of each site, or -1, and the limit of each set."""
    counted = data.counted
    sizes = np.diff(counted.starts)
    quota_of = np.full(counted.width, -1)
    limits: list[float] = []
    for row in np.argsort(-sizes, kind="stable").tolist():
        members = counted.columns[counted.starts[row] : counted.starts[row + 1]]
        if sizes[row] > data.most_open[row] and (quota_of[members] < 0).all():
            quota_of[members] = len(limits)
            limits.append(math.floor(data.most_open[row]))
    return quota_of, np.array(limits, np.float64)


def _rounded_up(need: float, sizes: Floats) -> float:
    """To a multiple of what every size is a multiple of."""
    is_whole = (sizes == np.round(sizes)).all() and (sizes < 2**53).all()
    grain = float(sizes[0]) if len(sizes) == 1 else float(np.gcd.reduce(sizes.astype(np.int64))) if is_whole else 0.0
    return math.ceil(need / grain / ROOMY) * grain if grain else need


class Bounder:
    """For one thread."""

    def __init__(self, data: Location, sites: Sites) -> None:
        self._data, self._sites = data, sites
        self.terms_read = 0
        """About how much it has done. It is a whole number, so that the sum over the threads is always the same."""
        n, rows, arcs = len(sites.size), len(sites.demand), len(sites.cost) + 1
        items = max(n, int(np.diff(sites.starts).max())) + 1
        sizes = dict.fromkeys(("worth", "chosen", "room", "toll", "counts"), n) | {"starts": n + 1}
        sizes |= dict.fromkeys(("demand", "floor", "ceiling", "shortfall"), rows)
        sizes |= dict.fromkeys(("row", "supply", "speed", "cost", "arc", "used", "amount"), arcs)
        sizes |= dict.fromkeys(("rate", "weight", "name", "taken"), items)
        kinds = {name: _TYPES[kind] for name, kind in Work.__annotations__.items()}
        arrays: dict[str, Any] = {name: np.zeros(size, kinds[name]) for name, size in sizes.items()}
        self._work = Work(**arrays, states=np.zeros((MOST_STATES + 1, 4)))
        self._trail = Trail(np.zeros(n + 1), np.zeros((arcs - 1) * sites.is_single), np.zeros(rows), np.zeros(rows))
        self._opening, self._loss = np.zeros(n), np.zeros(arcs * sites.is_single)

    @property
    def knapsack_states(self) -> int:
        """How many choices all its knapsacks have kept."""
        return int(self._work.states[MOST_STATES, 0])

    def bounded(self, node: Node, limit: float, pace: Pace, reach: float) -> Bounded:
        sites, work, trail = self._sites, self._work, self._trail
        state, allowed, price = node.state.astype(np.int64), node.allowed.copy(), node.price.astype(float)
        counted = self._data.counted
        if any(row @ np.where(state == FREE, row < 0, state) > most for row, most in self._data.further):
            return Bounded(replace(node, bound=math.inf))
        if counted.height:
            left = self._data.most_open - counted.dot((state == OPEN).astype(float))
            if (left < 0).any():
                return Bounded(replace(node, bound=math.inf))
            full = counted.columns[left[counted.rows] < 1]
            state[full] = np.maximum(state[full], SHUT)
        bound = settled = restrict(sites, work, state, allowed, price, reach)
        if settled < math.inf:
            target = limit + _OVERSHOOT * (limit - (node.bound or limit)) + _LEAST_OVERSHOOT * limit
            bound += ascend(sites, work, trail, state, price, target - settled, limit - settled, pace, _NO_ITEM)
            self.terms_read += pace.steps * (int(work.starts[-1]) + len(price) + len(state))
            if self._data.tie_grain and 0 < limit - bound < _NEAR_THE_LIMIT * limit:
                rounded = self._rounded(price)
                at_rounded = settled + relax(sites, work, state, rounded, _NO_ITEM)
                if at_rounded > bound:
                    bound = at_rounded
                    price = rounded
        self.terms_read += len(sites.cost) + _TERMS_A_CALL
        if bound >= limit:
            return Bounded(replace(node, bound=bound))
        opened, shares = trail.opened[:-1] / trail.opened[-1], trail.shares / trail.opened[-1]
        own = settled + relax(sites, work, state, price, _NO_ITEM)
        chosen, before = work.chosen > 0, state.copy()
        if limit < math.inf:
            fix_sites(sites, work, state, limit - own, self._opening, _NO_ITEM)
            if sites.is_single:
                fix_arcs(sites, work, before, allowed, price, limit - own, self._opening, self._loss, _NO_ITEM)
        found = Node(max(bound, node.bound), state.astype(np.int8), allowed, price.astype(np.float32))
        return Bounded(found, chosen, opened, shares)

    def _rounded(self, price: Floats) -> Floats:
        """Where costs tie, the best prices are often costs themselves, which the ascent comes near but never meets."""
        grain = self._data.tie_grain
        rows = len(self._data.loose)
        rounded = np.append(np.round(price[:rows] / grain) * grain, price[rows:])
        return np.clip(rounded, self._work.floor, self._work.ceiling)

    def children(self, done: Bounded) -> list[Node]:
        """The likelier comes first. There are none if nothing is left to choose."""
        node, data = done.node, self._data
        if len(free := np.flatnonzero(node.state == FREE)):
            doubt = np.minimum(done.opened, 1 - done.opened)[free] + _LEAST_DOUBT
            site = free[np.argmax(doubt * np.sqrt(data.fixed_cost[free] + _LEAST_DOUBT * node.bound))]
            states = [node.state.copy(), node.state.copy()]
            states[0][site], states[1][site] = (OPEN, SHUT) if done.opened[site] >= 0.5 else (SHUT, OPEN)
            return [replace(node, state=state) for state in states]
        if not data.is_single:
            return []
        live = np.flatnonzero(node.allowed & (node.state[data.arcs.site] == OPEN))
        rows, demand = data.arcs.row[live], self._sites.demand
        if not len(live := live[(np.bincount(rows)[rows] > 1) & (demand[rows] > 0)]):
            return []
        doubt = np.minimum(done.shares[live], 1 - done.shares[live]) + _LEAST_DOUBT
        arc = live[np.argmax(doubt * demand[data.arcs.row[live]] ** 2)]
        there, elsewhere = node.allowed & (data.arcs.row != data.arcs.row[arc]), node.allowed.copy()
        there[arc], elsewhere[arc] = True, False
        return [replace(node, allowed=allowed) for allowed in (there, elsewhere)]
