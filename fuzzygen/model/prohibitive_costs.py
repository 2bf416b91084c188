"""Finds the costs that are there to forbid something, such as 9,999,999 on a lane, and caps them.

Beside such a cost, a solver's rounding is larger than the ordinary costs, so it may call a poor plan optimal. Lowering
the cost of a column that cannot be negative gives a relaxation. So a plan that is best under the capped costs, and uses
no capped column, is best under the true ones. If it does use one, the cap is raised.

Which costs count as prohibitive is a guess. A wrong guess costs time, and never changes an answer.
"""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import EQUAL, Model
from fuzzygen.support.arrays import Bools, Floats, min_by

# The ordinary costs end at this many times the unavoidable cost, or earlier at a jump by the second factor.
_ORDINARY_RANGE = 1000.0
_JUMP = 100.0
_FIRST_CAP = 20.0  # times the dearest ordinary cost
_CAP_GROWTH = 100.0  # from each cap to the next
_WORTH_CAPPING = 5.0  # a cap is tried only if the dearest cost is this many times higher


@dataclass(frozen=True)
class CostCap:
    """A cap is the most that one unit of a column may cost. Continuous and integer columns each have their own."""

    continuous: float
    integer: float

    def lowers(self, model: Model) -> Bools:
        """Return which columns the cap makes cheaper: those that cost more, and have a lower bound of 0."""
        return np.greater(model.cost, self._by_column(model)) & np.equal(model.lower, 0)

    def applied_to(self, model: Model) -> Model:
        """Return the model with its costs capped, which is a relaxation of it."""
        objective = np.where(self.lowers(model), model.sign * self._by_column(model), model.objective)
        return replace(model, objective=objective)

    def _by_column(self, model: Model) -> Floats:
        return np.where(model.integer, self.integer, self.continuous)


def cost_caps(model: Model) -> list[CostCap]:
    """Return the caps that are worth trying, the lowest first. Most models have none."""
    matrix = model.matrix
    shortfalls = _shortfalls_at_zero(model)
    has_continuous = matrix.any_by_row(~model.integer[matrix.columns])
    volume = float(shortfalls[has_continuous].sum()) or 1.0
    # A column's weight makes a cost for each unit comparable with a fixed cost, as if the whole volume paid it.
    weights = np.abs(model.cost) * np.where(model.integer, 1.0, volume)
    dearest = weights[(model.cost > 0) & (model.lower == 0)].max(initial=0)
    if not dearest:
        return []
    unavoidable = _unavoidable_weight(model, weights, shortfalls > 0)
    caps = []
    cap_weight = _FIRST_CAP * _dearest_ordinary_weight(weights, unavoidable)
    while _WORTH_CAPPING * cap_weight <= dearest:
        caps.append(CostCap(continuous=cap_weight / volume, integer=cap_weight))
        cap_weight *= _CAP_GROWTH
    return caps


def _shortfalls_at_zero(model: Model) -> Floats:
    """Return how far each row is from holding at level 1 when every column is 0. For a demand row it is the demand."""
    return np.where(model.sense == EQUAL, np.abs(model.strict), np.maximum(model.sense * model.strict, 0))


def _unavoidable_weight(model: Model, weights: Floats, has_shortfall: Bools) -> float:
    """Return the largest weight of a column that a plan can hardly do without.

    Such a column is the cheapest in some row that needs one, or it is one that brings a gain. The result is above 0.
    """
    demanding_rows = model.matrix.take_rows(np.flatnonzero(has_shortfall))
    cheapest_in_row = min_by(demanding_rows.rows, weights[demanding_rows.columns], demanding_rows.height)
    dearest_needed = cheapest_in_row[np.isfinite(cheapest_in_row)].max(initial=0)
    largest_gain = weights[model.cost < 0].max(initial=0)
    cheapest_of_all = weights[weights > 0].min()
    return float(max(dearest_needed, largest_gain, cheapest_of_all))


def _dearest_ordinary_weight(weights: Floats, unavoidable: float) -> float:
    """Return the last weight before the first large jump, going up from the unavoidable one."""
    is_in_range = (weights >= unavoidable) & (weights <= _ORDINARY_RANGE * unavoidable)
    ascending = np.unique(weights[is_in_range])
    is_before_jump = np.append(ascending[1:] >= _JUMP * ascending[:-1], values=True)
    return float(ascending[is_before_jump.argmax()])
