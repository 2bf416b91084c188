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
from fuzzygen.solve.lagrange.layouts import Layout, Transport, searched_sources, sourced
from fuzzygen.solve.lagrange.nodes import TINY, Bounded, Bounder, Node, sites_at
from fuzzygen.solve.lagrange.relaxation import OPEN, SHUT
from fuzzygen.solve.location import Location
from fuzzygen.support.arrays import Bools, Floats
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
_BATCH = 16
_MOST_BYTES = 200e6  # in the queue. Beyond this the search goes depth first.
_Job = TypeVar("_Job")
_Done = TypeVar("_Done")


class Tree:
    def __init__(self, data: Location, level: float, threads: int) -> None:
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
        return min(self.best.cost * (1 - self._gap) if self.best else self._dearest, self._cutoff)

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

    def search(self, gap: float, cutoff: float, control: SolveControl, most_nodes: float = math.inf) -> bool:
        """True if it is complete. If not, it can be taken up again."""
        self._gap, self._cutoff = gap, cutoff
        with ThreadPoolExecutor(len(self._bounders)) as self._pool:
            if not self._is_rooted:
                self._root(control)
            while self.bound < self.limit and not control.over and self.nodes < most_nodes:
                control.listener.progress(self.best.cost if self.best else math.inf, self.bound)
                self._step(control)
        return self.bound >= self.limit

    def _root(self, control: SolveControl) -> None:
        """Prices with and without the fixed costs are far apart, and either may be the better start."""
        data = self._data
        allowed = np.ones(len(data.arcs.cost) * data.is_single, bool)
        starts = [Node(0.0, data.state, allowed, self._first_prices(share)) for share in _RENT_SHARES]
        size = float(starts[0].price @ self._sites.demand)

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
        """What a unit costs from the best site, with a share of its fixed cost when it is full."""
        data, sites, price = self._data, self._sites, np.zeros(len(self._sites.most))
        hours = np.minimum(data.capacity, data.demand(self._level).sum())
        own = sites.cost + (share * data.fixed_cost / np.maximum(hours, TINY))[data.arcs.site] * sites.hours
        for _ in range(2):
            offers, price = own + price[sites.supply], np.full(len(price), math.inf)
            np.minimum.at(price, sites.row, offers)
            price[np.isinf(price)] = 0
        return price

    def _tried_out(self, bounder: Bounder, done: Bounded, control: SolveControl) -> Layout | None:
        """A plan near the bound's choice of sites. Until there is one, it tries ever more capacity."""
        for more in _MORE_CAPACITY[: 1 if self.best else None]:
            opened = self._choice(done, more)
            if self._data.is_single:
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
        opened, short = np.zeros(len(done.chosen), bool), sites.need * (1 + more)
        liking = done.opened + 2 * (done.node.state == OPEN) + 0.1 * done.chosen
        for site in np.argsort(-liking, kind="stable").tolist():
            if done.node.state[site] != SHUT and (liking[site] > 0.6 or short[sites.covers[site]] > 0):
                opened[site] = True
                opened[site] = data.allows(opened)
                short[sites.covers[site]] -= sites.size[site] * opened[site]
        return opened

    def _routed(
        self, bounder: Bounder, node: Node, opened: Bools, limit: float, control: SolveControl
    ) -> Layout | None:
        """The flows from these sites, unless their bound reaches the limit."""
        trial = replace(node, state=opened.astype(np.int8))
        if bounder.bounded(trial, limit, _TRIAL.for_costs_near(node.bound or limit), math.inf).node.bound >= limit:
            return None
        return Transport(self._data, opened).at(self._level, control)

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
