"""Decides for itself whether a model has no optimum, since a solver may say so out of mere rounding."""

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


def verdict(scalings: Scalings, level: float, control: SolveControl) -> tuple[Verdict, Floats | None]:
    """With a plan, if there is one. A plan and a ray are each checked on the model as the user gave it."""
    model = at_level(scalings.model, level)
    values, settled = solve_scaled(Scalings(replace(model, objective=np.zeros_like(model.objective))), control)
    if values is None:
        return "infeasible" if settled else "undecided", None
    return "unbounded" if _has_ray(scalings.first.model, control) else "has an optimum", values


def _has_ray(model: Model, control: SolveControl) -> bool:
    """Whether some direction lowers the cost and breaks nothing, however far it is followed.

    The test is relative to each row's own terms, so it reads the same on the scaled model as on the one given.
    """
    zeros = np.zeros(model.matrix.height)
    cone = replace(
        model,
        lower=-1.0 * np.isinf(model.lower),
        upper=1.0 * np.isinf(model.upper),
        integer=np.zeros_like(model.integer),
        loose=zeros,
        strict=zeros,
    )
    ray, _ = solve_scaled(Scalings(cone), control)
    if ray is None:
        return False
    drift = model.matrix.dot(ray)
    breach = np.where(model.sense == EQUAL, np.abs(drift), -model.sense * drift)
    rounding = NOISE * model.matrix.magnitudes(np.maximum(np.abs(ray), LAST_BITS / NOISE * np.abs(ray).max()))
    return bool((breach <= rounding).all() and model.cost @ ray < -NOISE * np.abs(model.cost) @ np.abs(ray))
