"""Zimmermann's method once more, in CVXPY, sharing no algebra with the path through the files."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp

from fuzzygen.errors import SolverError
from fuzzygen.watch import Watch


@dataclass(frozen=True)
class Statement:
    """A problem in CVXPY. `objective` counts in multiples of `unit`, which keeps the solver's numbers near 1."""

    objective: Any
    unit: float
    maximise: bool
    constraints: Callable[[Any], list[Any]]  # at a level, which is a number or a variable


def solve_twin(twin: Statement, z_minus: float | None, z_plus: float | None, watch: Watch) -> dict[str, float]:
    """Z⁻, Z⁺, α and Z*, each nan where the twin finds no optimum. An anchor that is given is taken as it is."""
    best = cp.Maximize(twin.objective) if twin.maximise else cp.Minimize(twin.objective)

    def optimum(level: float) -> float:
        return _solved(best, twin.constraints(level), watch) * twin.unit

    z_minus = optimum(float(twin.maximise)) if z_minus is None else z_minus
    z_plus = optimum(float(not twin.maximise)) if z_plus is None else z_plus
    answer = {"z_minus": z_minus, "z_plus": z_plus, "alpha": math.nan, "z_star": math.nan}
    if math.isnan(z_plus - z_minus):
        return answer
    alpha, band, noise = cp.Variable(bounds=[0, 1]), (z_plus - z_minus) / twin.unit, 1e-9 * abs(z_plus) / twin.unit
    if twin.maximise:
        goal = twin.objective - alpha * band >= z_minus / twin.unit - noise * (band <= noise)
    else:
        goal = twin.objective + alpha * band <= z_plus / twin.unit + noise * (band <= noise)
    answer["alpha"] = _solved(cp.Maximize(1000 * alpha), [*twin.constraints(alpha), goal], watch) / 1000
    if not math.isnan(answer["alpha"]):
        # Z may jump just at α, where rounding could put this solve on the far side; so it also tries a hair below.
        at, below = optimum(answer["alpha"]), optimum(max(answer["alpha"] - 1e-6, 0))
        answer["z_star"] = at if abs(at - below) <= 1e-4 * (z_plus - z_minus) else below
    return answer


def _solved(objective: Any, constraints: list[Any], watch: Watch) -> float:
    if watch.stop.is_set():
        return math.nan
    problem = cp.Problem(objective, constraints)
    options = {"mip_rel_gap": 1e-9, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-8, "time_limit": watch.left}
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=cp.HIGHS, highs_options=options)
    except (cp.SolverError, ValueError) as error:
        raise SolverError(f"The cross-check could not be solved: {error}") from error
    if problem.status == cp.USER_LIMIT:
        raise SolverError("The cross-check ran out of time. Raise --time-limit.")
    return float(problem.value) if problem.status == cp.OPTIMAL else math.nan
