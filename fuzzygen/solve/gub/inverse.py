"""The inverse of the basis, in product form.

The basis is a product of elementary matrices, called etas. Each is the identity with one column replaced. A pivot adds
one more, and every so often the product is built again. The basis of a network is nearly triangular, so most of its
columns can then be taken as they are, in the right order.
"""

from typing import NamedTuple

from fuzzygen.solve.gub.state import NONE, GubBasis, GubLp, Indices, add_column
from fuzzygen.solve.kernels.compiled import subroutine
from fuzzygen.support.arrays import Floats

ZERO = 1e-13
"""A smaller entry of a vector is what a cancellation left behind."""
_SINGULAR = 1e-10  # a column with no larger pivot makes the basis singular
_STABLE = 0.1  # the least size of a pivot, beside the largest entry that could be one


class Etas(NamedTuple):
    """The factors of the inverse. Each eta has a pivot in one row, and some entries in other rows."""

    length: Indices  # one number
    pivot_row: Indices
    pivot: Floats
    starts: Indices
    rows: Indices
    values: Floats


class FactorOrdering(NamedTuple):
    """The arrays with which `factorise` chooses the order of the pivots."""

    starts: Indices  # these two are the rows in which each basic column has a term
    rows: Indices
    waiting: Indices  # the positions in `columns` that have no pivot yet
    columns: Indices
    row_count: Indices  # of the waiting columns in each row, or NONE once the row has a pivot
    last_rows: Indices  # the pivots whose etas come last, each as its row and then its position
    vector: Floats


@subroutine
def solve_forward(etas: Etas, vector: Floats, first: int) -> None:
    """Multiply a column by the inverse, in place. The etas before `first` are known to leave it as it is."""
    for eta in range(first, etas.length[0]):
        row = etas.pivot_row[eta]
        if abs(vector[row]) <= ZERO:
            vector[row] = 0.0
            continue
        amount = vector[row] / etas.pivot[eta]
        vector[row] = amount
        for entry in range(etas.starts[eta], etas.starts[eta + 1]):
            vector[etas.rows[entry]] -= amount * etas.values[entry]


@subroutine
def solve_backward(etas: Etas, vector: Floats) -> None:
    """Multiply a row by the inverse, in place."""
    for eta in range(etas.length[0] - 1, -1, -1):
        total = vector[etas.pivot_row[eta]]
        for entry in range(etas.starts[eta], etas.starts[eta + 1]):
            total -= etas.values[entry] * vector[etas.rows[entry]]
        vector[etas.pivot_row[eta]] = total / etas.pivot[eta] if abs(total) > ZERO else 0.0


@subroutine
def has_room(etas: Etas, entries: int) -> bool:
    """Return whether so many more entries fit."""
    return bool(etas.starts[etas.length[0]] + entries <= len(etas.rows))


@subroutine
def append_eta(etas: Etas, vector: Floats, pivot_row: int, rows: Indices) -> None:
    """Add the eta of a column whose entries are all in `rows`, and leave `vector` at 0."""
    eta = etas.length[0]
    etas.pivot_row[eta] = pivot_row
    etas.pivot[eta] = vector[pivot_row]
    vector[pivot_row] = 0.0
    entry = etas.starts[eta]
    for row in rows:
        if abs(vector[row]) > ZERO:
            etas.rows[entry] = row
            etas.values[entry] = vector[row]
            entry += 1
        vector[row] = 0.0
    etas.starts[eta + 1] = entry
    if entry > etas.starts[eta] or etas.pivot[eta] != 1:
        etas.length[0] += 1


@subroutine
def factorise(lp: GubLp, basis: GubBasis, etas: Etas, order: FactorOrdering, every_row: Indices) -> bool:
    """Build the etas again, which also gives each basic column a new row. Return False if that fails."""
    size = basis.size[0]
    _list_columns(lp, basis, order)
    etas.length[0] = 0
    waiting, last = _take_singletons(lp, basis, etas, order)
    first_dense = etas.length[0]
    for position in order.waiting[:waiting]:
        add_column(lp.columns, basis.row_of_set, order.columns[position], 1.0, order.vector)
        solve_forward(etas, order.vector, first_dense)
        row = _sparsest_stable_row(order, size)
        if row == NONE or not has_room(etas, size + len(order.rows)):
            return False
        _place(basis, order, position, row)
        append_eta(etas, order.vector, row, every_row[:size])
    for index in range(last - 1, -1, -1):
        row = order.last_rows[2 * index]
        _append_as_it_is(lp, basis, etas, order, order.last_rows[2 * index + 1], row)
    return True


@subroutine
def _list_columns(lp: GubLp, basis: GubBasis, order: FactorOrdering) -> None:
    """List the basic columns and the rows of their terms, and count the terms in each row."""
    columns = lp.columns
    entry = 0
    for position in range(basis.size[0]):
        column = basis.basic[position]
        order.columns[position] = column
        order.waiting[position] = position
        order.row_count[position] = 0
        for term in range(columns.starts[column], columns.starts[column + 1]):
            order.rows[entry] = columns.rows[term]
            entry += 1
        if columns.set_of[column] != NONE:
            order.rows[entry] = basis.row_of_set[columns.set_of[column]]
            entry += 1
        order.starts[position + 1] = entry
    for row in order.rows[:entry]:
        order.row_count[row] += 1


@subroutine
def _take_singletons(lp: GubLp, basis: GubBasis, etas: Etas, order: FactorOrdering) -> tuple[int, int]:
    """Place the columns of the triangular part. Return how many columns still wait, and how many must come last.

    A column that is alone in some row comes first. One that has a single row left comes last.
    """
    waiting = basis.size[0]
    before = waiting + 1
    last = 0
    while waiting < before:
        before = waiting
        waiting = 0
        for position in order.waiting[:before]:
            free_rows = 0
            free_row = NONE
            singleton_row = NONE
            for row in order.rows[order.starts[position] : order.starts[position + 1]]:
                if order.row_count[row] != NONE:
                    free_rows += 1
                    free_row = row
                if order.row_count[row] == 1:
                    singleton_row = row
            if free_rows == 1:
                _place(basis, order, position, free_row)
                order.last_rows[2 * last] = free_row
                order.last_rows[2 * last + 1] = position
                last += 1
            elif singleton_row != NONE:
                _place(basis, order, position, singleton_row)
                _append_as_it_is(lp, basis, etas, order, position, singleton_row)
            else:
                order.waiting[waiting] = position
                waiting += 1
    return waiting, last


@subroutine
def _place(basis: GubBasis, order: FactorOrdering, position: int, pivot_row: int) -> None:
    """Make a waiting column the basic one of a row."""
    basis.basic[pivot_row] = order.columns[position]
    for row in order.rows[order.starts[position] : order.starts[position + 1]]:
        if order.row_count[row] != NONE:
            order.row_count[row] -= 1
    order.row_count[pivot_row] = NONE


@subroutine
def _append_as_it_is(lp: GubLp, basis: GubBasis, etas: Etas, order: FactorOrdering, position: int, row: int) -> None:
    """Add the eta of a column that no earlier eta changes."""
    add_column(lp.columns, basis.row_of_set, order.columns[position], 1.0, order.vector)
    append_eta(etas, order.vector, row, order.rows[order.starts[position] : order.starts[position + 1]])


@subroutine
def _sparsest_stable_row(order: FactorOrdering, size: int) -> int:
    """Return the row with the fewest waiting columns among those where the pivot is large enough, or `NONE`."""
    largest = _SINGULAR / _STABLE
    for row in range(size):
        if order.row_count[row] != NONE:
            largest = max(largest, abs(order.vector[row]))
    best = NONE
    for row in range(size):
        is_stable = order.row_count[row] != NONE and abs(order.vector[row]) >= _STABLE * largest
        if is_stable and (best == NONE or order.row_count[row] < order.row_count[best]):
            best = row
    return best
