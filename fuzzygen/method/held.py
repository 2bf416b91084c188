"""A model with its integers held fixed is an LP. Solving that makes any solver's plan exact, whatever its digits."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzygen.arrays import Floats
from fuzzygen.errors import SolverError
from fuzzygen.model.levels import Budget
from fuzzygen.model.linear import Model, row_bounds
from fuzzygen.model.scaling import Scaled
from fuzzygen.solvers import highs_engine
from fuzzygen.watch import Watch

_NEWTON_STEPS = 100


class OutOfTimeError(Exception):
    """The watch ran out in the middle of an LP."""


@dataclass(frozen=True, eq=False)
class Point:
    """Values that meet the model at a level. Their cost is in the sense that is minimised."""

    values: Floats
    level: float
    cost: float


def affordable(cost: float, level: float, budget: Budget) -> bool:
    return cost <= budget.at(level) + 1e-9 * budget.band + 1e-11 * abs(budget.ceiling)


class Held:
    """The LP of one choice of integers, with the level as one more column."""

    def __init__(self, scale: Scaled, integers: Floats) -> None:
        model, self._scale = scale.model, scale
        self._fixed = np.zeros(model.matrix.width)
        self._fixed[model.integer] = integers
        self._free = ~model.integer & (model.gates.usable(self._fixed) if model.gates else True)
        self._cost = np.append(model.cost[self._free], 0.0)
        self._level_column = len(self._cost) - 1
        self.binding = np.zeros(model.matrix.height, bool)  # the rows that stop `reach` from going higher
        self._highs = highs_engine.engine(primal_feasibility_tolerance=1e-8)
        highs_engine.load_arrays(
            self._highs,
            self._cost,
            (np.append(model.lower[self._free], 0), np.append(model.upper[self._free], 1)),
            model.matrix.keep_columns(self._free).with_column(model.loose - model.strict),
            row_bounds(model.sense, model.loose - model.matrix.dot(self._fixed)),
        )

    def cheapest(self, level: float, watch: Watch) -> Point | None:
        self._highs.changeColBounds(self._level_column, level, level)
        if not self._solved(watch):
            return None
        values = self._fixed.copy()
        values[self._free] = self._highs.getSolution().col_value[:-1]
        model = self._scale.model
        values = np.clip(values, model.lower, model.upper)
        return Point(values * self._scale.units, level, float(model.cost @ values) * self._scale.money)

    def reach(self, watch: Watch) -> float | None:
        """The highest level that can be met at any cost."""
        columns = np.arange(len(self._cost), dtype=np.int32)
        self._highs.changeColBounds(self._level_column, 0, 1)
        self._highs.changeColsCost(len(columns), columns, np.where(columns == self._level_column, -(2.0**14), 0.0))
        level = self._highs.getSolution().col_value[-1] if self._solved(watch) else None
        if level is not None:
            self.binding = np.abs(self._highs.getSolution().row_dual) > 1e-9
        self._highs.changeColsCost(len(columns), columns, self._cost)
        return None if level is None else min(max(float(level), 0.0), 1.0)

    def highest(self, budget: Budget | None, watch: Watch) -> Point | None:
        """The cheapest point at the highest level within the budget.

        The cost is convex and piecewise linear in the level, so Newton's method from above lands on it exactly.
        """
        point = self.cheapest(1.0, watch)
        if point is None and (level := self.reach(watch)) is not None:
            point = self.cheapest(level, watch) or self.cheapest(max(level - 1e-9, 0), watch)
        for _ in range(_NEWTON_STEPS):
            if point is None or budget is None or affordable(point.cost, point.level, budget):
                return point
            climb = budget.band + max(self._highs.getSolution().col_dual[-1] * self._scale.money, 0)
            if point.level == 0 or climb == 0:
                return None
            point = self.cheapest(max(point.level - (point.cost - budget.at(point.level)) / climb, 0.0), watch)
        raise SolverError(
            "HiGHS could not settle the level of a plan. The model is too badly scaled: change its units."
        )

    def _solved(self, watch: Watch) -> bool:
        for _ in range(2):
            if not highs_engine.run(self._highs, watch) or self._highs.getModelStatus() in highs_engine.STOPPED:
                raise OutOfTimeError
            if self._highs.getModelStatus() in (highs_engine.OPTIMAL, highs_engine.INFEASIBLE, highs_engine.EITHER):
                return bool(self._highs.getModelStatus() == highs_engine.OPTIMAL)
            self._highs.clearSolver()
        words = self._highs.modelStatusToString(self._highs.getModelStatus())
        raise SolverError(f"HiGHS failed on the flows of a plan, with status {words}. Try other units.")


def without_idle_binaries(model: Model, point: Point) -> Point:
    """A binary that costs nothing may be on for no reason. It is switched off if every row still holds."""
    values = point.values.copy()
    idle = np.flatnonzero(model.integer & (model.objective == 0) & (values == 1) & (model.lower == 0))
    if not len(idle):
        return point
    lower, upper = row_bounds(model.sense, model.rhs(point.level))
    activity, by_column = model.matrix.dot(values), model.matrix.transposed()
    slack = 1e-9 * np.maximum(model.matrix.magnitudes(values * ~model.integer), math.ulp(1))
    for column in idle[::-1]:
        terms = slice(*by_column.starts[column : column + 2])
        rows = by_column.columns[terms]
        without = activity[rows] - by_column.values[terms]
        if ((without >= lower[rows] - slack[rows]) & (without <= upper[rows] + slack[rows])).all():
            values[column], activity[rows] = 0, without
    return Point(values, point.level, point.cost)
