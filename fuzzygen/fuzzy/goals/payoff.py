"""Finds the best and the worst value of each goal, between which its membership function falls from 1 to 0.

A goal's best is its optimum at level 0. Its worst comes from the *pay-off table*. That has a plan at level 1 for each
goal, which is the best for that goal and then for the others in their order. A goal's worst is its worst value in any
of those plans. A best or a worst that the user gives is taken as it is.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.fuzzy.goals.lexicographic import LexicographicSolver
from fuzzygen.fuzzy.goals.linear_goal import LinearGoal
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.linear import Model
from fuzzygen.model.naming import joined_lines
from fuzzygen.model.tolerances import LP_FEASIBILITY
from fuzzygen.support.arrays import Floats, round_to_12_digits
from fuzzygen.support.errors import InfeasibleError
from fuzzygen.support.wording import format_amount, quoted

_SAME_ENDS = 10 * LP_FEASIBILITY  # relative; a best and a worst this close differ only by a solver's tolerance


@dataclass(frozen=True)
class PayoffTable:
    """The goals with their best and worst values, and the plans from which those come.

    Attributes:
        goals: The goals in order of rank.
        loose_plans: By goal, the plan at level 0 that is best for it. A goal whose best is given has none.
        strict_plans: By goal, the plan at level 1 that puts it first. There are none if every worst is given.
    """

    goals: list[LinearGoal]
    loose_plans: dict[str, Floats]
    strict_plans: dict[str, Floats]


def find_payoff_table(context: MethodContext, solver: LexicographicSolver, goals: Sequence[LinearGoal]) -> PayoffTable:
    """Solve for each best and worst that is not given. Raise `InfeasibleError` if one of them does not exist."""
    loose_plans = {}
    for goal in goals:
        if math.isnan(goal.best):
            loose_plans[goal.name] = _best_plan(context, solver, [goal], level=0)
    strict_plans = {}
    if any(math.isnan(goal.worst) for goal in goals):
        for goal in goals:
            others = [other for other in goals if other is not goal]
            strict_plans[goal.name] = _best_plan(context, solver, [goal, *others], level=1)
    completed = [_with_both_ends(goal, loose_plans, strict_plans) for goal in goals]
    return PayoffTable(completed, loose_plans, strict_plans)


def ranked_objectives(goals: Sequence[LinearGoal], model: Model) -> list[Floats]:
    """Return the goals' coefficients, and last the cost if it is no goal, so that no site opens for no reason."""
    objectives = [goal.coefficients for goal in goals]
    cost = model.cost
    if not any(np.array_equal(objective, cost) for objective in objectives):
        objectives.append(cost)
    return objectives


def _best_plan(context: MethodContext, solver: LexicographicSolver, goals: Sequence[LinearGoal], level: int) -> Floats:
    """Return the lexicographic optimum of these goals at level 0 or 1. Type-2 data are hopeful at level 0."""
    problem = context.problem
    end_name = problem.end_names[level]
    context.control.listener.stage(f"{goals[0].name} for {end_name}")
    model = context.files.model_at(level, hopeful=level == 0)
    plan = solver.optimum(model, ranked_objectives(goals, problem.model))
    if plan is not None:
        return plan
    if level == 0 and problem.upper:
        problem = problem.upper
    lines = [f"No plan can meet {end_name}.", *problem.why_infeasible(level, context.control)]
    if level == 1:
        lines.append("To go on regardless, give each goal its worst.")
    raise InfeasibleError(joined_lines(lines))


def _with_both_ends(goal: LinearGoal, loose_plans: dict[str, Floats], strict_plans: dict[str, Floats]) -> LinearGoal:
    best = goal.best
    if math.isnan(best):
        best = float(round_to_12_digits(goal.value_in(loose_plans[goal.name])))
    worst = goal.worst
    if math.isnan(worst):
        worst = float(round_to_12_digits(max(goal.value_in(plan) for plan in strict_plans.values())))
    if abs(worst - best) <= _SAME_ENDS * abs(worst):
        best = worst = max(best, worst)
    if best > worst:
        raise InfeasibleError(
            f"For the goal {quoted(goal.name)}, the best ({format_amount(goal.as_shown(best))}) is worse than "
            f"its worst ({format_amount(goal.as_shown(worst))}). Correct or clear it in the goals table."
        )
    return replace(goal, best=best, worst=worst)
