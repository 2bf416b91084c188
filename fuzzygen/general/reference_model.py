"""States a general problem in CVXPY, for the cross-check.

Where HiGHS can be trusted to read the user's file, the model starts from HiGHS's reading, and so checks our reader too.
"""

from pathlib import Path
from typing import Any, NamedTuple

import cvxpy as cp
import highspy
import numpy as np
from scipy import sparse

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.fuzzy.reference.method import ReferenceModel
from fuzzygen.general.fuzzy_terms import OBJECTIVE, RIGHT_HAND_SIDE, FuzzyTerms, objective_name
from fuzzygen.general.soft import Tolerances
from fuzzygen.model.scaling import ScaledModel
from fuzzygen.solve.backends.highs_engine import new_highs
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.host import path_for_c_library

_WRITERS_THAT_HIGHS_MISREADS = ("Gurobi", "Xpress", "CBC", "lp_solve", "OR-Tools")


class FileReading(NamedTuple):
    """The model of a file, as HiGHS or our own reader has read it. The order of its rows and columns is that reader's.

    Attributes:
        column_names: The name of each column.
        our_rows: The position of each row in our own reading.
        matrix: A SciPy sparse array.
        integer: Which columns are integer. HiGHS leaves it empty if none is.
    """

    column_names: list[str]
    our_rows: Ints
    matrix: Any
    costs: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    row_lower: Floats
    row_upper: Floats


def read_again(path: Path, parsed: ParsedModel, terms: FuzzyTerms, term_values: Floats) -> FileReading:
    """Return the file's model with these values for its fuzzy terms. It is HiGHS's reading wherever possible."""
    highs_may_misread = parsed.doubts or parsed.unportable or parsed.writer in _WRITERS_THAT_HIGHS_MISREADS
    reading = None if highs_may_misread else _as_highs_reads(path, parsed)
    if reading is None:
        reading = _as_we_read(parsed)
    return _with_term_values(reading, parsed, terms, term_values)


def build_reference_model(
    reading: FileReading, parsed: ParsedModel, tolerances: Tolerances, keeps_lower_limit: Bools, scaled: ScaledModel
) -> ReferenceModel:
    """Return a reading of the file as a CVXPY model with soft rows.

    Args:
        reading: The model to state.
        parsed: Our own reading. The next three go by its rows and columns.
        tolerances: How far each row may give way.
        keeps_lower_limit: Which rows have a lower limit that counts.
        scaled: Supplies the units. Any units give the same answer, so to borrow them takes nothing from the check.
    """
    our_columns = np.array([parsed.columns[name] for name in reading.column_names])
    units = scaled.column_units[our_columns]
    x = cp.Variable(len(units), bounds=[reading.lower / units, reading.upper / units])
    integers = np.flatnonzero(reading.integer)
    integrality = [x[integers] == cp.Variable(len(integers), integer=True)] if len(integers) else []

    matrix, row_units = _with_unit_rows(reading.matrix @ sparse.diags_array(units))
    lower = np.where(keeps_lower_limit[reading.our_rows], reading.row_lower, -np.inf) / row_units
    upper = reading.row_upper / row_units
    below = tolerances.below[reading.our_rows] / row_units
    above = tolerances.above[reading.our_rows] / row_units
    at_least = np.flatnonzero(np.isfinite(lower))
    at_most = np.flatnonzero(np.isfinite(upper))

    def constraints(level: Any) -> list[Any]:
        rows = list(integrality)
        if len(at_least):
            rows.append(matrix[at_least] @ x >= lower[at_least] - (1 - level) * below[at_least])
        if len(at_most):
            rows.append(matrix[at_most] @ x <= upper[at_most] + (1 - level) * above[at_most])
        return rows

    # The constant is ours, as HiGHS does not know GLPK's ways of writing one.
    objective = (reading.costs * units / scaled.objective_unit) @ x + parsed.constant / scaled.objective_unit

    def goal(name: str) -> tuple[Any, float]:
        if name == objective_name(parsed):
            return objective, scaled.objective_unit
        column = reading.column_names.index(name)
        return x[column], float(units[column])

    return ReferenceModel(objective, scaled.objective_unit, parsed.maximise, constraints, goal)


def _with_unit_rows(matrix: Any) -> tuple[Any, Floats]:
    """Divide each row of a sparse array by its largest entry. Return the result, and the divisors."""
    largest = abs(matrix).max(axis=1).toarray().ravel() if matrix.shape[0] else np.ones(0)
    largest[largest == 0] = 1
    return sparse.csr_array(sparse.diags_array(1 / largest) @ matrix), largest


def _as_highs_reads(path: Path, parsed: ParsedModel) -> FileReading | None:
    """Return HiGHS's reading of the file, or None if it cannot read the file, or finds other columns than we do."""
    highs = new_highs()
    path_for_highs = path_for_c_library(path)
    if path_for_highs is None or highs.readModel(path_for_highs) == highspy.HighsStatus.kError:
        return None
    lp = highs.getLp()
    if set(lp.col_names_) != parsed.columns.keys():
        return None
    our_row_named = {name: row for row, name in enumerate(parsed.rows)}
    last_row = len(our_row_named) - 1
    # HiGHS names an unnamed row in its own way, and then the order tells which it is.
    our_rows = [our_row_named.get(name, min(row, last_row)) for row, name in enumerate(lp.row_names_)]
    by_columns = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    return FileReading(
        column_names=lp.col_names_,
        our_rows=np.array(our_rows, int),
        matrix=sparse.csc_array(by_columns, shape=(lp.num_row_, lp.num_col_)),
        costs=np.array(lp.col_cost_),
        lower=np.array(lp.col_lower_),
        upper=np.array(lp.col_upper_),
        integer=np.array([kind == highspy.HighsVarType.kInteger for kind in lp.integrality_], bool),
        row_lower=np.array(lp.row_lower_),
        row_upper=np.array(lp.row_upper_),
    )


def _as_we_read(parsed: ParsedModel) -> FileReading:
    rows, columns, values = parsed.terms
    return FileReading(
        column_names=list(parsed.columns),
        our_rows=np.arange(len(parsed.rows)),
        matrix=sparse.csr_array((values, (rows, columns)), shape=(len(parsed.rows), len(parsed.columns))),
        costs=np.array(parsed.objective),
        lower=np.array(parsed.lower),
        upper=np.array(parsed.upper),
        integer=np.array(parsed.integer),
        row_lower=np.array(parsed.row_lower),
        row_upper=np.array(parsed.row_upper),
    )


def _with_term_values(reading: FileReading, parsed: ParsedModel, terms: FuzzyTerms, term_values: Floats) -> FileReading:
    """Return the reading with these values for its fuzzy terms. Its costs and limits are changed in place."""
    if not len(terms):
        return reading
    matrix = sparse.lil_array(reading.matrix)
    our_rows = reading.our_rows.tolist()
    our_column_names = list(parsed.columns)
    for our_row, our_column, value in zip(
        terms.rows.tolist(), terms.columns.tolist(), term_values.tolist(), strict=True
    ):
        if our_column == RIGHT_HAND_SIDE:
            limits = reading.row_upper if np.isfinite(parsed.row_upper[our_row]) else reading.row_lower
            limits[our_rows.index(our_row)] = value
            continue
        column = reading.column_names.index(our_column_names[our_column])
        if our_row == OBJECTIVE:
            reading.costs[column] = value
        else:
            matrix[our_rows.index(our_row), column] = value
    return reading._replace(matrix=sparse.csr_array(matrix))
