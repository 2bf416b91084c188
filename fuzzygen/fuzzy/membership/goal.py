"""The fuzzy goal, and Zimmermann's α-model, which meets it and the soft rows to the same degree."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import NOISE, TWELVE_DIGITS
from fuzzygen.support.arrays import Floats

_ALPHA = Family("alpha", "the satisfaction level, from 0 to 1")


@dataclass(frozen=True)
class FuzzyGoal:
    """The cost allowed at each level: the ceiling at level 0, falling to the aspiration at level 1."""

    aspiration: float
    ceiling: float

    @property
    def band(self) -> float:
        return self.ceiling - self.aspiration

    def at(self, level: float) -> float:
        return self.ceiling - level * self.band

    def affords(self, cost: float, level: float) -> bool:
        return cost <= self.at(level) + NOISE * self.band + TWELVE_DIGITS * abs(self.ceiling)

    def level_affording(self, cost: float) -> float:
        """The highest level that affords the cost. It may lie outside 0 to 1."""
        if self.band > 0:
            return (self.ceiling - cost) / self.band
        return math.inf if cost <= self.ceiling else -math.inf


def alpha_model(model: Model, goal: FuzzyGoal | None) -> Model:
    """Maximise the level that the goal affords. With no goal, this finds the highest level that can be met at all."""
    widened = replace(
        model,
        column_families=(*model.column_families, _ALPHA),
        objective=np.append(np.zeros_like(model.objective), 1.0),
        lower=np.append(model.lower, 0.0),
        upper=np.append(model.upper, 1.0),
        integer=np.append(model.integer, False),
        matrix=model.matrix.with_column(model.loose - model.strict),
        strict=model.loose,
        maximise=True,
        upper_bounds=None,
    )
    return widened if goal is None else with_budget_row(widened, model, goal)


def with_budget_row(widened: Model, model: Model, goal: FuzzyGoal) -> Model:
    """`widened` is the model with alpha as its next column."""
    exponent = _budget_exponent(model.objective, goal)
    band = float(Decimal(repr(goal.ceiling)) - Decimal(repr(goal.aspiration)))
    row = _shifted(np.append(model.objective, model.sign * band), exponent)
    rhs = np.append(widened.loose, _shifted(np.array([model.sign * goal.ceiling]), exponent))
    columns = np.flatnonzero(row)
    terms = Matrix(np.array([0, len(columns)]), columns, row[columns], widened.matrix.width)
    rule = "Z - alpha (Z+ - Z-) >= Z-" if model.maximise else "Z + alpha (Z+ - Z-) <= Z+"
    meaning = f"the goal tightens as alpha rises: {rule}, in units of 1e{exponent}"
    return replace(
        widened,
        row_families=(*widened.row_families, Family("budget", meaning)),
        matrix=Matrix.stacked([widened.matrix, terms], terms.width),
        sense=np.append(widened.sense, AT_LEAST if model.maximise else AT_MOST),
        loose=rhs,
        strict=rhs,
    )


def _budget_exponent(objective: Floats, goal: FuzzyGoal) -> int:
    """The power of ten to divide the budget row by, so that α does not depend on the unit of money.

    The band comes to hundreds, unless a coefficient would then be small enough for a solver to drop.
    """
    exponent = math.floor(math.log10(goal.band or abs(goal.ceiling) or 100)) - 2
    if not objective.any():
        return exponent
    smallest = math.floor(math.log10(np.abs(objective[objective != 0]).min()))
    return max(min(exponent, smallest + 7), exponent - 6)


def _shifted(values: Floats, exponent: int) -> Floats:
    """Divide by a power of ten in decimal, which keeps the digits that the user typed."""
    distinct, position = np.unique(values, return_inverse=True)
    suffix = f"e{-exponent}"
    texts = map(repr, distinct.tolist())
    shifted = [float(Decimal(text).scaleb(-exponent) if "e" in text else text + suffix) for text in texts]
    return np.array(shifted)[position]
