"""Finds the rows that a binary switches off through a vast coefficient, as in `x ≤ 1e12 · y`, and restates them.

A solver takes a binary of 1e-10 for 0, and that is enough to switch such a row off for nothing. So no solver gets the
vast number. Each row has a limit at which it is *in force*, and each of its big terms eases that limit by M when its
binary has the other value. A smaller M gives a restriction of the model, and leaving the row out gives a relaxation.
"""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import EQUAL, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.scaling import Scalings
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, sum_by

_VAST = 1e6  # times the model's ordinary limits
_MODERATE = 1e3


@dataclass(frozen=True, eq=False)
class BigMs:
    """The big terms of a model.

    Attributes:
        is_big: By term of the matrix.
        moderate: By row: an M that solvers manage, and that few plans would find too small.
    """

    model: Model
    is_big: Bools
    moderate: Floats

    @classmethod
    def of(cls, model: Model) -> "BigMs | None":
        """It is None if the model has no such term."""
        is_binary = model.integer & (model.lower == 0) & (model.upper == 1)
        if not is_binary.any():
            return None
        scaled = Scalings(model).first
        matrix = scaled.model.matrix
        on_binary = is_binary[matrix.columns]
        leading = max_by(matrix.rows, np.abs(matrix.values) * ~on_binary, matrix.height)
        has_binary = sum_by(matrix.rows, on_binary, matrix.height) > 0
        ordinary = leading * _ordinary_limit(scaled.model, np.where(has_binary, 0, leading))
        can_switch = (leading > 0) & (model.sense != EQUAL)
        is_big = on_binary & can_switch[matrix.rows] & (np.abs(matrix.values) >= _VAST * ordinary[matrix.rows])
        return cls(model, is_big, _MODERATE * ordinary * scaled.row_units) if is_big.any() else None

    @property
    def rows(self) -> Ints:
        """Those that have a big term."""
        return np.unique(self.model.matrix.rows[self.is_big])

    def binaries_of(self, rows: Bools) -> Ints:
        """The columns that have a big term in any of these rows."""
        matrix = self.model.matrix
        return np.unique(matrix.columns[self.is_big & rows[matrix.rows]])

    def resized(self, sizes: Floats) -> Model:
        """The model in which each row's big terms have at most this size. With sizes of 0, every row is in force."""
        model = self.model
        matrix = model.matrix
        limit = sizes[matrix.rows]
        values = np.where(self.is_big, np.clip(matrix.values, -limit, limit), matrix.values)
        is_in_force_at_one = self.is_big & (model.sense[matrix.rows] * matrix.values < 0)
        taken = sum_by(matrix.rows, matrix.values * is_in_force_at_one, matrix.height)
        given = sum_by(matrix.rows, values * is_in_force_at_one, matrix.height)
        # The vast figures cancel first, so that no digit of the rest is lost.
        loose = (model.loose - taken) + given
        strict = (model.strict - taken) + given
        return replace(model, matrix=_with_values(matrix, values), loose=loose, strict=strict)

    def held(self, model: Model, values: Floats) -> Model:
        """Move the big terms of a resized model to the right-hand side, where `values` fix their binaries.

        The values go by column, and are nan for a column that stays free.
        """
        matrix = model.matrix
        is_fixed = ~np.isnan(values)
        is_switch = np.zeros(matrix.width, bool)
        is_switch[self.model.matrix.columns[self.is_big]] = True
        is_moved = (is_fixed & is_switch)[matrix.columns]
        moved = sum_by(matrix.rows, matrix.values * np.nan_to_num(values)[matrix.columns] * is_moved, matrix.height)
        return replace(
            model,
            matrix=_with_values(matrix, matrix.values * ~is_moved),
            lower=np.where(is_fixed, values, model.lower),
            upper=np.where(is_fixed, values, model.upper),
            loose=model.loose - moved,
            strict=model.strict - moved,
        )


def _with_values(matrix: Matrix, values: Floats) -> Matrix:
    is_term = values != 0
    shape = matrix.height, matrix.width
    return Matrix.from_terms(matrix.rows[is_term], matrix.columns[is_term], values[is_term], shape)


def _ordinary_limit(model: Model, leading: Floats) -> float:
    """The median limit of the rows that have a `leading` coefficient, or the largest limit that 0 does not meet."""
    rows = np.flatnonzero((leading > 0) & (model.strict != 0))
    limits = np.abs(model.strict[rows]) / leading[rows]
    is_needed = model.sense[rows] * model.strict[rows] >= 0
    return float(max(np.median(limits), limits[is_needed].max(initial=0))) if len(rows) else 1.0
