"""The numbers of an LP or MPS model as arrays, in the order of its file, with crisp values for its fuzzy terms."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzygen.general.fuzzy_terms import OBJECTIVE, RIGHT_HAND_SIDE, FuzzyTerms
from fuzzygen.general.soft import Tolerances
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Floats, Ints


class RowLimits(NamedTuple):
    """The least and the most that each row's activity may be. A side with no limit is infinite."""

    lower: Floats
    upper: Floats

    def loosened(self, tolerances: Tolerances, level: float) -> "RowLimits":
        """Return the limits at a level. The tolerances apply in full at level 0, and not at all at level 1."""
        return RowLimits(self.lower - (1 - level) * tolerances.below, self.upper + (1 - level) * tolerances.above)


@dataclass(frozen=True, eq=False)
class CrispData:
    """The numbers of a file's model that a fuzzy term can replace."""

    objective: Floats
    matrix: Matrix
    limits: RowLimits

    def with_values(self, terms: FuzzyTerms, values: Floats) -> "CrispData":
        """Return a copy in which each of the terms has its entry of `values`."""
        is_cost = terms.rows == OBJECTIVE
        objective = self.objective.copy()
        objective[terms.columns[is_cost]] = values[is_cost]

        is_rhs = terms.columns == RIGHT_HAND_SIDE
        lower = _with_finite_replaced(self.limits.lower, terms.rows[is_rhs], values[is_rhs])
        upper = _with_finite_replaced(self.limits.upper, terms.rows[is_rhs], values[is_rhs])

        is_in_matrix = ~is_cost & ~is_rhs
        matrix = self.matrix
        if is_in_matrix.any():
            matrix = _with_entries(matrix, terms.rows[is_in_matrix], terms.columns[is_in_matrix], values[is_in_matrix])
        return CrispData(objective, matrix, RowLimits(lower, upper))


def _with_finite_replaced(limits: Floats, rows: Ints, values: Floats) -> Floats:
    """Return the limits of one side, with new values for those of these rows that have a limit on that side."""
    replaced = limits.copy()
    replaced[rows] = np.where(np.isfinite(limits[rows]), values, limits[rows])
    return replaced


def _with_entries(matrix: Matrix, rows: Ints, columns: Ints, values: Floats) -> Matrix:
    """Return the matrix with these entries in the place of any that it has there."""
    is_kept = ~np.isin(matrix.rows * matrix.width + matrix.columns, rows * matrix.width + columns)
    return Matrix.from_sums(
        rows=np.append(matrix.rows[is_kept], rows),
        columns=np.append(matrix.columns[is_kept], columns),
        values=np.append(matrix.values[is_kept], values),
        shape=(matrix.height, matrix.width),
    )
