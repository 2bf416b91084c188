"""Solves a batch of the master's LPs with the kernel of `master_kernel.py`."""

import numpy as np

from fuzzygen.solve.benders.master.batch_simplex import BEYOND_CUTOFF, Solved, nudged, of_unit_length
from fuzzygen.solve.benders.master.kernel import Batch, Constraints, Scratch, solve_batch
from fuzzygen.support.arrays import Floats, Ints

_WATCHED_ROWS = 36
_BATCH_SIZE = 64
_SECONDS_A_TERM = 3e-9


class CompiledBatchLp:
    """It takes and returns what `BatchLp` does, except that the bases of the two cannot be mixed."""

    def __init__(self, cost: Floats, sums: Floats) -> None:
        self._cost = cost
        self._nudged_cost = nudged(cost)
        self._sum_count = len(sums)
        self._count = 0
        self._normals = np.zeros((0, len(cost)))
        self._by_variable = np.zeros((len(cost), 0))
        self._limits = np.zeros(0)
        self._append(np.concatenate([sums, -sums]), np.zeros(2 * len(sums)))
        self.first_basis = len(cost) + np.arange(len(cost))
        self.batch_size = _BATCH_SIZE

    def add_rows(self, rows: Floats, limits: Floats) -> None:
        self._append(*of_unit_length(rows, limits))

    def _append(self, rows: Floats, limits: Floats) -> None:
        added = slice(self._count, self._count + len(rows))
        if added.stop > len(self._limits):
            more = added.stop + 64
            self._normals = np.pad(self._normals, [(0, more), (0, 0)])
            self._by_variable = np.pad(self._by_variable, [(0, 0), (0, more)])
            self._limits = np.pad(self._limits, (0, more))
        self._normals[added] = rows
        self._by_variable[:, added] = rows.T
        self._limits[added] = limits
        self._count = added.stop

    def solve(self, bases: Ints, start: Ints, lower: Floats, upper: Floats, cutoff: float) -> Solved:
        """LP `i` starts from `bases[start[i]]`, and is given up once its bound reaches the cutoff."""
        size = len(self._cost)
        limits = self._limits[: self._count]
        lp = Constraints(self._cost, self._nudged_cost, self._normals, self._by_variable, limits, self._sum_count)
        shape = len(start), size
        batch = Batch(lower.copy(), upper.copy(), bases[start], np.empty(len(start)), np.empty(shape), np.empty(shape))
        scratch = Scratch(
            basis=np.empty(size, np.int64),
            place=np.empty(size, np.int64),
            inverse=np.empty((size, size)),
            weights=np.empty(size),
            along=np.empty(size),
            limits=np.empty(self._count),
            excess=np.empty(max(self._count, size)),
            watched=np.empty(_WATCHED_ROWS, np.int64),
        )
        pivots = solve_batch(lp, batch, cutoff * (1 + BEYOND_CUTOFF), scratch)
        work = _SECONDS_A_TERM * (pivots + 4 * len(start)) * (10 * size + self._count)
        bound = np.where(np.isnan(batch.bound), -np.inf, batch.bound)
        return Solved(bound, np.nan_to_num(batch.x), np.nan_to_num(batch.reduced_costs), batch.basis, work)
