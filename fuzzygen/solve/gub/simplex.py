"""The dual simplex method, with the sets kept out of the basis.

A network's LP has a demand row for each customer, product and period, and only a few rows that couple them: capacities,
balances and the like. Each demand row is a *set* of columns that add up to a total. Given the duals of the coupling
rows, a set solves itself: it fills its cheapest columns, and the last of them is its *key*. Such a set is *implicit*,
and has no row in the basis. Only a set with a tie, whose flow is split to fill a capacity exactly, is *explicit*. There
are never many more of those than coupling rows, so the basis stays small however many customers there are. This is the
idea of Dantzig and Van Slyke's generalised upper bounding. With the long step of `ratio_test.py`, one pivot can move
hundreds of customers.

No proof rests on this code. The caller makes its cut from the duals by weak duality, and checks the flows.
"""

from typing import NamedTuple

from fuzzygen.solve.gub.inverse import (
    Etas,
    FactorOrdering,
    append_eta,
    factorise,
    has_room,
    solve_backward,
    solve_forward,
)
from fuzzygen.solve.gub.ratio_test import PivotRow, choose_entering, list_rates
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
    fill_set,
    reduced_cost,
    set_key,
)
from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.support.arrays import Floats

OPTIMAL, UNFINISHED, FAILED = range(3)
"""The outcomes of a round."""
PIVOTS_A_ROUND = 60
"""How many pivots follow each factorisation."""
_FEASIBLE = 1e-9  # absolute, since the caller scales each column to a range of about 1
_SMALLEST_PIVOT = 1e-11  # a smaller one is rounding, and the method has failed
_LEAST_WEIGHT = 1e-4  # keeps rounding in the updates from making a steepest-edge weight 0 or negative


class GubWorkspace(NamedTuple):
    """The arrays that the method needs beside the basis. The vectors go by its rows, and are 0 between pivots."""

    etas: Etas
    order: FactorOrdering
    pivot_row: PivotRow
    direction: Floats
    entering: Floats
    every_row: Indices  # 0, 1, 2, …


@compiled
def run_round(lp: GubLp, basis: GubBasis, workspace: GubWorkspace) -> tuple[int, int]:
    """Factorise the basis, and pivot until it is optimal or must be factorised again.

    Returns the outcome, and how many columns the pivots touched. A round that ends as OPTIMAL has made no pivot, so
    its values come from a fresh factorisation.
    """
    _make_sets_implicit(lp, basis, workspace.order.row_count)
    if not factorise(lp, basis, workspace.etas, workspace.order, workspace.every_row):
        return FAILED, 0
    for row in range(basis.size[0]):
        basis.value[row] = basis.residual[row]
    solve_forward(workspace.etas, basis.value, 0)
    touched = 0
    for pivots in range(PIVOTS_A_ROUND):
        row, excess = _choose_leaving(lp, basis)
        if row == NONE:
            return (UNFINISHED if pivots else OPTIMAL), touched
        if not has_room(workspace.etas, 2 * basis.size[0] + 2):
            return (UNFINISHED if pivots else FAILED), touched
        count = _pivot(lp, basis, workspace, row, excess)
        if count == NONE:
            return FAILED, touched
        touched += count + basis.size[0]
    return UNFINISHED, touched


@subroutine
def _make_sets_implicit(lp: GubLp, basis: GubBasis, basic_count: Indices) -> None:
    """Take each set that no longer has a tie out of the basis."""
    columns = lp.columns
    size = basis.size[0]
    for row in range(size):
        basic_count[row] = 0
    for column in basis.basic[:size]:
        if columns.set_of[column] != NONE:
            basic_count[basis.row_of_set[columns.set_of[column]]] += 1
    kept = len(lp.rhs)
    for row in range(len(lp.rhs), size):
        set_number = basis.set_of_row[row]
        if basic_count[row] > 1:
            basis.set_of_row[kept] = set_number
            basis.row_of_set[set_number] = kept
            basis.residual[kept] = basis.residual[row]
            kept += 1
            continue
        _make_implicit(lp, basis, set_number, basis.residual[row])
    basis.size[0] = 0
    for column in basis.basic[:size]:
        if basis.state[column] == BASIC:
            basis.basic[basis.size[0]] = column
            basis.size[0] += 1


@subroutine
def _make_implicit(lp: GubLp, basis: GubBasis, set_number: int, left: float) -> None:
    """Make a set's one basic column its key, with the value `left`. If that is out of bounds, fill the set again."""
    columns = lp.columns
    members = range(lp.set_starts[set_number], lp.set_starts[set_number + 1])
    for column in members:
        if basis.state[column] == BASIC and -_FEASIBLE <= left <= columns.upper[column] + _FEASIBLE:
            set_key(lp, basis, column, left)
            return
    for column in members:
        if basis.state[column] == AT_UPPER:
            add_terms(columns, column, columns.upper[column], basis.residual)
        basis.state[column] = AT_ZERO
    fill_set(lp, basis, set_number)


@subroutine
def _choose_leaving(lp: GubLp, basis: GubBasis) -> tuple[int, float]:
    """Return the row whose column is farthest out of bounds by steepest edge, or `NONE`, and its signed excess."""
    best = NONE
    best_score = 0.0
    best_excess = 0.0
    for row in range(basis.size[0]):
        column = basis.basic[row]
        value = basis.value[row]
        excess = value if value < 0 else max(value - lp.columns.upper[column], 0.0)
        if abs(excess) > _FEASIBLE and excess * excess > best_score * basis.weight[column]:
            best = row
            best_score = excess * excess / basis.weight[column]
            best_excess = excess
    return best, best_excess


@subroutine
def _pivot(lp: GubLp, basis: GubBasis, workspace: GubWorkspace, row: int, excess: float) -> int:
    """Take the column of this row out of the basis. Return how many columns that touched, or NONE if it fails."""
    pivot_row = workspace.pivot_row
    workspace.direction[row] = 1.0 if excess > 0 else -1.0
    solve_backward(workspace.etas, workspace.direction)
    count = list_rates(lp, basis, workspace.direction, pivot_row)
    entering, step = choose_entering(lp, basis, pivot_row, count, abs(excess))
    if entering == NONE:
        return NONE
    for column in pivot_row.listed[:count]:
        basis.reduced_cost[column] -= step * pivot_row.rate[column]
        pivot_row.rate[column] = 0.0
    _apply_shift(basis, workspace)
    set_number = lp.columns.set_of[entering]
    if set_number != NONE and basis.row_of_set[set_number] == NONE:
        _make_explicit(lp, basis, workspace, set_number)
    add_column(lp.columns, basis.row_of_set, entering, 1.0, workspace.entering)
    solve_forward(workspace.etas, workspace.entering, 0)
    if abs(workspace.entering[row]) < _SMALLEST_PIVOT:
        return NONE
    _update_weights(basis, workspace, row, entering)
    _exchange(lp, basis, workspace, row, entering, excess > 0)
    return count


@subroutine
def _apply_shift(basis: GubBasis, workspace: GubWorkspace) -> None:
    """Update the residual and the basic values for the breakpoints that the ratio test passed."""
    shift = workspace.pivot_row.shift
    for row in range(basis.size[0]):
        basis.residual[row] -= shift[row]
    solve_forward(workspace.etas, shift, 0)
    for row in range(basis.size[0]):
        basis.value[row] -= shift[row]
        shift[row] = 0.0


@subroutine
def _make_explicit(lp: GubLp, basis: GubBasis, workspace: GubWorkspace, set_number: int) -> None:
    """Give a set a row in the basis, with its key as the basic column."""
    key = basis.key[set_number]
    dual = basis.reduced_cost[key]
    for column in range(lp.set_starts[set_number], lp.set_starts[set_number + 1]):
        basis.reduced_cost[column] -= dual
    row = basis.size[0]
    basis.size[0] += 1
    basis.set_of_row[row] = set_number
    basis.row_of_set[set_number] = row
    basis.basic[row] = key
    basis.state[key] = BASIC
    basis.weight[key] = 1.0
    basis.value[row] = basis.key_value[set_number]
    basis.residual[row] = basis.key_value[set_number]
    add_terms(lp.columns, key, basis.key_value[set_number], basis.residual)
    add_column(lp.columns, basis.row_of_set, key, 1.0, workspace.entering)
    solve_forward(workspace.etas, workspace.entering, 0)
    append_eta(workspace.etas, workspace.entering, row, workspace.every_row[: basis.size[0]])


@subroutine
def _update_weights(basis: GubBasis, workspace: GubWorkspace, row: int, entering: int) -> None:
    """Update the steepest-edge weights, by Forrest and Goldfarb's formula, and leave the direction at 0."""
    direction = workspace.direction
    sign = 1.0 if basis.value[row] > 0 else -1.0
    weight = 0.0
    for index in range(basis.size[0]):
        weight += direction[index] * direction[index]
    solve_forward(workspace.etas, direction, 0)
    for index in range(basis.size[0]):
        ratio = workspace.entering[index] / workspace.entering[row]
        if ratio != 0:
            column = basis.basic[index]
            updated = basis.weight[column] + ratio * (ratio * weight - 2 * sign * direction[index])
            basis.weight[column] = max(updated, _LEAST_WEIGHT)
        direction[index] = 0.0
    basis.weight[entering] = max(weight / workspace.entering[row] ** 2, _LEAST_WEIGHT)


@subroutine
def _exchange(
    lp: GubLp, basis: GubBasis, workspace: GubWorkspace, row: int, entering: int, leaves_at_upper: bool
) -> None:
    """Put the entering column in the place of this row's, which leaves at one of its bounds."""
    columns = lp.columns
    leaving = basis.basic[row]
    bound = columns.upper[leaving] if leaves_at_upper else 0.0
    before = columns.upper[entering] if basis.state[entering] == AT_UPPER else 0.0
    change = (basis.value[row] - bound) / workspace.entering[row]
    for index in range(basis.size[0]):
        basis.value[index] -= change * workspace.entering[index]
    basis.value[row] = before + change
    add_column(columns, basis.row_of_set, entering, before, basis.residual)
    add_column(columns, basis.row_of_set, leaving, -bound, basis.residual)
    basis.state[leaving] = AT_UPPER if leaves_at_upper else AT_ZERO
    basis.state[entering] = BASIC
    basis.reduced_cost[entering] = 0.0
    basis.basic[row] = entering
    append_eta(workspace.etas, workspace.entering, row, workspace.every_row[: basis.size[0]])


@compiled
def read_solution(lp: GubLp, basis: GubBasis, workspace: GubWorkspace, values: Floats, set_duals: Floats) -> None:
    """Write the values of the columns and the duals of the sets. The duals of the rows are left in `direction`."""
    columns = lp.columns
    duals = workspace.direction
    for column in range(len(values)):
        values[column] = columns.upper[column] if basis.state[column] == AT_UPPER else 0.0
    for row in range(basis.size[0]):
        values[basis.basic[row]] = basis.value[row]
        duals[row] = columns.cost[basis.basic[row]]
    solve_backward(workspace.etas, duals)
    for set_number in range(len(lp.total)):
        key = basis.key[set_number]
        if basis.row_of_set[set_number] != NONE:
            set_duals[set_number] = duals[basis.row_of_set[set_number]]
        elif key != NONE and basis.state[key] == KEY:
            values[key] = basis.key_value[set_number]
            set_duals[set_number] = reduced_cost(columns, key, duals)
