"""Decides for itself whether a model has no optimum, since a solver may say so out of mere rounding."""

from dataclasses import replace
from typing import Literal

import numpy as np

from fuzzygen.arrays import Floats
from fuzzygen.model.levels import at_level
from fuzzygen.model.linear import EQUAL, Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.solvers.highs import solve_scaled
from fuzzygen.watch import Watch

Verdict = Literal["infeasible", "unbounded", "has an optimum", "undecided"]
_RAY_ROUNDING = 1e-9


def verdict(scalings: Scalings, level: float, watch: Watch) -> tuple[Verdict, Floats | None]:
    """With a plan, if there is one. A plan and a ray are each checked on the model as the user gave it."""
    model = at_level(scalings.model, level)
    values, settled = solve_scaled(Scalings(replace(model, objective=np.zeros_like(model.objective))), watch)
    if values is None:
        return "infeasible" if settled else "undecided", None
    return "unbounded" if _has_ray(scalings.first.model, watch) else "has an optimum", values


def _has_ray(model: Model, watch: Watch) -> bool:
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
    ray, _ = solve_scaled(Scalings(cone), watch)
    if ray is None:
        return False
    drift = model.matrix.dot(ray)
    breach = np.where(model.sense == EQUAL, np.abs(drift), -model.sense * drift)
    rounding = _RAY_ROUNDING * model.matrix.magnitudes(np.maximum(np.abs(ray), 1e-5 * np.abs(ray).max()))
    return bool((breach <= rounding).all() and model.cost @ ray < -_RAY_ROUNDING * np.abs(model.cost) @ np.abs(ray))
