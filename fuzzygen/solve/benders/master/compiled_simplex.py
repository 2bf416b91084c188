"""Solves a batch of the master's LPs with the kernel of `kernel.py`."""

import numpy as np

from fuzzygen.solve.benders.master.batch_simplex import BEYOND_CUTOFF, BatchSolution, perturbed, scaled_to_unit_length
from fuzzygen.solve.benders.master.kernel import DenseLp, LpBatch, SimplexArrays, solve_batch
from fuzzygen.support.arrays import Floats, Ints

_WATCHED_ROWS = 36  # the length of the kernel's short list
_BATCH_SIZE = 64
_SPARE_ROWS = 64  # so that the arrays need not grow for each cut

# These count the work, in the units of `solve/patience.py`.
_SECONDS_A_TERM = 3e-9
_PIVOTS_A_START = 4
_TERMS_A_VARIABLE = 10


class CompiledBatchLp:
    """A compiled `BatchLp`. It takes and returns the same, except that the bases of the two cannot be mixed."""

    def __init__(self, cost: Floats, sums: Floats) -> None:
        self._cost = cost
        self._perturbed_cost = perturbed(cost)
        self._sum_count = len(sums)
        self._row_count = 0
        self._normals = np.zeros((0, len(cost)))
        self._by_variable = np.zeros((len(cost), 0))
        self._limits = np.zeros(0)
        self._append(np.concatenate([sums, -sums]), np.zeros(2 * len(sums)))
        self.first_basis = len(cost) + np.arange(len(cost))
        self.batch_size = _BATCH_SIZE

    def add_rows(self, rows: Floats, limits: Floats) -> None:
        """Add the constraints `rows · x ≤ limits` to every LP. The bases so far stay usable."""
        self._append(*scaled_to_unit_length(rows, limits))

    def _append(self, rows: Floats, limits: Floats) -> None:
        added = slice(self._row_count, self._row_count + len(rows))
        if added.stop > len(self._limits):
            more = added.stop + _SPARE_ROWS
            self._normals = np.pad(self._normals, [(0, more), (0, 0)])
            self._by_variable = np.pad(self._by_variable, [(0, 0), (0, more)])
            self._limits = np.pad(self._limits, (0, more))
        self._normals[added] = rows
        self._by_variable[:, added] = rows.T
        self._limits[added] = limits
        self._row_count = added.stop

    def solve(self, bases: Ints, start: Ints, lower: Floats, upper: Floats, cutoff: float) -> BatchSolution:
        """Solve an LP for each row of the bounds, or give it up once its bound reaches the cutoff.

        LP `i` starts from `bases[start[i]]`.
        """
        size = len(self._cost)
        limits = self._limits[: self._row_count]
        lp = DenseLp(self._cost, self._perturbed_cost, self._normals, self._by_variable, limits, self._sum_count)
        batch = LpBatch(
            lower=lower.copy(),
            upper=upper.copy(),
            basis=bases[start],
            bound=np.empty(len(start)),
            x=np.empty((len(start), size)),
            reduced_costs=np.empty((len(start), size)),
        )
        arrays = SimplexArrays(
            basis=np.empty(size, np.int64),
            place=np.empty(size, np.int64),
            inverse=np.empty((size, size)),
            multipliers=np.empty(size),
            along=np.empty(size),
            limits=np.empty(self._row_count),
            excess=np.empty(max(self._row_count, size)),
            watched=np.empty(_WATCHED_ROWS, np.int64),
        )
        pivots = solve_batch(lp, batch, cutoff * (1 + BEYOND_CUTOFF), arrays)
        work = _SECONDS_A_TERM * (pivots + _PIVOTS_A_START * len(start)) * (_TERMS_A_VARIABLE * size + self._row_count)
        bound = np.where(np.isnan(batch.bound), -np.inf, batch.bound)
        return BatchSolution(bound, np.nan_to_num(batch.x), np.nan_to_num(batch.reduced_costs), batch.basis, work)
