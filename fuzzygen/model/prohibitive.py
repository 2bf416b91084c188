"""Finds the costs that are there to forbid something, such as 9,999,999 on a lane, and caps them.

Beside such a cost, a solver's rounding is larger than the ordinary costs, so it may call a poor plan optimal. Lowering
the cost of a column that cannot be negative gives a relaxation. So a plan that is best under the capped costs, and uses
no capped column, is best under the true ones. If it does use one, the cap is raised.

Which costs count as prohibitive is a guess. A wrong guess costs time, and never changes an answer.
"""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import EQUAL, Model
from fuzzygen.support.arrays import Bools, Floats, min_by, sum_by

_WIDE = 1000.0  # the ordinary costs end this far above those that every plan pays
_GAP = 100.0  # or where the next one is this many times dearer
_FIRST_STEP = 20.0  # from the ordinary costs to the first cap
_STEP = 100.0  # from each cap to the next
_WORTH_CAPPING = 5.0  # times the cap


@dataclass(frozen=True)
class CostCap:
    """The most that one unit of a continuous column costs, and one of an integer column."""

    continuous: float
    integer: float

    def lowers(self, model: Model) -> Bools:
        """Which columns cost more than the cap."""
        return np.greater(model.cost, self._by_column(model)) & np.equal(model.lower, 0)

    def applied_to(self, model: Model) -> Model:
        return replace(
            model, objective=np.where(self.lowers(model), model.sign * self._by_column(model), model.objective)
        )

    def _by_column(self, model: Model) -> Floats:
        return np.where(model.integer, self.integer, self.continuous)


def cost_caps(model: Model) -> list[CostCap]:
    """The caps that are worth trying, the lowest first. Most models have none."""
    needs = _needs(model)
    has_quantity = sum_by(model.matrix.rows, ~model.integer[model.matrix.columns], len(needs)) > 0
    volume = float(needs[has_quantity].sum()) or 1.0
    # A price for each unit is compared with a fixed cost as if the whole volume paid it.
    weights = np.abs(model.cost) * np.where(model.integer, 1.0, volume)
    dearest = weights[(model.cost > 0) & (model.lower == 0)].max(initial=0)
    if not dearest:
        return []
    ordinary = _dearest_ordinary(weights, _unavoidable(model, weights, needs > 0))
    caps = []
    weight = _FIRST_STEP * ordinary
    while _WORTH_CAPPING * weight <= dearest:
        caps.append(CostCap(weight / volume, weight))
        weight *= _STEP
    return caps


def _needs(model: Model) -> Floats:
    """By row: how far it is from holding when every column is 0."""
    return np.where(model.sense == EQUAL, np.abs(model.strict), np.maximum(model.sense * model.strict, 0))


def _unavoidable(model: Model, weights: Floats, is_needed: Bools) -> float:
    """The weight of a column that a plan can hardly do without: the cheapest in some row that needs one, or a gain."""
    terms = model.matrix.take_rows(np.flatnonzero(is_needed))
    cheapest = min_by(terms.rows, weights[terms.columns], terms.height)
    in_rows = cheapest[np.isfinite(cheapest)].max(initial=0)
    return float(max(in_rows, weights[model.cost < 0].max(initial=0), weights[weights > 0].min()))


def _dearest_ordinary(weights: Floats, unavoidable: float) -> float:
    ranked = np.unique(weights[(weights >= unavoidable) & (weights <= _WIDE * unavoidable)])
    is_last = np.append(ranked[1:] >= _GAP * ranked[:-1], True)
    return float(ranked[is_last.argmax()])
