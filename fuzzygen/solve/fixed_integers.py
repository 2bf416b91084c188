"""Solves the LP that remains when a model's integers are held fixed.

That LP makes any solver's plan exact, however few digits the solver gave and however loose its tolerances were. The
level is one of its columns, so it also shows the highest level that a choice of integers can meet.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzygen.model.linear import Model, row_bounds
from fuzzygen.model.scaling import ScaledModel, Scalings
from fuzzygen.model.tolerances import ACCURACY, DEFAULT_GAP, LP_FEASIBILITY, MIP_FEASIBILITY, NOISE
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.goal import CostGoal
from fuzzygen.support.arrays import Bools, Floats, sum_by
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError

GRACE_SECONDS = 20
"""How long an LP that makes a plan exact may run, even past the deadline. Without it the plan would be lost."""

_MOST_NEWTON_STEPS = 100
_LEVEL_WEIGHT = 2.0**14  # a lone term of the objective spreads thinly over the reduced costs, so it is made large
_DECIDED = (highs_engine.OPTIMAL, highs_engine.INFEASIBLE, highs_engine.INFEASIBLE_OR_UNBOUNDED)

# HiGHS's numbers for the two simplex methods.
_DUAL_SIMPLEX = 1
_PRIMAL_SIMPLEX = 4
# The options with which an LP is tried, in this order, until it is decided.
_LP_METHODS = (
    {"presolve": "choose", "simplex_strategy": _DUAL_SIMPLEX},
    {"presolve": "off", "simplex_strategy": _DUAL_SIMPLEX},
    {"presolve": "off", "simplex_strategy": _PRIMAL_SIMPLEX},
)


class OutOfTimeError(Exception):
    """The time ran out, or the user interrupted, in the middle of an LP."""


class UndecidedError(SolverError):
    """An LP was neither solved nor proved infeasible."""


@dataclass(frozen=True, eq=False)
class Point:
    """A plan as a solver sees it: values that satisfy a model at a level.

    Attributes:
        values: A value for each column, in the model's own units.
        level: The level, from 0 to 1.
        cost: The objective, negated if the model maximises.
    """

    values: Floats
    level: float
    cost: float


class FixedIntegerLp:
    """The LP of one choice of integers. Where one scaling gives no point that satisfies the model, the next is tried.

    Attributes:
        is_binding: For each row, whether it kept the level from going higher in the last call of `max_level`.
    """

    def __init__(self, scalings: Scalings, integers: Floats) -> None:
        self._scalings = scalings
        self._integers = integers
        self._lps: dict[int, _ScaledLp] = {}  # by the position of the scaling
        self._slope = 0.0  # of the cost against the level, at the last point
        self.is_binding = np.zeros(scalings.model.matrix.height, bool)

    def cheapest(self, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan at a level, or None if there is none."""
        return self._solve(level, control)

    def max_level(self, control: SolveControl) -> float | None:
        """Return the highest level that can be met at any cost, or None if no level can."""
        point = self._solve(None, control)
        return point.level if point else None

    def highest_plan(self, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the cheapest plan at the highest level where the goal is met, or None if it is met at no level.

        Only right-hand sides depend on the level, so the least cost is convex and piecewise linear in it. So is the
        excess of the cost over the goal. A tangent lies below a convex function, so Newton's method from above never
        steps past the highest root, and it lands on that root exactly once it reaches the right piece.
        """
        point = self._cheapest_at_max_level(control)
        for _ in range(_MOST_NEWTON_STEPS):
            if point is None or goal is None or goal.affords(point.cost, point.level):
                return point
            excess = point.cost - goal.at(point.level)
            slope_of_excess = goal.band + max(self._slope, 0)
            if point.level == 0 or slope_of_excess == 0:
                return None
            point = self.cheapest(max(point.level - excess / slope_of_excess, 0.0), control)
        raise UndecidedError(
            "HiGHS could not settle the level of a plan. The model is too badly scaled: change its units."
        )

    def _cheapest_at_max_level(self, control: SolveControl) -> Point | None:
        if point := self.cheapest(1.0, control):
            return point
        level = self.max_level(control)
        if level is None:
            return None
        # Rounding may leave no plan at exactly the highest level.
        return self.cheapest(level, control) or self.cheapest(max(level - NOISE, 0), control)

    def _solve(self, level: float | None, control: SolveControl) -> Point | None:
        """Minimise the cost at a level, or maximise the level if it is None, under one scaling after another."""
        is_decided = False
        best = None
        for position, scale in enumerate(self._scalings):
            # Reshaping may have hidden a cost, so even after a success the model is also solved as it was given.
            if best and scale.model is not self._scalings.model:
                continue
            lp = self._lp_under(position, scale)
            status = lp.solve(level, control)
            is_decided |= status in _DECIDED
            if status == highs_engine.OPTIMAL:
                optimum = lp.optimum(level)
                if self._improves_on(best, optimum.point):
                    best = optimum.point
                    self._slope = optimum.slope
                    if level is None:
                        self.is_binding = np.abs(optimum.row_duals) > NOISE
            if best and (level is None or not self._scalings.has_uneven_units):
                break
        if not is_decided:
            raise UndecidedError("HiGHS failed on the continuous part of a plan. Check the model for vast numbers.")
        return best

    def _lp_under(self, position: int, scale: ScaledModel) -> "_ScaledLp":
        """Return the LP under one of the scalings. It is kept, so that the next solve starts from its basis."""
        if position not in self._lps:
            self._lps[position] = _ScaledLp(scale, self._integers, distrusts_presolve=self._scalings.has_wide_range)
        return self._lps[position]

    def _improves_on(self, best: Point | None, point: Point) -> bool:
        """Return whether a point is clearly cheaper than the best so far, and satisfies the model as it was given."""
        is_cheaper = best is None or point.cost < best.cost - DEFAULT_GAP * abs(best.cost)
        return is_cheaper and self._scalings.largest_violation(point.values, point.level) <= ACCURACY


class _LpOptimum(NamedTuple):
    """An optimum of the LP of fixed integers."""

    point: Point
    slope: float  # of the cost against the level
    row_duals: Floats  # in the scaled model's units


class _ScaledLp:
    """The LP of fixed integers under one scaling, loaded into HiGHS with the level as its last column."""

    def __init__(self, scale: ScaledModel, integers: Floats, *, distrusts_presolve: bool) -> None:
        """Where the limits span many orders of magnitude, presolve may find no solution because of mere rounding."""
        model = scale.model
        self._scale = scale
        self._distrusts_presolve = distrusts_presolve
        self._fixed_values = values_with_integers(model, integers)
        self._is_free = free_columns(model, self._fixed_values)
        self._cost = np.append(model.cost[self._is_free], 0.0)
        # A right-hand side is loose + level · (strict − loose), and its second term moves to the left.
        matrix = model.matrix.keep_columns(self._is_free).with_column(model.loose - model.strict)
        lower = np.append(model.lower[self._is_free], 0)
        upper = np.append(model.upper[self._is_free], 1)
        limits = row_bounds(model.sense, model.loose - model.matrix.dot(self._fixed_values))
        self._highs = highs_engine.new_highs(primal_feasibility_tolerance=LP_FEASIBILITY)
        highs_engine.load_arrays(self._highs, self._cost, (lower, upper), matrix, limits)

    def solve(self, level: float | None, control: SolveControl) -> object:
        """Minimise the cost at a level, or maximise the level if it is None. Returns HiGHS's status."""
        self._set_objective(level)
        for options in _LP_METHODS:
            for name, value in options.items():
                self._highs.setOptionValue(name, value)
            status = solve_lp(self._highs, control)
            is_doubtful = self._distrusts_presolve and options["presolve"] != "off"
            if status == highs_engine.OPTIMAL or (status == highs_engine.INFEASIBLE and not is_doubtful):
                break
            self._highs.clearSolver()
        if status not in _DECIDED and self._must_break_a_row(control):
            return highs_engine.INFEASIBLE
        return status

    def optimum(self, level: float | None) -> _LpOptimum:
        """Return the optimum that `solve` has just found for the same `level`."""
        scale = self._scale
        solution = self._highs.getSolution()
        *free_values, level_reached = solution.col_value
        values = self._fixed_values.copy()
        values[self._is_free] = free_values
        values = np.clip(values, scale.model.lower, scale.model.upper)
        if level is None:
            level = min(max(float(level_reached), 0.0), 1.0)
        cost = float(scale.model.cost @ values) * scale.objective_unit
        return _LpOptimum(
            point=Point(values * scale.column_units, level, cost),
            slope=solution.col_dual[-1] * scale.objective_unit,
            row_duals=np.array(solution.row_dual),
        )

    def _set_objective(self, level: float | None) -> None:
        width = len(self._cost)
        level_column = width - 1
        if level is None:
            cost = np.zeros(width)
            cost[level_column] = -_LEVEL_WEIGHT
            self._highs.changeColBounds(level_column, 0, 1)
        else:
            cost = self._cost
            self._highs.changeColBounds(level_column, level, level)
        self._highs.changeColsCost(width, np.arange(width, dtype=np.int32), cost)

    def _must_break_a_row(self, control: SolveControl) -> bool:
        """Return whether the least total violation of the rows is above 0.

        HiGHS can fail to prove an LP infeasible. It is surer of this elastic LP, since that has an optimum.
        """
        lp = self._highs.getLp()
        lp.col_cost_ = np.zeros(lp.num_col_)
        elastic = highs_engine.new_highs(primal_feasibility_tolerance=LP_FEASIBILITY)
        elastic.passModel(lp)
        height = lp.num_row_
        rows = np.arange(height, dtype=np.int32)
        ones = np.ones(height)
        lower = np.zeros(height)
        upper = np.full(height, np.inf)
        for sign in (1, -1):  # each row gets a slack of cost 1 in each direction
            elastic.addCols(height, ones, lower, upper, height, rows, rows, sign * ones)
        is_solved = solve_lp(elastic, control) == highs_engine.OPTIMAL
        return is_solved and bool(elastic.getObjectiveValue() > MIP_FEASIBILITY)


def solve_lp(highs: highs_engine.Highs, control: SolveControl) -> object:
    """Solve the LP that is loaded in HiGHS, and return HiGHS's status. Raises `OutOfTimeError` if it was stopped."""
    has_ended = highs_engine.run(highs, control)
    if not has_ended or highs.getModelStatus() in highs_engine.STOPPED:
        raise OutOfTimeError
    return highs.getModelStatus()


def values_with_integers(model: Model, integers: Floats) -> Floats:
    """Return a value for each column: the given ones for the integer columns, and 0 for the others."""
    values = np.zeros(model.matrix.width)
    values[model.integer] = integers
    return values


def free_columns(model: Model, fixed_values: Floats) -> Bools:
    """Return which columns are continuous, and not held at 0 by a binary that is off in `fixed_values`."""
    is_free: Bools = ~model.integer
    if model.upper_bounds:
        is_free &= model.upper_bounds.usable(fixed_values)
    return is_free


def integer_rows_hold(model: Model, integers: Floats) -> bool:
    """Return whether a choice satisfies, at level 0, the rows that have only integers, such as limits on sites."""
    matrix = model.matrix
    has_continuous_term = sum_by(matrix.rows, ~model.integer[matrix.columns], matrix.height) > 0
    lower, upper = row_bounds(model.sense, model.loose)
    activity = matrix.dot(values_with_integers(model, integers))
    holds = _is_within(activity, lower, upper, tolerance=NOISE * np.abs(activity))
    return bool((has_continuous_term | holds).all())


def without_idle_binaries(model: Model, point: Point) -> Point:
    """Return the plan with each binary switched off that costs nothing, as long as every row still holds.

    A solver may leave such a binary on for no reason.
    """
    is_candidate = model.integer & (model.objective == 0) & (point.values == 1) & (model.lower == 0)
    candidates = np.flatnonzero(is_candidate)
    if not len(candidates):
        return point

    # Only the rows in which a candidate has a term can be broken.
    affected_rows = np.unique(model.matrix.rows[is_candidate[model.matrix.columns]])
    matrix = model.matrix.take_rows(affected_rows)
    lower, upper = row_bounds(model.sense[affected_rows], model.rhs(point.level)[affected_rows])
    values = point.values.copy()
    activity = matrix.dot(values)
    tolerance = NOISE * np.maximum(matrix.magnitudes(values * ~model.integer), math.ulp(1))
    by_candidate = matrix.keep_columns(is_candidate).transposed()

    # One binary may hold up the next. A site's periods must go in order, from either end, so both orders are tried.
    positions = range(len(candidates))
    for position in (*reversed(positions), *positions):
        column = candidates[position]
        if values[column] == 0:
            continue
        terms = slice(by_candidate.starts[position], by_candidate.starts[position + 1])
        rows = by_candidate.columns[terms]
        activity_when_off = activity[rows] - by_candidate.values[terms]
        if _is_within(activity_when_off, lower[rows], upper[rows], tolerance[rows]).all():
            values[column] = 0
            activity[rows] = activity_when_off
    return Point(values, point.level, point.cost)


def _is_within(activity: Floats, lower: Floats, upper: Floats, tolerance: Floats) -> Bools:
    return (activity >= lower - tolerance) & (activity <= upper + tolerance)
