"""Examines the networks that a search comes upon at one level, and keeps the best plan."""

import math
from collections.abc import Sequence

import numpy as np

from fuzzygen.solve.benders.master.master import Binaries
from fuzzygen.solve.benders.second_stage import Leaf
from fuzzygen.solve.benders.subproblem.oracle import Oracle
from fuzzygen.solve.benders.subproblem.subproblem import Evaluation
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_TRACE = 1e-6
_PENALTY_STEP = 1.3  # for each network that has no flows, and yet seemed to be the best


class Incumbent:
    """What one search knows of whole networks. Costs are in the relaxation's scaled units.

    Attributes:
        best: The cost of the best plan. With a second stage, only the search can lower it.
        network: The network whose relaxation costs least so far, with `relaxed_cost` and `flows`.
        leaves: With a second stage, the networks that may still hold a better plan.
        least_penalised: The network with the lowest estimate, which may have no flows.
        networks_seen: How many have had an estimate.
        control: That of the current run of the search.
    """

    def __init__(self, oracle: Oracle, binaries: Binaries, level: float, *, has_second_stage: bool) -> None:
        self.oracle = oracle
        self.binaries = binaries
        self.level = level
        self.control = SolveControl()
        self.gap = 0.0
        self.cutoff = math.inf
        self.best = math.inf
        self.network: Floats | None = None
        self.flows: Floats | None = None
        self.relaxed_cost = math.inf
        self.leaves: list[Leaf] = []
        self.least_penalised: Floats | None = None
        self.networks_seen = 0
        self._has_second_stage = has_second_stage
        self._estimates: dict[bytes, float] = {}
        self._settled: set[bytes] = set()
        self._penalised: set[bytes] = set()
        self._rough_error = math.inf  # the least by which an estimate has been too low

    @property
    def limit(self) -> float:
        """Only plans under this are sought."""
        return min(self.best * (1 - self.gap), self.cutoff)

    def floor(self, network: Floats) -> float:
        """The least that the cuts allow a network to cost."""
        return self.binaries.cost_of(network) + float(self.oracle.pool.floors(network[None], self.level)[0])

    def is_settled(self, network: Floats) -> bool:
        """Whether the tree has nothing more to learn of a network: its relaxation is solved, or it is not allowed."""
        return network.tobytes() in self._settled or not self.binaries.allow(network, self.level)

    def is_new(self, network: Floats) -> bool:
        return network.tobytes() not in self._estimates

    def examine(self, networks: Sequence[Floats]) -> None:
        """Estimate the cost of a new network. Solve one exactly if it was seen before, or looks like the best."""
        networks = [network for network in networks if not self.is_settled(network)]
        seen = [network for network in networks if not self.is_new(network)]
        new = [network for network in networks if self.is_new(network)]
        error = self._rough_error if self._rough_error < math.inf else 0
        estimates = zip(new, self.estimates(new), strict=True)
        promising = [network for network, cost in estimates if cost + error < self.relaxed_cost]
        self.settle([*seen, *(network for network in promising if network.tobytes() not in self._penalised)])

    def estimates(self, networks: Sequence[Floats]) -> list[float]:
        """About what each network costs, with penalties if it has no flows. It may be fractional."""
        new = [network for network in networks if self.is_new(network)]
        evaluations = self.oracle.evaluate(new, self.level, self.control, exactly=False)
        for network, evaluation in zip(new, evaluations, strict=True):
            self._estimates[network.tobytes()] = self.binaries.cost_of(network) + evaluation.estimate
            if ((network == 0) | (network == 1)).all():
                self._note_estimate(network, evaluation)
        return [self._estimates[network.tobytes()] for network in networks]

    def _note_estimate(self, network: Floats, evaluation: Evaluation) -> None:
        self.networks_seen += 1
        if evaluation.is_penalised:
            self._penalised.add(network.tobytes())
        self._rank(network)
        is_exact = self.oracle.rough is self.oracle.exact and evaluation.flows is not None
        if (is_exact or evaluation.bound == math.inf) and not self.is_settled(network):
            self._record(network, evaluation)

    def _rank(self, network: Floats) -> None:
        rival = self.least_penalised
        if rival is None or self._estimates[network.tobytes()] < self._estimates[rival.tobytes()]:
            self.least_penalised = network

    def forget_estimates(self) -> None:
        """They no longer hold once the penalties have changed much."""
        self._estimates.clear()
        self.least_penalised = None

    def settle(self, networks: Sequence[Floats], control: SolveControl | None = None) -> None:
        """Solve the relaxation of each network exactly, by default within the time of the current run."""
        networks = [network for network in networks if not self.is_settled(network)]
        evaluations = self.oracle.evaluate(networks, self.level, control or self.control, exactly=True)
        for network, evaluation in zip(networks, evaluations, strict=True):
            self._record(network, evaluation)

    def _record(self, network: Floats, evaluation: Evaluation) -> None:
        self._settled.add(network.tobytes())
        fixed_cost = self.binaries.cost_of(network)
        cost = fixed_cost + evaluation.estimate
        if evaluation.flows is None:
            self._estimates.setdefault(network.tobytes(), cost)
            self._rank(network)
            if cost < self.relaxed_cost < math.inf:
                self.oracle.raise_penalties(_PENALTY_STEP)
            return
        if not self.is_new(network):
            self._rough_error = min(self._rough_error, cost - self._estimates[network.tobytes()])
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
        # A relaxation opens just enough capacity. A trace more keeps rounding from making it too little.
        return self.estimates([np.where(point > _TRACE, np.minimum(point * (1 + _TRACE), 1), 0) for point in points])
