"""Zimmermann's method once more, in CVXPY, sharing no algebra with the path through the files."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp

from fuzzygen.model.tolerances import ALPHA, AUDIT, LP_FEASIBILITY, NOISE
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError


@dataclass(frozen=True)
class ReferenceModel:
    """A problem in CVXPY. `objective` counts in multiples of `unit`, which keeps the solver's numbers near 1."""

    objective: Any
    unit: float
    maximise: bool
    constraints: Callable[[Any], list[Any]]  # at a level, which is a number or a variable
    goal: Callable[[str], tuple[Any, float]] | None = None  # by name: its value, and the unit of that


def solve_reference(
    model: ReferenceModel, z_minus: float | None, z_plus: float | None, control: SolveControl
) -> dict[str, float]:
    """Z⁻, Z⁺, α and Z*, each nan where CVXPY finds no optimum. An anchor that is given is taken as it is."""
    best = cp.Maximize(model.objective) if model.maximise else cp.Minimize(model.objective)

    def optimum(level: float) -> float:
        return solved(best, model.constraints(level), control) * model.unit

    z_minus = optimum(float(model.maximise)) if z_minus is None else z_minus
    z_plus = optimum(float(not model.maximise)) if z_plus is None else z_plus
    answer = {"z_minus": z_minus, "z_plus": z_plus, "alpha": math.nan, "z_star": math.nan}
    if math.isnan(z_plus - z_minus):
        return answer
    alpha, band, noise = cp.Variable(bounds=[0, 1]), (z_plus - z_minus) / model.unit, NOISE * abs(z_plus) / model.unit
    if model.maximise:
        goal = model.objective - alpha * band >= z_minus / model.unit - noise * (band <= noise)
    else:
        goal = model.objective + alpha * band <= z_plus / model.unit + noise * (band <= noise)
    answer["alpha"] = solved(cp.Maximize(1000 * alpha), [*model.constraints(alpha), goal], control) / 1000
    if not math.isnan(answer["alpha"]):
        # Z may jump just at α, where rounding could put this solve on the far side; so it also tries a hair below.
        at, below = optimum(answer["alpha"]), optimum(max(answer["alpha"] - AUDIT, 0))
        answer["z_star"] = at if abs(at - below) <= ALPHA * (z_plus - z_minus) else below
    return answer


def solved(objective: Any, constraints: list[Any], control: SolveControl) -> float:
    if control.stop.is_set():
        return math.nan
    problem = cp.Problem(objective, constraints)
    options = {
        "output_flag": False,
        "mip_rel_gap": NOISE,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": LP_FEASIBILITY,
        "time_limit": control.left,
    }
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=cp.HIGHS, highs_options=options)
    except (cp.SolverError, ValueError) as error:
        raise SolverError(f"The cross-check could not be solved: {error}") from error
    if problem.status == cp.USER_LIMIT:
        raise SolverError("The cross-check ran out of time. Raise --time-limit.")
    return float(problem.value) if problem.status == cp.OPTIMAL else math.nan
