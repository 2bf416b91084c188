"""The work before the tree: cuts that bring the master's LP close to the relaxation, and the first networks.

A cut at the LP's own optimum is mostly wasted, because that point jumps from one corner to another. So cuts are taken
between it and the cheapest point so far, which steadies them (the in-out method of Ben-Ameur and Neto, 2007).
"""

import math

from fuzzygen.solve.benders.incumbent import Incumbent
from fuzzygen.solve.benders.local_search import improve
from fuzzygen.solve.benders.master.master import Master
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.benders.tree import MasterTree
from fuzzygen.support.arrays import Floats

_MOST_ROUNDS = 60
_CLOSE_ENOUGH = 0.003  # the gap between the master's LP and the cheapest point at which the rounds end
_SHARES_INSIDE = (0.7, 0.25)  # of the cheapest point, in each point at which a round takes a cut
_ROUNDS_A_DIVE = 8
_NETWORKS_IN_FIRST_DIVE = 30
_MOST_REPAIRS = 4  # local searches from a network that has no flows
_PENALTY_LEAP = 3.0  # the factor on the penalties before each of those


class RootNode:
    """The root of the master's tree. It works in rounds, so that it can be stopped and taken up again.

    Attributes:
        solved: The master's LP, with no binary fixed.
        inside: The cheapest point so far, which may be fractional.
    """

    def __init__(self, master: Master, incumbent: Incumbent, inside: Floats, *, is_large: bool) -> None:
        """Solve the master's LP. On a large model the rounds take long, so they will also look for networks."""
        self._master = master
        self._incumbent = incumbent
        self._is_large = is_large
        self._rounds = 0
        self._inside_cost = math.inf
        self.inside = inside
        self.solved = master.solve_root(None)

    @property
    def bound(self) -> float:
        """A cost that no network is below."""
        return float(self.solved.bound[0])

    @property
    def is_finished(self) -> bool:
        """Whether more rounds would gain little."""
        least_cost = min(self._inside_cost, self._incumbent.relaxed_cost)
        return self._rounds >= _MOST_ROUNDS or self.bound >= least_cost * (1 - _CLOSE_ENOUGH)

    def step(self) -> None:
        """Add one round of cuts, and solve the master's LP again."""
        if self._is_large and self._rounds == 0:
            self._start_from_a_network()
        elif self._is_large and self._rounds % _ROUNDS_A_DIVE == 0:
            self._dive(self._incumbent.networks_seen + 1)
        outside = self.solved.x[0, : len(self.inside)]
        points = [share * self.inside + (1 - share) * outside for share in _SHARES_INSIDE]
        for point, cost in zip(points, self._incumbent.separate(points), strict=True):
            if cost < self._inside_cost:
                self.inside = point
                self._inside_cost = cost
        self.solved = self._master.solve_root(self.solved.basis[0])
        self._rounds += 1

    def _start_from_a_network(self) -> None:
        """Find a network, and move the inside point to it.

        A point with every site a little open has a far larger LP, and breaks any minimum volumes.
        """
        incumbent = self._incumbent
        if incumbent.network is None and incumbent.least_penalised is None:
            self._dive(incumbent.networks_seen + _NETWORKS_IN_FIRST_DIVE)
        for _ in range(_MOST_REPAIRS):
            nearest = incumbent.least_penalised
            if incumbent.network is not None or nearest is None:
                break
            incumbent.oracle.raise_penalties(_PENALTY_LEAP)
            incumbent.forget_estimates()
            improve(incumbent, nearest)
        network = incumbent.least_penalised if incumbent.network is None else incumbent.network
        if network is not None:
            is_first_search = (self.inside == 1).all()
            self.inside = network if is_first_search else (network + self.inside) / 2
        self.solved = self._master.solve_root(self.solved.basis[0])

    def _dive(self, most_networks: int) -> None:
        """Dive in a tree that is then thrown away, until `networks_seen` reaches `most_networks` at the latest."""
        binaries = self._incumbent.binaries
        fresh_pseudo_costs = PseudoCosts(len(binaries), len(binaries.counts))
        is_first = self._incumbent.network is None
        MasterTree(self._master, self._incumbent, fresh_pseudo_costs, self.solved, is_first=is_first).dive(
            most_networks
        )
