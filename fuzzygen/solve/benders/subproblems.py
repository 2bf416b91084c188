"""Examines the networks that the search comes upon at one level, and keeps the best."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from fuzzygen.solve.benders.cuts import Pool
from fuzzygen.solve.benders.flows import Evaluation, Flows
from fuzzygen.solve.benders.master import Binaries
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_TRACE = 1e-6
_WORTH_A_THREAD = 3000  # columns


@dataclass(frozen=True)
class Subproblems:
    """The subproblems and the pool, which serve every level. `rough` has the periods merged, if there are several."""

    binaries: Binaries
    exact: Flows
    rough: Flows
    screen: Flows | None  # finds at little cost most of the networks that are too small
    pool: Pool
    threads: int

    def evaluate(self, jobs: Sequence[tuple[Flows, Floats]], level: float, control: SolveControl) -> list[Evaluation]:
        """The jobs run side by side, but their cuts join the pool in order, so the search repeats exactly."""

        def one(job: tuple[Flows, Floats]) -> Evaluation:
            flows, binaries = job
            if self.screen and (first := self.screen.evaluate(binaries, level, control)).flows is None:
                return first
            return flows.evaluate(binaries, level, control)

        if len(jobs) > 1 and self.threads > 1 and jobs[0][0].size > _WORTH_A_THREAD:
            with ThreadPoolExecutor(self.threads) as workers:
                found = list(workers.map(one, jobs))
        else:
            found = list(map(one, jobs))
        for evaluation in found:
            self.pool.add(evaluation.cut)
        return found


class Incumbent:
    def __init__(self, subproblems: Subproblems, level: float, control: SolveControl) -> None:
        self.subproblems, self.level, self.control = subproblems, level, control
        self.best = math.inf
        self.plan: tuple[Floats, Floats] | None = None  # the binaries and flows that cost `best`
        self._rough_costs: dict[bytes, float] = {}
        self._settled: set[bytes] = set()
        self._rough_error = math.inf  # the least by which a rough cost has been too low

    def floor(self, binaries: Floats) -> float:
        """The least that the cuts allow these binaries to cost."""
        return float(
            self.subproblems.binaries.costs @ binaries + self.subproblems.pool.floors(binaries[None], self.level)[0]
        )

    def is_settled(self, binaries: Floats) -> bool:
        """Whether nothing more is to be learnt of these binaries: their cost is known, or they are not allowed."""
        return binaries.tobytes() in self._settled or not self.subproblems.binaries.allow(binaries, self.level)

    def is_new(self, binaries: Floats) -> bool:
        return binaries.tobytes() not in self._rough_costs

    def examine(self, networks: Sequence[Floats]) -> None:
        """Cost a new network roughly, and exactly only if it was seen before or looks better than the best."""
        networks = [binaries for binaries in networks if not self.is_settled(binaries)]
        if self.subproblems.rough is self.subproblems.exact:
            self.settle(networks)
            return
        new = [binaries for binaries in networks if self.is_new(binaries)]
        seen = [binaries for binaries in networks if not self.is_new(binaries)]
        error = self._rough_error if self._rough_error < math.inf else 0
        costs = self.rough_costs(new)
        self.settle(seen + [binaries for binaries, cost in zip(new, costs, strict=True) if cost + error < self.best])

    def rough_costs(self, networks: Sequence[Floats]) -> list[float]:
        """What each network costs with the periods merged. It may be fractional."""
        new = [binaries for binaries in networks if self.is_new(binaries)]
        found = self.subproblems.evaluate(
            [(self.subproblems.rough, binaries) for binaries in new], self.level, self.control
        )
        for binaries, evaluation in zip(new, found, strict=True):
            self._rough_costs[binaries.tobytes()] = evaluation.cost + float(self.subproblems.binaries.costs @ binaries)
        return [self._rough_costs[binaries.tobytes()] for binaries in networks]

    def settle(self, networks: Sequence[Floats]) -> None:
        found = self.subproblems.evaluate(
            [(self.subproblems.exact, binaries) for binaries in networks], self.level, self.control
        )
        for binaries, evaluation in zip(networks, found, strict=True):
            self._settled.add(binaries.tobytes())
            cost = evaluation.cost + float(self.subproblems.binaries.costs @ binaries)
            if evaluation.flows is not None and binaries.tobytes() in self._rough_costs:
                self._rough_error = min(self._rough_error, cost - self._rough_costs[binaries.tobytes()])
            if evaluation.flows is not None and cost < self.best:
                self.best, self.plan = cost, (binaries, evaluation.flows)

    def separate(self, points: Sequence[Floats]) -> list[float]:
        """Add cuts at fractional points, and return their rough costs."""
        # A relaxation opens just enough capacity; a trace more keeps rounding from making it too little.
        return self.rough_costs([np.where(point > _TRACE, np.minimum(point * (1 + _TRACE), 1), 0) for point in points])
