"""Finds the rows that an integer switches off through a vast coefficient, as in `x ≤ 1e12 · y`, and restates them.

A solver takes an integer of 1e-10 for 0, and that is enough to switch such a row off for nothing. So no solver gets the
vast number. Each row has a limit at which it is *in force*, and each of its big terms eases that limit by M or more
when its *switch* has another value. A smaller M gives a restriction. Leaving the row out gives a relaxation.
"""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import EQUAL, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.reformulation import MatrixEntries, matrix_of
from fuzzygen.model.scaling import Scalings
from fuzzygen.support.arrays import Bools, Floats, Ints, min_by

_VAST = 1e5  # a big M is this many times the row's other coefficients, and the model's ordinary limits
_MODERATE = 1e3  # a moderate M is this many times the ordinary limits


@dataclass(frozen=True, eq=False)
class BigMs:
    """The big-M terms of a model, with the means to restate it without them.

    Attributes:
        given: The model as it was given.
        model: The same, but an equality with a big term and a slack of its own is an inequality without that slack.
        is_big: For each term of the matrix of `model`, whether it is a big M.
        moderate: For each row, an M that solvers manage, and that few plans would find too small.
    """

    given: Model
    model: Model
    is_big: Bools
    moderate: Floats

    @classmethod
    def of(cls, given: Model) -> "BigMs | None":
        """Return the big-M terms of a model, or None if it has none."""
        is_suspect = _stands_out(given)
        if not is_suspect.any():
            return None
        model = _without_slacks(given, given.matrix.any_by_row(is_suspect))
        is_suspect = _stands_out(model)
        # Rows can be compared with each other only once they are scaled.
        scaled = Scalings(model).best
        ordinary = _ordinary_activities(scaled.model, is_suspect)
        matrix = scaled.model.matrix
        is_vast = np.abs(matrix.values) >= _VAST * ordinary[matrix.rows]
        is_big = is_suspect & is_vast & _can_switch_off(scaled.model)
        if not is_big.any():
            return None
        return cls(given, model, is_big, moderate=_MODERATE * ordinary * scaled.row_units)

    def with_slacks(self, values: Floats) -> Floats:
        """Turn a solution of `model` into one of the model as given, by filling in the slacks that were taken out."""
        matrix = self.given.matrix
        is_slack_term = (self.given.upper != self.model.upper)[matrix.columns]
        slacks = matrix.columns[is_slack_term]
        rows = matrix.rows[is_slack_term]
        values = values.copy()
        values[slacks] = 0
        missing = self.given.strict - matrix.dot(values)
        values[slacks] = np.maximum(missing[rows] / matrix.values[is_slack_term], 0)
        return values

    @property
    def rows(self) -> Ints:
        """The rows that have a big term."""
        return np.unique(self.model.matrix.rows[self.is_big])

    def switches_of(self, rows: Bools) -> Ints:
        """Return the columns that have a big term in any of the marked rows."""
        matrix = self.model.matrix
        return np.unique(matrix.columns[self.is_big & rows[matrix.rows]])

    def resized(self, sizes: Floats) -> Model:
        """Return the model in which no big term of row `i` is larger than `sizes[i]`.

        Each row keeps the limit that it has when it is in force. With sizes of 0, every row is always in force.
        """
        model = self.model
        matrix = model.matrix
        largest = sizes[matrix.rows]
        coefficients = np.where(self.is_big, np.clip(matrix.values, -largest, largest), matrix.values)
        # A row such as x + M · y ≤ b + M has its M on the right-hand side too.
        is_in_force_at_one = self.is_big & (model.sense[matrix.rows] * matrix.values < 0)
        old_ms = matrix.sum_by_row(matrix.values * is_in_force_at_one)
        new_ms = matrix.sum_by_row(coefficients * is_in_force_at_one)
        # The vast numbers cancel first, so that no digit of the rest is lost.
        loose = (model.loose - old_ms) + new_ms
        strict = (model.strict - old_ms) + new_ms
        return replace(model, matrix=_with_coefficients(matrix, coefficients), loose=loose, strict=strict)

    def with_fixed_columns(self, model: Model, values: Floats) -> Model:
        """Return a resized model with some columns fixed, and the terms of fixed switches on the right-hand side.

        `values` has an entry for each column, which is nan for a column that stays free.
        """
        matrix = model.matrix
        is_fixed = ~np.isnan(values)
        is_switch = np.zeros(matrix.width, bool)
        is_switch[self.model.matrix.columns[self.is_big]] = True
        is_moved = (is_fixed & is_switch)[matrix.columns]
        moved = matrix.sum_by_row(matrix.values * np.nan_to_num(values)[matrix.columns] * is_moved)
        return replace(
            model,
            matrix=_with_coefficients(matrix, matrix.values * ~is_moved),
            lower=np.where(is_fixed, values, model.lower),
            upper=np.where(is_fixed, values, model.upper),
            loose=model.loose - moved,
            strict=model.strict - moved,
        )


def _with_coefficients(matrix: Matrix, coefficients: Floats) -> Matrix:
    """Return the matrix with a new coefficient for each term. A term that becomes 0 is dropped."""
    return matrix_of([MatrixEntries(matrix.rows, matrix.columns, coefficients)], (matrix.height, matrix.width))


def _stands_out(model: Model) -> Bools:
    """Return which terms are on an integer that starts at 0, and are vast beside the other terms of their row."""
    matrix = model.matrix
    sizes = np.abs(matrix.values)
    largest_continuous = matrix.max_by_row(sizes * ~model.integer[matrix.columns])
    smallest = min_by(matrix.rows, np.where(sizes > 0, sizes, np.inf), matrix.height)
    usual = np.where(largest_continuous > 0, largest_continuous, smallest)
    is_switch = model.integer & (model.lower == 0) & (model.upper >= 1)
    stands_out: Bools = is_switch[matrix.columns] & (sizes >= _VAST * usual[matrix.rows])
    return stands_out


def _can_switch_off(model: Model) -> Bools:
    """Return which terms ease their row as the column rises from 0, or as it falls from an upper bound of 1."""
    matrix = model.matrix
    easing = model.sense[matrix.rows] * matrix.values
    can_switch_off: Bools = (easing > 0) | ((easing < 0) & (model.upper[matrix.columns] == 1))
    return can_switch_off


def _without_slacks(model: Model, rows: Bools) -> Model:
    """Turn each marked hard equality that has exactly one slack column into an inequality, and fix that slack at 0.

    Otherwise the slack would take values as vast as the M.
    """
    matrix = model.matrix
    is_in_one_row = np.bincount(matrix.columns, minlength=matrix.width) == 1
    is_slack = is_in_one_row & ~model.integer & (model.objective == 0) & (model.lower == 0) & np.isinf(model.upper)
    is_hard_equality = rows & (model.sense == EQUAL) & ~model.is_soft
    is_slack_term = is_slack[matrix.columns] & is_hard_equality[matrix.rows]
    has_one_slack = matrix.sum_by_row(is_slack_term) == 1
    is_removed = is_slack_term & has_one_slack[matrix.rows]
    sense = model.sense.copy()
    sense[matrix.rows[is_removed]] = -np.sign(matrix.values[is_removed])
    upper = model.upper.copy()
    upper[matrix.columns[is_removed]] = 0
    return replace(model, matrix=_with_coefficients(matrix, matrix.values * ~is_removed), sense=sense, upper=upper)


def _ordinary_activities(model: Model, is_suspect: Bools) -> Floats:
    """Return, for each row, how large its largest term that is not suspect would be at an ordinary value."""
    matrix = model.matrix
    leading = matrix.max_by_row(np.abs(matrix.values) * ~is_suspect)
    leading_in_plain_rows = np.where(matrix.any_by_row(is_suspect), 0, leading)
    return leading * _ordinary_value(model, leading_in_plain_rows)


def _ordinary_value(model: Model, leading: Floats) -> float:
    """Estimate how large the columns' values are, from the limits of the rows that have a `leading` coefficient."""
    rows = np.flatnonzero((leading > 0) & (model.strict != 0))
    if not len(rows):
        return 1.0
    limits = np.abs(model.strict[rows]) / leading[rows]
    is_violated_at_zero = model.sense[rows] * model.strict[rows] >= 0
    least = limits[is_violated_at_zero].max(initial=limits.min())
    # A limit far above the rest is someone's way to write "no limit".
    real_limits = limits[limits <= _MODERATE * least]
    return float(max(least, np.median(real_limits)))
