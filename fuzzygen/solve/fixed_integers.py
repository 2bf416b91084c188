"""A model with its integers held fixed is an LP. Solving that makes any solver's plan exact, whatever its digits."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzygen.model.linear import Model, row_bounds
from fuzzygen.model.scaling import Scaled, Scalings
from fuzzygen.model.tolerances import ACCURACY, DEFAULT_GAP, LP_FEASIBILITY, MIP_FEASIBILITY, NOISE
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.goal import Goal
from fuzzygen.support.arrays import Floats, sum_by
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError

_NEWTON_STEPS = 100
# HiGHS's numbers for the two simplex methods.
_DUAL = 1
_PRIMAL = 4
_METHODS = (
    {"presolve": "choose", "simplex_strategy": _DUAL},
    {"presolve": "off", "simplex_strategy": _DUAL},
    {"presolve": "off", "simplex_strategy": _PRIMAL},
)
_DECIDED = (highs_engine.OPTIMAL, highs_engine.INFEASIBLE, highs_engine.EITHER)


class OutOfTimeError(Exception):
    """Time ran out in the middle of an LP."""


class UndecidedError(SolverError):
    """An LP was neither solved nor found infeasible."""


@dataclass(frozen=True, eq=False)
class Point:
    """Values that meet the model at a level. Their cost is in the sense that is minimised."""

    values: Floats
    level: float
    cost: float


class FixedIntegerLp:
    """The LP of one choice of integers. Where one scaling gives no point that meets the model, the next is tried."""

    def __init__(self, scalings: Scalings, integers: Floats) -> None:
        self._scalings, self._integers = scalings, integers
        self._lps: dict[int, _Lp] = {}
        self._slope = 0.0  # of the cost against the level, at the last point
        self.binding = np.zeros(scalings.model.matrix.height, bool)  # the rows that stop `reach` from going higher

    def cheapest(self, level: float, control: SolveControl) -> Point | None:
        return self._solved(level, control)

    def max_level(self, control: SolveControl) -> float | None:
        """The highest level that can be met at any cost."""
        point = self._solved(None, control)
        return point.level if point else None

    def highest(self, goal: Goal | None, control: SolveControl) -> Point | None:
        """The cheapest point at the highest level within the budget.

        The cost is convex and piecewise linear in the level, so Newton's method from above lands on it exactly.
        """
        point = self.cheapest(1.0, control)
        if point is None and (level := self.max_level(control)) is not None:
            point = self.cheapest(level, control) or self.cheapest(max(level - NOISE, 0), control)
        for _ in range(_NEWTON_STEPS):
            if point is None or goal is None or goal.affords(point.cost, point.level):
                return point
            climb = goal.band + max(self._slope, 0)
            if point.level == 0 or climb == 0:
                return None
            point = self.cheapest(max(point.level - (point.cost - goal.at(point.level)) / climb, 0.0), control)
        raise UndecidedError(
            "HiGHS could not settle the level of a plan. The model is too badly scaled: change its units."
        )

    def _solved(self, level: float | None, control: SolveControl) -> Point | None:
        decided, best = False, None
        for rung, scale in enumerate(self._scalings):
            # Reshaping may have hidden a cost, so the model as given has its say too.
            if best and scale.model is not self._scalings.model:
                continue
            lp = self._lps[rung] = self._lps.get(rung) or _Lp(scale, self._integers, is_wide=self._scalings.is_wide)
            status = lp.solve(level, control)
            decided |= status in _DECIDED
            if status == highs_engine.OPTIMAL:
                point, slope, duals = lp.solution(level)
                is_better = best is None or point.cost < best.cost - DEFAULT_GAP * abs(best.cost)
                if is_better and self._scalings.error(point.values, point.level) <= ACCURACY:
                    best, self._slope = point, slope
                    self.binding = np.abs(duals) > NOISE if level is None else self.binding
            if best and (level is None or not self._scalings.is_reshaped):
                break
        if not decided:
            raise UndecidedError("HiGHS failed on the continuous part of a plan. Check the model for vast numbers.")
        return best


class _Lp:
    """The LP under one scaling, with the level as one more column."""

    def __init__(self, scale: Scaled, integers: Floats, *, is_wide: bool) -> None:
        """Where the limits span many orders, presolve may find no solution out of mere rounding."""
        self._is_wide = is_wide
        model, self._scale = scale.model, scale
        self._fixed = np.zeros(model.matrix.width)
        self._fixed[model.integer] = integers
        self._free = ~model.integer & (model.upper_bounds.usable(self._fixed) if model.upper_bounds else True)
        self._cost = np.append(model.cost[self._free], 0.0)
        self._highs = highs_engine.engine(primal_feasibility_tolerance=LP_FEASIBILITY)
        highs_engine.load_arrays(
            self._highs,
            self._cost,
            (np.append(model.lower[self._free], 0), np.append(model.upper[self._free], 1)),
            model.matrix.keep_columns(self._free).with_column(model.loose - model.strict),
            row_bounds(model.sense, model.loose - model.matrix.dot(self._fixed)),
        )

    def solve(self, level: float | None, control: SolveControl) -> object:
        """For the least cost at a level; with none given, for the highest level. Returns HiGHS's status."""
        columns = np.arange(len(self._cost), dtype=np.int32)
        cost = np.where(columns == columns[-1], -(2.0**14), 0.0) if level is None else self._cost
        self._highs.changeColBounds(len(columns) - 1, *((0, 1) if level is None else (level, level)))
        self._highs.changeColsCost(len(columns), columns, cost)
        for options in _METHODS:
            for name, value in options.items():
                self._highs.setOptionValue(name, value)
            status = solve_lp(self._highs, control)
            is_doubtful = self._is_wide and options["presolve"] != "off"
            if status == highs_engine.OPTIMAL or (status == highs_engine.INFEASIBLE and not is_doubtful):
                break
            self._highs.clearSolver()
        if status not in _DECIDED and self._has_no_solution(control):
            return highs_engine.INFEASIBLE
        return status

    def _has_no_solution(self, control: SolveControl) -> bool:
        """HiGHS can fail to prove that. It is surer of an LP that may break any row, since that has an optimum."""
        lp = self._highs.getLp()
        lp.col_cost_ = np.zeros(lp.num_col_)
        elastic = highs_engine.engine(primal_feasibility_tolerance=LP_FEASIBILITY)
        elastic.passModel(lp)
        rows = np.arange(lp.num_row_, dtype=np.int32)
        ones = np.ones(len(rows))
        for sign in (1, -1):
            elastic.addCols(len(rows), ones, 0 * ones, np.inf * ones, len(rows), rows, rows, sign * ones)
        is_solved = solve_lp(elastic, control) == highs_engine.OPTIMAL
        return is_solved and bool(elastic.getObjectiveValue() > MIP_FEASIBILITY)

    def solution(self, level: float | None) -> tuple[Point, float, Floats]:
        """The point, the slope of the cost against the level there, and the rows' duals."""
        scale, solution, values = self._scale, self._highs.getSolution(), self._fixed.copy()
        *values[self._free], reached = solution.col_value
        values = np.clip(values, scale.model.lower, scale.model.upper)
        level = min(max(float(reached), 0.0), 1.0) if level is None else level
        point = Point(values * scale.units, level, float(scale.model.cost @ values) * scale.money)
        return point, solution.col_dual[-1] * scale.money, np.array(solution.row_dual)


def solve_lp(highs: highs_engine.Highs, control: SolveControl) -> object:
    """HiGHS's status. Raises OutOfTimeError if it was stopped."""
    if not highs_engine.run(highs, control) or highs.getModelStatus() in highs_engine.STOPPED:
        raise OutOfTimeError
    return highs.getModelStatus()


def integer_rows_hold(model: Model, integers: Floats) -> bool:
    """Whether a choice keeps the rows that have only integers, such as statuses and limits on sites, at level 0."""
    matrix = model.matrix
    values = np.zeros(matrix.width)
    values[model.integer] = integers
    has_quantity = sum_by(matrix.rows, ~model.integer[matrix.columns], matrix.height) > 0
    lower, upper = row_bounds(model.sense, model.loose)
    activity = matrix.dot(values)
    slack = NOISE * np.abs(activity)
    return bool((has_quantity | ((activity >= lower - slack) & (activity <= upper + slack))).all())


def without_idle_binaries(model: Model, point: Point) -> Point:
    """A binary that costs nothing may be on for no reason. It is switched off if every row still holds."""
    values = point.values.copy()
    idle = np.flatnonzero(model.integer & (model.objective == 0) & (values == 1) & (model.lower == 0))
    if not len(idle):
        return point
    matrix = model.matrix
    is_idle = np.zeros(matrix.width, bool)
    is_idle[idle] = True
    touched = np.unique(matrix.rows[is_idle[matrix.columns]])
    matrix = matrix.take_rows(touched)
    lower, upper = row_bounds(model.sense[touched], model.rhs(point.level)[touched])
    activity = matrix.dot(values)
    by_column = matrix.keep_columns(is_idle).transposed()
    slack = NOISE * np.maximum(matrix.magnitudes(values * ~model.integer), math.ulp(1))
    # Both ways round, since one may hold up the next: a site's periods go in order, from either end.
    places = range(len(idle))
    for place in (*reversed(places), *places):
        column = idle[place]
        terms = slice(*by_column.starts[place : place + 2])
        rows = by_column.columns[terms]
        without = activity[rows] - by_column.values[terms]
        if values[column] and ((without >= lower[rows] - slack[rows]) & (without <= upper[rows] + slack[rows])).all():
            values[column], activity[rows] = 0, without
    return Point(values, point.level, point.cost)
