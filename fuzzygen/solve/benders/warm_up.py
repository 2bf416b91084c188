"""Runs each kernel of Benders decomposition once on a tiny problem, so that Numba compiles or loads it."""

import numpy as np

from fuzzygen.model.linear import AT_LEAST, Family, Model, VariableUpperBounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.solve.benders.master.compiled_simplex import CompiledBatchLp
from fuzzygen.solve.benders.subproblem.subproblem import Subproblem, WarmStart
from fuzzygen.support.control import SolveControl


def warm_up() -> None:
    """Solve the flows of a model with one site and one customer, and then a master of one variable."""
    upper_bounds = VariableUpperBounds(
        switch=np.array([1, -1]), host=np.full(2, -1), hosts=Matrix.stacked([], 2), loose=np.ones(2), strict=np.ones(2)
    )
    model = Model(
        column_families=(Family("flow", ""), Family("open", "")),
        row_families=(Family("demand", ""),),
        objective=np.ones(2),
        lower=np.zeros(2),
        upper=np.array([np.inf, 1]),
        integer=np.array([False, True]),
        matrix=Matrix(np.array([0, 1]), np.array([0]), np.ones(1), 2),
        sense=np.array([AT_LEAST]),
        loose=np.ones(1),
        strict=np.ones(1),
        upper_bounds=upper_bounds,
    )
    subproblem = Subproblem(model, is_compiled=True)
    subproblem.evaluate(np.ones(1), 0, WarmStart(subproblem.first_duals), SolveControl(), exactly=True)
    master = CompiledBatchLp(np.ones(1), np.zeros((0, 1)))
    master.solve(master.first_basis[None], np.zeros(1, np.int64), np.zeros((1, 1)), np.ones((1, 1)), np.inf)
