"""Lexicographic optimisation: minimises several objectives in order of rank, each without spoiling those before it.

After each step, a new row limits that step's objective to the value that it reached. The last step's plan meets all
such rows, so it is the start of the next step, and no step but the first can end without a plan.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fuzzygen.fuzzy.goals.goal_models import ObjectiveLimit, minimising, with_objective_limits
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.fuzzy.problem import DerivedProblem, Problem
from fuzzygen.fuzzy.strategies.choice import choose_strategy
from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import DEFAULT_GAP, NOISE
from fuzzygen.solve.fixed_integers import FixedIntegerLp, OutOfTimeError, UndecidedError
from fuzzygen.solve.strategy import SolveResult, Strategy, Termination
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import ProgressListener, SolveControl
from fuzzygen.support.errors import InfeasibleError

_GAP = NOISE  # ties are to 1e-9, so each optimum must be as exact


class LexicographicSolver:
    """Solves the lexicographic problems of one run, and shares the run's time among their steps.

    Attributes:
        terminations: How each step so far has ended.
        starts: Values of the integer columns, from which a problem that has no plan yet may start.
    """

    def __init__(self, context: MethodContext) -> None:
        self._context = context
        self._steps_left = 1
        self.terminations: list[Termination] = []
        self.starts: list[Floats] = []

    def find_start(self, steps: int) -> None:
        """On a large model, find a quick plan for every step to start from, and share the time among so many steps.

        If there is no such plan, each step may take all the time that is left.
        """
        context = self._context
        with suppress(OutOfTimeError):
            for level in 1, 0:
                point = context.strategy.first_plan(level, context.control)
                if point:
                    self.starts.append(context.strategy.integers_of(point))
                    self._steps_left = steps
                    return

    def control_for_next_step(self) -> SolveControl:
        """Count one more step, and return a control with its share of the time."""
        control = self._context.control.share(1 / self._steps_left)
        self._steps_left = max(self._steps_left - 1, 1)
        return control

    def strategy_for(self, problem: Problem) -> Strategy:
        """Return a strategy for the problem of one step. Its remarks are not shown to the user."""
        context = self._context
        quiet_control = replace(context.control, listener=ProgressListener())
        return choose_strategy(context.files.temporary_for(problem), context.options, quiet_control)

    def optimum(self, model: Model, objectives: Sequence[Floats], start: Floats | None = None) -> Floats | None:
        """Return the lexicographic optimum of a crisp model, or the best plan so far if the time runs out.

        The result is None if the model is infeasible. It never is if `start`, a plan of the model, is given.

        Raises:
            InfeasibleError: An objective is unbounded.
            OutOfTimeError: The time ran out before there was any plan.
        """
        plan = start
        reached: list[ObjectiveLimit] = []
        for objective in objectives:
            control = self.control_for_next_step()
            if plan is not None and not objective.any():
                continue
            if plan is not None and self._context.control.is_over:
                self.terminations.append("stopped")
                return plan
            result = self._solve_step(minimising(with_objective_limits(model, reached), objective), plan, control)
            if result.point:
                plan = result.point.values
            if plan is None:
                return None
            value = float(objective @ plan[: len(objective)])
            reached.append(ObjectiveLimit(objective, value))
            self.terminations.append(_termination_of_step(result, value))
        if plan is not None and len(reached) > 1:
            return self._polished(model, objectives, plan)
        return plan

    def _solve_step(self, model: Model, plan: Floats | None, control: SolveControl) -> SolveResult:
        """Minimise a model's objective, starting from a plan if there is one yet."""
        context = self._context
        gap = context.options.gap or _GAP
        strategy = self.strategy_for(DerivedProblem(context.problem, model))
        starts = self.starts if plan is None else [plan[model.integer]]
        strategy.add_known_choices(integers for integers in starts if len(integers) == model.integer.sum())
        result = strategy.cheapest(0, gap, control)
        if plan is None and _stopped_with_no_plan(result):
            # Without a plan no later step can begin, so this one may take their time too.
            result = strategy.cheapest(0, gap, context.control)
            if _stopped_with_no_plan(result):
                raise OutOfTimeError
        if result.termination == "unbounded":
            raise InfeasibleError(
                "A goal is unbounded: it improves without end. Add the missing bound, or give its best and worst."
            )
        return result

    def _polished(self, model: Model, objectives: Sequence[Floats], plan: Floats) -> Floats:
        """Repeat the steps as LPs with the plan's integers fixed, or return the plan as it is if that fails.

        The room that each limit was given shows in the plan's last digits. With the integers fixed, none is needed.
        """
        reached: list[ObjectiveLimit] = []
        polished = plan
        for objective in objectives:
            if not objective.any():
                continue
            step = minimising(with_objective_limits(model, reached, room=0), objective)
            try:
                point = FixedIntegerLp(Scalings(step), plan[model.integer]).cheapest(0, self._context.control)
            except (OutOfTimeError, UndecidedError):
                return plan
            if not point:
                return plan
            polished = point.values
            reached.append(ObjectiveLimit(objective, point.cost))
        # These LPs know nothing of the rows that a user's template may have added.
        return plan if self._context.files.mathematics_changed else polished


def _stopped_with_no_plan(result: SolveResult) -> bool:
    return result.termination == "stopped" and result.point is None


def _termination_of_step(result: SolveResult, value: float) -> Termination:
    """Return how a step counts as having ended, given that it has a plan of this objective value."""
    if result.termination == "infeasible":
        return "feasible"  # the solver missed the plan that the step started from, so nothing is proved
    if result.termination == "feasible" and value - result.bound <= DEFAULT_GAP * abs(value):
        return "optimal"  # the gap that was asked for is far tighter than the one that is promised
    return result.termination
