"""Runs each kernel of Benders decomposition once on a tiny problem, so that Numba compiles or loads it."""

import numpy as np

from fuzzygen.model.linear import AT_LEAST, Family, Model, VariableUpperBounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.solve.benders.master.compiled_simplex import CompiledBatchLp
from fuzzygen.solve.benders.subproblem.subproblem import Start, Subproblem
from fuzzygen.support.control import SolveControl


def warm_up() -> None:
    one = np.ones(1)
    model = Model(
        column_families=(Family("flow", ""), Family("open", "")),
        row_families=(Family("demand", ""),),
        objective=np.ones(2),
        lower=np.zeros(2),
        upper=np.array([np.inf, 1]),
        integer=np.array([False, True]),
        matrix=Matrix(np.array([0, 1]), np.array([0]), one, 2),
        sense=np.array([AT_LEAST]),
        loose=one,
        strict=one,
        upper_bounds=VariableUpperBounds(np.array([1, -1]), np.full(2, -1), Matrix.stacked([], 2), *np.ones((2, 2))),
    )
    subproblem = Subproblem(model, is_compiled=True)
    subproblem.evaluate(one, 0, Start(subproblem.first_duals), SolveControl(), exactly=True)
    master = CompiledBatchLp(one, np.zeros((0, 1)))
    master.solve(master.first_basis[None], np.zeros(1, np.int64), np.zeros((1, 1)), np.ones((1, 1)), np.inf)
