"""Solves the LP of the flows with HiGHS. That needs no compiled code, and is the last word on a hard LP."""

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, row_bounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import LP_FEASIBILITY, NOISE
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.benders.subproblem.flow_lp import FlowLp, FlowSolution
from fuzzygen.solve.fixed_integers import UndecidedError, solve_lp
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.control import SolveControl

_QUICK = {"simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0}  # Devex pricing; already scaled
_PRIMAL = {"simplex_strategy": 4}  # the dual method gives up on costs that span many orders
_WORK_A_TERM = 40  # HiGHS takes as long for a term as the compiled method does to touch so many entries


class HighsFlows:
    """Solves the flows with HiGHS. Each call builds the LP of the columns that the binaries leave usable."""

    def __init__(self, lp: FlowLp) -> None:
        self._lp = lp

    def negative_reduced_costs(self, duals: Floats, cost_weight: float) -> tuple[Ints, Floats]:
        """Return the columns whose reduced cost is below 0, and those reduced costs."""
        reduced = cost_weight * self._lp.cost - self._lp.by_column.dot(duals)
        columns = np.flatnonzero(reduced < 0)
        return columns, reduced[columns]

    def solve(self, binaries: Floats, level: float, control: SolveControl, *, elastic: bool) -> FlowSolution:
        """Return the best flows. With `elastic`, they may break any row at its penalty.

        Without it, an LP with no solution pays an infinite penalty, and its duals are a ray that proves it.
        """
        lp = self._lp
        upper = lp.limits(level) * lp.openness(binaries)[lp.gate]
        columns = np.flatnonzero(upper > 0)
        terms = lp.by_column.take_rows(columns)
        rhs = lp.rhs(binaries, level)
        is_live = np.bincount(terms.columns, minlength=len(rhs)) > 0
        breach_with_no_flow = np.where(lp.sense == EQUAL, np.abs(rhs), lp.sense * rhs)
        is_unmet = ~is_live & (breach_with_no_flow > NOISE)
        work = _WORK_A_TERM * len(terms.values)
        if not elastic and (is_unmet.any() or not len(columns)):
            ray = np.sign(rhs) * is_unmet
            penalty_paid = np.inf if is_unmet.any() else 0.0
            return FlowSolution(columns[:0], upper[:0], ray, is_live | is_unmet, penalty_paid, work)
        is_live |= is_unmet
        matrix = terms.keep_columns(is_live)
        cost = lp.cost[columns]
        # Even where the limits cannot bind, they lead to duals that tell more about closing a site.
        upper = upper[columns]
        if elastic:
            matrix, penalties = self._with_elastic_columns(matrix, is_live)
            cost = np.append(cost, penalties)
            upper = np.append(upper, np.full(len(penalties), np.inf))
        highs = _run_highs(cost, upper, matrix, row_bounds(lp.sense[is_live], rhs[is_live]), control)
        duals = np.zeros(len(rhs))
        if highs.getModelStatus() != highs_engine.OPTIMAL:
            _, has_ray, ray = highs.getDualRay()
            if has_ray and np.any(ray):
                duals[is_live] = ray / np.abs(ray).max()
            return FlowSolution(columns[:0], upper[:0], duals, is_live, np.inf, work)
        solution = highs.getSolution()
        duals[is_live] = solution.row_dual
        values = np.maximum(solution.col_value, 0)
        penalty_paid = float((cost * values)[len(columns) :].sum())
        return FlowSolution(columns, values[: len(columns)], duals, is_live, penalty_paid, work)

    def _with_elastic_columns(self, by_column: Matrix, is_live: Bools) -> tuple[Matrix, Floats]:
        """Return the matrix with a column for each way to break a live row, and the costs of those columns."""
        sense = self._lp.sense[is_live]
        may_fall_short = np.flatnonzero(sense != AT_MOST)
        may_exceed = np.flatnonzero(sense != AT_LEAST)
        rows = np.append(may_fall_short, may_exceed)
        signs = np.repeat([1.0, -1.0], [len(may_fall_short), len(may_exceed)])
        added = Matrix(np.arange(len(rows) + 1), rows, signs, by_column.width)
        return Matrix.stacked([by_column, added], by_column.width), self._lp.penalties[is_live][rows]


def _run_highs(
    cost: Floats, upper: Floats, by_column: Matrix, limits: tuple[Floats, Floats], control: SolveControl
) -> highs_engine.Highs:
    """Return HiGHS once it has decided the LP, with ever more careful options. Raises `UndecidedError` if it cannot."""
    for options in (_QUICK, {}, _PRIMAL):
        highs = highs_engine.new_highs(presolve="off", primal_feasibility_tolerance=LP_FEASIBILITY, **options)
        highs_engine.load_arrays(highs, cost, (np.zeros(len(cost)), upper), by_column, limits, by_columns=True)
        if solve_lp(highs, control) in (highs_engine.OPTIMAL, highs_engine.INFEASIBLE):
            return highs
    raise UndecidedError("HiGHS failed on the flows of a network.")
