"""A general model in CVXPY. It starts from HiGHS's reading of the user's file, so it checks our reader too."""

from typing import Any

import cvxpy as cp
import highspy
import numpy as np
from scipy import sparse

from fuzzygen.errors import CheckError
from fuzzygen.general.problem import GeneralProblem
from fuzzygen.solvers.highs_engine import engine
from fuzzygen.twin import Statement


def state(problem: GeneralProblem) -> Statement:
    highs = engine()
    if highs.readModel(str(problem.path)) == highspy.HighsStatus.kError:
        raise CheckError(
            f"The cross-check needs HiGHS's own reading of {problem.path.name}, and HiGHS rejects that file."
        )
    lp, parsed = highs.getLp(), problem.parsed
    terms = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    matrix = sparse.csc_array(terms, shape=(lp.num_row_, lp.num_col_)).tocsr()
    integer = np.flatnonzero([int(kind) == 1 for kind in lp.integrality_])
    x = cp.Variable(lp.num_col_, bounds=[np.array(lp.col_lower_), np.array(lp.col_upper_)])
    whole = [x[integer] == cp.Variable(len(integer), integer=True)] if len(integer) else []
    position = {name: row for row, name in enumerate(parsed.rows)}
    # HiGHS names an unnamed row in its own way, and then the order tells which it is.
    ours = np.array([position.get(name, min(row, len(position) - 1)) for row, name in enumerate(lp.row_names_)], int)
    lower, upper = np.where(np.isinf(problem.lower[ours]), -np.inf, lp.row_lower_), np.array(lp.row_upper_)

    def constraints(level: Any) -> list[Any]:
        floors, caps = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))
        below, above = problem.tolerances.below[ours[floors]], problem.tolerances.above[ours[caps]]
        return [
            *whole,
            *([matrix[floors] @ x >= lower[floors] - (1 - level) * below] if len(floors) else []),
            *([matrix[caps] @ x <= upper[caps] + (1 - level) * above] if len(caps) else []),
        ]

    costs = np.array(lp.col_cost_)
    unit = float(np.median(np.abs(costs[costs != 0]))) if costs.any() else 1.0
    # The constant is ours, as HiGHS does not know GLPK's ways of writing one.
    return Statement((costs @ x + parsed.constant) / unit, unit, parsed.maximise, constraints)
