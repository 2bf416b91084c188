"""Finds α by bisection in CVXPY, for a problem that is not one linear model with one goal. It solves crisp models only.

Let g(t) be the greatest satisfaction of the goals among the plans at level t. It never rises with t, since a higher
level allows fewer plans. α is the highest t with g(t) ≥ t. So α lies between t and g(t) for every t, and each solve can
move both ends of the bracket.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import cvxpy as cp

from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.fuzzy.reference.method import greatest_satisfaction, optimal_value
from fuzzygen.model.tolerances import ALPHA_TOLERANCE, NOISE
from fuzzygen.support.control import SolveControl

_BRACKET = ALPHA_TOLERANCE / 20  # the bisection ends at this width, well inside what α is compared to
_TIE_ROOM = 10 * NOISE  # relative: how far a goal may worsen while the next is optimised
_WORST_ROOM = 100 * NOISE  # relative: a goal's worst value comes from solves that each had the room above
_LEAST_SATISFACTION = -1e3  # below 0, a satisfaction still says how far the goals are out of reach


class _GoalRange(NamedTuple):
    """The values at which a goal is wholly satisfied, and not at all."""

    best: float
    worst: float


def one_goal(
    problem: Problem, z_minus: float | None, z_plus: float | None, level: float | None, control: SolveControl
) -> dict[str, float]:
    """Return the anchors, `alpha` and `z_star` by name, and `alpha_upper` too for type-2 data.

    An anchor that is given is taken as it is. If a level is given, the result has only `z_star`, the optimum there.
    """
    if level is not None:
        return {"z_star": _optimum(problem, level, control)}
    best = z_plus if problem.model.maximise else z_minus
    worst = z_minus if problem.model.maximise else z_plus
    if best is None:
        best = _optimum(problem.upper or problem, 0, control)
    if worst is None:
        worst = _optimum(problem, 1, control)
    anchors = _GoalRange(best, worst)
    alpha = _alpha_for_one_goal(problem, anchors, control)
    figures = {
        "z_minus": min(best, worst),
        "z_plus": max(best, worst),
        "alpha": alpha,
        "z_star": _optimum(problem, alpha, control),
    }
    if problem.upper:
        figures["alpha_upper"] = _alpha_for_one_goal(problem.upper, anchors, control)
    return figures


def several_goals(problem: Problem, control: SolveControl) -> dict[str, float]:
    """Return `z_minus` and `z_plus`, which are the first goal's two ends, and the `alpha` of the max-min compromise."""
    rows = [row for row in problem.goals if row.sign]
    ranges = _goal_ranges(problem, rows, control)

    def satisfaction_at(level: float) -> float:
        return _CrispGoals(problem, rows, level).max_min_satisfaction(ranges, control)

    z_minus, z_plus = sorted(rows[0].sign * end for end in ranges[0])
    return {"z_minus": z_minus, "z_plus": z_plus, "alpha": _bisect(satisfaction_at)}


def _bisect(satisfaction_at: Callable[[float], float]) -> float:
    """Return α, given the function g of this module's docstring. It gives nan at a level that has no plan."""
    low = 0.0
    high = 1.0
    level = 1.0
    while high - low > _BRACKET:
        satisfaction = satisfaction_at(level)
        if satisfaction >= level - NOISE:
            low = level
            high = min(high, max(satisfaction, level))
        else:
            high = level
            if not math.isnan(satisfaction):
                low = max(low, satisfaction - NOISE)
        level = (low + high) / 2
    return low


def _optimum(problem: Problem, level: float, control: SolveControl) -> float:
    return problem.reference_model(level).optimum(problem.level_of(level), control)


def _alpha_for_one_goal(problem: Problem, anchors: _GoalRange, control: SolveControl) -> float:
    sign = problem.model.sign
    band = sign * (anchors.worst - anchors.best)
    noise = NOISE * abs(anchors.worst)

    def satisfaction_at(level: float) -> float:
        saving = sign * (anchors.worst - _optimum(problem, level, control))
        if band > noise:
            return saving / band
        # The anchors are the same, so the goal is a hard limit.
        return 1.0 if saving >= -noise else math.nan

    return _bisect(satisfaction_at)


class _CrispGoals:
    """A problem at one level in CVXPY, with each of its goals as something to minimise."""

    def __init__(self, problem: Problem, rows: Sequence[GoalRow], level: float) -> None:
        model = problem.reference_model(level)
        assert model.goal is not None
        self._goals: list[Any] = []
        self._units: list[float] = []
        for row in rows:
            expression, unit = model.goal(row.name)
            self._goals.append(row.sign * expression)
            self._units.append(unit)
        self._constraints = model.constraints(problem.level_of(level))

    def lexicographic_optimum(self, order: Sequence[int], control: SolveControl) -> list[float]:
        """Minimise the goals at these positions in turn, and return the value of every goal in the last plan."""
        constraints = list(self._constraints)
        for position in order:
            goal = self._goals[position]
            least = optimal_value(cp.Minimize(goal), constraints, control)
            constraints = [*constraints, goal <= least + _TIE_ROOM * max(abs(least), 1)]
        return [float(goal.value) * unit for goal, unit in zip(self._goals, self._units, strict=True)]

    def max_min_satisfaction(self, ranges: Sequence[_GoalRange], control: SolveControl) -> float:
        """Return the greatest satisfaction that all the goals can have at once, or nan if there is no plan."""
        satisfaction = cp.Variable(bounds=[_LEAST_SATISFACTION, 1])
        constraints = list(self._constraints)
        for goal, unit, (best, worst) in zip(self._goals, self._units, ranges, strict=True):
            limit = worst - satisfaction * (worst - best) + _WORST_ROOM * abs(worst)
            constraints.append(goal <= limit / unit)
        return greatest_satisfaction(satisfaction, constraints, control)


def _goal_ranges(problem: Problem, rows: Sequence[GoalRow], control: SolveControl) -> list[_GoalRange]:
    """Return the best and the worst of each goal, as something to minimise. Those that the user gave are kept."""
    payoff_table = []
    if any(math.isnan(row.worst) for row in rows):
        payoff_table = _payoff_table(problem, rows, control)
    ranges = []
    for position, row in enumerate(rows):
        best = row.sign * row.best
        if math.isnan(best):
            loosest = _CrispGoals(problem.upper or problem, rows, level=0)
            best = loosest.lexicographic_optimum([position], control)[position]
        worst = row.sign * row.worst
        if math.isnan(worst):
            worst = max(goal_values[position] for goal_values in payoff_table)
        ranges.append(_GoalRange(best, worst))
    return ranges


def _payoff_table(problem: Problem, rows: Sequence[GoalRow], control: SolveControl) -> list[list[float]]:
    """Return, for each goal, the values of all the goals in the plan at level 1 that puts that one first."""
    table = []
    for first in range(len(rows)):
        others = [position for position in range(len(rows)) if position != first]
        table.append(_CrispGoals(problem, rows, level=1).lexicographic_optimum([first, *others], control))
    return table
