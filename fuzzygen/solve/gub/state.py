"""The arrays that the simplex method works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzygen.solve.kernels.compiled import subroutine
from fuzzygen.support.arrays import Floats

Indices = NDArray[np.int32]

AT_ZERO, AT_UPPER, BASIC, KEY = range(4)
"""The states of a column. A key is the one basic column of an implicit set."""
NONE = -1


class SparseColumns(NamedTuple):
    """Columns with their terms in the coupling rows. The members of each set are adjacent."""

    starts: Indices  # where each column's terms begin in `rows` and `values`
    rows: Indices
    values: Floats
    cost: Floats
    upper: Floats
    set_of: Indices  # NONE for a column that is in no set


class GubLp(NamedTuple):
    """Minimise `cost · x` subject to `A x = rhs`, `Σ x = total` over each set, and `0 ≤ x ≤ upper`.

    The last columns are artificial. There is one for each coupling row, and its upper bound is 0.
    """

    columns: SparseColumns
    rhs: Floats
    set_starts: Indices  # where each set's columns begin
    total: Floats
    row_starts: Indices  # these three are A again, by rows
    row_columns: Indices
    row_values: Floats


class GubBasis(NamedTuple):
    """A basis that is dual feasible. Its rows are the coupling rows, and then the sets that are explicit."""

    state: NDArray[np.int8]  # by column
    reduced_cost: Floats  # by column. In an implicit set, only the differences count.
    key: Indices  # by set
    key_value: Floats
    row_of_set: Indices  # NONE while the set is implicit
    set_of_row: Indices  # by row of the basis, as are the next three
    basic: Indices
    value: Floats
    residual: Floats  # the right-hand side, less the terms of the keys and the nonbasic columns
    weight: Floats  # by column: the squared length of its row of the inverse, while it is basic
    size: Indices  # one number: how many rows there are


@subroutine
def add_terms(columns: SparseColumns, column: int, amount: float, vector: Floats) -> None:
    """Add a multiple of a column's terms in the coupling rows to a dense vector."""
    for term in range(columns.starts[column], columns.starts[column + 1]):
        vector[columns.rows[term]] += amount * columns.values[term]


@subroutine
def add_column(columns: SparseColumns, row_of_set: Indices, column: int, amount: float, vector: Floats) -> None:
    """Add a multiple of a column to a dense vector, with its term in its set's row if that is explicit."""
    add_terms(columns, column, amount, vector)
    set_number = columns.set_of[column]
    if set_number != NONE and row_of_set[set_number] != NONE:
        vector[row_of_set[set_number]] += amount


@subroutine
def reduced_cost(columns: SparseColumns, column: int, duals: Floats) -> float:
    """Return a column's cost, less what its terms in the coupling rows are worth."""
    cost = columns.cost[column]
    for term in range(columns.starts[column], columns.starts[column + 1]):
        cost -= columns.values[term] * duals[columns.rows[term]]
    return float(cost)


@subroutine
def set_key(lp: GubLp, basis: GubBasis, column: int, value: float) -> None:
    """Make a column the key of its set, which is then implicit."""
    set_number = lp.columns.set_of[column]
    basis.row_of_set[set_number] = NONE
    basis.state[column] = KEY
    basis.key[set_number] = column
    basis.key_value[set_number] = value
    add_terms(lp.columns, column, -value, basis.residual)


@subroutine
def fill_set(lp: GubLp, basis: GubBasis, set_number: int) -> None:
    """Fill the cheapest columns of an empty set. The one that reaches the total becomes its key."""
    left = lp.total[set_number]
    first = lp.set_starts[set_number]
    end = lp.set_starts[set_number + 1]
    for position in range(first, end):
        cheapest = NONE
        least = np.inf
        for column in range(first, end):
            if basis.state[column] == AT_ZERO and basis.reduced_cost[column] < least:
                cheapest = column
                least = basis.reduced_cost[column]
        upper = lp.columns.upper[cheapest]
        if upper >= left or position == end - 1:
            set_key(lp, basis, cheapest, left)
            return
        basis.state[cheapest] = AT_UPPER
        add_terms(lp.columns, cheapest, -upper, basis.residual)
        left -= upper
