"""Traces the trade-off between two goals at one level (their Pareto front), by the ε-constraint method.

The two ends are the best plans for each goal. Between them, the second goal is limited to evenly spaced values ε. For
each, the plan is the best for the first goal within that limit, and then the best for the second. That last step is
what keeps any other plan from dominating it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzygen.fuzzy.goals.goal_models import ObjectiveLimit, with_objective_limits
from fuzzygen.fuzzy.goals.lexicographic import LexicographicSolver
from fuzzygen.fuzzy.goals.linear_goal import LinearGoal
from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.model.naming import joined_lines
from fuzzygen.model.tolerances import AUDIT_TOLERANCE
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, without_idle_binaries
from fuzzygen.solve.strategy import Termination
from fuzzygen.support.arrays import Floats
from fuzzygen.support.errors import InfeasibleError


@dataclass(frozen=True)
class TradeOffPoint:
    """One point of the trade-off: a checked plan, with the values of the two goals in it."""

    goal_values: tuple[float, float]
    plan: Plan


def trace_trade_off(
    context: MethodContext, goals: Sequence[GoalRow], level: float, steps: int
) -> tuple[list[TradeOffPoint], list[Termination]]:
    """Return the points of the trade-off, the best for the first goal first, and how each solve ended.

    There are `steps` + 1 points at most. If the time runs out, those found so far are returned, which may be none.
    """
    trade_off = _TradeOff(context, goals, level)
    terminations = trade_off.solver.terminations
    plans = []
    try:
        for plan in trade_off.plans(steps):
            plans.append(plan)
    except OutOfTimeError:
        terminations.append("stopped")
    return trade_off.undominated_points(plans), terminations


class _TradeOff:
    """The crisp model at one level, with the two goals that are traded against each other."""

    def __init__(self, context: MethodContext, goals: Sequence[GoalRow], level: float) -> None:
        self._context = context
        self._level = level
        self._model = context.files.model_at(level)
        self._first, self._second = (LinearGoal.of(context.problem, row) for row in goals)
        self.solver = LexicographicSolver(context)

    def plans(self, steps: int) -> Iterator[Floats]:
        """Yield the plans at the two ends, and then those for ever tighter limits on the second goal."""
        first = self._first
        second = self._second
        listener = self._context.control.listener
        listener.stage("The two ends")
        objectives = [first.coefficients, second.coefficients, self._model.cost]
        best_for_first = self.solver.optimum(self._model, objectives)
        best_for_second = self.solver.optimum(self._model, [second.coefficients, first.coefficients, self._model.cost])
        if best_for_first is None or best_for_second is None:
            reasons = self._context.problem.why_infeasible(self._level, self._context.control)
            raise InfeasibleError(joined_lines([f"No plan can meet level {self._level:g}.", *reasons]))
        yield best_for_second
        yield best_for_first

        limits = np.linspace(second.value_in(best_for_first), second.value_in(best_for_second), steps + 1)
        latest = best_for_first
        for limit in limits[1:-1].tolist():
            if second.value_in(latest) <= limit:
                continue  # that plan is the best within this limit too
            listener.stage(f"{second.name} within {second.as_shown(limit):.6g}")
            limited = with_objective_limits(self._model, [ObjectiveLimit(second.coefficients, limit)])
            plan = self.solver.optimum(limited, objectives, start=best_for_second)
            assert plan is not None
            latest = plan
            yield plan

    def undominated_points(self, plans: list[Floats]) -> list[TradeOffPoint]:
        """Return the plans in the order of the first goal, without any that does not improve on the second."""
        points = []
        least_so_far = np.inf
        for plan in sorted(plans, key=lambda plan: (self._first.value_in(plan), self._second.value_in(plan))):
            second_value = self._second.value_in(plan)
            if second_value < least_so_far - AUDIT_TOLERANCE * abs(second_value):
                least_so_far = second_value
                points.append(self._checked_point(plan))
        return points

    def _checked_point(self, plan: Floats) -> TradeOffPoint:
        model = self._model
        point = without_idle_binaries(model, Point(plan, 0, float(model.cost @ plan)))
        figures = self._first.shown_value_in(plan), self._second.shown_value_in(plan)
        return TradeOffPoint(figures, self._context.problem.audit(point.values, self._level, model.sign * point.cost))
