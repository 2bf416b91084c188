"""Turns the solutions of a problem with one goal into an answer, by auditing each against the user's data."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.membership.shape import MembershipShape
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.anchors import Anchors
from fuzzygen.fuzzy.method.answer import Answer, note_if_stalled, status_of
from fuzzygen.fuzzy.method.compromise import Compromise
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.fuzzy.problem import Plan, unshaped
from fuzzygen.model.naming import named_text, with_names
from fuzzygen.model.tolerances import ALPHA_TOLERANCE, AUDIT_TOLERANCE, COST_AGREEMENT
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.errors import CheckError
from fuzzygen.support.wording import format_amount

_SUBJECTS = {"z_minus": "The Z⁻ plan", "compromise": "The compromise", "z_plus": "The Z⁺ plan"}
_SECONDS_FOR_REACH = 2  # The LP for the highest level of the compromise's sites gets this long, even past the deadline.
_WIDEST_PROVED_RANGE = 3 * ALPHA_TOLERANCE  # The anchors' errors and the search's precision each widen the range of α.


@dataclass(frozen=True)
class OneGoalSolutions:
    """These are the solutions of the method for one goal, before their audit."""

    context: MethodContext
    anchors: Anchors
    compromise: Compromise
    alpha_upper: float | None = None

    def audit(self) -> Answer:
        """Check each solution against the user's data and cost it from them, and return the answer."""
        context = self.context
        control = context.control
        options = context.options
        points = {}
        plans = {}
        for name, result in self._results().items():
            point = None
            if result.point:
                point = context.at(name).strategy.without_idle_binaries(result.point)
                points[name] = point
            plans[name] = checked_plan(context.at(name), replace(result, point=point))
        refusals.require_any_plan(plans.values(), control)

        terminations = [result.termination for result in self.anchors.results.values()]
        status = status_of([self.compromise.termination, *terminations], control)
        has_settled = note_if_stalled(status, control)
        alpha_range = self._alpha_range()
        is_alpha_blurred = alpha_range is not None and alpha_range[1] - alpha_range[0] > _WIDEST_PROVED_RANGE
        if status == "optimal" and options.gap is None and is_alpha_blurred:
            control.listener.note("Warning: Z⁺ − Z⁻ is too small beside Z for a solver to settle α.")
            status = "feasible"
        doubts = _doubts(plans)
        for doubt in doubts:
            control.listener.note(f"Warning: {doubt}")

        costs = {name: plan.cost for name, plan in plans.items() if plan}
        return Answer(
            status=status,
            z_minus=costs.get("z_minus", options.z_minus),
            z_plus=costs.get("z_plus", options.z_plus),
            alpha=_without_negative_zero(self.compromise.point.level) if self.compromise.point else None,
            z_star=costs.get("compromise"),
            alpha_range=alpha_range,
            alpha_upper=self.alpha_upper,
            plans=plans,
            solver=options.solver,
            strategy=context.strategy.name,
            out=context.files.folder.path,
            problem=unshaped(context.problem),
            shape=MembershipShape.of(options.shape),
            given=tuple(context.files.anchors[level] for level in context.given_anchors),
            compromise_reach=_highest_level(context, points.get("compromise")),
            warnings=(*context.problem.warnings, *doubts),
            points=points,
            has_settled=has_settled,
        )

    def _results(self) -> dict[str, SolveResult]:
        """Return the result behind each of the three plans, by the plan's name."""
        by_level = self.anchors.results
        results = {}
        for level, name in enumerate(self.context.files.anchors):
            results[name] = by_level.get(level, SolveResult("stopped"))
        # A bound at level 0 holds at every level.
        bound = max(self.compromise.bound, by_level[0].bound if 0 in by_level else -math.inf)
        results["compromise"] = SolveResult(self.compromise.termination, self.compromise.point, bound)
        return results

    def _alpha_range(self) -> tuple[float, float] | None:
        """Return the interval that holds the true α.

        α rises with either anchor. So the anchors' lower bounds give its least value, and their plans its greatest.
        """
        point = self.compromise.point
        goal = self.anchors.goal
        if point is None or goal is None:
            return None
        least_aspiration = self._lower_bound(0)
        least_ceiling = max(least_aspiration, self._lower_bound(1))
        if goal.band == 0 and self.compromise.termination == "optimal":
            least = point.level
        elif math.isfinite(least_aspiration):
            least = FuzzyGoal(least_aspiration, least_ceiling).satisfaction_of(point.cost)
        else:
            least = 0.0
        return max(min(point.level, least), 0.0), min(max(point.level, self.compromise.alpha_bound), 1.0)

    def _lower_bound(self, level: int) -> float:
        results = self.anchors.results
        return results[level].bound if level in results else self.context.given_anchors[level]


def checked_plan(context: MethodContext, result: SolveResult) -> Plan | None:
    """Audit a result's solution, and return it as a plan. Return None if the result has no solution.

    Raises:
        CheckError: The solution breaks the user's data, or the data give it another cost than the model does.
    """
    point = result.point
    if point is None:
        return None
    plan = context.problem.audit(point.values, _without_negative_zero(point.level), context.sign * result.bound)
    model_cost = context.sign * point.cost
    disagreement = abs(plan.cost - model_cost) - COST_AGREEMENT * abs(plan.cost)
    # The first test spares the scaling, which takes seconds on a large model.
    if disagreement > 0 and disagreement > AUDIT_TOLERANCE * context.strategy.scale.objective_unit:
        raise CheckError(
            f"The model file costs a plan at {format_amount(model_cost)}, but the data cost it at "
            f"{format_amount(plan.cost)}, so it is not shown. A template may add rows, but not change the objective."
        )
    return plan


def with_compromise(answer: Answer, context: MethodContext, point: Point) -> Answer:
    """Audit another solution, which is for the same level and no dearer, and make it the answer's compromise."""
    old_plan = answer.plans["compromise"]
    assert old_plan is not None
    plan = checked_plan(context, SolveResult("feasible", point, context.sign * old_plan.bound))
    assert plan is not None
    plans = {**answer.plans, "compromise": plan}
    doubts = _doubts(plans)
    for doubt in doubts:
        if doubt not in answer.warnings:
            context.control.listener.note(f"Warning: {doubt}")
    return replace(
        answer,
        z_star=plan.cost,
        plans=plans,
        points={**answer.points, "compromise": point},
        compromise_reach=_highest_level(context, point),
        warnings=(*context.problem.warnings, *doubts),
    )


def _without_negative_zero(level: float) -> float:
    return level + 0.0


def _doubts(plans: Mapping[str, Plan | None]) -> list[str]:
    """Return the warnings about the plans, with people's names in them. Each remembers its labels, for the JSON."""
    with_labels = _doubt_sentences(plans)
    if not with_labels:
        return []
    return list(map(named_text, _doubt_sentences(with_names(plans)), with_labels))


def _doubt_sentences(plans: Mapping[str, Plan | None]) -> list[str]:
    sentences = []
    for name, plan in plans.items():
        if plan:
            sentences += [f"{_SUBJECTS[name]} {doubt}." for doubt in plan.doubts]
    return sentences


def _highest_level(context: MethodContext, point: Point | None) -> float | None:
    """Return the highest level that a solution's integers can serve at any cost, or None if that is not known."""
    strategy = context.strategy
    control = context.control
    if point is None or not strategy.model.integer.any() or control.stop.is_set():
        return None
    if point.level == 1:
        return context.problem.level_of(1.0)
    satisfaction = None
    with suppress(OutOfTimeError, UndecidedError):
        satisfaction = strategy.max_level(strategy.integers_of(point), control.with_grace_period(_SECONDS_FOR_REACH))
    return context.problem.level_of(satisfaction) if satisfaction else satisfaction
