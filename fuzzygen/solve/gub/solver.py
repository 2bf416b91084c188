"""Runs the simplex method on one LP: it makes the arrays, and calls the kernels."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.solve.gub import loading, simplex
from fuzzygen.solve.gub.inverse import Etas, Ordering
from fuzzygen.solve.gub.loading import Program
from fuzzygen.solve.gub.ratio_test import PivotRow
from fuzzygen.solve.gub.state import NONE, Basis, Columns, Indices, Lp
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl

_ROUNDS_A_ROW = 0.5  # some thirty pivots for each row. A solve that needs more is cycling.
_ETA_ENTRIES_A_ROW = 400


@dataclass(frozen=True, eq=False)
class Solution:
    """An optimum over some of the columns. `work` counts the array entries that finding it touched."""

    columns: Indices
    values: Floats
    row_duals: Floats
    set_duals: Floats
    is_live: Bools  # by row: whether it was in the LP
    work: int


def solve(
    program: Program, openness: Floats, rhs: Floats, duals: Floats, spare: float, control: SolveControl
) -> Solution | None:
    """Solve the program for the given openness of each gate, starting from `duals`.

    Each set has only the columns that are cheapest at those duals: enough for `spare` times its demand beyond the
    demand itself. The result is None if the method fails, as rounding can make it do.
    """
    chosen = np.empty(len(program.gate), np.int32)
    prices = np.empty(int(np.diff(program.set_starts).max(initial=0)))
    chosen = chosen[: loading.select(program, openness, duals, spare, chosen, prices)]
    chosen, row_counts = _without_idle_rows(program.columns, chosen, rhs)
    is_live = row_counts > 0
    lp = _empty_lp(len(chosen), row_counts[is_live], rhs[is_live], program.total)
    loading.load(program, openness, chosen, np.cumsum(is_live, dtype=np.int32) - 1, duals[is_live], lp)
    # Each explicit set has two basic columns after a factorisation, and each pivot adds one set at most.
    rows = len(lp.rhs) + min(len(lp.total), len(lp.rhs) + simplex.PIVOTS_A_ROUND)
    basis = _empty_basis(lp, rows)
    work = _workspace(lp, rows)
    loading.start(lp, basis, _indices(rows))
    touched = len(lp.row_values)
    for _ in range(10 + int(_ROUNDS_A_ROW * rows)):
        outcome, in_round = simplex.run_round(lp, basis, work)
        touched += in_round
        if outcome != simplex.UNFINISHED:
            break
        if control.over:
            raise OutOfTimeError
    if outcome != simplex.OPTIMAL:
        return None
    values = np.empty(len(lp.columns.cost))
    set_duals = np.zeros(len(lp.total))
    simplex.read_solution(lp, basis, work, values, set_duals)
    row_duals = np.zeros(len(rhs))
    row_duals[is_live] = work.direction[: len(lp.rhs)]
    return Solution(chosen, values[: len(chosen)], row_duals, set_duals, is_live, touched)


def price(columns: Columns, cost_weight: float, row_duals: Floats, set_duals: Floats) -> tuple[Indices, Floats]:
    """The columns whose reduced cost is below 0, and those reduced costs. A column whose cost is nan is left out."""
    found = np.empty(len(columns.cost) + 1, np.int32)
    reduced = np.empty(len(found))
    count = loading.list_negative(columns, cost_weight, row_duals, np.append(set_duals, 0.0), found, reduced)
    return found[:count], reduced[:count]


def _without_idle_rows(columns: Columns, chosen: Indices, rhs: Floats) -> tuple[Indices, Indices]:
    """Leave out the rows that hold with no flow and have none, with their slacks. Also count each row's terms.

    The slack and elastic columns of the rows are the last, and only they have no upper bound.
    """
    last = chosen[-3 * len(rhs) :]
    is_added = np.isinf(columns.upper[last]) & (columns.set_of[last] == NONE)
    added = len(chosen) - np.count_nonzero(is_added)
    counts = _indices(len(rhs))
    loading.count_rows(columns, chosen[:added], counts)
    is_live = (counts > 0) | (rhs != 0)
    own = chosen[added:]
    own = own[is_live[columns.rows[columns.starts[own]]]]
    loading.count_rows(columns, own, counts)
    return np.append(chosen[:added], own), counts


def _indices(size: int) -> Indices:
    return np.zeros(size, np.int32)


def _empty_lp(flows: int, row_counts: Indices, rhs: Floats, total: Floats) -> Lp:
    width = flows + len(rhs)
    terms = int(row_counts.sum()) + len(rhs)
    columns = Columns(
        starts=_indices(width + 1),
        rows=_indices(terms),
        values=np.empty(terms),
        cost=np.empty(width),
        upper=np.empty(width),
        set_of=_indices(width),
    )
    return Lp(
        columns=columns,
        rhs=rhs,
        set_starts=_indices(len(total) + 1),
        total=total,
        row_starts=np.append(np.cumsum(row_counts + 1), terms).astype(np.int32),
        row_columns=_indices(terms),
        row_values=np.empty(terms),
    )


def _empty_basis(lp: Lp, rows: int) -> Basis:
    width = len(lp.columns.cost)
    sets = len(lp.total)
    return Basis(
        state=np.zeros(width, np.int8),
        reduced_cost=np.zeros(width),
        key=np.full(sets, NONE, np.int32),
        key_value=np.zeros(sets),
        row_of_set=np.full(sets, NONE, np.int32),
        set_of_row=_indices(rows),
        basic=_indices(rows),
        value=np.zeros(rows),
        residual=np.zeros(rows),
        weight=np.ones(width),
        size=_indices(1),
    )


def _workspace(lp: Lp, rows: int) -> simplex.Workspace:
    width = len(lp.columns.cost)
    longest = int(np.diff(lp.columns.starts).max(initial=0)) + 1
    basis_terms = min(rows * longest, len(lp.columns.rows) + rows)
    eta_count = rows + 2 * simplex.PIVOTS_A_ROUND
    entries = 2 * basis_terms + _ETA_ENTRIES_A_ROW * rows
    etas = Etas(
        length=_indices(1),
        pivot_row=_indices(eta_count),
        pivot=np.empty(eta_count),
        starts=_indices(eta_count + 1),
        rows=np.empty(entries, np.int32),
        values=np.empty(entries),
    )
    order = Ordering(
        starts=_indices(rows + 1),
        rows=_indices(basis_terms),
        waiting=_indices(rows),
        columns=_indices(rows),
        row_count=_indices(rows),
        last_rows=_indices(2 * rows),
        vector=np.zeros(rows),
    )
    pivot_row = PivotRow(
        rate=np.zeros(width),
        listed=np.empty(width + 1, np.int32),
        crossing=np.full(len(lp.total), NONE, np.int32),
        heap_step=np.empty(width),
        heap_column=np.empty(width, np.int32),
        shift=np.zeros(rows),
    )
    return simplex.Workspace(etas, order, pivot_row, np.zeros(rows), np.zeros(rows), np.arange(rows, dtype=np.int32))
