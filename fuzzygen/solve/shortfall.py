"""Finds how well a fixed choice of integers copes with demands that it may be unable to meet.

Each demand row gets a slack. One LP minimises the total slack, and a second minimises the cost with the total held to
that least amount. No price is put on a shortfall, since no price is always high enough. Both LPs stay loaded in HiGHS,
so that each demand starts from the basis of the one before.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import Model, row_bounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.prohibitive_costs import cost_caps
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import NOISE
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.fixed_integers import OutOfTimeError, free_columns, solve_lp, values_with_integers
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError

_ROOM_FOR_ROUNDING = NOISE / 10  # relative, on the least shortfall, so that the second LP has a solution
_NO_COLUMN = -1


class ShortfallLp:
    """The two LPs that give first the least shortfall and then the least cost, for one choice of integers."""

    def __init__(
        self, model: Model, integers: Floats, demand_rows: Ints, shortage_columns: Ints, *, may_cap: bool = True
    ) -> None:
        """Load the two LPs.

        Args:
            model: A crisp model.
            integers: The values at which its integer columns are held.
            demand_rows: The `≥` rows that may fall short.
            shortage_columns: For each of those rows, the model's own column for falling short at a price, or -1 if it
                has none. What these columns take also counts as shortfall.
            may_cap: Whether prohibitive costs may be capped, for as long as no solution pays one.
        """
        self._model = model
        self._integers = integers
        self._demand_rows = demand_rows
        self._shortage_columns = shortage_columns

        is_capped = np.zeros(model.matrix.width, bool)
        caps = cost_caps(model) if may_cap else []
        if caps:
            is_capped = caps[0].lowers(model)
            model = caps[0].applied_to(model)
        fixed_values = values_with_integers(model, integers)
        self._fixed_cost = float(self._model.cost @ fixed_values)

        # The slacks are new columns at the end. The LPs have those, and the model's free columns.
        slack_count = len(demand_rows)
        elastic = with_slack(model, demand_rows, np.arange(slack_count))
        self._scale = Scalings(replace(elastic, objective=np.append(model.cost, np.zeros(slack_count)))).best
        is_in_lp = np.append(free_columns(model, fixed_values), np.ones(slack_count, bool))
        self._is_capped = np.append(is_capped, np.zeros(slack_count, bool))[is_in_lp]
        self._column_units = self._scale.column_units[is_in_lp]
        position_in_lp = np.cumsum(is_in_lp) - 1
        self._shortage_positions = np.where(shortage_columns >= 0, position_in_lp[shortage_columns], _NO_COLUMN)

        self._shortfall_unit = float(np.median(self._scale.column_units[-slack_count:]))
        slack_weights = (elastic.objective * self._scale.column_units / self._shortfall_unit)[is_in_lp]
        self._total_row = model.matrix.height
        self._shortfall_lp = highs_engine.new_highs()
        self._cost_lp = highs_engine.new_highs()
        self._load(is_in_lp, np.append(fixed_values, np.zeros(slack_count)), slack_weights)

    def meet(self, demands: Floats, control: SolveControl) -> tuple[float, float]:
        """Return the least total shortfall under these demands, and the least cost of meeting all the rest."""
        rows = self._demand_rows.astype(np.int32)
        scaled_demands = demands / self._scale.row_units[rows]
        for highs in self._shortfall_lp, self._cost_lp:
            highs.changeRowsBounds(len(rows), rows, scaled_demands, np.full(len(rows), np.inf))

        least_slack = _optimal_objective(self._shortfall_lp, control)
        self._cost_lp.changeRowBounds(self._total_row, -np.inf, max(least_slack, 0) * (1 + _ROOM_FOR_ROUNDING))
        cost = self._fixed_cost + _optimal_objective(self._cost_lp, control) * self._scale.objective_unit
        if self._pays_a_capped_cost():
            return self._at_true_costs.meet(demands, control)

        unmet = least_slack * self._shortfall_unit + self._priced_shortage(demands)
        is_real = unmet > NOISE * demands.sum()
        return (unmet if is_real else 0.0), cost

    def _load(self, is_in_lp: Bools, fixed_values: Floats, slack_weights: Floats) -> None:
        """Give both LPs the model's rows, and a last row that adds up the slacks and has no limit yet."""
        scaled = self._scale.model
        width = len(slack_weights)
        slacks = np.flatnonzero(slack_weights)
        total_slack = Matrix.from_terms(np.zeros(len(slacks), np.int64), slacks, slack_weights[slacks], (1, width))
        matrix = Matrix.stacked([scaled.matrix.keep_columns(is_in_lp), total_slack], width)
        row_lower, row_upper = row_bounds(scaled.sense, scaled.loose - scaled.matrix.dot(fixed_values))
        limits = np.append(row_lower, -np.inf), np.append(row_upper, np.inf)
        bounds = scaled.lower[is_in_lp], scaled.upper[is_in_lp]
        highs_engine.load_arrays(self._shortfall_lp, slack_weights, bounds, matrix, limits)
        highs_engine.load_arrays(self._cost_lp, scaled.cost[is_in_lp], bounds, matrix, limits)

    def _pays_a_capped_cost(self) -> bool:
        if not self._is_capped.any():
            return False
        values = np.array(self._cost_lp.getSolution().col_value)
        return bool((values[self._is_capped] > NOISE).any())

    @cached_property
    def _at_true_costs(self) -> "ShortfallLp":
        """The LPs with no caps, for the demands that need a flow whose cost is prohibitive."""
        return ShortfallLp(self._model, self._integers, self._demand_rows, self._shortage_columns, may_cap=False)

    def _priced_shortage(self, demands: Floats) -> float:
        """Return the demand that the model's own shortage columns leave unmet in the last solution."""
        has_column = self._shortage_positions >= 0
        if not has_column.any():
            return 0.0
        solution = self._cost_lp.getSolution()
        values = np.array(solution.col_value) * self._column_units
        shortage = np.where(has_column, values[self._shortage_positions], 0.0)
        # A column that costs nothing may take more than its row needs.
        activity = np.array(solution.row_value)[: self._total_row] * self._scale.row_units
        surplus = np.maximum(activity[self._demand_rows] - demands, 0)
        return float(np.maximum(shortage - surplus, 0).sum())


def _optimal_objective(highs: highs_engine.Highs, control: SolveControl) -> float:
    """Solve an LP that is known to have an optimum, and return its objective."""
    if control.is_over:
        raise OutOfTimeError
    status = solve_lp(highs, control)
    if status != highs_engine.OPTIMAL:
        highs.clearSolver()  # the basis of the last demand may be the cause
        status = solve_lp(highs, control)
    if status != highs_engine.OPTIMAL:
        raise SolverError(f"HiGHS failed on a sampled demand: {highs.modelStatusToString(highs.getModelStatus())}.")
    return float(highs.getObjectiveValue())
