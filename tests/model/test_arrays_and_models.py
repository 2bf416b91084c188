"""The corners of the sparse matrix and of the operations on models, which whole runs do not reach."""

import numpy as np

from fuzzygen.model import matrix as matrix_module
from fuzzygen.model.big_m import BigMs
from fuzzygen.model.extend import labelled_family, with_rows
from fuzzygen.model.linear import AT_MOST, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.scaling import Scalings


def switched_model(big_m):
    """Return the model that maximises x, subject to x ≤ big_m · y for a binary y."""
    return Model(
        column_families=(Family("x", ""), Family("y", "")),
        row_families=(Family("link", ""),),
        objective=np.array([1.0, 0.0]),
        lower=np.zeros(2),
        upper=np.array([np.inf, 1.0]),
        integer=np.array([False, True]),
        matrix=Matrix(np.array([0, 2]), np.array([0, 1]), np.array([1.0, -big_m]), 2),
        sense=np.array([AT_MOST]),
        loose=np.zeros(1),
        strict=np.zeros(1),
        maximise=True,
    )


def test_the_sort_for_many_terms_keeps_their_order_within_a_row(monkeypatch):
    monkeypatch.setattr(matrix_module, "_MANY_TERMS", 0)
    matrix = Matrix.from_terms(np.array([2, 0, 2, 0]), np.array([3, 2, 1, 0]), np.array([1.0, 2, 3, 4]), (4, 4))
    assert matrix.starts.tolist() == [0, 2, 2, 4, 4]
    assert matrix.columns.tolist() == [2, 0, 3, 1]
    assert matrix.values.tolist() == [2, 4, 1, 3]


def test_an_empty_family_of_rows_is_not_added():
    extended = with_rows(switched_model(10), labelled_family("none", "", "row", []), np.zeros((0, 2)), AT_MOST, 0)
    assert [rows.name for rows in extended.row_families] == ["link"]


def test_a_coefficient_that_is_the_only_limit_is_no_big_m():
    """It alone says how large the values are, so it is a capacity."""
    assert BigMs.of(switched_model(1e12)) is None


def test_a_limit_that_the_first_scaling_loses_is_kept_by_another():
    """A demand of 1e12 forces a large unit, in which a limit of 1 would be below a solver's tolerance."""
    rows = labelled_family("limit", "", "row", ["vast", "small"])
    model = with_rows(switched_model(10), rows, np.array([[-1.0], [1.0]]), AT_MOST, [-1e12, 1])
    scalings = Scalings(model, equilibrate=False)
    small_limits = [scaled.model.strict[-1] for scaled in scalings]
    assert not scalings.is_solvable_unscaled
    assert small_limits[0] < 1e-6
    assert small_limits[1] >= 1 / 16
