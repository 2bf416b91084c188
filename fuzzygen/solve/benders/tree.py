"""One branch-and-bound tree over the master's binaries, best bound first, a batch of nodes at a time."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzygen.model.tolerances import DEFAULT_GAP, WHOLE
from fuzzygen.solve.benders.incumbent import Incumbent
from fuzzygen.solve.benders.master.batch_simplex import Solved
from fuzzygen.solve.benders.master.master import Master
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.support.arrays import Floats, Ints, whole

_AT_ONCE = 2  # subproblems
_MOST_PUT_OFF = 8  # whole nodes in one round
_TELLING = 0.2  # the share of a node's gap that a cut must close to have been worth its LP
_STRONG_NODES = 8
_STRONG_CANDIDATES = 12
_MOST_BYTES = 150e6  # in the heap. Beyond this the search goes depth first.
_BYTES_A_NODE = 600
_BYTES_A_VARIABLE = 20
_LONGEST_DIVE = 200  # rounds for which the search does little else but look for a network


class _Node(NamedTuple):
    """A box whose relaxation has been solved. Its box and basis are in short types, since there are many nodes."""

    bound: float
    order: int
    cuts: int  # the size of the pool at the time
    box: NDArray[np.float32]  # the lower bounds, and the upper ones
    basis: NDArray[np.int32]
    x: Floats


class _Batch(NamedTuple):
    bound: Floats
    lower: Floats
    upper: Floats
    basis: Ints
    x: Floats

    @classmethod
    def of(cls, nodes: list[_Node]) -> "_Batch":
        boxes = np.array([node.box for node in nodes], np.float64)
        return cls(
            bound=np.array([node.bound for node in nodes]),
            lower=boxes[:, 0],
            upper=boxes[:, 1],
            basis=np.array([node.basis for node in nodes], np.int64),
            x=np.array([node.x for node in nodes]),
        )


class _Children(NamedTuple):
    solved: Solved
    lower: Floats
    upper: Floats
    parent_bound: Floats


class Tree:
    """Its nodes cover every network that the incumbent has not settled and that could cost less than its limit."""

    def __init__(
        self, master: Master, incumbent: Incumbent, pseudo_costs: PseudoCosts, root: Solved, *, is_first: bool
    ) -> None:
        self._master = master
        self._incumbent = incumbent
        self._pseudo_costs = pseudo_costs
        self._binaries = len(incumbent.binaries)
        self._fractional: list[_Node] = []
        self._whole: list[_Node] = []
        self._deep: list[_Node] = []  # a stack, for when the heap is full
        self._most_nodes = _MOST_BYTES / (_BYTES_A_NODE + _BYTES_A_VARIABLE * len(master.lower))
        self._diver: _Node | None = None
        self._in_hand: list[_Node] = []  # taken from the heaps in this round
        self._order = itertools.count()
        self.rounds = 0
        self._is_told_to_dive = False
        self._next_separation = 0
        self._separation_pause = 1
        self._strong_nodes_left = _STRONG_NODES if is_first else 0
        self._queue(_Children(root, master.lower[None], master.upper[None], np.array([-math.inf])))

    @property
    def bound(self) -> float:
        waiting = [*self._fractional[:1], *self._whole[:1], *self._deep, *filter(None, [self._diver])]
        return min((node.bound for node in waiting), default=math.inf)

    def dive(self, most_networks: int) -> None:
        """Go straight down, with no regard for the bound, to a better network or until so many have been seen."""
        incumbent = self._incumbent
        before = incumbent.network
        self._next_separation = _LONGEST_DIVE
        self._is_told_to_dive = True
        while self._is_diving and self.bound < incumbent.limit and not incumbent.control.over:
            self.step()
            if incumbent.network is not before or incumbent.networks_seen >= most_networks:
                return

    @property
    def _is_diving(self) -> bool:
        return (self._is_told_to_dive or self._incumbent.network is None) and self.rounds < _LONGEST_DIVE

    def step(self) -> None:
        """Examine some whole nodes, and branch on a batch of the others."""
        self.rounds += 1
        self._in_hand = []
        try:
            again, to_split = self._examine_whole_nodes()
            most = 1 if self._is_diving else self._master.batch_size
            most = min(most, 1 + len(self._fractional) // 2)
            to_branch = self._pop_deepest(most) or self._pop(self._fractional, most)
            if to_branch and self.rounds >= self._next_separation:
                self._separate(to_branch[:_AT_ONCE])
        except OutOfTimeError:
            for node in self._in_hand:
                self._push(node)
            raise
        if self._diver and self._diver.bound < self._incumbent.limit:
            to_branch.insert(0, self._diver)
        self._diver = None
        if to_branch or to_split or again:
            self._branch([*to_branch, *to_split], again)

    def _pop(self, heap: list[_Node], most: int) -> list[_Node]:
        limit = self._incumbent.limit
        popped: list[_Node] = []
        while heap and len(popped) < most and heap[0].bound < limit:
            popped.append(heapq.heappop(heap))
        self._in_hand += popped
        return popped

    def _pop_deepest(self, most: int) -> list[_Node]:
        popped = [node for node in self._deep[-most:] if node.bound < self._incumbent.limit]
        del self._deep[-most:]
        self._in_hand += popped
        return popped

    def _push(self, node: _Node) -> None:
        is_whole = np.abs(node.x - np.round(node.x))[: self._binaries].max() <= WHOLE
        heapq.heappush(self._whole if is_whole else self._fractional, node)

    def _examine_whole_nodes(self) -> tuple[list[_Node], list[_Node]]:
        """Returns the nodes to solve again under new cuts, and those to split, as no cut will move them."""
        incumbent = self._incumbent
        least = self._fractional[0].bound if self._fractional else math.inf
        outdated: list[_Node] = []
        to_split: list[_Node] = []
        examined: list[_Node] = []
        put_off: list[_Node] = []
        while len(examined) < _AT_ONCE and len(put_off) < _MOST_PUT_OFF and self._pop(self._whole, 1):
            node = self._in_hand[-1]
            network = self._network_of(node)
            has_new_cuts = node.cuts < incumbent.oracle.pool.size
            if has_new_cuts and node.bound * (1 + DEFAULT_GAP) < incumbent.floor(network):
                outdated.append(node)
            elif incumbent.is_settled(network):
                to_split.append(node)
            elif node.bound <= least or incumbent.is_new(network) or incumbent.network is None:
                examined.append(node)
            else:
                # An exact costing is dear, so it waits until no other node has a better bound.
                put_off.append(self._in_hand.pop())
        for node in put_off:
            heapq.heappush(self._whole, node)
        incumbent.examine([self._network_of(node) for node in examined])
        return outdated + examined, to_split

    def _network_of(self, node: _Node) -> Floats:
        return whole(node.x[: self._binaries])

    def _separate(self, nodes: list[_Node]) -> None:
        """Cut at fractional points for as long as that closes a fair share of the gap, and ever less often after."""
        incumbent = self._incumbent
        points = [node.x[: self._binaries] for node in nodes]
        before = incumbent.floor(points[0])
        is_telling = incumbent.separate(points)[0] - before > _TELLING * (incumbent.limit - before)
        self._separation_pause = 1 if is_telling else 2 * self._separation_pause
        self._next_separation = self.rounds + self._separation_pause

    def _branch(self, nodes: list[_Node], again: list[_Node]) -> None:
        """Solve both children of each node, and those in `again` as they are."""
        batch = _Batch.of([*nodes, *again])
        scores = self._pseudo_costs.scores(batch.x, batch.lower, batch.upper)[: len(nodes)]
        variable = scores.argmax(axis=1)
        for node in range(min(len(nodes), self._strong_nodes_left)):
            variable[node] = self._best_by_trial(batch, node, scores[node])
        # A node whose box is one settled network has no children.
        parent = np.flatnonzero(scores.max(axis=1, initial=-1) >= 0)
        if len(parent) or again:
            children = self._children(batch, parent, variable[parent], np.arange(len(nodes), len(batch.x)))
            self._queue(children, divers=(0, len(parent)) if len(parent) else ())

    def _best_by_trial(self, batch: _Batch, parent: int, scores: Floats) -> int:
        """Strong branching, for the first nodes: their choices shape the whole tree, and teach the pseudo-costs."""
        self._strong_nodes_left -= 1
        variable = np.argsort(-scores, kind="stable")[: min(_STRONG_CANDIDATES, np.count_nonzero(scores > 0))]
        if len(variable) < 2:
            return int(scores.argmax())
        children = self._children(batch, np.full(len(variable), parent), variable, variable[:0])
        down, up = self._gain(children).reshape(2, -1) + DEFAULT_GAP * abs(batch.bound[parent])
        return int(variable[np.argmax(down * up)])

    def _gain(self, children: _Children) -> Floats:
        highest = min(self._incumbent.limit, 1.2 * children.parent_bound.max())
        return np.maximum(np.minimum(children.solved.bound, highest) - children.parent_bound, 0)

    def _children(self, batch: _Batch, parent: Ints, variable: Ints, unchanged: Ints) -> _Children:
        """Solve the down branches, the up branches and the unchanged nodes, in that order."""
        start = np.concatenate([parent, parent, unchanged])
        count = len(parent)
        value = batch.x[parent, variable]
        below = np.minimum(np.floor(value + WHOLE), batch.upper[parent, variable] - 1)
        lower = batch.lower[start]
        upper = batch.upper[start]
        upper[np.arange(count), variable] = below
        lower[count + np.arange(count), variable] = below + 1
        used, position = np.unique(start, return_inverse=True)
        solved = self._master.solve(batch.basis[used], position, lower, upper, self._incumbent.limit)
        children = _Children(solved, lower, upper, batch.bound[start])
        distance = np.append(value - below, below + 1 - value)
        self._pseudo_costs.record(variable, self._gain(children)[: 2 * count], distance)
        return children

    def _queue(self, children: _Children, divers: tuple[int, ...] = ()) -> None:
        """Keep the nodes that are still of interest. The better of `divers` goes on at once, towards a network."""
        solved = children.solved
        limit = self._incumbent.limit
        bound = np.maximum(solved.bound, children.parent_bound)
        kept = np.flatnonzero(bound < limit)
        lower = children.lower[kept]
        upper = children.upper[kept]
        # A binary whose reduced cost exceeds what is left of the gap cannot leave its bound.
        own = slice(0, self._binaries)
        room = (limit - solved.bound[kept])[:, None]
        upper[:, own] = np.where(solved.reduced_costs[kept] > room, lower[:, own], upper[:, own])
        lower[:, own] = np.where(solved.reduced_costs[kept] < -room, upper[:, own], lower[:, own])
        x = np.clip(solved.x[kept], lower, upper)
        boxes = np.stack([lower, upper], axis=1)
        basis = solved.basis[kept]
        is_full = len(self._fractional) > self._most_nodes
        is_whole = (np.abs(x - np.round(x))[:, own].max(axis=1, initial=0) <= WHOLE).tolist()
        diver = min(divers, key=bound.__getitem__, default=None)
        cuts = self._incumbent.oracle.pool.size
        for row, child in enumerate(kept.tolist()):
            # Each node gets copies, since a view would keep the arrays of its whole batch in memory.
            arrays = boxes[row].astype(np.float32), basis[row].astype(np.int32), x[row].copy()
            node = _Node(float(bound[child]), next(self._order), cuts, *arrays)
            if is_whole[row]:
                heapq.heappush(self._whole, node)
            elif child == diver:
                self._diver = node
            elif is_full:
                self._deep.append(node)
            else:
                heapq.heappush(self._fractional, node)
