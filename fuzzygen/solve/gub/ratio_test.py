"""The long-step ratio test: how far the duals can move along a direction, and which column stops them.

The dual objective is concave and piecewise linear along the direction. Its slope starts at the amount by which the
leaving column breaks its bound. At each breakpoint some column changes sides, which lowers the slope. The test passes
breakpoints in order for as long as the slope stays positive. In an implicit set a breakpoint is where a column's
reduced cost crosses the key's, as when a customer moves to another warehouse.
"""

import math
from typing import NamedTuple

from fuzzygen.solve.gub.state import (
    AT_UPPER,
    AT_ZERO,
    BASIC,
    KEY,
    NONE,
    GubBasis,
    GubLp,
    Indices,
    add_column,
    add_terms,
)
from fuzzygen.solve.kernels.compiled import subroutine
from fuzzygen.support.arrays import Floats

_PIVOT = 1e-8  # a smaller rate is taken for 0
_UNSEEN = 1e-300  # stands for a rate that cancelled, so that its column is not listed twice
_SLOPE = 1e-10  # a smaller slope has been used up


class PivotRow(NamedTuple):
    """The rates at which the reduced costs fall along the direction, and the breakpoints that this gives."""

    rate: Floats  # by column, and 0 but for those listed
    listed: Indices  # the columns that the direction touches
    place_of_set: Indices  # by set: where its first breakpoint is while they are being listed, and otherwise NONE
    heap_step: Floats  # a binary heap of breakpoints, the nearest first
    heap_column: Indices
    shift: Floats  # by row: what the breakpoints that were passed take from the residual


@subroutine
def list_rates(lp: GubLp, basis: GubBasis, direction: Floats, row: PivotRow) -> int:
    """Multiply the direction by the matrix. Return how many columns it touches."""
    count = 0
    for index in range(basis.size[0]):
        amount = direction[index]
        if amount == 0:
            continue
        if index < len(lp.rhs):
            for term in range(lp.row_starts[index], lp.row_starts[index + 1]):
                count = _add_rate(row.rate, row.listed, count, lp.row_columns[term], amount * lp.row_values[term])
        else:
            set_number = basis.set_of_row[index]
            for column in range(lp.set_starts[set_number], lp.set_starts[set_number + 1]):
                count = _add_rate(row.rate, row.listed, count, column, amount)
    return count


@subroutine
def _add_rate(rate: Floats, listed: Indices, count: int, column: int, amount: float) -> int:
    """Add to a column's rate, list the column if it is new, and return the length of the list."""
    # This has no branch, since whether a column is new cannot be predicted.
    listed[count] = column
    count += int(rate[column] == 0)
    total = rate[column] + amount
    rate[column] = total if total != 0 else _UNSEEN
    return count


@subroutine
def choose_entering(lp: GubLp, basis: GubBasis, row: PivotRow, count: int, slope: float) -> tuple[int, float]:
    """Pass breakpoints until the slope is used up. Return the column that enters, or NONE, and the step to it."""
    columns = lp.columns
    waiting = _first_breakpoints(lp, basis, row, count, slope)
    while waiting:
        step = row.heap_step[0]
        column = row.heap_column[0]
        set_number = columns.set_of[column]
        is_implicit = set_number != NONE and basis.row_of_set[set_number] == NONE
        rate = row.rate[column]
        amount = columns.upper[column]
        if is_implicit:
            rate -= row.rate[basis.key[set_number]]
            amount = min(amount, _room_in_key(lp, basis, column))
        slope -= amount * abs(rate)
        if slope <= _SLOPE:
            return column, step
        following = NONE
        if is_implicit:
            _trade_with_key(lp, basis, column, amount, row.shift)
            following, step = _next_crossing(lp, basis, row.rate, set_number)
        else:
            _flip(lp, basis, column, row.shift)
        if following == NONE:
            waiting -= 1
            following = row.heap_column[waiting]
            step = row.heap_step[waiting]
        _sift_down(row.heap_step, row.heap_column, waiting, 0, step, following)
    return NONE, 0.0


@subroutine
def _step_to(state: int, reduced_cost: float, rate: float) -> float:
    """Return the step at which a nonbasic column's reduced cost changes sign, or infinity if it moves away from 0."""
    if (state == AT_ZERO and rate > _PIVOT) or (state == AT_UPPER and rate < -_PIVOT):
        return max(reduced_cost / rate, 0.0)
    return math.inf


@subroutine
def _first_breakpoints(lp: GubLp, basis: GubBasis, row: PivotRow, count: int, slope: float) -> int:
    """Make a heap of the first breakpoint of each implicit set, and that of each other column. Return its size."""
    columns = lp.columns
    farthest = math.inf  # the step of a breakpoint that would use up the slope by itself
    size = 0
    for column in row.listed[:count]:
        set_number = columns.set_of[column]
        state = basis.state[column]
        if state == BASIC or columns.upper[column] == 0:
            continue
        if set_number == NONE or basis.row_of_set[set_number] != NONE:
            step = _step_to(state, basis.reduced_cost[column], row.rate[column])
            if step < farthest:
                row.heap_step[size] = step
                row.heap_column[size] = column
                size += 1
                if columns.upper[column] * abs(row.rate[column]) >= slope:
                    farthest = step
            continue
        key = basis.key[set_number]
        if state == KEY:
            crossing, step = _next_crossing(lp, basis, row.rate, set_number)
        elif row.rate[key] == 0:
            crossing = column
            step = _step_to(state, basis.reduced_cost[column] - basis.reduced_cost[key], row.rate[column])
        else:
            continue  # the key is listed too, and the whole set is looked at then
        if step < farthest:
            size = _keep_if_first(row, size, set_number, crossing, step)
    return _make_heap(row, columns.set_of, size, farthest)


@subroutine
def _keep_if_first(row: PivotRow, size: int, set_number: int, column: int, step: float) -> int:
    """List a breakpoint of an implicit set, unless the set has a nearer one. Return the new size of the list."""
    place = row.place_of_set[set_number]
    if place == NONE:
        place = size
        size += 1
    elif row.heap_step[place] <= step:
        return size
    row.place_of_set[set_number] = place
    row.heap_step[place] = step
    row.heap_column[place] = column
    return size


@subroutine
def _make_heap(row: PivotRow, set_of: Indices, size: int, farthest: float) -> int:
    """Make a heap of the listed breakpoints up to the step `farthest`, and return its size."""
    kept = 0
    for place in range(size):
        column = row.heap_column[place]
        if set_of[column] != NONE:
            row.place_of_set[set_of[column]] = NONE
        # This has no branch: the next breakpoint overwrites one that is too far.
        row.heap_column[kept] = column
        row.heap_step[kept] = row.heap_step[place]
        kept += row.heap_step[place] <= farthest
    for place in range(kept // 2 - 1, -1, -1):
        _sift_down(row.heap_step, row.heap_column, kept, place, row.heap_step[place], row.heap_column[place])
    return kept


@subroutine
def _next_crossing(lp: GubLp, basis: GubBasis, rate: Floats, set_number: int) -> tuple[int, float]:
    """Return the column of an implicit set that is the next to cross its key, or `NONE`, and the step to it."""
    key = basis.key[set_number]
    nearest = NONE
    nearest_step = math.inf
    for column in range(lp.set_starts[set_number], lp.set_starts[set_number + 1]):
        difference = basis.reduced_cost[column] - basis.reduced_cost[key]
        step = _step_to(basis.state[column], difference, rate[column] - rate[key])
        if step < nearest_step:
            nearest = column
            nearest_step = step
    return nearest, nearest_step


@subroutine
def _room_in_key(lp: GubLp, basis: GubBasis, column: int) -> float:
    """Return how much the key can give to a column that is at 0, or take from one that is at its upper bound."""
    set_number = lp.columns.set_of[column]
    if basis.state[column] == AT_ZERO:
        return float(basis.key_value[set_number])
    return float(lp.columns.upper[basis.key[set_number]] - basis.key_value[set_number])


@subroutine
def _trade_with_key(lp: GubLp, basis: GubBasis, column: int, amount: float, shift: Floats) -> None:
    """Move flow between a column and its key. If the key reaches its bound first, the column becomes the key."""
    set_number = lp.columns.set_of[column]
    key = basis.key[set_number]
    upper = lp.columns.upper[column]
    rises = basis.state[column] == AT_ZERO
    change = amount if rises else -amount
    add_terms(lp.columns, column, change, shift)
    add_terms(lp.columns, key, -change, shift)
    if amount == upper:
        basis.state[column] = AT_UPPER if rises else AT_ZERO
        basis.key_value[set_number] -= change
    else:
        basis.state[key] = AT_ZERO if rises else AT_UPPER
        basis.state[column] = KEY
        basis.key[set_number] = column
        basis.key_value[set_number] = amount if rises else upper - amount


@subroutine
def _flip(lp: GubLp, basis: GubBasis, column: int, shift: Floats) -> None:
    """Move a nonbasic column to its other bound."""
    rises = basis.state[column] == AT_ZERO
    upper = lp.columns.upper[column]
    basis.state[column] = AT_UPPER if rises else AT_ZERO
    add_column(lp.columns, basis.row_of_set, column, upper if rises else -upper, shift)


@subroutine
def _sift_down(steps: Floats, columns: Indices, size: int, place: int, step: float, column: int) -> None:
    """Put a breakpoint into the heap, at `place` or below it."""
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and steps[child + 1] < steps[child]:
            child += 1
        if steps[child] >= step:
            break
        steps[place] = steps[child]
        columns[place] = columns[child]
        place = child
    steps[place] = step
    columns[place] = column
