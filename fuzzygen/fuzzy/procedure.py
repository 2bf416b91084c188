"""Puts the four steps of Zimmermann's method in order.

1. Solve at level 0, where the soft rows are loosest. That cost is the aspiration.
2. Solve at level 1, where they are strictest. That cost is the ceiling.
3. Find the highest level α whose least cost is within a budget that falls from the ceiling to the aspiration.
4. Find the cheapest plan at α, which is the compromise.
"""

import math
import time
from contextlib import suppress
from dataclasses import replace

from fuzzygen.fuzzy.files.documents import alpha_documents
from fuzzygen.fuzzy.goals import several_goals
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method import refusals, second_phase
from fuzzygen.fuzzy.method.anchors import Anchors, find_anchors, resume_anchors
from fuzzygen.fuzzy.method.answer import UnauditedAnswer
from fuzzygen.fuzzy.method.auditing import OneGoalSolutions
from fuzzygen.fuzzy.method.compromise import Compromise, find_compromise
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.naming import joined_lines
from fuzzygen.model.tolerances import SEARCH_PRECISION
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.errors import InfeasibleError

_SHORTEST_TURN = 1.0  # seconds. With less left than this, the anchors are not searched again.
_MARGIN_FOR_ALPHA = 1.5  # Finding α again is given this many times as long as it took at first.
_LEVEL_DIGITS = 1e7  # A level is written with seven decimals.


def solve(context: MethodContext) -> UnauditedAnswer:
    """Carry out the method. The anchors' files must be written, and the α-model is written on the way."""
    if context.problem.goals:
        return several_goals.solve(context)
    anchors = find_anchors(context, stages_after=1)
    started = time.monotonic()
    anchors = write_alpha_model(context, anchors)
    compromise = _find_compromise(context, anchors)
    seconds_for_alpha = time.monotonic() - started

    # The time that the search for α has left goes to the anchors. If they then move, α must be found again.
    control = context.control
    while (
        anchors.goal
        and anchors.levels_cut_short
        and _SHORTEST_TURN < control.seconds_left < math.inf
        and not control.is_over
    ):
        seconds = max(control.seconds_left - _MARGIN_FOR_ALPHA * seconds_for_alpha, control.seconds_left / 2)
        old_goal = anchors.goal
        anchors = resume_anchors(replace(context, control=control.within(seconds)), anchors)
        if anchors.goal != old_goal:
            anchors = write_alpha_model(context, anchors)
            compromise = _find_compromise(context, anchors)
    return complete(context, anchors, compromise)


def solve_at_level(context: MethodContext, level: float) -> OneGoalSolutions:
    """Solve the one crisp model that `--level` asks for. Its plan takes the place of the compromise."""
    context.control.listener.stage(f"Level {level:g}")
    result = SolveResult("stopped")
    with suppress(OutOfTimeError):
        result = context.strategy.cheapest(level, context.gap, context.control)
    if result.termination in ("infeasible", "unbounded"):
        lines = [f"The model is {result.termination} at level {level:g}."]
        if result.termination == "infeasible":
            lines += context.problem.why_infeasible(level, context.control)
        raise InfeasibleError(joined_lines(lines))
    compromise = Compromise(result.point, result.bound, alpha_bound=level, termination=result.termination)
    return complete(context, Anchors({}, goal=None), compromise)


def write_alpha_model(context: MethodContext, anchors: Anchors, slack: float = 0) -> Anchors:
    """Write the α-model for the anchors, and return them with the very goal that the file states.

    A file on disk stays if its anchors differ from these only in their last digits, or by `slack`.
    """
    if anchors.goal is None:
        return anchors
    goal = context.files.stored_goal(anchors.goal, slack)
    context.files.write_alpha(goal)
    return replace(anchors, goal=goal)


def write_crisp_alpha_model(context: MethodContext, goal: FuzzyGoal, levels: list[float]) -> None:
    """Write the α-model of a problem that is not linear, as the crisp model at each level that a search found."""
    # Each level is rounded down, so that its file has a plan.
    rounded = [math.floor(level * _LEVEL_DIGITS) / _LEVEL_DIGITS for level in levels]
    # A level on disk that is just below this one stays, so that the file has the same bytes from run to run.
    stored = context.files.stored_level()
    if stored is not None and 0 <= levels[0] - stored < SEARCH_PRECISION / 10:
        rounded[0] = stored
    context.files.write_compromise(alpha_documents(context.problem, goal, rounded))


def complete(context: MethodContext, anchors: Anchors, compromise: Compromise) -> OneGoalSolutions:
    """Take the steps that only some problems need after α: a second α for type-2 data, and the second phase."""
    goal = anchors.goal
    alpha_upper = None
    if goal and compromise.point:
        levels = [compromise.point.level]
        if context.upper:
            context.upper.strategy.add_known_choices(context.strategy.known_choices)
            hopeful = find_compromise(context.upper.strategy, goal, context.gap_for(goal), context.control)
            if compromise.termination == "optimal":
                compromise = replace(compromise, termination=hopeful.termination)
            if hopeful.point:
                alpha_upper = hopeful.point.level
                levels.append(alpha_upper)
        if context.files.alpha_needs_search:
            write_crisp_alpha_model(context, goal, levels)
    if compromise.point and context.problem.needs_second_phase:
        compromise = second_phase.undominated_compromise(context, compromise)
    return OneGoalSolutions(context, anchors, compromise, alpha_upper)


def _find_compromise(context: MethodContext, anchors: Anchors) -> Compromise:
    """Take steps 3 and 4. The compromise has no plan if the time ran out before there was a goal."""
    goal = anchors.goal
    if goal is None:
        return Compromise()
    strictest = anchors.results.get(1)
    if goal.band == 0 and strictest and strictest.point:
        # Level 1 costs no more than level 0, so nothing needs to be given up.
        return Compromise(strictest.point, strictest.bound, alpha_bound=1.0, termination=strictest.termination)
    compromise = find_compromise(context.strategy, goal, context.gap_for(goal), context.control)
    if compromise.termination in ("infeasible", "unbounded"):
        loosest = context.strategy.cheapest(0, context.gap, context.control)
        if loosest.point:
            raise refusals.no_room(context, loosest.point.cost, goal.ceiling, given_level=1)
        raise refusals.no_optimum(context, 0, loosest)
    return compromise
