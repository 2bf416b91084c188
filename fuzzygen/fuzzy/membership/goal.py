"""The fuzzy goal, and Zimmermann's α-model, which meets the goal and the soft rows to the same degree.

The goal is a linear membership function of the cost Z. It is 1 at the aspiration Z⁻, and falls to 0 at the ceiling Z⁺.
Each soft row has such a function too, which is 1 at its strict right-hand side and 0 at its loose one. The best
decision maximises the least of them all. With α for that least, this is again a linear model:

    maximise α
    subject to   Z(x) + α · (Z⁺ − Z⁻) ≤ Z⁺                            the budget row
                 a_i · x + α · (loose_i − strict_i)  (≤ or ≥)  loose_i    each row
                 0 ≤ α ≤ 1
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import NOISE, TWELVE_DIGITS
from fuzzygen.support.arrays import Floats

_ALPHA = Family("alpha", "the satisfaction level, from 0 to 1")

# These are exponents of ten, for the unit of the budget row.
_BAND_EXPONENT = 2  # the coefficient of α comes to hundreds
_SMALLEST_COST_EXPONENT = -7  # a solver might drop a smaller coefficient
_LARGEST_ADJUSTMENT = 6  # how much larger the coefficient of α may become, to save small costs


@dataclass(frozen=True)
class FuzzyGoal:
    """A fuzzy goal allows a cost that falls from the ceiling at level 0 to the aspiration at level 1.

    Both are costs to minimise. So the aspiration is Z⁻ and the ceiling Z⁺, or −Z⁺ and −Z⁻ if the model maximises.
    """

    aspiration: float
    ceiling: float

    @property
    def band(self) -> float:
        """The width Z⁺ − Z⁻ of the range in which the goal is partly met."""
        return self.ceiling - self.aspiration

    def at(self, level: float) -> float:
        """Return the most that a plan may cost at a level."""
        return self.ceiling - level * self.band

    def affords(self, cost: float, level: float) -> bool:
        """Return whether the goal allows a cost at a level, with room for rounding."""
        return cost <= self.at(level) + NOISE * self.band + TWELVE_DIGITS * abs(self.ceiling)

    def satisfaction_of(self, cost: float) -> float:
        """Return the highest level at which the goal allows a cost. It may lie outside 0 to 1."""
        if self.band > 0:
            return (self.ceiling - cost) / self.band
        return math.inf if cost <= self.ceiling else -math.inf


def alpha_model(model: Model, goal: FuzzyGoal | None) -> Model:
    """Return the α-model of a soft model. It is crisp, and α is its last column.

    With no goal there is no budget row, so its optimum is the highest level that can be met at any cost.
    """
    widened = replace(
        model,
        column_families=(*model.column_families, _ALPHA),
        objective=np.append(np.zeros_like(model.objective), 1.0),
        lower=np.append(model.lower, 0.0),
        upper=np.append(model.upper, 1.0),
        integer=np.append(model.integer, values=False),
        matrix=model.matrix.with_column(model.loose - model.strict),
        strict=model.loose,
        maximise=True,
        upper_bounds=None,
    )
    return widened if goal is None else with_budget_row(widened, model, goal)


def with_budget_row(widened: Model, model: Model, goal: FuzzyGoal) -> Model:
    """Return `widened` with the goal as its last row.

    `model` supplies the objective Z. `widened` must have the columns of `model` first, and α straight after them.
    """
    exponent = _budget_exponent(model.objective, goal)
    # In decimal, the difference has no more digits than the two anchors.
    band = float(Decimal(repr(goal.ceiling)) - Decimal(repr(goal.aspiration)))
    coefficients = _divided_by_power_of_ten(np.append(model.objective, model.sign * band), exponent)
    budget = _divided_by_power_of_ten(np.array([model.sign * goal.ceiling]), exponent)
    columns = np.flatnonzero(coefficients)
    budget_row = Matrix(np.array([0, len(columns)]), columns, coefficients[columns], widened.matrix.width)
    inequality = "Z - alpha (Z+ - Z-) >= Z-" if model.maximise else "Z + alpha (Z+ - Z-) <= Z+"
    meaning = f"the goal tightens as alpha rises: {inequality}, in units of 1e{exponent}"
    rhs = np.append(widened.loose, budget)
    return replace(
        widened,
        row_families=(*widened.row_families, Family("budget", meaning)),
        matrix=Matrix.stacked([widened.matrix, budget_row], budget_row.width),
        sense=np.append(widened.sense, AT_LEAST if model.maximise else AT_MOST),
        loose=rhs,
        strict=rhs,
    )


def _budget_exponent(objective: Floats, goal: FuzzyGoal) -> int:
    """Return the power of ten to divide the budget row by, so that α does not depend on the unit of money.

    The band comes to hundreds, unless a coefficient would then be small enough for a solver to drop.
    """
    size = goal.band or abs(goal.ceiling)
    for_band = math.floor(math.log10(size)) - _BAND_EXPONENT if size else 0
    if not objective.any():
        return for_band
    smallest_cost = np.abs(objective[objective != 0]).min()
    for_costs = math.floor(math.log10(smallest_cost)) - _SMALLEST_COST_EXPONENT
    return max(min(for_band, for_costs), for_band - _LARGEST_ADJUSTMENT)


def _divided_by_power_of_ten(values: Floats, exponent: int) -> Floats:
    """Divide by 10 to the exponent in decimal, which keeps the digits that the user typed."""
    distinct, position = np.unique(values, return_inverse=True)
    suffix = f"e{-exponent}"
    quotients = []
    for text in map(repr, distinct.tolist()):
        if "e" in text:
            quotients.append(float(Decimal(text).scaleb(-exponent)))
        else:
            quotients.append(float(text + suffix))  # the same, but much faster
    return np.array(quotients)[position]
