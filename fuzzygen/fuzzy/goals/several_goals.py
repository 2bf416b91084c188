"""Zimmermann's method for several goals.

1. The pay-off table gives each goal a best and a worst value, and so a linear membership function.
2. The compromise maximises α, the least satisfaction among the goals and the data. With `--compensation` below 1, it
   maximises a blend of that least and the weighted mean instead, after Torabi and Hassini.
3. Many plans may reach that optimum, and some of them are dominated. So ties are broken lexicographically, with every
   goal among the objectives. No plan at that level is then better on one goal and as good on the others.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fuzzygen.files.writers.numbers import number_text
from fuzzygen.files.writers.render import ModelDocument
from fuzzygen.fuzzy.files.piecewise_alpha import build_alpha_model
from fuzzygen.fuzzy.goals.goal_models import MaxMinProblem, ObjectiveLimit, compensatory_model, with_objective_limits
from fuzzygen.fuzzy.goals.lexicographic import LexicographicSolver
from fuzzygen.fuzzy.goals.linear_goal import LinearGoal
from fuzzygen.fuzzy.goals.payoff import PayoffTable, find_payoff_table, ranked_objectives
from fuzzygen.fuzzy.goals_table import LEVEL
from fuzzygen.fuzzy.membership.shape import MembershipShape
from fuzzygen.fuzzy.method import refusals, second_phase
from fuzzygen.fuzzy.method.answer import Answer, GoalResult, UnauditedAnswer, note_if_stalled, status_of
from fuzzygen.fuzzy.method.compromise import Compromise, find_compromise
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.fuzzy.problem import Plan, Problem, unshaped
from fuzzygen.model.linear import Model
from fuzzygen.model.tolerances import LP_FEASIBILITY
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, without_idle_binaries
from fuzzygen.solve.strategy import Termination
from fuzzygen.support.arrays import Floats, round_to_12_digits
from fuzzygen.support.errors import InfeasibleError

_SATISFACTION_WEIGHT = 1000  # lifts an objective between 0 and 1 clear of a solver's absolute tolerances
_WRITTEN_LEVEL_STEPS = 1e7  # a level that a search found is written with seven decimals


class _GoalCompromise(NamedTuple):
    """The compromise between the goals, for one opinion of the data.

    Attributes:
        model: The model to save in the `alpha` file.
        alpha: The least satisfaction among the goals and the data.
        level: The satisfaction of the data. With compensation, it may be above α.
        plan: The values of the problem's columns.
    """

    model: Model
    alpha: float
    level: float
    plan: Floats


def solve(context: MethodContext) -> UnauditedAnswer:
    """Find the compromise between the goals of a problem, and write the file of its model."""
    try:
        solver = LexicographicSolver(context)
        goals = [LinearGoal.of(context.problem, row) for row in context.problem.goals if row.sign]
        # Each goal is optimised at both ends, with the others to break its ties, and then comes the compromise.
        solver.find_start(steps=(len(goals) + 1) * (len(goals) + 2))
        payoff = find_payoff_table(context, solver, goals)
        return _SeveralGoals(context, solver, payoff).solve()
    except OutOfTimeError:
        refusals.require_any_plan([], context.control)  # it raises the error that the user should see
        raise


class _SeveralGoals:
    """The steps of the method that follow the pay-off table."""

    def __init__(self, context: MethodContext, solver: LexicographicSolver, payoff: PayoffTable) -> None:
        self._context = context
        self._problem = context.problem
        self._solver = solver
        self._payoff = payoff
        self._goals = payoff.goals

    def solve(self) -> UnauditedAnswer:
        """Find the compromise, and write the file of its model."""
        problem = self._problem
        compromise = self._find_compromise(problem)
        documents = [self._document("alpha", problem, compromise)]
        alpha_upper = None
        if problem.upper:
            hopeful = self._find_compromise(problem.upper)
            documents.append(self._document("alpha_upper", problem.upper, hopeful))
            alpha_upper = hopeful.alpha
        self._context.files.write_compromise(documents)
        if problem.needs_second_phase:
            compromise = self._after_second_phase(compromise)
        return _SeveralGoalsSolutions(self._context, self._payoff, self._solver.terminations, compromise, alpha_upper)

    def _find_compromise(self, problem: Problem) -> _GoalCompromise:
        compensation = self._context.options.compensation
        if compensation is not None and compensation < 1:
            return self._compensatory_compromise(problem, compensation)
        return self._max_min_compromise(problem)

    def _max_min_compromise(self, problem: Problem) -> _GoalCompromise:
        max_min = MaxMinProblem(problem, self._goals)
        highest = self._highest_level(max_min)
        # The search proves α. The plan is found again just below it, where there is more room than at the very edge.
        level = highest.level
        if level != 1:
            level = max(level - LP_FEASIBILITY, 0.0)
        self._context.control.listener.stage("The best plan at that level")
        objectives = [max_min.weighted_sum, *ranked_objectives(self._goals, self._problem.model)]
        plan = self._solver.optimum(max_min.piece(level, level).model, objectives, start=highest.values)
        assert plan is not None
        if problem.is_linear:
            model = build_alpha_model(max_min, None)
        else:
            model = max_min.piece(_as_written(level), _as_written(level)).model
        return _GoalCompromise(model, alpha=level, level=level, plan=plan)

    def _highest_level(self, max_min: MaxMinProblem) -> Point:
        """Return a plan at the highest level that has one. The search starts from the plans that are known."""
        solver = self._solver
        strategy = solver.strategy_for(max_min)
        known_plans = [*self._payoff.strict_plans.values(), *self._payoff.loose_plans.values()]
        strategy.add_known_choices(plan[max_min.model.integer] for plan in known_plans)
        strategy.add_known_choices(solver.starts)
        search = find_compromise(strategy, None, self._context.gap, solver.control_for_next_step())
        if search.point is None:
            raise OutOfTimeError if search.termination == "stopped" else self._no_compromise_error()
        # Only the level counts here, so it does not matter if the plan's cost is unproved.
        solver.terminations.append("optimal" if search.termination == "feasible" else search.termination)
        return search.point

    def _compensatory_compromise(self, problem: Problem, compensation: float) -> _GoalCompromise:
        has_soft_rows = bool(problem.model.is_soft.any())
        level_weight = _weight_of_level(problem) if has_soft_rows else None
        model = compensatory_model(problem, self._goals, compensation, level_weight)
        self._context.control.listener.stage("The compromise")
        width = self._problem.model.matrix.width
        level_column = width
        negated_level = -np.eye(1, width + 1, level_column)[0]
        objectives = [
            -_SATISFACTION_WEIGHT * model.objective,
            *ranked_objectives(self._goals, self._problem.model),
            negated_level,
        ]
        values = self._solver.optimum(model, objectives)
        if values is None:
            raise self._no_compromise_error()
        level = float(np.clip(values[level_column], 0, 1)) if has_soft_rows else 1.0
        level = _snapped_to_breakpoint(level, problem)
        alpha = min(level, *(goal.satisfaction(values) for goal in self._goals))
        return _GoalCompromise(model, alpha, level, plan=values[:width])

    def _no_compromise_error(self) -> InfeasibleError:
        return InfeasibleError(
            f"No plan for {self._problem.end_names[0]} reaches the worst of every goal. Ease one in the goals table."
        )

    def _after_second_phase(self, compromise: _GoalCompromise) -> _GoalCompromise:
        """Return the compromise with a plan that is as good on every goal, and whose soft rows give way least."""
        plan = compromise.plan
        limits = [ObjectiveLimit(goal.coefficients, goal.value_in(plan)) for goal in self._goals]

        def with_goals_held(model: Model) -> Model:
            return with_objective_limits(model, limits)

        point = Point(plan, compromise.level, float(self._problem.model.cost @ plan))
        improved = second_phase.undominated_compromise(self._context, Compromise(point), with_goals_held).point
        return compromise._replace(plan=improved.values) if improved else compromise

    def _document(self, name: str, problem: Problem, compromise: _GoalCompromise) -> ModelDocument:
        """Return the file of the compromise's model, with comments that give each goal's best and worst."""
        subject = "the compromise between several goals"
        if not problem.is_linear:
            subject += ", as the crisp model at the alpha that a search found"
        comments = [f"{name}: Written by fuzzygen. It is {subject}."]
        for goal in self._goals:
            best = number_text(float(round_to_12_digits(goal.as_shown(goal.best))))
            worst = number_text(float(round_to_12_digits(goal.as_shown(goal.worst))))
            comments.append(f"{goal.name!a}: best {best}, worst {worst}")
        if not problem.is_linear:
            comments.append(f"alpha = {number_text(_as_written(compromise.alpha))}")
        return ModelDocument(name, compromise.model, tuple(comments))


@dataclass(frozen=True)
class _SeveralGoalsSolutions:
    """These are the solutions of the method for several goals, before their audit."""

    context: MethodContext
    payoff: PayoffTable
    terminations: list[Termination]
    compromise: _GoalCompromise
    alpha_upper: float | None

    def audit(self) -> Answer:
        """Check each solution against the user's data, and return the answer. Z⁻, Z⁺ and Z* are of the first goal."""
        compromise = self.compromise
        context = self.context
        problem = context.problem
        first = self.payoff.goals[0]
        status = status_of(self.terminations, context.control)
        points = self._points(compromise)
        z_minus, z_plus = sorted([first.as_shown(first.best), first.as_shown(first.worst)])
        return Answer(
            status=status,
            z_minus=z_minus,
            z_plus=z_plus,
            alpha=compromise.alpha,
            z_star=first.shown_value_in(compromise.plan),
            alpha_range=(compromise.alpha, compromise.alpha) if status == "optimal" else None,
            plans=self._checked_plans(points, is_proved=status == "optimal"),
            solver=context.options.solver,
            strategy="direct",
            out=context.files.folder.path,
            problem=unshaped(problem),
            warnings=problem.warnings,
            alpha_upper=self.alpha_upper,
            goals=tuple(self._goal_result(goal, compromise.plan) for goal in self.payoff.goals),
            shape=MembershipShape.of(context.options.shape),
            points=points,
            has_settled=note_if_stalled(status, context.control),
        )

    def _anchor_names(self) -> tuple[str, str]:
        """Return the names of the plans at levels 0 and 1. Level 0 is Z⁺ if the first goal is maximised."""
        return ("z_minus", "z_plus") if self.payoff.goals[0].sign > 0 else ("z_plus", "z_minus")

    def _points(self, compromise: _GoalCompromise) -> dict[str, Point]:
        """Return the compromise by name, and the plans with the first goal's best and worst if they were solved for."""
        first = self.payoff.goals[0]
        loose_name, strict_name = self._anchor_names()
        points = {}
        if first.name in self.payoff.loose_plans:
            points[loose_name] = self._point(self.payoff.loose_plans[first.name], 0.0, hopeful=True)
        points["compromise"] = self._point(compromise.plan, compromise.level)
        if self.payoff.strict_plans:
            worst_plan = max(self.payoff.strict_plans.values(), key=first.value_in)
            points[strict_name] = self._point(worst_plan, 1.0)
        return points

    def _point(self, plan: Floats, level: float, *, hopeful: bool = False) -> Point:
        crisp = self.context.files.model_at(level, hopeful=hopeful)
        point = without_idle_binaries(crisp, Point(plan, 0, float(crisp.cost @ plan)))
        return replace(point, level=level)

    def _checked_plans(self, points: dict[str, Point], *, is_proved: bool) -> dict[str, Plan | None]:
        """Return the three plans by name, each checked against the data. One that was not solved for is None."""
        loose_name, strict_name = self._anchor_names()
        plans: dict[str, Plan | None] = dict.fromkeys([loose_name, "compromise", strict_name])
        for name, point in points.items():
            problem = self.context.problem
            if name == loose_name and problem.upper:
                problem = problem.upper
            bound = point.cost if is_proved else -math.inf
            plans[name] = problem.audit(point.values, point.level, self.context.sign * bound)
        return plans

    def _goal_result(self, goal: LinearGoal, plan: Floats) -> GoalResult:
        return GoalResult(
            goal=goal.name,
            sense="min" if goal.sign > 0 else "max",
            best=goal.as_shown(goal.best),
            worst=goal.as_shown(goal.worst),
            weight=goal.weight,
            value=goal.shown_value_in(plan),
            satisfaction=goal.satisfaction(plan),
            payoff={name: goal.shown_value_in(values) for name, values in self.payoff.strict_plans.items()},
        )


def _weight_of_level(problem: Problem) -> float:
    """Return the weight that the table of goals gives to the satisfaction of the data. It is 1 by default."""
    for row in problem.goals:
        if row.name == LEVEL and not row.sign:
            return row.weight
    return 1.0


def _snapped_to_breakpoint(level: float, problem: Problem) -> float:
    """Return the level, or the breakpoint that it exceeds only by rounding, as that belongs to the part below."""
    for breakpoint_level in problem.breakpoints:
        if 0 < level - breakpoint_level < LP_FEASIBILITY:
            return breakpoint_level
    return level


def _as_written(level: float) -> float:
    """Return a level as a file gives it. It is rounded down, so that the plan is still feasible there."""
    return math.floor(level * _WRITTEN_LEVEL_STEPS) / _WRITTEN_LEVEL_STEPS
