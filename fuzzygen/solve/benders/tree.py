"""One branch-and-bound tree over the master's binaries, best bound first, a batch of nodes at a time.

A node is a box of bounds on the binaries and the counts. Its bound is that of the master's LP under the cuts of the
time, and stays true when more cuts come. A node whose optimum is fractional is branched on. One whose optimum is whole
names a network, which is examined, and the node is then solved again under the new cuts. If the network is already
fathomed and the node still stands, it is split on a binary that is not yet fixed, until only that network is left.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzygen.model.tolerances import DEFAULT_GAP, INTEGRALITY
from fuzzygen.solve.benders.incumbent import Incumbent
from fuzzygen.solve.benders.master.batch_simplex import BatchSolution
from fuzzygen.solve.benders.master.master import Master
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.support.arrays import Floats, Ints, round_to_whole

_AT_ONCE = 2  # subproblems
_MOST_PUT_OFF = 8  # whole nodes in one round
_USEFUL_CUT = 0.2  # the share of a node's gap that a cut must close to have been worth its LP
_STRONG_NODES = 8
_STRONG_CANDIDATES = 12
_MOST_GAIN = 1.2  # times the parents' bound: a child's bound counts as no more than this
_MOST_BYTES = 150e6  # in the heap. Beyond this the search goes depth first.
_BYTES_A_NODE = 600
_BYTES_A_VARIABLE = 20
_LONGEST_DIVE = 200  # rounds for which the search does little else but look for a network


class _MasterNode(NamedTuple):
    """A box whose LP has been solved. Its box and basis are in short types, since there are many nodes.

    Attributes:
        bound: No network in it costs less.
        order: A serial number, which breaks ties in the heaps.
        cuts: The size of the pool when it was solved.
        box: A row of lower bounds, and a row of upper ones.
        basis: The LP's last basis, from which its children start.
        x: The LP's optimum.
    """

    bound: float
    order: int
    cuts: int
    box: NDArray[np.float32]
    basis: NDArray[np.int32]
    x: Floats


class _NodeBatch(NamedTuple):
    """Some nodes as arrays, with a row for each."""

    bound: Floats
    lower: Floats
    upper: Floats
    basis: Ints
    x: Floats

    @classmethod
    def of(cls, nodes: list[_MasterNode]) -> "_NodeBatch":
        """Return the arrays of these nodes, in full-length types."""
        boxes = np.array([node.box for node in nodes], np.float64)
        return cls(
            bound=np.array([node.bound for node in nodes]),
            lower=boxes[:, 0],
            upper=boxes[:, 1],
            basis=np.array([node.basis for node in nodes], np.int64),
            x=np.array([node.x for node in nodes]),
        )


class _Children(NamedTuple):
    """Some boxes whose LPs have just been solved, with a row for each."""

    solved: BatchSolution
    lower: Floats
    upper: Floats
    parent_bound: Floats


class MasterTree:
    """A tree whose nodes cover every network that is not fathomed and could cost less than the incumbent's cutoff.

    Attributes:
        rounds: How many steps it has taken.
    """

    def __init__(
        self, master: Master, incumbent: Incumbent, pseudo_costs: PseudoCosts, root: BatchSolution, *, is_first: bool
    ) -> None:
        """Start from the root's LP. With `is_first`, the first nodes are branched on by strong branching."""
        self._master = master
        self._incumbent = incumbent
        self._pseudo_costs = pseudo_costs
        self._binary_count = len(incumbent.binaries)
        self._fractional: list[_MasterNode] = []  # a heap
        self._whole: list[_MasterNode] = []  # a heap
        self._stack: list[_MasterNode] = []  # for when the heap is full
        self._most_nodes = _MOST_BYTES / (_BYTES_A_NODE + _BYTES_A_VARIABLE * len(master.lower))
        self._diver: _MasterNode | None = None
        self._popped: list[_MasterNode] = []  # in this round. They go back if the time runs out.
        self._order = itertools.count()
        self.rounds = 0
        self._must_dive = False
        self._next_separation = 0
        self._separation_pause = 1
        self._strong_nodes_left = _STRONG_NODES if is_first else 0
        self._queue(_Children(root, master.lower[None], master.upper[None], np.array([-math.inf])))

    @property
    def bound(self) -> float:
        """The least bound of the nodes that wait, which is infinite if none does."""
        waiting = [*self._fractional[:1], *self._whole[:1], *self._stack]
        if self._diver:
            waiting.append(self._diver)
        return min((node.bound for node in waiting), default=math.inf)

    def dive(self, most_networks: int) -> None:
        """Go straight down, with no regard for the bound, to a better network or until so many have been seen."""
        incumbent = self._incumbent
        network_before = incumbent.network
        self._next_separation = _LONGEST_DIVE
        self._must_dive = True
        while self._is_diving and self.bound < incumbent.cutoff and not incumbent.control.is_over:
            self.step()
            if incumbent.network is not network_before or incumbent.networks_seen >= most_networks:
                return

    @property
    def _is_diving(self) -> bool:
        return (self._must_dive or self._incumbent.network is None) and self.rounds < _LONGEST_DIVE

    def step(self) -> None:
        """Examine some whole nodes, and branch on a batch of the others."""
        self.rounds += 1
        self._popped = []
        try:
            to_resolve, to_split = self._examine_whole_nodes()
            most = 1 if self._is_diving else self._master.batch_size
            most = min(most, 1 + len(self._fractional) // 2)
            to_branch = self._pop_stack(most) or self._pop(self._fractional, most)
            if to_branch and self.rounds >= self._next_separation:
                self._separate(to_branch[:_AT_ONCE])
        except OutOfTimeError:
            for node in self._popped:
                self._push(node)
            raise
        if self._diver and self._diver.bound < self._incumbent.cutoff:
            to_branch.insert(0, self._diver)
        self._diver = None
        if to_branch or to_split or to_resolve:
            self._branch([*to_branch, *to_split], to_resolve)

    def _pop(self, heap: list[_MasterNode], most: int) -> list[_MasterNode]:
        """Take up to so many of a heap's best nodes that are under the cutoff."""
        cutoff = self._incumbent.cutoff
        popped: list[_MasterNode] = []
        while heap and len(popped) < most and heap[0].bound < cutoff:
            popped.append(heapq.heappop(heap))
        self._popped += popped
        return popped

    def _pop_stack(self, most: int) -> list[_MasterNode]:
        """Take up to so many nodes from the top of the stack, and return those that are under the cutoff."""
        popped = [node for node in self._stack[-most:] if node.bound < self._incumbent.cutoff]
        del self._stack[-most:]
        self._popped += popped
        return popped

    def _push(self, node: _MasterNode) -> None:
        is_whole = np.abs(node.x - np.round(node.x))[: self._binary_count].max() <= INTEGRALITY
        heapq.heappush(self._whole if is_whole else self._fractional, node)

    def _examine_whole_nodes(self) -> tuple[list[_MasterNode], list[_MasterNode]]:
        """Examine the networks of the best whole nodes.

        Returns:
            The nodes to solve again under new cuts, and the nodes to split, since no cut will move them.
        """
        incumbent = self._incumbent
        fractional_bound = self._fractional[0].bound if self._fractional else math.inf
        outdated: list[_MasterNode] = []
        to_split: list[_MasterNode] = []
        examined: list[_MasterNode] = []
        put_off: list[_MasterNode] = []
        while len(examined) < _AT_ONCE and len(put_off) < _MOST_PUT_OFF and self._pop(self._whole, 1):
            node = self._popped[-1]
            network = self._network_of(node)
            has_new_cuts = node.cuts < incumbent.oracle.pool.size
            if has_new_cuts and node.bound * (1 + DEFAULT_GAP) < incumbent.least_cost(network):
                outdated.append(node)
            elif incumbent.is_fathomed(network):
                to_split.append(node)
            elif node.bound <= fractional_bound or incumbent.is_new(network) or incumbent.network is None:
                examined.append(node)
            else:
                # An exact costing is dear, so it waits until no other node has a better bound.
                put_off.append(self._popped.pop())
        for node in put_off:
            heapq.heappush(self._whole, node)
        incumbent.examine([self._network_of(node) for node in examined])
        return outdated + examined, to_split

    def _network_of(self, node: _MasterNode) -> Floats:
        return round_to_whole(node.x[: self._binary_count])

    def _separate(self, nodes: list[_MasterNode]) -> None:
        """Cut at fractional points for as long as that closes a fair share of the gap, and ever less often after."""
        incumbent = self._incumbent
        points = [node.x[: self._binary_count] for node in nodes]
        cost_before = incumbent.least_cost(points[0])
        cost_after = incumbent.separate(points)[0]
        is_useful = cost_after - cost_before > _USEFUL_CUT * (incumbent.cutoff - cost_before)
        self._separation_pause = 1 if is_useful else 2 * self._separation_pause
        self._next_separation = self.rounds + self._separation_pause

    def _branch(self, nodes: list[_MasterNode], to_resolve: list[_MasterNode]) -> None:
        """Solve and queue both children of each of `nodes`, and the nodes `to_resolve` as they are."""
        batch = _NodeBatch.of([*nodes, *to_resolve])
        scores = self._pseudo_costs.scores(batch.x, batch.lower, batch.upper)[: len(nodes)]
        variable = scores.argmax(axis=1)
        for node in range(min(len(nodes), self._strong_nodes_left)):
            variable[node] = self._branch_strongly(batch, node, scores[node])
        # A node whose box is one fathomed network has no children.
        parent = np.flatnonzero(scores.max(axis=1, initial=-1) >= 0)
        if len(parent) or to_resolve:
            unchanged = np.arange(len(nodes), len(batch.x))
            children = self._children(batch, parent, variable[parent], unchanged)
            children_of_first = (0, len(parent)) if len(parent) else ()
            self._queue(children, divers=children_of_first)

    def _branch_strongly(self, batch: _NodeBatch, parent: int, scores: Floats) -> int:
        """Return the variable whose two children gain most, by solving those of the likeliest.

        This is for the first nodes only. Their choices shape the whole tree, and teach the pseudo-costs.
        """
        self._strong_nodes_left -= 1
        candidate_count = min(_STRONG_CANDIDATES, np.count_nonzero(scores > 0))
        variable = np.argsort(-scores, kind="stable")[:candidate_count]
        if len(variable) < 2:
            return int(scores.argmax())
        children = self._children(batch, np.full(len(variable), parent), variable, unchanged=np.zeros(0, np.int64))
        down, up = self._gain(children).reshape(2, -1) + DEFAULT_GAP * abs(batch.bound[parent])
        return int(variable[np.argmax(down * up)])

    def _gain(self, children: _Children) -> Floats:
        """Return how far each child's bound is above its parent's, capped so that an infeasible child counts too."""
        highest = min(self._incumbent.cutoff, _MOST_GAIN * children.parent_bound.max())
        return np.maximum(np.minimum(children.solved.bound, highest) - children.parent_bound, 0)

    def _children(self, batch: _NodeBatch, parent: Ints, variable: Ints, unchanged: Ints) -> _Children:
        """Solve the down branches, the up branches and the unchanged nodes, in that order."""
        start = np.concatenate([parent, parent, unchanged])
        count = len(parent)
        value = batch.x[parent, variable]
        below = np.minimum(np.floor(value + INTEGRALITY), batch.upper[parent, variable] - 1)
        lower = batch.lower[start]
        upper = batch.upper[start]
        upper[np.arange(count), variable] = below
        lower[count + np.arange(count), variable] = below + 1
        used, position = np.unique(start, return_inverse=True)
        solved = self._master.solve(batch.basis[used], position, lower, upper, self._incumbent.cutoff)
        children = _Children(solved, lower, upper, batch.bound[start])
        distance = np.append(value - below, below + 1 - value)
        self._pseudo_costs.record(variable, self._gain(children)[: 2 * count], distance)
        return children

    def _queue(self, children: _Children, divers: tuple[int, ...] = ()) -> None:
        """Queue the children that are under the cutoff, with their boxes narrowed by reduced costs.

        The better of the children at the positions `divers` is branched on in the next step, to reach a network soon.
        """
        solved = children.solved
        cutoff = self._incumbent.cutoff
        bound = np.maximum(solved.bound, children.parent_bound)
        kept = np.flatnonzero(bound < cutoff)
        lower = children.lower[kept]
        upper = children.upper[kept]
        # A binary whose reduced cost exceeds what is left of the gap cannot leave its bound.
        binaries = slice(0, self._binary_count)
        gap = (cutoff - solved.bound[kept])[:, None]
        upper[:, binaries] = np.where(solved.reduced_costs[kept] > gap, lower[:, binaries], upper[:, binaries])
        lower[:, binaries] = np.where(solved.reduced_costs[kept] < -gap, upper[:, binaries], lower[:, binaries])
        x = np.clip(solved.x[kept], lower, upper)
        boxes = np.stack([lower, upper], axis=1)
        basis = solved.basis[kept]
        is_full = len(self._fractional) > self._most_nodes
        is_whole = (np.abs(x - np.round(x))[:, binaries].max(axis=1, initial=0) <= INTEGRALITY).tolist()
        diver = min(divers, key=bound.__getitem__, default=None)
        cuts = self._incumbent.oracle.pool.size
        for row, child in enumerate(kept.tolist()):
            # Each node gets copies, since a view would keep the arrays of its whole batch in memory.
            box = boxes[row].astype(np.float32)
            short_basis = basis[row].astype(np.int32)
            node = _MasterNode(float(bound[child]), next(self._order), cuts, box, short_basis, x[row].copy())
            if is_whole[row]:
                heapq.heappush(self._whole, node)
            elif child == diver:
                self._diver = node
            elif is_full:
                self._stack.append(node)
            else:
                heapq.heappush(self._fractional, node)
