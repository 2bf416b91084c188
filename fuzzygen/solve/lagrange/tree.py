"""Branch and bound on the Lagrangian bound, at one level: first on sites, and then on single sources.

Nodes are taken in batches, which threads share. What a batch finds is used only after it, so a search repeats exactly.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fuzzygen.solve.lagrange.ascent import Pace
from fuzzygen.solve.lagrange.grain import grain_of
from fuzzygen.solve.lagrange.interchange import Interchange
from fuzzygen.solve.lagrange.layouts import Layout, Transport, searched_sources, sourced
from fuzzygen.solve.lagrange.location import Location
from fuzzygen.solve.lagrange.nodes import TINY, Bounded, Bounder, Node, sites_at
from fuzzygen.solve.lagrange.relaxation import OPEN, SHUT
from fuzzygen.solve.patience import Patience
from fuzzygen.solve.strategy import Termination
from fuzzygen.support.arrays import Bools, Floats, Ints, min_by, starts_of, sum_by
from fuzzygen.support.control import SolveControl

_ROOT = Pace(steps=200, patience=15, margin=0.1)
_NODE = Pace(steps=40, patience=6, margin=0.1)
_TRIAL = Pace(steps=150, patience=10, margin=0.1)  # of one choice of sites, to spare its LP
_ROOT_ROUNDS = 4
_RENT_SHARES = (1.0, 0.02)
_REACH = 0.25
_LONG_SEARCH, _SHORT_SEARCH, _SEARCH_EVERY = 60, 20, 8  # for single sources: rounds, rounds, nodes
_WORTH_AN_LP = 0.1  # of the gap: what a choice of sites must promise to gain, unless it is a leaf
_STALLED = 1e-4  # a round at the root that gains less than this share is the last
_MORE_CAPACITY = (0.0, 0.05, 0.2, 1.0)
_TERMS_A_SECOND = 3e8
_SINGLE_TERMS_A_SECOND = 2.5e7
_STATES_A_SECOND = 1e8
_NEARLY_ONE = 0.999
_WORTH_IMPROVING = 1.02  # times the best cost
_BATCH = 16
_MOST_BYTES = 200e6  # in the queue. Beyond this the search goes depth first.
_Job = TypeVar("_Job")
_Done = TypeVar("_Done")


class Tree:
    """The search at one level. It can be stopped, and taken up again."""

    def __init__(self, data: Location, level: float, threads: int, interchange: Interchange | None = None) -> None:
        """A problem in which no capacity binds comes with an `interchange`."""
        self._interchange = interchange
        self._patience = Patience()
        self._grain = _grain_of_plans(data, level)
        self._data, self._level, self._sites = data, level, sites_at(data, level)
        self._bounders = [Bounder(data, self._sites) for _ in range(min(threads, _BATCH // 4))]
        self.best: Layout | None = None
        self.nodes, self._cutoff, self._gap = 0, math.inf, 0.0
        self._queue: list[tuple[float, int, Node]] = []
        self._divers: list[Node] = []
        self._order, self._tried, self._is_rooted = itertools.count(), set[bytes](), False
        dearest = np.zeros(len(self._sites.most))
        np.maximum.at(dearest, data.arcs.row, data.arcs.cost)
        self._dearest = 1.01 * float(data.fixed_cost.sum() + dearest @ self._sites.most) + TINY
        self._most_nodes = _MOST_BYTES / (2 * len(data.loose) + len(data.arcs.cost) * data.is_single + 1000)

    @property
    def limit(self) -> float:
        """Only plans under this are sought."""
        if self.best:
            return min(self._wanted, self.best.cost - _NEARLY_ONE * self._grain)
        return self._wanted

    @property
    def _wanted(self) -> float:
        return min(self.best.cost * (1 - self._gap) if self.best else self._dearest, self._cutoff)

    @property
    def proved_bound(self) -> float:
        """No plan costs less. Where costs have a grain, no plan lies between the limit and the best."""
        return self._wanted if self.bound >= self.limit else self.bound

    @property
    def bound(self) -> float:
        waiting = [*(node.bound for node in self._divers), *(entry[0] for entry in self._queue[:1])]
        return min(min(waiting, default=math.inf if self._is_rooted else 0.0), self.limit)

    def offer(self, layout: Layout | None) -> None:
        if layout and (self.best is None or layout.cost < self.best.cost):
            self.best = layout

    def can_go_on(self, gap: float, cutoff: float) -> bool:
        """What was pruned for a wider gap or a lower cutoff is lost."""
        return gap >= self._gap and cutoff <= self._cutoff

    def search(self, gap: float, cutoff: float, control: SolveControl, most_nodes: float = math.inf) -> Termination:
        """A search that is complete ends as optimal, even with no plan."""
        self._gap = gap
        self._cutoff = cutoff
        with ThreadPoolExecutor(len(self._bounders)) as self._pool:
            if not self._is_rooted:
                self._root(control)
            while self.bound < self.limit:
                if control.over or self.nodes >= most_nodes:
                    return "stopped"
                best = self.best.cost if self.best else math.inf
                if self._patience.has_run_out(self.work, best, self.bound, cutoff) and control.may_settle:
                    return "feasible"
                control.listener.progress(best, self.bound)
                self._step(control)
        return "optimal"

    @property
    def work(self) -> float:
        """What the search has done so far, in the units of `solve/patience.py`."""
        terms = sum(bounder.terms_read for bounder in self._bounders)
        usual = terms / (_SINGLE_TERMS_A_SECOND if self._data.is_single else _TERMS_A_SECOND)
        # Where costs tie, the knapsacks are much harder than usual.
        states = sum(bounder.knapsack_states for bounder in self._bounders)
        return max(usual, states / _STATES_A_SECOND)

    def _root(self, control: SolveControl) -> None:
        """Prices with and without the fixed costs are far apart, and either may be the better start."""
        data = self._data
        allowed = np.ones(len(data.arcs.cost) * data.is_single, bool)
        starts = [Node(0.0, data.state, allowed, self._first_prices(share)) for share in _RENT_SHARES]
        size = float(starts[0].price @ self._sites.demand) or self._dearest

        def raised(bounder: Bounder, node: Node) -> tuple[Bounded, Layout | None]:
            done = bounder.bounded(node, self.limit, _ROOT.for_costs_near(size), 4 * _REACH if node.bound else math.inf)
            return done, self._tried_out(bounder, done, control.grace(5)) if done.node.bound < self.limit else None

        for number in range(_ROOT_ROUNDS):
            before, found = starts[0].bound, self._shared(raised, starts)
            for _, layout in found:
                self.offer(layout)
            starts = sorted((done.node for done, _ in found), key=lambda node: -node.bound)[: 1 if number else None]
            if starts[0].bound >= self.limit or control.over or starts[0].bound - before < _STALLED * before:
                break
        self._is_rooted, self._divers = True, starts[:1]

    def _first_prices(self, share: float) -> Floats:
        """What a unit costs from the best site that is likely to open, with a share of its fixed cost when full."""
        data = self._data
        sites = self._sites
        hours = np.minimum(data.capacity, data.demand(self._level).sum())
        own = sites.cost + (share * data.fixed_cost / np.maximum(hours, TINY))[data.arcs.site] * sites.hours
        # If one site in ten may open, a customer can expect about its fifth best.
        may_open = sites.quota.sum() + np.count_nonzero(sites.quota_of < 0)
        passed_over = int(share * len(hours) / max(may_open, 1) / 2)
        price = np.zeros(len(sites.most))
        for _ in range(2 if (data.arcs.supply >= 0).any() else 1):
            price = _ranked_offer(sites.row, own + price[sites.supply], passed_over, len(price))
        return price

    def _tried_out(self, bounder: Bounder, done: Bounded, control: SolveControl) -> Layout | None:
        """A plan near the bound's choice of sites. Until there is one, it tries ever more capacity."""
        for more in _MORE_CAPACITY[: 1 if self.best else None]:
            opened = self._choice(done, more)
            if self._interchange:
                layout = self._interchanged(self._interchange, opened)
            elif self._data.is_single:
                layout = self._sourced(done, opened, _LONG_SEARCH)
            else:
                worth = self.limit - _WORTH_AN_LP * (self.limit - self.bound) * bool(self.best)
                layout = self._routed(bounder, done.node, opened, worth, control)
            if layout:
                return layout
        return None

    def _choice(self, done: Bounded, more: float = 0) -> Bools:
        """The sites that the bound chose; or the likeliest that may open together, with a share `more` of capacity."""
        data, sites = self._data, self._sites
        if data.allows(done.chosen) and not more:
            return done.chosen
        opened: Bools = data.state == OPEN
        short = sites.need * (1 + more) - sum_by(sites.covers, sites.size * opened, len(sites.need))
        liking = done.opened + 2 * (done.node.state == OPEN) + 0.1 * done.chosen
        for site in np.argsort(-liking, kind="stable").tolist():
            if (
                not opened[site]
                and done.node.state[site] != SHUT
                and (liking[site] > 0.6 or short[sites.covers[site]] > 0)
            ):
                opened[site] = True
                opened[site] = data.allows(opened)
                short[sites.covers[site]] -= sites.size[site] * opened[site]
        return opened

    def _routed(
        self, bounder: Bounder, node: Node, opened: Bools, limit: float, control: SolveControl
    ) -> Layout | None:
        """The flows from these sites, unless their bound reaches the limit."""
        if self._interchange:
            return sourced(self._data, opened, self._interchange.cheapest_arcs(opened), self._level)
        trial = replace(node, state=opened.astype(np.int8))
        if bounder.bounded(trial, limit, _TRIAL.for_costs_near(node.bound or limit), math.inf).node.bound >= limit:
            return None
        return Transport(self._data, opened).at(self._level, control)

    def _interchanged(self, interchange: Interchange, opened: Bools) -> Layout | None:
        """At the root every choice is improved, and later only one that is close to the best."""
        layout = sourced(self._data, opened, interchange.cheapest_arcs(opened), self._level)
        if self._is_rooted and self.best and (layout is None or layout.cost > _WORTH_IMPROVING * self.best.cost):
            return layout
        opened = interchange.improved(opened, self._level)
        return sourced(self._data, opened, interchange.cheapest_arcs(opened), self._level)

    def _sourced(self, done: Bounded, opened: Bools, rounds: int) -> Layout | None:
        cost = self._data.arcs.cost
        liking = done.shares + done.node.allowed - cost / (1000 * cost.max() or 1)
        return searched_sources(self._data, opened, liking, self._level, rounds)

    def _shared(self, work: Callable[[Bounder, _Job], _Done], jobs: Sequence[_Job]) -> list[_Done]:
        waiting, results = iter(list(enumerate(jobs))), dict[int, _Done]()

        def serve(bounder: Bounder) -> None:
            for position, job in waiting:
                results[position] = work(bounder, job)

        helpers = [self._pool.submit(serve, bounder) for bounder in self._bounders[1 : len(jobs)]]
        serve(self._bounders[0])
        for helper in helpers:
            helper.result()
        return [results[position] for position in range(len(jobs))]

    def _step(self, control: SolveControl) -> None:
        limit, is_full = self.limit, len(self._queue) > self._most_nodes
        count = min(2 + self.nodes // 16, _BATCH)
        batch = [node for node in self._divers[-count:] if node.bound < limit]
        del self._divers[-count:]
        while self._queue and len(batch) < count and self._queue[0][0] < limit and not (is_full and batch):
            batch.append(heapq.heappop(self._queue)[2])
        try:
            visits = self._shared(
                lambda bounder, job: self._visit(bounder, *job, control), [*enumerate(batch, self.nodes)]
            )
        except BaseException:
            self._divers += batch
            raise
        self.nodes += len(batch)
        for position, (children, layout, tried) in enumerate(visits):
            self.offer(layout)
            self._tried.add(tried)
            for rank, child in enumerate(children):
                if is_full or (position == rank == 0):
                    self._divers.append(child)
                else:
                    heapq.heappush(self._queue, (child.bound, -next(self._order), child))

    def _visit(
        self, bounder: Bounder, number: int, node: Node, control: SolveControl
    ) -> tuple[list[Node], Layout | None, bytes]:
        """Its children, a plan, and the choice of sites that was tried for that."""
        data, limit = self._data, self.limit
        done = bounder.bounded(node, limit, _NODE.for_costs_near(node.bound or limit), _REACH)
        if done.node.bound >= limit:
            return [], None, b""
        if not (children := bounder.children(done)):
            opened = done.node.state == OPEN
            if not data.is_single:
                return [], self._routed(bounder, done.node, opened, limit, control), b""
            arcs = np.flatnonzero(done.node.allowed & opened[data.arcs.site] & (self._sites.demand[data.arcs.row] > 0))
            return [], sourced(data, opened, arcs, self._level), b""
        opened = self._choice(done)
        if (key := np.packbits(opened).tobytes()) not in self._tried:
            return children, self._tried_out(bounder, done, control), key
        rounds = 0 if number % _SEARCH_EVERY else _SHORT_SEARCH
        return children, self._sourced(done, opened, rounds) if data.is_single else None, key


def _grain_of_plans(data: Location, level: float) -> float:
    """What the cost of every plan is a multiple of, or 0. Each customer must get its whole demand along one arc."""
    if not (data.is_single or data.is_uncapacitated):
        return 0.0
    return grain_of(np.append(data.fixed_cost, data.arcs.cost * data.demand(level)[data.arcs.row]))


def _ranked_offer(row: Ints, offers: Floats, passed_over: int, rows: int) -> Floats:
    """For each row, its lowest offer after so many, or its highest if it has no more. A row with none gets 0."""
    if not passed_over:
        lowest = min_by(row, offers, rows)
        return np.where(np.isinf(lowest), 0.0, lowest)
    counts = np.bincount(row, minlength=rows)
    place = starts_of(counts)[:-1] + np.minimum(passed_over, counts - 1)
    return np.where(counts > 0, offers[np.lexsort((offers, row))[place]], 0.0)
