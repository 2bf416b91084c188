"""One branch-and-bound tree over the binaries, best bound first, a batch of nodes at a time."""

import heapq
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fuzzygen.model.tolerances import DEFAULT_GAP, WHOLE
from fuzzygen.solve.benders.batch_simplex import Solved
from fuzzygen.solve.benders.master import Master
from fuzzygen.solve.benders.neighbours import improve
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.benders.subproblems import Incumbent
from fuzzygen.support.arrays import Floats, Ints, whole

_BATCH_CELLS = 100_000  # in the basis inverses of one batch, which should fit the processor's cache
_AT_ONCE = 2  # subproblems
_TELLING = 0.2  # the share of a node's gap that a cut must close to have been worth its LP
_STRONG_NODES, _TRIED = 8, 12
_LONG_SEARCH = 100  # rounds
_FIRST_DIVE = 200  # rounds for which the search does little else but look for a first plan


class _Node(NamedTuple):
    """A box whose relaxation has been solved."""

    bound: float
    order: int
    cuts: int  # the size of the pool at the time
    lower: Floats
    upper: Floats
    basis: Ints
    x: Floats


class _Batch(NamedTuple):
    bound: Floats
    order: Ints
    cuts: Ints
    lower: Floats
    upper: Floats
    basis: Ints
    x: Floats


class Tree:
    def __init__(
        self, master: Master, incumbent: Incumbent, pseudo_costs: PseudoCosts, gap: float, cutoff: float, *, first: bool
    ) -> None:
        self._master, self._incumbent, self._gap, self._cutoff = master, incumbent, gap, cutoff
        self._binaries = len(incumbent.subproblems.binaries)
        self._fractional: list[_Node] = []
        self._whole: list[_Node] = []
        self._diver: _Node | None = None
        self._order = itertools.count()
        self._pseudo_costs = pseudo_costs
        self._round = self._next_separation = 0
        self._separation_pause, self._next_local_search = 1, _LONG_SEARCH
        self._proved = -math.inf
        self._trials_left = _STRONG_NODES if first else 0

    @property
    def _limit(self) -> float:
        return min(self._incumbent.best * (1 - self._gap), self._cutoff)

    @property
    def bound(self) -> float:
        return min(self._proved, self._limit)

    def search(self, root: Solved, tell: Callable[[], None]) -> bool:
        """True if the search is complete."""
        self._file(root, self._master.lower[None], self._master.upper[None], np.array([-math.inf]))
        while True:
            waiting = [*self._fractional[:1], *self._whole[:1], *filter(None, [self._diver])]
            self._proved = min((node.bound for node in waiting), default=math.inf)
            tell()
            if self._proved >= self._limit or self._incumbent.control.over:
                return self._proved >= self._limit
            self._round += 1
            self._step()
            # A search that has run this long may be cut short, and then its plan is all that it has to show.
            if self._incumbent.plan and self._round >= self._next_local_search:
                self._next_local_search = 2 * self._round
                improve(self._incumbent, self._incumbent.plan[0])

    def dive(self, root: Solved) -> None:
        """Find a first plan, with no regard for the bound."""
        self._next_separation = _FIRST_DIVE
        self._file(root, self._master.lower[None], self._master.upper[None], np.array([-math.inf]))
        while not self._incumbent.plan and self._round < _FIRST_DIVE and not self._incumbent.control.over:
            self._round += 1
            self._step()

    def _step(self) -> None:
        again, to_split = self._examine_whole_nodes()
        most = max(_BATCH_CELLS // self._binaries**2, 2) if self._incumbent.plan or self._round > _FIRST_DIVE else 1
        to_branch = self._pop(self._fractional, min(most, 1 + len(self._fractional) // 2))
        if to_branch and self._round >= self._next_separation:
            self._separate(to_branch[:_AT_ONCE])
        diver = [self._diver] if self._diver and self._diver.bound < self._limit else []
        self._diver = None
        if diver or to_branch or to_split or again:
            self._branch([*diver, *to_branch, *to_split], again)

    def _pop(self, heap: list[_Node], most: int) -> list[_Node]:
        popped: list[_Node] = []
        while heap and len(popped) < most and heap[0].bound < self._limit:
            popped.append(heapq.heappop(heap))
        return popped

    def _examine_whole_nodes(self) -> tuple[list[_Node], list[_Node]]:
        """The nodes to solve again under new cuts, and those to split, as no cut will move them."""
        incumbent, least = self._incumbent, self._fractional[0].bound if self._fractional else math.inf
        outdated, to_split, examined, later = list[_Node](), list[_Node](), list[_Node](), list[_Node]()
        while len(examined) < _AT_ONCE and len(later) < 8 and (popped := self._pop(self._whole, 1)):
            node, binaries = popped[0], self._binaries_of(popped[0])
            if node.cuts < incumbent.subproblems.pool.size and node.bound * (1 + DEFAULT_GAP) < incumbent.floor(
                binaries
            ):
                outdated.append(node)
            elif incumbent.is_settled(binaries):
                to_split.append(node)
            else:
                # An exact costing is dear, so it waits until no other node has a better bound.
                (examined if node.bound <= least or incumbent.is_new(binaries) or not incumbent.plan else later).append(
                    node
                )
        incumbent.examine([self._binaries_of(node) for node in examined])
        for node in later:
            heapq.heappush(self._whole, node)
        return outdated + examined, to_split

    def _binaries_of(self, node: _Node) -> Floats:
        return whole(node.x[: self._binaries])

    def _separate(self, nodes: list[_Node]) -> None:
        """Cut at fractional points for as long as that closes a fair share of the gap, and ever less often after."""
        points = [node.x[: self._binaries] for node in nodes]
        before = self._incumbent.floor(points[0])
        telling = self._incumbent.separate(points)[0] - before > _TELLING * (self._limit - before)
        self._separation_pause = 1 if telling else 2 * self._separation_pause
        self._next_separation = self._round + self._separation_pause

    def _branch(self, nodes: list[_Node], again: list[_Node]) -> None:
        """Solve both children of each node, and those in `again` as they are."""
        batch = _Batch(*(np.array(column) for column in zip(*nodes, *again, strict=True)))
        scores = self._pseudo_costs.scores(batch.x, batch.lower, batch.upper)[: len(nodes)]
        variable = scores.argmax(axis=1)
        for node in range(min(len(nodes), self._trials_left)):
            variable[node] = self._best_by_trial(batch, node, scores[node])
        # A node whose box is one settled network has no children.
        parent = np.flatnonzero(scores.max(axis=1, initial=-1) >= 0)
        if len(parent) or again:
            found, lower, upper, before = self._children(
                batch, parent, variable[parent], np.arange(len(nodes), len(batch.x))
            )
            self._file(found, lower, upper, before, divers=(0, len(parent)) if len(parent) else ())

    def _best_by_trial(self, batch: _Batch, parent: int, scores: Floats) -> int:
        """Strong branching, for the first nodes: their choices shape the whole tree, and teach the pseudo-costs."""
        self._trials_left -= 1
        variable = np.argsort(-scores, kind="stable")[: min(_TRIED, np.count_nonzero(scores > 0))]
        if len(variable) < 2:
            return int(scores.argmax())
        found, _, _, before = self._children(batch, np.full(len(variable), parent), variable, variable[:0])
        down, up = self._gain(found, before).reshape(2, -1) + DEFAULT_GAP * abs(before[0])
        return int(variable[np.argmax(down * up)])

    def _gain(self, found: Solved, before: Floats) -> Floats:
        return np.maximum(np.minimum(found.bound, min(self._limit, 1.2 * before.max())) - before, 0)

    def _children(
        self, batch: _Batch, parent: Ints, variable: Ints, unchanged: Ints
    ) -> tuple[Solved, Floats, Floats, Floats]:
        """The down branches, the up branches and the unchanged nodes: solved, with their boxes and former bounds."""
        start, count, value = np.concatenate([parent, parent, unchanged]), len(parent), batch.x[parent, variable]
        below = np.minimum(np.floor(value + WHOLE), batch.upper[parent, variable] - 1)
        lower, upper, before = batch.lower[start], batch.upper[start], batch.bound[start]
        upper[np.arange(count), variable], lower[count + np.arange(count), variable] = below, below + 1
        used, position = np.unique(start, return_inverse=True)
        found = self._master.solve(batch.basis[used], position, lower, upper, self._limit)
        distance = np.append(value - below, below + 1 - value)
        self._pseudo_costs.record(variable, self._gain(found, before)[: 2 * count], distance)
        return found, lower, upper, before

    def _file(self, found: Solved, lower: Floats, upper: Floats, before: Floats, divers: tuple[int, ...] = ()) -> None:
        """Queue the solved nodes that are still of interest. The better of `divers` goes on at once, towards a plan."""
        bound = np.maximum(found.bound, before)
        room = (self._limit - found.bound)[:, None] if self._limit < math.inf else math.inf
        # A binary whose reduced cost exceeds what is left of the gap cannot leave its bound.
        lower, upper, own = lower.copy(), upper.copy(), slice(0, self._binaries)
        upper[:, own] = np.where(found.reduced_costs > room, lower[:, own], upper[:, own])
        lower[:, own] = np.where(found.reduced_costs < -room, upper[:, own], lower[:, own])
        x = np.clip(found.x, lower, upper)
        is_whole = np.abs(x - np.round(x))[:, own].max(axis=1) <= WHOLE
        diver, cuts = min(divers, key=bound.__getitem__, default=None), self._incumbent.subproblems.pool.size
        for i in np.flatnonzero(bound < self._limit).tolist():
            node = _Node(float(bound[i]), next(self._order), cuts, lower[i], upper[i], found.basis[i], x[i])
            if i == diver and not is_whole[i]:
                self._diver = node
            else:
                heapq.heappush(self._whole if is_whole[i] else self._fractional, node)
