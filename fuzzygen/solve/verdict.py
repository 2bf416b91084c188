"""Checks whether a model is infeasible or unbounded, since a solver may say so because of mere rounding.

The two questions are asked apart, each by a model that cannot be unbounded. The model with no objective shows whether
there is a plan. If there is one, the model is unbounded exactly when its relaxation has a ray: a direction that lowers
the cost and breaks no row or bound, however far it is followed. For rational data that holds with integers too.
"""

from dataclasses import replace
from typing import Literal

import numpy as np

from fuzzygen.model.linear import EQUAL, Model, at_level
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import LAST_BITS, NOISE
from fuzzygen.solve.backends.highs import solve_scaled
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

Verdict = Literal["infeasible", "unbounded", "has an optimum", "undecided"]


def classify_model(scalings: Scalings, level: float, control: SolveControl) -> tuple[Verdict, Floats | None]:
    """Return the verdict on a model at a level, and the values of some plan if one was found.

    A plan and a ray are each checked against the rows, and not taken on the solver's word.
    """
    model = at_level(scalings.model, level)
    without_objective = replace(model, objective=np.zeros_like(model.objective))
    values, is_proved = solve_scaled(Scalings(without_objective), control)
    if values is None:
        return ("infeasible" if is_proved else "undecided"), None
    if _has_ray(scalings.best.model, control):
        return "unbounded", values
    return "has an optimum", values


def _has_ray(model: Model, control: SolveControl) -> bool:
    """Return whether some direction lowers the cost and breaks nothing, however far it is followed.

    The test is relative to each row's own terms, so it reads the same on the scaled model as on the one given.
    """
    ray, _ = solve_scaled(Scalings(_directions(model)), control)
    if ray is None:
        return False
    row_change = model.matrix.dot(ray)
    violation = np.where(model.sense == EQUAL, np.abs(row_change), -model.sense * row_change)
    # Rounding spreads from the largest entry of the ray to all the others.
    least_size = LAST_BITS / NOISE * np.abs(ray).max()
    rounding = NOISE * model.matrix.magnitudes(np.maximum(np.abs(ray), least_size))
    keeps_rows = (violation <= rounding).all()
    lowers_cost = model.cost @ ray < -NOISE * np.abs(model.cost) @ np.abs(ray)
    return bool(keeps_rows and lowers_cost)


def _directions(model: Model) -> Model:
    """Return the LP over the model's recession cone, with each entry of a direction limited to between -1 and 1."""
    zeros = np.zeros(model.matrix.height)
    return replace(
        model,
        lower=-1.0 * np.isinf(model.lower),
        upper=1.0 * np.isinf(model.upper),
        integer=np.zeros_like(model.integer),
        loose=zeros,
        strict=zeros,
    )
