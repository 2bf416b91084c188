"""The four steps of the method."""

from dataclasses import replace

from fuzzygen.fuzzy import refusals
from fuzzygen.fuzzy.anchors import Anchors, find_anchors
from fuzzygen.fuzzy.answer import Answer, answer_of
from fuzzygen.fuzzy.context import Context
from fuzzygen.fuzzy.goal import FuzzyGoal
from fuzzygen.fuzzy.search import Compromise, find_compromise
from fuzzygen.fuzzy.second_phase import undominated


def solve(context: Context) -> Answer:
    anchors = with_alpha_written(context, find_anchors(context, stages_after=1))
    return concluded(context, anchors, _compromise(context, anchors, anchors.goal) if anchors.goal else Compromise())


def with_alpha_written(context: Context, anchors: Anchors, slack: float = 0) -> Anchors:
    """An α-model on disk stays if its anchors are these but for their last digits, or for `slack`."""
    if anchors.goal is None:
        return anchors
    goal = context.files.stored_goal(anchors.goal, slack)
    context.files.write_alpha(goal)
    return replace(anchors, goal=goal)


def _compromise(context: Context, anchors: Anchors, goal: FuzzyGoal) -> Compromise:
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
    if found.point and context.problem.needs_second_phase:
        control = context.control
        point, proved = undominated(context.strategy.scalings, found.point, control.grace(1))
        if not proved:
            control.listener.note("Warning: a soft row may give way further than it needs to; that was not settled.")
        found = replace(found, point=point, termination="stopped" if not proved and control.over else found.termination)
    return answer_of(context, anchors, found)
