"""Evaluates networks for all the searches of one model, and keeps the cuts that this gives."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from fuzzygen.solve.benders.subproblem.cuts import CutPool
from fuzzygen.solve.benders.subproblem.subproblem import Evaluation, Subproblem, WarmStart
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_WORTH_A_THREAD = 3000  # columns
_ENTRIES_A_SECOND = 35e6  # turns a subproblem's work into the units of `solve/patience.py`
# Mild penalties give cuts that say more about cost. They are raised if they fail to deter.
_FIRST_PENALTY_FACTOR = 0.1
_MOST_PENALTY_FACTOR = 10.0


class Oracle:
    """The subproblems and the pool of cuts, which serve every level.

    Attributes:
        exact: The subproblem of the relaxation.
        rough: A much smaller one that costs a little less, or else the same one.
        pool: All the cuts so far.
        work: What all the searches have done so far, in the units of `solve/patience.py`.
    """

    def __init__(self, exact: Subproblem, rough: Subproblem | None, binaries: int, threads: int) -> None:
        self.exact = exact
        self.rough = rough or exact
        self.pool = CutPool(binaries)
        self.work = 0.0
        self.threads = threads
        self._penalty_factor = _FIRST_PENALTY_FACTOR
        self._duals = {subproblem: subproblem.first_duals for subproblem in (self.exact, self.rough)}

    def raise_penalties(self, factor: float) -> None:
        """Make it dearer to break a row. The cuts so far stay valid."""
        self._penalty_factor = min(factor * self._penalty_factor, _MOST_PENALTY_FACTOR)

    def evaluate(
        self, networks: Sequence[Floats], level: float, control: SolveControl, *, exactly: bool
    ) -> list[Evaluation]:
        """Evaluate each network on the exact subproblem or the rough one, and keep the cuts.

        The LPs run side by side, but their cuts join the pool in order, so a search repeats exactly.
        """
        subproblem = self.exact if exactly else self.rough
        start = WarmStart(self._duals[subproblem], self._penalty_factor)

        def evaluate_one(network: Floats) -> Evaluation:
            return subproblem.evaluate(network, level, start, control, exactly=exactly)

        if len(networks) > 1 and self.threads > 1 and subproblem.size > _WORTH_A_THREAD:
            with ThreadPoolExecutor(self.threads) as workers:
                evaluations = list(workers.map(evaluate_one, networks))
        else:
            evaluations = [evaluate_one(network) for network in networks]
        for evaluation in evaluations:
            self.work += evaluation.work / _ENTRIES_A_SECOND
            for cut in evaluation.cuts:
                self.pool.add(cut)
            if evaluation.bound < math.inf:
                self._duals[subproblem] = evaluation.duals
        return evaluations
