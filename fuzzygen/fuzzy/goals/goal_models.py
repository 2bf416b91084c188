"""Builds the models in which goals are rows: the max-min model, the compensatory model, and those that break ties."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzygen.fuzzy.files.piecewise_alpha import build_alpha_model
from fuzzygen.fuzzy.goals.linear_goal import LinearGoal
from fuzzygen.fuzzy.problem import DerivedProblem, Problem
from fuzzygen.model.extend import labelled_family, with_columns, with_rows
from fuzzygen.model.linear import AT_MOST, Family, Model, interpolate
from fuzzygen.model.tolerances import NOISE
from fuzzygen.support.arrays import Floats, round_to_12_digits

_LEAST_SIZE = 1e-3  # a limit near 0 gets the room of one of this size, since relative room would be none


class ObjectiveLimit(NamedTuple):
    """A limit asks that `coefficients · x ≤ value`. The coefficients may stop short of a model's last columns."""

    coefficients: Floats
    value: float


def with_objective_limits(model: Model, limits: Sequence[ObjectiveLimit], room: float = NOISE) -> Model:
    """Return the model with a row for each limit, which is eased by the relative `room`."""
    if not limits:
        return model
    steps = [str(step) for step in range(1, len(limits) + 1)]
    rows = labelled_family("held", "what was optimised before stays as good", "step", steps)
    terms = np.array([_padded(limit.coefficients, model) for limit in limits])
    rhs = [limit.value + room * max(abs(limit.value), _LEAST_SIZE) for limit in limits]
    return with_rows(model, rows, terms, AT_MOST, rhs)


def minimising(model: Model, coefficients: Floats) -> Model:
    """Return the model with another objective to minimise, whose coefficients may stop short of the last columns."""
    return replace(model, objective=_padded(coefficients, model), maximise=False, upper_bounds=None)


class MaxMinProblem(DerivedProblem):
    """Zimmermann's max-min problem for several goals: each goal is one more soft row.

    A goal's row runs from its worst value at level 0 to its best at level 1. So the highest level that has a plan is
    the greatest satisfaction that the goals and the data can all have at once.

    Attributes:
        weighted_sum: The objective. To minimise it is to maximise the weighted sum of the goals' satisfactions.
    """

    def __init__(self, problem: Problem, goals: Sequence[LinearGoal]) -> None:
        self._without_goals = problem
        self._linear_goals = goals
        self.breakpoints = problem.breakpoints
        self.is_linear = problem.is_linear
        self.weighted_sum = _weighted_sum(goals)
        super().__init__(problem, self._with_goal_rows(problem.model, 0, 1))

    def piece(self, start: float, end: float) -> Problem:
        """Return the plain problem whose levels 0 and 1 are these two levels."""
        return DerivedProblem(self, self._with_goal_rows(self._without_goals.piece(start, end).model, start, end))

    def _with_goal_rows(self, model: Model, start: float, end: float) -> Model:
        """Add the goals' rows to a model whose levels 0 and 1 stand for the satisfactions `start` and `end`."""
        goals = self._linear_goals
        meaning = "each goal, as something to minimise, tightens from its worst to its best"
        return with_rows(
            minimising(model, self.weighted_sum),
            labelled_family("goal", meaning, "goal", [goal.name for goal in goals]),
            np.array([goal.coefficients for goal in goals]),
            AT_MOST,
            _limits_at(goals, start),
            _limits_at(goals, end),
        )


def compensatory_model(
    problem: Problem, goals: Sequence[LinearGoal], compensation: float, level_weight: float | None
) -> Model:
    """Return Torabi and Hassini's model, in which doing well on one goal can make up for another.

        maximise     compensation · λ + (1 − compensation) · Σ w_k · μ_k / Σ w_k
        subject to   Z_k(x) + μ_k · (worst_k − best_k) ≤ worst_k    for each goal k
                     λ ≤ μ_k                                        for each satisfaction

    The level is the satisfaction of the data, and counts as one more μ with the weight `level_weight`. That is None
    for crisp data, whose satisfaction does not count. The level is the first column after the problem's own.
    """
    soft_goals = [goal for goal in goals if goal.band]
    names = [goal.name for goal in soft_goals]
    weights = [goal.weight for goal in soft_goals]

    model = build_alpha_model(problem, None)
    column_of = {name: model.matrix.width + position for position, name in enumerate(names)}
    model = with_columns(model, labelled_family("satisfied", "how well each goal is met", "goal", names))
    model = with_columns(model, Family("least", "the least of the satisfactions"))
    model = _with_satisfaction_rows(model, goals, column_of)

    satisfaction_columns = list(column_of.values())
    if level_weight is not None:
        names.append("level")
        weights.append(level_weight)
        satisfaction_columns.append(problem.model.matrix.width)
    model = _with_least_rows(model, names, satisfaction_columns)

    weight_array = np.array(weights, np.float64)
    objective = np.zeros(model.matrix.width)
    objective[satisfaction_columns] = (1 - compensation) * weight_array / (weight_array.sum() or 1)
    objective[-1] = compensation
    return replace(model, objective=round_to_12_digits(objective), maximise=True)


def _with_satisfaction_rows(model: Model, goals: Sequence[LinearGoal], column_of: dict[str, int]) -> Model:
    """Add the row that ties each goal to its satisfaction μ. A goal with no band has no μ, and is a hard limit."""
    terms = np.zeros((len(goals), model.matrix.width))
    for row, goal in enumerate(goals):
        terms[row, : len(goal.coefficients)] = goal.coefficients
        if goal.band:
            terms[row, column_of[goal.name]] = round_to_12_digits(goal.band)
    meaning = "each goal, as something to minimise, is as good as its satisfaction says"
    rows = labelled_family("goal", meaning, "goal", [goal.name for goal in goals])
    return with_rows(model, rows, terms, AT_MOST, _limits_at(goals, 0))


def _with_least_rows(model: Model, names: list[str], satisfaction_columns: list[int]) -> Model:
    """Add the row λ − μ ≤ 0 for each satisfaction μ, where λ is the model's last column."""
    terms = np.zeros((len(names), model.matrix.width))
    terms[:, -1] = 1
    terms[np.arange(len(names)), satisfaction_columns] = -1
    rows = labelled_family("least_of", "no satisfaction is below the least", "goal", names)
    return with_rows(model, rows, terms, AT_MOST, 0)


def _weighted_sum(goals: Sequence[LinearGoal]) -> Floats:
    """Return the sum of the goals, each weighted and divided by its band. It has the size of the widest goal."""
    soft_goals = [goal for goal in goals if goal.band]
    widest_band = max((goal.band for goal in soft_goals), default=1.0)
    total = 0 * goals[0].coefficients
    for goal in soft_goals:
        total = total + goal.weight * widest_band / goal.band * goal.coefficients
    return round_to_12_digits(total)


def _limits_at(goals: Sequence[LinearGoal], satisfaction: float) -> Floats:
    """Return the most that each goal's value may be at a satisfaction. A hard limit gets room for rounding."""
    best = np.array([goal.best for goal in goals])
    worst = np.array([goal.worst for goal in goals])
    return np.where(best == worst, worst + NOISE * np.abs(worst), interpolate(worst, best, satisfaction))


def _padded(coefficients: Floats, model: Model) -> Floats:
    return np.pad(coefficients, (0, model.matrix.width - len(coefficients)))
