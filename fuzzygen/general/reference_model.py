"""A general model in CVXPY. Where HiGHS can read the user's file, it starts from that, and so checks our reader."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import cvxpy as cp
import highspy
import numpy as np
from scipy import sparse

from fuzzygen.files.parsed import Parsed
from fuzzygen.fuzzy.reference.method import ReferenceModel
from fuzzygen.general.soft import Tolerances
from fuzzygen.model.scaling import Scaled
from fuzzygen.solve.backends.highs_engine import engine
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.host import narrow_path

_MISREAD_BY_HIGHS = ("Gurobi", "Xpress", "CBC", "lp_solve", "OR-Tools")


def state(
    path: Path,
    parsed: Parsed,
    tolerances: Tolerances,
    has_floor: Bools,
    scale: Scaled,
    replaced: Sequence[tuple[int, int, float]],
) -> ReferenceModel:
    highs_may_misread = parsed.doubts or parsed.unportable or parsed.writer in _MISREAD_BY_HIGHS
    theirs = None if highs_may_misread else _as_highs_reads(path, parsed)
    read = _with(theirs or _as_we_read(parsed), parsed, replaced)
    # Any units give the same answer, so borrowing the solver's takes nothing from the check.
    order = np.array([parsed.columns[name] for name in read.columns])
    units = scale.units[order]
    matrix = read.matrix @ sparse.diags_array(units)
    per_row = abs(matrix).max(axis=1).toarray().ravel() if matrix.shape[0] else np.ones(0)
    per_row[per_row == 0] = 1
    matrix = sparse.csr_array(sparse.diags_array(1 / per_row) @ matrix)
    x, integer = cp.Variable(len(units), bounds=[read.lower / units, read.upper / units]), np.flatnonzero(read.integer)
    whole = [x[integer] == cp.Variable(len(integer), integer=True)] if len(integer) else []
    lower, upper = (
        np.where(~has_floor[read.rows], -np.inf, read.row_lower) / per_row,
        read.row_upper / per_row,
    )
    below, above = tolerances.below[read.rows] / per_row, tolerances.above[read.rows] / per_row
    floors, caps = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))

    def constraints(level: Any) -> list[Any]:
        return [
            *whole,
            *([matrix[floors] @ x >= lower[floors] - (1 - level) * below[floors]] if len(floors) else []),
            *([matrix[caps] @ x <= upper[caps] + (1 - level) * above[caps]] if len(caps) else []),
        ]

    # The constant is ours, as HiGHS does not know GLPK's ways of writing one.
    objective = (read.costs * units / scale.money) @ x + parsed.constant / scale.money

    def goal(name: str) -> tuple[Any, float]:
        if name == (parsed.objective_name or "objective"):
            return objective, scale.money
        return x[read.columns.index(name)], units[read.columns.index(name)]

    return ReferenceModel(objective, scale.money, parsed.maximise, constraints, goal)


class _Reading(NamedTuple):
    columns: list[str]
    rows: Ints  # each row's position in our reading
    matrix: Any
    costs: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    row_lower: Floats
    row_upper: Floats


def _as_highs_reads(file: Path, parsed: Parsed) -> _Reading | None:
    highs, path = engine(), narrow_path(file)
    if path is None or highs.readModel(path) == highspy.HighsStatus.kError:
        return None
    lp = highs.getLp()
    if set(lp.col_names_) != parsed.columns.keys():
        return None
    position = {name: row for row, name in enumerate(parsed.rows)}
    # HiGHS names an unnamed row in its own way, and then the order tells which it is.
    rows = np.array([position.get(name, min(row, len(position) - 1)) for row, name in enumerate(lp.row_names_)], int)
    terms = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    integer = np.array([int(kind) == 1 for kind in lp.integrality_], bool)
    costs, lower, upper, row_lower, row_upper = map(
        np.array, (lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_)
    )
    matrix = sparse.csc_array(terms, shape=(lp.num_row_, lp.num_col_))
    return _Reading(lp.col_names_, rows, matrix, costs, lower, upper, integer, row_lower, row_upper)


def _as_we_read(parsed: Parsed) -> _Reading:
    rows, columns, values = parsed.terms
    matrix = sparse.csr_array((values, (rows, columns)), shape=(len(parsed.rows), len(parsed.columns)))
    facts = parsed.objective, parsed.lower, parsed.upper, parsed.integer, parsed.row_lower, parsed.row_upper
    return _Reading(list(parsed.columns), np.arange(len(parsed.rows)), matrix, *map(np.array, facts))


def _with(read: _Reading, parsed: Parsed, replaced: Sequence[tuple[int, int, float]]) -> _Reading:
    """A row of -1 is the objective, and a column of -1 the right-hand side."""
    if not replaced:
        return read
    matrix, rows, names = sparse.lil_array(read.matrix), read.rows.tolist(), list(parsed.columns)
    for row, column, figure in replaced:
        if row < 0:
            read.costs[read.columns.index(names[column])] = figure
        elif column >= 0:
            matrix[rows.index(row), read.columns.index(names[column])] = figure
        else:
            (read.row_upper if np.isfinite(parsed.row_upper[row]) else read.row_lower)[rows.index(row)] = figure
    return read._replace(matrix=sparse.csr_array(matrix))
