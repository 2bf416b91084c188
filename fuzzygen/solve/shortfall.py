"""Held integers against right-hand sides that they may not meet: first the least shortfall, then the least cost."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import Model, row_bounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.prohibitive import cost_caps
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import NOISE
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.fixed_integers import OutOfTimeError, solve_lp
from fuzzygen.support.arrays import Floats, Ints
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError


class Shortfall:
    """`rows` are the `≥` rows that may fall short. No price is put on that, since no price is always high enough.

    `priced` are the model's own columns for falling short in those rows, if it has any. What they take counts too.
    """

    def __init__(self, model: Model, integers: Floats, rows: Ints, priced: Ints, *, may_cap: bool = True) -> None:
        self._given = model, integers, rows, priced
        true_cost = model.cost
        cap = next(iter(cost_caps(model)), None) if may_cap else None
        is_capped = cap.lowers(model) if cap else np.zeros(model.matrix.width, bool)
        model = cap.applied_to(model) if cap else model
        fixed = np.zeros(model.matrix.width)
        fixed[model.integer] = integers
        usable = ~model.integer & (model.upper_bounds.usable(fixed) if model.upper_bounds else True)
        self._fixed_cost = float(true_cost @ fixed)
        self._rows = rows.astype(np.int32)
        elastic = with_slack(model, rows, np.arange(len(rows)))
        self._scale = Scalings(replace(elastic, objective=np.append(model.cost, np.zeros(len(rows))))).first
        lp, free = self._scale.model, np.append(usable, np.ones(len(rows), bool))
        self._unit = float(np.median(self._scale.units[-len(rows) :]))
        slack = (elastic.objective * self._scale.units / self._unit)[free]
        total = Matrix.from_terms(
            np.zeros(len(rows), np.int64), np.flatnonzero(slack), slack[slack != 0], (1, len(slack))
        )
        matrix = Matrix.stacked([lp.matrix.keep_columns(free), total], len(slack))
        lower, upper = row_bounds(lp.sense, lp.loose - lp.matrix.dot(np.append(fixed, np.zeros(len(rows)))))
        limits, self._total_row = (np.append(lower, -np.inf), np.append(upper, np.inf)), matrix.height - 1
        self._priced = np.where(priced >= 0, (np.cumsum(free) - 1)[priced], -1)
        self._is_capped = np.append(is_capped, np.zeros(len(rows), bool))[free]
        self._units = np.append(self._scale.units[free], 0)
        self._least_short, self._cheapest = highs_engine.engine(), highs_engine.engine()
        for highs, cost in (self._least_short, slack), (self._cheapest, lp.cost[free]):
            highs_engine.load_arrays(highs, cost, (lp.lower[free], lp.upper[free]), matrix, limits)

    def meet(self, asked: Floats, control: SolveControl) -> tuple[float, float]:
        """The least total shortfall, and the least cost of meeting all the rest."""
        lower = asked / self._scale.row_units[self._rows]
        for highs in self._least_short, self._cheapest:
            highs.changeRowsBounds(len(lower), self._rows, lower, np.full(len(lower), np.inf))
        short = self._solved(self._least_short, control)
        self._cheapest.changeRowBounds(self._total_row, -np.inf, max(short, 0) * (1 + NOISE / 10))
        cost = self._fixed_cost + self._solved(self._cheapest, control) * self._scale.money
        if self._is_capped.any() and (np.array(self._cheapest.getSolution().col_value)[self._is_capped] > NOISE).any():
            return self._at_true_costs.meet(asked, control)
        unmet = short * self._unit + self._waived(asked)
        return (unmet if unmet > NOISE * asked.sum() else 0.0), cost

    @cached_property
    def _at_true_costs(self) -> "Shortfall":
        """For the demands that need a flow whose cost is prohibitive. The others are solved with those costs capped."""
        return Shortfall(*self._given, may_cap=False)

    def _waived(self, asked: Floats) -> float:
        """A column that costs nothing may take more than its row needs."""
        if (self._priced < 0).all():
            return 0.0
        solution = self._cheapest.getSolution()
        taken = (np.append(solution.col_value, 0) * self._units)[self._priced]
        spare = (np.array(solution.row_value)[:-1] * self._scale.row_units)[self._rows] - asked
        return float(np.maximum(taken - np.maximum(spare, 0), 0).sum())

    def _solved(self, highs: highs_engine.Highs, control: SolveControl) -> float:
        if control.over:
            raise OutOfTimeError
        status = solve_lp(highs, control)
        if status != highs_engine.OPTIMAL:
            highs.clearSolver()  # the basis of the last demand may be what it cannot get away from
            status = solve_lp(highs, control)
        if status != highs_engine.OPTIMAL:
            raise SolverError(f"HiGHS failed on a sampled demand: {highs.modelStatusToString(highs.getModelStatus())}.")
        return float(highs.getObjectiveValue())
