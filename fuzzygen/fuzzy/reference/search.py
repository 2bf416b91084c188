"""The method in CVXPY once more, for what is not one linear model with one goal. It solves crisp models only."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import cvxpy as cp

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.fuzzy.reference.method import solved
from fuzzygen.model.tolerances import ALPHA, NOISE
from fuzzygen.support.control import SolveControl

_BRACKET = ALPHA / 20


def _optimum(problem: Problem, level: float, control: SolveControl) -> float:
    model = problem.reference_model(level)
    sense = cp.Maximize if model.maximise else cp.Minimize
    return solved(sense(model.objective), model.constraints(problem.level_of(level)), control) * model.unit


def _highest(satisfied: Callable[[float], float]) -> float:
    """α lies between any level and how well the goals are satisfied there, which is nan if nothing is feasible."""
    low, high, level = 0.0, 1.0, 1.0
    while high - low > _BRACKET:
        goal = satisfied(level)
        if goal >= level - NOISE:
            low, high = level, min(high, max(goal, level))
        else:
            low, high = min(max(low, goal - NOISE) if goal == goal else low, level), level
        level = (low + high) / 2
    return low


def one_goal(
    problem: Problem, z_minus: float | None, z_plus: float | None, level: float | None, control: SolveControl
) -> dict[str, float]:
    if level is not None:
        return {"z_star": _optimum(problem, level, control)}
    sign = problem.model.sign
    given = [z_minus, z_plus][:: int(sign)]
    best, worst = (
        _optimum(own, at, control) if z is None else z
        for at, (own, z) in enumerate(zip((problem.upper or problem, problem), given, strict=True))
    )
    band = sign * (worst - best)

    def alpha(own: Problem) -> float:
        def satisfied(at: float) -> float:
            spare = sign * (worst - _optimum(own, at, control))
            return spare / band if band > NOISE * abs(worst) else 1.0 if spare >= -NOISE * abs(worst) else math.nan

        return _highest(satisfied)

    found = {"z_minus": min(best, worst), "z_plus": max(best, worst), "alpha": alpha(problem)}
    return (
        found
        | {"z_star": _optimum(problem, found["alpha"], control)}
        | ({"alpha_upper": alpha(problem.upper)} if problem.upper else {})
    )


def several_goals(problem: Problem, control: SolveControl) -> dict[str, float]:
    rows = [row for row in problem.goals if row.sign]

    def stated(own: Problem, level: float) -> tuple[list[Any], list[Any], list[float]]:
        """The constraints, each goal as something to minimise, and its unit."""
        model = own.reference_model(level)
        assert model.goal is not None
        goals = [model.goal(row.name) for row in rows]
        return (
            model.constraints(own.level_of(level)),
            [row.sign * goal for row, (goal, _) in zip(rows, goals, strict=True)],
            [unit for _, unit in goals],
        )

    def ranked(constraints: list[Any], objectives: Sequence[Any]) -> None:
        for objective in objectives:
            value = solved(cp.Minimize(objective), constraints, control)
            constraints = [*constraints, objective <= value + 10 * NOISE * max(abs(value), 1)]

    def end(own: Problem, level: int, first: int) -> list[float]:
        constraints, goals, units = stated(own, level)
        ranked(constraints, [goals[first], *(goal for at, goal in enumerate(goals) if at != first and level)])
        return [float(goal.value) * unit for goal, unit in zip(goals, units, strict=True)]

    best = [
        end(problem.upper or problem, 0, at)[at] if math.isnan(row.best) else row.sign * row.best
        for at, row in enumerate(rows)
    ]
    payoff = [end(problem, 1, at) for at in range(len(rows))] if any(math.isnan(row.worst) for row in rows) else []
    worst = [
        max(plan[at] for plan in payoff) if math.isnan(row.worst) else row.sign * row.worst
        for at, row in enumerate(rows)
    ]

    def satisfied(level: float) -> float:
        (constraints, goals, units), least = stated(problem, level), cp.Variable(bounds=[-1e3, 1])
        limits = [
            goal <= (w - least * (w - b) + 100 * NOISE * abs(w)) / unit
            for goal, unit, b, w in zip(goals, units, best, worst, strict=True)
        ]
        return solved(cp.Maximize(1000 * least), constraints + limits, control) / 1000

    z_minus, z_plus = sorted(rows[0].sign * z for z in (best[0], worst[0]))
    return {"z_minus": z_minus, "z_plus": z_plus, "alpha": _highest(satisfied)}
