"""Solves a model on HiGHS with default options, but for the gap and the time limit. Only the solve is timed.

    python benchmarks/plain_highs.py FILE GAP SECONDS

The command solves an LP or MPS file. The peers build their models in memory instead, with `Model`.
"""

import argparse
import json
import math
import sys
import time

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse


class Model:
    """A mixed-integer model that minimises its cost, and whose columns are all at least 0.

    Columns and rows are added in blocks. Each block comes back as an array of indices, which `add_terms` takes.
    """

    def __init__(self) -> None:
        self._cost = np.empty(0)
        self._column_upper = np.empty(0)
        self._is_integer = np.empty(0, dtype=bool)
        self._row_lower = np.empty(0)
        self._row_upper = np.empty(0)
        self._term_rows: list[np.ndarray] = []
        self._term_columns: list[np.ndarray] = []
        self._coefficients: list[np.ndarray] = []

    def add_columns(self, cost: np.ndarray, upper: ArrayLike = np.inf, is_integer: ArrayLike = False) -> np.ndarray:
        """Add a column for each cost, and return their indices in the shape of `cost`."""
        first = len(self._cost)
        self._cost = np.append(self._cost, cost)
        self._column_upper = np.append(self._column_upper, np.broadcast_to(upper, cost.shape))
        self._is_integer = np.append(self._is_integer, np.broadcast_to(is_integer, cost.shape))
        return np.arange(first, len(self._cost)).reshape(cost.shape)

    def add_rows(
        self, shape: int | tuple[int, ...], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> np.ndarray:
        """Add a block of empty rows, and return their indices in the given shape."""
        first = len(self._row_lower)
        self._row_lower = np.append(self._row_lower, np.broadcast_to(lower, shape))
        self._row_upper = np.append(self._row_upper, np.broadcast_to(upper, shape))
        return np.arange(first, len(self._row_lower)).reshape(shape)

    def add_terms(self, rows: ArrayLike, columns: ArrayLike, coefficient: ArrayLike = 1.0) -> None:
        """Add coefficient · column to each row. The three arrays are broadcast, and repeated terms add up."""
        rows, columns, coefficient = np.broadcast_arrays(rows, columns, coefficient)
        self._term_rows.append(rows.ravel())
        self._term_columns.append(columns.ravel())
        self._coefficients.append(coefficient.ravel())

    def to_highs(self) -> highspy.Highs:
        """Return a silent instance of HiGHS that holds this model."""
        positions = (np.concatenate(self._term_rows), np.concatenate(self._term_columns))
        shape = (len(self._row_lower), len(self._cost))
        matrix = sparse.csr_array((np.concatenate(self._coefficients), positions), shape=shape)
        matrix.eliminate_zeros()

        highs = silent_highs()
        count = len(self._cost)
        columns = np.arange(count, dtype=np.int32)
        highs.addVars(count, np.zeros(count), self._column_upper)
        highs.changeColsCost(count, columns, self._cost)
        highs.changeColsIntegrality(count, columns, self._is_integer.astype(np.uint8))
        starts = matrix.indptr[:-1]
        status = highs.addRows(
            len(starts), self._row_lower, self._row_upper, matrix.nnz, starts, matrix.indices, matrix.data
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the rows of the model.")
        return highs


def silent_highs() -> highspy.Highs:
    """Return an instance of HiGHS that prints no log."""
    highs = highspy.Highs()
    highs.silent()
    return highs


def solve(highs: highspy.Highs, gap: float, seconds: float) -> dict:
    """Solve a mixed-integer model, and return `seconds`, `proved`, `best` and `bound`.

    `best` is None if HiGHS found no plan, and `bound` is None if it has no finite bound.
    """
    highs.setOptionValue("mip_rel_gap", float(gap))
    highs.setOptionValue("time_limit", float(seconds))
    started = time.perf_counter()
    highs.run()
    elapsed = time.perf_counter() - started

    info = highs.getInfo()
    has_plan = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    has_bound = math.isfinite(info.mip_dual_bound)
    return {
        "seconds": elapsed,
        "proved": highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        "best": info.objective_function_value if has_plan else None,
        "bound": info.mip_dual_bound if has_bound else None,
    }


def main() -> None:
    """Solve the file that the command line names, and print the outcome."""
    parser = argparse.ArgumentParser(description="Solves an LP or MPS file on HiGHS, and prints the outcome as JSON.")
    parser.add_argument("file")
    parser.add_argument("gap", type=float)
    parser.add_argument("seconds", type=float)
    arguments = parser.parse_args()

    highs = silent_highs()
    if highs.readModel(arguments.file) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS could not read {arguments.file}.")
    print(json.dumps(solve(highs, arguments.gap, arguments.seconds)))


if __name__ == "__main__":
    main()
