"""Finds the rows that an integer switches off through a vast coefficient, as in `x ≤ 1e12 · y`, and restates them.

A solver takes an integer of 1e-10 for 0, and that is enough to switch such a row off for nothing. So no solver gets the
vast number. Each row has a limit at which it is *in force*, and each of its big terms eases that limit by M or more
when its *switch* has another value. A smaller M gives a restriction. Leaving the row out gives a relaxation.
"""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import EQUAL, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.reformulation import Terms, matrix_of
from fuzzygen.model.scaling import Scalings
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, min_by, sum_by

_VAST = 1e5  # times the row's other coefficients, and times the model's ordinary limits
_MODERATE = 1e3


@dataclass(frozen=True, eq=False)
class BigMs:
    """The big terms of a model.

    Attributes:
        given: The model as it was given.
        model: The same, but an equality with a big term and a slack of its own is an inequality without that slack.
        is_big: By term of the matrix of `model`.
        moderate: By row: an M that solvers manage, and that few plans would find too small.
    """

    given: Model
    model: Model
    is_big: Bools
    moderate: Floats

    @classmethod
    def of(cls, given: Model) -> "BigMs | None":
        """It is None if the model has no such term."""
        is_suspect = _stands_out(given)
        if not is_suspect.any():
            return None
        model = _without_slacks(given, sum_by(given.matrix.rows, is_suspect, given.matrix.height) > 0)
        is_suspect = _stands_out(model)
        scaled = Scalings(model).first
        matrix = scaled.model.matrix
        sizes = np.abs(matrix.values)
        leading = max_by(matrix.rows, sizes * ~is_suspect, matrix.height)
        has_suspect = sum_by(matrix.rows, is_suspect, matrix.height) > 0
        ordinary = leading * _ordinary_limit(scaled.model, np.where(has_suspect, 0, leading))
        eases = model.sense[matrix.rows] * matrix.values
        can_switch = (eases > 0) | ((eases < 0) & (model.upper[matrix.columns] == 1))
        is_big = is_suspect & can_switch & (sizes >= _VAST * ordinary[matrix.rows])
        return cls(given, model, is_big, _MODERATE * ordinary * scaled.row_units) if is_big.any() else None

    def with_slacks(self, values: Floats) -> Floats:
        """The values of a solution of `model` as one of the model as given."""
        matrix = self.given.matrix
        is_slack = (self.given.upper != self.model.upper)[matrix.columns]
        values = values.copy()
        values[matrix.columns[is_slack]] = 0
        missing = self.given.strict - matrix.dot(values)
        values[matrix.columns[is_slack]] = np.maximum(missing[matrix.rows[is_slack]] / matrix.values[is_slack], 0)
        return values

    @property
    def rows(self) -> Ints:
        """Those that have a big term."""
        return np.unique(self.model.matrix.rows[self.is_big])

    def switches_of(self, rows: Bools) -> Ints:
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
        """Move the big terms of a resized model to the right-hand side, where `values` fix their switches.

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
    return matrix_of([Terms(matrix.rows, matrix.columns, values)], (matrix.height, matrix.width))


def _stands_out(model: Model) -> Bools:
    """By term: whether it is on an integer that starts at 0, and is vast beside the other terms of its row."""
    matrix = model.matrix
    sizes = np.abs(matrix.values)
    on_quantities = max_by(matrix.rows, sizes * ~model.integer[matrix.columns], matrix.height)
    smallest = min_by(matrix.rows, np.where(sizes > 0, sizes, np.inf), matrix.height)
    others = np.where(on_quantities > 0, on_quantities, smallest)
    is_switch = model.integer & (model.lower == 0) & (model.upper >= 1)
    stands_out: Bools = is_switch[matrix.columns] & (sizes >= _VAST * others[matrix.rows])
    return stands_out


def _without_slacks(model: Model, rows: Bools) -> Model:
    """Of these rows, an equality with a free slack becomes an inequality. The slack would be as vast as the M."""
    matrix = model.matrix
    is_slack = np.bincount(matrix.columns, minlength=matrix.width) == 1
    is_slack &= ~model.integer & (model.objective == 0) & (model.lower == 0) & np.isinf(model.upper)
    is_taken = is_slack[matrix.columns] & (rows & (model.sense == EQUAL) & ~model.soft)[matrix.rows]
    is_taken &= sum_by(matrix.rows, is_taken, matrix.height)[matrix.rows] == 1
    sense = model.sense.copy()
    sense[matrix.rows[is_taken]] = -np.sign(matrix.values[is_taken])
    upper = model.upper.copy()
    upper[matrix.columns[is_taken]] = 0
    return replace(model, matrix=_with_values(matrix, matrix.values * ~is_taken), sense=sense, upper=upper)


def _ordinary_limit(model: Model, leading: Floats) -> float:
    """How large the values are, by the rows with a `leading` coefficient. A limit far above the rest means "none"."""
    rows = np.flatnonzero((leading > 0) & (model.strict != 0))
    if not len(rows):
        return 1.0
    limits = np.abs(model.strict[rows]) / leading[rows]
    is_needed = model.sense[rows] * model.strict[rows] >= 0  # it does not hold when every value is 0
    least = limits[is_needed].max(initial=limits.min())
    return float(max(least, np.median(limits[limits <= _MODERATE * least])))
