"""The four steps of the method."""

import math
import time
from contextlib import suppress
from dataclasses import replace

from fuzzygen.fuzzy.goals import several_goals
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method import refusals, second_phase
from fuzzygen.fuzzy.method.anchors import Anchors, find_anchors, resumed
from fuzzygen.fuzzy.method.answer import Answer, answer_of
from fuzzygen.fuzzy.method.compromise import Compromise, find_compromise
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.model.naming import joined_lines
from fuzzygen.model.tolerances import SEARCH_PRECISION
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.errors import InfeasibleError

_WORTH_A_TURN = 1.0  # seconds


def solve(context: Context) -> Answer:
    if context.problem.goals:
        return several_goals.solve(context)
    anchors = find_anchors(context, stages_after=1)
    started = time.monotonic()
    anchors = with_alpha_written(context, anchors)
    if anchors.goal is None:
        return concluded(context, anchors, Compromise())
    found = compromise(context, anchors, anchors.goal)
    took = time.monotonic() - started
    control = context.control
    # What the search for α has left goes to the anchors. If they then move, α must be found again.
    while _WORTH_A_TURN < control.left < math.inf and not control.over and _is_cut_short(anchors):
        turn = replace(context, control=control.within(max(control.left - 1.5 * took, control.left / 2)))
        before = anchors.goal
        anchors = resumed(turn, anchors)
        if anchors.goal != before:
            anchors = with_alpha_written(context, anchors)
            assert anchors.goal is not None
            found = compromise(context, anchors, anchors.goal)
    return concluded(context, anchors, found)


def _is_cut_short(anchors: Anchors) -> bool:
    return any(solved.termination == "stopped" for solved in anchors.results.values())


def at_one_level(context: Context, level: float) -> Answer:
    context.control.listener.stage(f"Level {level:g}")
    solved = SolveResult("stopped")
    with suppress(OutOfTimeError):
        solved = context.strategy.cheapest(level, context.gap, context.control)
    if solved.termination in ("infeasible", "unbounded"):
        why = context.problem.why_infeasible(level, context.control) if solved.termination == "infeasible" else []
        raise InfeasibleError(joined_lines([f"The model is {solved.termination} at level {level:g}.", *why]))
    return concluded(context, Anchors({}, None), Compromise(solved.point, solved.bound, level, solved.termination))


def with_alpha_written(context: Context, anchors: Anchors, slack: float = 0) -> Anchors:
    """An α-model on disk stays if its anchors are these but for their last digits, or for `slack`."""
    if anchors.goal is None:
        return anchors
    goal = context.files.stored_goal(anchors.goal, slack)
    context.files.write_alpha(goal)
    return replace(anchors, goal=goal)


def compromise(context: Context, anchors: Anchors, goal: FuzzyGoal) -> Compromise:
    """Steps 3 and 4."""
    strict = anchors.results.get(1)
    if goal.band == 0 and strict and strict.point:
        return Compromise(strict.point, strict.bound, 1.0, strict.termination)
    found = find_compromise(context.strategy, goal, context.gap_for(goal), context.control)
    if found.termination in ("infeasible", "unbounded"):
        loosest = context.strategy.cheapest(0, context.gap, context.control)
        if loosest.point:
            raise refusals.no_room(context, loosest.point.cost, goal.ceiling, 1)
        raise refusals.no_optimum(context, 0, loosest)
    return found


def concluded(context: Context, anchors: Anchors, found: Compromise) -> Answer:
    upper = Compromise()
    if context.upper and anchors.goal and found.point:
        context.upper.strategy.recall(context.strategy.known)
        upper = find_compromise(context.upper.strategy, anchors.goal, context.gap_for(anchors.goal), context.control)
        found = replace(found, termination=upper.termination if found.termination == "optimal" else found.termination)
    if anchors.goal and found.point and context.files.alpha_is_searched_for:
        write_searched(context, anchors.goal, [one.point.level for one in (found, upper) if one.point])
    if found.point and context.problem.needs_second_phase:
        found = second_phase.settled(context, found)
    return replace(answer_of(context, anchors, found), alpha_upper=upper.point.level if upper.point else None)


def write_searched(context: Context, goal: FuzzyGoal, levels: list[float]) -> None:
    """Rounded down, so that the file has a plan, and the same bytes from run to run."""
    stored, rounded = context.files.stored_level(), [math.floor(level * 1e7) / 1e7 for level in levels]
    rounded[0] = stored if stored is not None and 0 <= levels[0] - stored < SEARCH_PRECISION / 10 else rounded[0]
    context.files.write_compromise(context.files.alpha_documents(goal, rounded))
