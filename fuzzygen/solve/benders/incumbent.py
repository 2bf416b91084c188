"""Examines the networks that a search comes upon at one level, and keeps the best plan."""

import math
from collections.abc import Sequence

import numpy as np

from fuzzygen.solve.benders.master.master import MasterBinaries
from fuzzygen.solve.benders.second_stage import Leaf
from fuzzygen.solve.benders.subproblem.oracle import Oracle
from fuzzygen.solve.benders.subproblem.subproblem import Evaluation
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_EXTRA_OPENING = 1e-6  # a relaxation opens just enough capacity, which rounding could make too little
_PENALTY_STEP = 1.3  # for each network that has no flows, and yet seemed to be the best


class Incumbent:
    """What one search knows of whole networks. Costs are in the relaxation's scaled units.

    Attributes:
        best: The cost of the best plan. With a second stage, only the search can lower it.
        network: The network whose relaxation costs least so far, with `relaxed_cost` and `flows`.
        leaves: With a second stage, the networks that may still hold a better plan.
        least_penalised: The network with the lowest estimate, which may have no flows.
        networks_seen: How many have had an estimate.
        control: That of the current run of the search, as are `gap` and `given_cutoff`.
    """

    def __init__(self, oracle: Oracle, binaries: MasterBinaries, level: float, *, has_second_stage: bool) -> None:
        self.oracle = oracle
        self.binaries = binaries
        self.level = level
        self.control = SolveControl()
        self.gap = 0.0
        self.given_cutoff = math.inf
        self.best = math.inf
        self.network: Floats | None = None
        self.flows: Floats | None = None
        self.relaxed_cost = math.inf
        self.leaves: list[Leaf] = []
        self.least_penalised: Floats | None = None
        self.networks_seen = 0
        self._has_second_stage = has_second_stage
        self._estimates: dict[bytes, float] = {}
        self._fathomed: set[bytes] = set()
        self._penalised: set[bytes] = set()
        self._least_underestimate = math.inf  # the least by which a rough cost has been below the exact one

    @property
    def cutoff(self) -> float:
        """The cost under which plans are sought."""
        return min(self.best * (1 - self.gap), self.given_cutoff)

    def least_cost(self, network: Floats) -> float:
        """Return the least that the cuts allow a network to cost."""
        return self.binaries.cost_of(network) + float(self.oracle.pool.least_costs(network[None], self.level)[0])

    def is_fathomed(self, network: Floats) -> bool:
        """Return whether the tree is done with a network, because it is solved exactly or is not allowed."""
        return network.tobytes() in self._fathomed or not self.binaries.allow(network, self.level)

    def is_new(self, network: Floats) -> bool:
        """Return whether a network has no estimate yet."""
        return network.tobytes() not in self._estimates

    def examine(self, networks: Sequence[Floats]) -> None:
        """Estimate the cost of each new network. Solve one exactly if it was seen before, or looks like the best."""
        networks = [network for network in networks if not self.is_fathomed(network)]
        seen = [network for network in networks if not self.is_new(network)]
        new = [network for network in networks if self.is_new(network)]
        underestimate = self._least_underestimate if self._least_underestimate < math.inf else 0
        promising = [
            network
            for network, estimate in zip(new, self.estimates(new), strict=True)
            if estimate + underestimate < self.relaxed_cost and network.tobytes() not in self._penalised
        ]
        self.solve_exactly(seen + promising)

    def estimates(self, networks: Sequence[Floats]) -> list[float]:
        """Return about what each network costs, with penalties if it has no flows. A network may be fractional."""
        new = [network for network in networks if self.is_new(network)]
        evaluations = self.oracle.evaluate(new, self.level, self.control, exactly=False)
        for network, evaluation in zip(new, evaluations, strict=True):
            self._estimates[network.tobytes()] = self.binaries.cost_of(network) + evaluation.estimate
            is_whole = ((network == 0) | (network == 1)).all()
            if is_whole:
                self._note_estimate(network, evaluation)
        return [self._estimates[network.tobytes()] for network in networks]

    def _note_estimate(self, network: Floats, evaluation: Evaluation) -> None:
        """Take note of a whole network's estimate, which is sometimes already the exact answer."""
        self.networks_seen += 1
        if evaluation.is_penalised:
            self._penalised.add(network.tobytes())
        self._update_least_penalised(network)
        is_exact = self.oracle.rough is self.oracle.exact and evaluation.flows is not None
        if (is_exact or evaluation.bound == math.inf) and not self.is_fathomed(network):
            self._record(network, evaluation)

    def _update_least_penalised(self, network: Floats) -> None:
        rival = self.least_penalised
        if rival is None or self._estimates[network.tobytes()] < self._estimates[rival.tobytes()]:
            self.least_penalised = network

    def forget_estimates(self) -> None:
        """Forget the estimates, which no longer hold once the penalties have changed much."""
        self._estimates.clear()
        self.least_penalised = None

    def solve_exactly(self, networks: Sequence[Floats], control: SolveControl | None = None) -> None:
        """Solve the relaxation of each network exactly, by default within the time of the current run."""
        networks = [network for network in networks if not self.is_fathomed(network)]
        evaluations = self.oracle.evaluate(networks, self.level, control or self.control, exactly=True)
        for network, evaluation in zip(networks, evaluations, strict=True):
            self._record(network, evaluation)

    def _record(self, network: Floats, evaluation: Evaluation) -> None:
        """Take in a network's exact evaluation: as a plan, as a leaf for the second stage, or as having no flows."""
        self._fathomed.add(network.tobytes())
        fixed_cost = self.binaries.cost_of(network)
        cost = fixed_cost + evaluation.estimate
        if evaluation.flows is None:
            self._estimates.setdefault(network.tobytes(), cost)
            self._update_least_penalised(network)
            if cost < self.relaxed_cost < math.inf:
                self.oracle.raise_penalties(_PENALTY_STEP)
            return
        if not self.is_new(network):
            self._least_underestimate = min(self._least_underestimate, cost - self._estimates[network.tobytes()])
        if cost < self.relaxed_cost:
            self.relaxed_cost = cost
            self.network = network
            self.flows = evaluation.flows
        if self._has_second_stage:
            self.leaves.append(Leaf(network, fixed_cost + evaluation.bound))
        else:
            self.best = min(self.best, cost)

    def separate(self, points: Sequence[Floats]) -> list[float]:
        """Add cuts at fractional points, and return their estimates."""
        return self.estimates([_slightly_more_open(point) for point in points])


def _slightly_more_open(point: Floats) -> Floats:
    return np.where(point > _EXTRA_OPENING, np.minimum(point * (1 + _EXTRA_OPENING), 1), 0)
