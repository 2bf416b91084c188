"""Runs the simplex method on one LP: it makes the arrays, and calls the kernels."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.solve.gub import loading, simplex
from fuzzygen.solve.gub.inverse import Etas, FactorOrdering
from fuzzygen.solve.gub.loading import FullLp
from fuzzygen.solve.gub.ratio_test import PivotRow
from fuzzygen.solve.gub.state import NONE, GubBasis, GubLp, Indices, SparseColumns
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl

_LEAST_ROUNDS = 10
_ROUNDS_A_ROW = 0.5  # some thirty pivots for each row. A solve that needs more is cycling.
_ETA_ENTRIES_A_ROW = 400  # room for fill-in. A round ends early if that is used up.
_MOST_ADDED_A_ROW = 3  # slack and elastic columns


@dataclass(frozen=True, eq=False)
class GubSolution:
    """An optimum over some of the columns. `work` counts the array entries that finding it touched."""

    columns: Indices
    values: Floats
    row_duals: Floats
    set_duals: Floats
    is_live: Bools  # by row: whether it was in the LP
    work: int


def solve(
    full_lp: FullLp, openness: Floats, rhs: Floats, duals: Floats, spare: float, control: SolveControl
) -> GubSolution | None:
    """Solve the LP for the given openness of each gate, starting from `duals`.

    Each set has only the columns that are cheapest at those duals: enough for `spare` times its demand beyond the
    demand itself. The result is None if the method fails, as rounding can make it do.
    """
    chosen = np.empty(len(full_lp.gate), np.int32)
    reduced_costs = np.empty(int(np.diff(full_lp.set_starts).max(initial=0)))
    chosen_count = loading.select(full_lp, openness, duals, spare, chosen, reduced_costs)
    chosen, row_counts = _without_idle_rows(full_lp.columns, chosen[:chosen_count], rhs)
    is_live = row_counts > 0
    lp = _empty_lp(len(chosen), row_counts[is_live], rhs[is_live], full_lp.total)
    new_row = np.cumsum(is_live, dtype=np.int32) - 1
    loading.load(full_lp, openness, chosen, new_row, duals[is_live], lp)

    # Each explicit set has two basic columns after a factorisation, and each pivot adds one set at most.
    rows = len(lp.rhs) + min(len(lp.total), len(lp.rhs) + simplex.PIVOTS_A_ROUND)
    basis = _empty_basis(lp, rows)
    workspace = _workspace(lp, rows)
    loading.start(lp, basis, _zero_indices(rows))
    touched = len(lp.row_values)
    for _ in range(_LEAST_ROUNDS + int(_ROUNDS_A_ROW * rows)):
        outcome, in_round = simplex.run_round(lp, basis, workspace)
        touched += in_round
        if outcome != simplex.UNFINISHED:
            break
        if control.is_over:
            raise OutOfTimeError
    if outcome != simplex.OPTIMAL:
        return None

    values = np.empty(len(lp.columns.cost))
    set_duals = np.zeros(len(lp.total))
    simplex.read_solution(lp, basis, workspace, values, set_duals)
    row_duals = np.zeros(len(rhs))
    row_duals[is_live] = workspace.direction[: len(lp.rhs)]
    return GubSolution(chosen, values[: len(chosen)], row_duals, set_duals, is_live, touched)


def price(columns: SparseColumns, cost_weight: float, row_duals: Floats, set_duals: Floats) -> tuple[Indices, Floats]:
    """Return the columns whose reduced cost is below 0, and those costs. A column whose cost is nan is left out."""
    negative = np.empty(len(columns.cost) + 1, np.int32)
    reduced = np.empty(len(negative))
    count = loading.list_negative(columns, cost_weight, row_duals, np.append(set_duals, 0.0), negative, reduced)
    return negative[:count], reduced[:count]


def _without_idle_rows(columns: SparseColumns, chosen: Indices, rhs: Floats) -> tuple[Indices, Indices]:
    """Leave out the rows that hold with no flow and have none, with their slacks. Also count each row's terms.

    The slack and elastic columns of the rows are the last, and only they have no upper bound.
    """
    last = chosen[-_MOST_ADDED_A_ROW * len(rhs) :]
    is_added = np.isinf(columns.upper[last]) & (columns.set_of[last] == NONE)
    first_added = len(chosen) - np.count_nonzero(is_added)
    counts = _zero_indices(len(rhs))
    loading.count_rows(columns, chosen[:first_added], counts)
    is_live = (counts > 0) | (rhs != 0)
    added_columns = chosen[first_added:]
    added_columns = added_columns[is_live[columns.rows[columns.starts[added_columns]]]]
    loading.count_rows(columns, added_columns, counts)
    return np.append(chosen[:first_added], added_columns), counts


def _zero_indices(size: int) -> Indices:
    return np.zeros(size, np.int32)


def _empty_lp(flows: int, row_counts: Indices, rhs: Floats, total: Floats) -> GubLp:
    """Return the arrays for so many columns and an artificial one for each row, ready for `loading.load`."""
    width = flows + len(rhs)
    terms = int(row_counts.sum()) + len(rhs)
    columns = SparseColumns(
        starts=_zero_indices(width + 1),
        rows=_zero_indices(terms),
        values=np.empty(terms),
        cost=np.empty(width),
        upper=np.empty(width),
        set_of=_zero_indices(width),
    )
    return GubLp(
        columns=columns,
        rhs=rhs,
        set_starts=_zero_indices(len(total) + 1),
        total=total,
        row_starts=np.append(np.cumsum(row_counts + 1), terms).astype(np.int32),
        row_columns=_zero_indices(terms),
        row_values=np.empty(terms),
    )


def _empty_basis(lp: GubLp, rows: int) -> GubBasis:
    width = len(lp.columns.cost)
    sets = len(lp.total)
    return GubBasis(
        state=np.zeros(width, np.int8),
        reduced_cost=np.zeros(width),
        key=np.full(sets, NONE, np.int32),
        key_value=np.zeros(sets),
        row_of_set=np.full(sets, NONE, np.int32),
        set_of_row=_zero_indices(rows),
        basic=_zero_indices(rows),
        value=np.zeros(rows),
        residual=np.zeros(rows),
        weight=np.ones(width),
        size=_zero_indices(1),
    )


def _workspace(lp: GubLp, rows: int) -> simplex.GubWorkspace:
    width = len(lp.columns.cost)
    longest = int(np.diff(lp.columns.starts).max(initial=0)) + 1
    basis_terms = min(rows * longest, len(lp.columns.rows) + rows)
    eta_count = rows + 2 * simplex.PIVOTS_A_ROUND
    entries = 2 * basis_terms + _ETA_ENTRIES_A_ROW * rows
    etas = Etas(
        length=_zero_indices(1),
        pivot_row=_zero_indices(eta_count),
        pivot=np.empty(eta_count),
        starts=_zero_indices(eta_count + 1),
        rows=np.empty(entries, np.int32),
        values=np.empty(entries),
    )
    order = FactorOrdering(
        starts=_zero_indices(rows + 1),
        rows=_zero_indices(basis_terms),
        waiting=_zero_indices(rows),
        columns=_zero_indices(rows),
        row_count=_zero_indices(rows),
        last_rows=_zero_indices(2 * rows),
        vector=np.zeros(rows),
    )
    pivot_row = PivotRow(
        rate=np.zeros(width),
        listed=np.empty(width + 1, np.int32),
        place_of_set=np.full(len(lp.total), NONE, np.int32),
        heap_step=np.empty(width),
        heap_column=np.empty(width, np.int32),
        shift=np.zeros(rows),
    )
    return simplex.GubWorkspace(
        etas,
        order,
        pivot_row,
        direction=np.zeros(rows),
        entering=np.zeros(rows),
        every_row=np.arange(rows, dtype=np.int32),
    )
