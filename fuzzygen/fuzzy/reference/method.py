"""States Zimmermann's method a second time, in CVXPY. It shares no algebra with the code that writes the files."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp

from fuzzygen.model.tolerances import ALPHA_TOLERANCE, AUDIT_TOLERANCE, LP_FEASIBILITY, NOISE
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError

_SATISFACTION_WEIGHT = 1000  # lifts an objective between 0 and 1 clear of the solver's absolute tolerances


@dataclass(frozen=True)
class ReferenceModel:
    """A problem stated in CVXPY.

    Attributes:
        objective: The objective's expression, in multiples of `unit`.
        unit: The objective's unit, which keeps the solver's numbers near 1.
        maximise: Whether to maximise the objective.
        constraints: Returns the constraints at a level, which may be a number or a CVXPY variable.
        goal: Returns the expression of the goal with a name, and the unit that it counts in.
    """

    objective: Any
    unit: float
    maximise: bool
    constraints: Callable[[Any], list[Any]]
    goal: Callable[[str], tuple[Any, float]] | None = None

    def optimum(self, level: float, control: SolveControl) -> float:
        """Return the best objective value at a level, in the user's units, or nan if there is none."""
        objective = cp.Maximize(self.objective) if self.maximise else cp.Minimize(self.objective)
        return optimal_value(objective, self.constraints(level), control) * self.unit


def solve_reference(
    model: ReferenceModel, z_minus: float | None, z_plus: float | None, control: SolveControl
) -> dict[str, float]:
    """Return `z_minus`, `z_plus`, `alpha` and `z_star` for a model that is linear in the level.

    Each is nan if CVXPY finds no optimum for it. An anchor that is given is taken as it is.
    """
    # The loose rows of level 0 give the smaller cost, but the larger profit.
    if z_minus is None:
        z_minus = model.optimum(1.0 if model.maximise else 0.0, control)
    if z_plus is None:
        z_plus = model.optimum(0.0 if model.maximise else 1.0, control)
    band = z_plus - z_minus
    alpha = math.nan if math.isnan(band) else _alpha(model, z_minus, z_plus, control)
    z_star = math.nan if math.isnan(alpha) else _z_star(model, alpha, band, control)
    return {"z_minus": z_minus, "z_plus": z_plus, "alpha": alpha, "z_star": z_star}


def _alpha(model: ReferenceModel, z_minus: float, z_plus: float, control: SolveControl) -> float:
    """Return the optimum of the α-model."""
    alpha = cp.Variable(bounds=[0, 1])
    band = (z_plus - z_minus) / model.unit
    noise = NOISE * abs(z_plus) / model.unit
    # If the anchors are the same, lowering α buys no room, and rounding alone could make the goal unreachable.
    room = noise if band <= noise else 0.0
    if model.maximise:
        goal = model.objective - alpha * band >= z_minus / model.unit - room
    else:
        goal = model.objective + alpha * band <= z_plus / model.unit + room
    return greatest_satisfaction(alpha, [*model.constraints(alpha), goal], control)


def _z_star(model: ReferenceModel, alpha: float, band: float, control: SolveControl) -> float:
    """Return the best objective value at the level α.

    It may jump just at α, and rounding could put a solve there on the far side. So it is also solved slightly below.
    """
    at_alpha = model.optimum(alpha, control)
    just_below = model.optimum(max(alpha - AUDIT_TOLERANCE, 0), control)
    is_continuous = abs(at_alpha - just_below) <= ALPHA_TOLERANCE * band
    return at_alpha if is_continuous else just_below


def greatest_satisfaction(satisfaction: Any, constraints: list[Any], control: SolveControl) -> float:
    """Return the greatest value of a variable whose size is about 1, or nan if there is none."""
    return optimal_value(cp.Maximize(_SATISFACTION_WEIGHT * satisfaction), constraints, control) / _SATISFACTION_WEIGHT


def optimal_value(objective: Any, constraints: list[Any], control: SolveControl) -> float:
    """Solve a CVXPY problem with HiGHS, and return its optimal value. It is nan if there is none, or after Ctrl-C.

    Raises:
        SolverError: The solver failed, or ran out of time.
    """
    if control.stop.is_set():
        return math.nan
    problem = cp.Problem(objective, constraints)
    options = {
        "output_flag": False,
        "mip_rel_gap": NOISE,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": LP_FEASIBILITY,
        "time_limit": control.seconds_left,
    }
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=cp.HIGHS, highs_options=options)
    except (cp.SolverError, ValueError) as error:
        raise SolverError(f"The cross-check could not be solved: {error}") from error
    if problem.status == cp.USER_LIMIT:
        raise SolverError("The cross-check ran out of time. Raise --time-limit.")
    return float(problem.value) if problem.status == cp.OPTIMAL else math.nan
