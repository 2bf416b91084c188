"""What the method finds: its solutions as checked plans, with what is and is not proved of them."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.membership.shape import Shape
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.anchors import Anchors
from fuzzygen.fuzzy.method.compromise import Compromise
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.problem import Plan, Problem, unshaped
from fuzzygen.model.naming import named_text, with_names
from fuzzygen.model.tolerances import ALPHA, AUDIT, COST_AGREEMENT
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError
from fuzzygen.solve.strategy import SolveResult, Termination
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import CheckError
from fuzzygen.support.options import flag
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import amount

RunStatus = Literal["optimal", "feasible", "time_limit", "interrupted"]
PLAN_NAMES = ("z_minus", "compromise", "z_plus")
TO_SEARCH_FURTHER = f"To search further, give {flag('gap')} or {flag('time_limit')}."
_SUBJECTS = {"z_minus": "The Z⁻ plan", "compromise": "The compromise", "z_plus": "The Z⁺ plan"}


@dataclass(frozen=True)
class Comparison:
    """One figure, from the model files and from the reference model, which results call the twin."""

    figure: str
    files: float
    twin: float
    agrees: bool


@dataclass(frozen=True)
class GoalResult:
    """`payoff` has its value in the plan at level 1 for each goal, where that table was needed."""

    goal: str
    sense: str
    best: float
    worst: float
    weight: float
    value: float
    satisfaction: float
    payoff: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Answer:
    status: RunStatus
    z_minus: float | None
    z_plus: float | None
    alpha: float | None
    z_star: float | None
    alpha_range: tuple[float, float] | None
    plans: Mapping[str, Plan | None]
    solver: str
    strategy: str
    out: Path | None
    problem: Problem = field(repr=False)
    given: tuple[str, ...] = ()
    compromise_reach: float | None = None
    warnings: tuple[str, ...] = ()
    cross_check: tuple[Comparison, ...] = ()
    alpha_upper: float | None = None
    goals: tuple[GoalResult, ...] = ()
    has_settled: bool = field(default=False, repr=False)  # a search with no target ended without a proof
    shape: Shape = field(default_factory=Shape, repr=False)
    points: Mapping[str, Point] = field(default_factory=dict, repr=False, compare=False)  # behind the plans

    @property
    def questions(self) -> tuple[Question, ...]:
        """The open questions about the input, on whose assumptions this answer rests."""
        return self.problem.questions


def answer_of(context: Context, anchors: Anchors, found: Compromise) -> Answer:
    floor = anchors.results[0].bound if 0 in anchors.results else -math.inf
    names, options = context.files.anchors, context.options
    results = {name: anchors.results.get(level, SolveResult("stopped")) for level, name in enumerate(names)}
    results["compromise"] = SolveResult(found.termination, found.point, max(found.bound, floor))
    points = {
        name: context.at(name).strategy.without_idle_binaries(one.point) for name, one in results.items() if one.point
    }
    plans = {
        name: checked_plan(context.at(name), replace(one, point=points.get(name))) for name, one in results.items()
    }
    refusals.require_some(plans.values(), context.control)
    compromise, alpha_range = plans["compromise"], _alpha_range(context, anchors, found)
    z = {name: plan.cost if (plan := plans[name]) else getattr(options, name) for name in names}
    status = status_of([found.termination, *(one.termination for one in anchors.results.values())], context.control)
    has_settled = says_if_settled(status, context.control)
    # The anchors' errors and the search's precision each widen the range, on either side.
    if status == "optimal" and options.gap is None and alpha_range and alpha_range[1] - alpha_range[0] > 3 * ALPHA:
        context.control.listener.note("Warning: Z⁺ − Z⁻ is too small beside Z for a solver to settle α.")
        status = "feasible"
    doubts = _doubts(plans)
    for doubt in doubts:
        context.control.listener.note(f"Warning: {doubt}")
    return Answer(
        status=status,
        z_minus=z["z_minus"],
        z_plus=z["z_plus"],
        alpha=found.point.level + 0.0 if found.point else None,
        z_star=compromise.cost if compromise else None,
        alpha_range=alpha_range,
        plans=plans,
        solver=options.solver,
        strategy=context.strategy.name,
        out=context.files.folder.path,
        problem=unshaped(context.problem),
        shape=Shape.of(options.shape),
        given=tuple(names[level] for level in context.given),
        compromise_reach=_max_level(context, points.get("compromise")),
        warnings=(*context.problem.warnings, *doubts),
        points=points,
        has_settled=has_settled,
    )


def with_compromise(answer: Answer, context: Context, point: Point) -> Answer:
    """The answer with another plan, for the same level and no dearer, as its compromise."""
    before = answer.plans["compromise"]
    assert before is not None
    plan = checked_plan(context, SolveResult("feasible", point, context.sign * before.bound))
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
        compromise_reach=_max_level(context, point),
        warnings=(*context.problem.warnings, *doubts),
    )


def _doubts(plans: Mapping[str, Plan | None]) -> list[str]:
    """Return the warnings about the plans, with people's names in them. Each remembers its labels, for the JSON."""
    labelled = _doubt_sentences(plans)
    if not labelled:
        return []
    return list(map(named_text, _doubt_sentences(with_names(plans)), labelled))


def _doubt_sentences(plans: Mapping[str, Plan | None]) -> list[str]:
    return [f"{_SUBJECTS[name]} {doubt}." for name, plan in plans.items() if plan for doubt in plan.doubts]


def says_if_settled(status: RunStatus, control: SolveControl) -> bool:
    """Whether the search ended by its own decision. If so, the user is told how to make it go on."""
    has_settled = status == "feasible" and control.may_settle
    if has_settled:
        control.listener.note(f"The search ended without a proof. {TO_SEARCH_FURTHER}")
    return has_settled


def checked_plan(context: Context, solved: SolveResult) -> Plan | None:
    if (point := solved.point) is None:
        return None
    plan, cost = (
        context.problem.plan(point.values, point.level + 0.0, context.sign * solved.bound),
        context.sign * point.cost,
    )
    disagreement = abs(plan.cost - cost) - COST_AGREEMENT * abs(plan.cost)
    if disagreement > 0 and disagreement > AUDIT * context.strategy.scale.money:
        raise CheckError(
            f"The model file costs a plan at {amount(cost)}, but the data cost it at "
            f"{amount(plan.cost)}, so it is not shown. A template may add rows, but not change the objective."
        )
    return plan


def status_of(terminations: Iterable[Termination], control: SolveControl) -> RunStatus:
    found = set(terminations)
    if "stopped" in found:
        return "interrupted" if control.stop.is_set() else "time_limit"
    return "feasible" if "feasible" in found else "optimal"


def _max_level(context: Context, point: Point | None) -> float | None:
    """The highest level that the point's integers can serve, whatever the cost."""
    strategy, control = context.strategy, context.control
    if point and strategy.model.integer.any() and not control.stop.is_set():
        with suppress(OutOfTimeError, UndecidedError):
            reach = 1.0 if point.level == 1 else strategy.max_level(strategy.integers_of(point), control.grace(2))
            return reach and context.problem.level_of(reach)
    return None


def _alpha_range(context: Context, anchors: Anchors, found: Compromise) -> tuple[float, float] | None:
    """α rises with either anchor, so their bounds give its least value and their plans its greatest."""
    if found.point is None or anchors.goal is None:
        return None
    lows = [anchors.results[level].bound if level in anchors.results else context.given[level] for level in (0, 1)]
    least = FuzzyGoal(lows[0], max(lows)).level_affording(found.point.cost) if math.isfinite(lows[0]) else 0.0
    if anchors.goal.band == 0 and found.termination == "optimal":
        least = found.point.level
    return max(min(found.point.level, least), 0.0), min(max(found.point.level, found.most), 1.0)
