"""Settles which plan a network's answer recommends, and adds what its reports need more solves for."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from fuzzygen.fuzzy.method.answer import Answer, with_compromise
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.model.tolerances import DEFAULT_GAP, NOISE
from fuzzygen.network.insight.capacity_worth import hour_worth
from fuzzygen.network.insight.explained import ExplainedAnswer, Insight
from fuzzygen.network.insight.outlook import outlook_of
from fuzzygen.network.insight.reasons import Reasons
from fuzzygen.network.insight.ties import TieBreak
from fuzzygen.network.insight.today import has_today, priced
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError, integer_rows_hold
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_QUICK_LP = 150_000  # columns
_SECONDS_FOR_TODAY = 30
_SECONDS_FOR_LPS = 1


def with_tie_broken(answer: Answer, context: Context, control: SolveControl, rival: Point | None = None) -> Answer:
    """The answer, which recommends the network that can serve most among those of equal cost."""
    problem = answer.problem
    if not isinstance(problem, NetworkProblem) or not _has_time_for_lps(answer, control):
        return answer
    point = answer.points["compromise"]
    others = [other for other in (answer.points.get("z_plus"), rival) if other]
    best = TieBreak(context, problem, point, control.grace(_SECONDS_FOR_LPS)).most_capable(others)
    return answer if best is point else with_compromise(answer, context, best)


def with_insight(answer: Answer, context: Context, control: SolveControl) -> ExplainedAnswer:
    """Any of these solves may come upon a cheaper plan than an unproved one, and that is then recommended instead."""
    problem = answer.problem
    if not isinstance(problem, NetworkProblem) or answer.plans["compromise"] is None or control.stop.is_set():
        return ExplainedAnswer(**vars(answer))
    options = context.options
    today = None
    if has_today(problem.instance):
        control.listener.stage("Today's network")
        today = priced(problem.instance, _recommended(answer).level, control.within(_SECONDS_FOR_TODAY).grace(3))
    rivals = [context.strategy.integers_of(answer.points["z_plus"])] if "z_plus" in answer.points else []
    if today and today.integers is not None:
        rivals.append(today.integers)
    answer = _with_cheapest_of(rivals, answer, context, control)
    answer = with_tie_broken(answer, context, control)
    insight = Insight(today=today)
    if options.why or options.alternatives:
        reasons = Reasons(
            context, problem, answer, lambda known, rival: with_tie_broken(known, context, control, rival)
        )
        reasons.explore(options.alternatives or 0, control.share(0.8 if options.why else 1), each_site=options.why)
        answer = reasons.answer
        insight = replace(insight, without=reasons.without_each_site(), next_best=reasons.next_best())
    if options.why:
        integers = context.strategy.integers_of(answer.points["compromise"])
        insight = replace(insight, hour_worth=hour_worth(_recommended(answer), integers, control))
    if _has_time_for_lps(answer, control):
        insight = replace(insight, outlook=outlook_of(answer, context, problem, control.grace(_SECONDS_FOR_LPS)))
    if control.stop.is_set():
        answer = replace(answer, status="interrupted")
    return ExplainedAnswer(**vars(answer), insight=insight)


def _recommended(answer: Answer) -> NetworkPlan:
    plan = answer.plans["compromise"]
    assert isinstance(plan, NetworkPlan)
    return plan


def _has_time_for_lps(answer: Answer, control: SolveControl) -> bool:
    """With several goals, the cheapest flows are not the plan's, so those LPs would say nothing."""
    is_quick = answer.problem.model.matrix.width <= _QUICK_LP
    return is_quick and "compromise" in answer.points and not answer.goals and not control.stop.is_set()


def _with_cheapest_of(rivals: list[Floats], answer: Answer, context: Context, control: SolveControl) -> Answer:
    """The report compares the plan with these networks, so none of them should be cheaper if it is allowed."""
    if _recommended(answer).gap <= 2 * DEFAULT_GAP or not _has_time_for_lps(answer, control):
        return answer
    strategy = context.strategy
    best = answer.points["compromise"]
    for integers in filter(partial(integer_rows_hold, strategy.model), rivals):
        with suppress(OutOfTimeError, UndecidedError):
            point = strategy.solve_fixed(integers, best.level, control.grace(_SECONDS_FOR_LPS))
            if point and point.cost < best.cost - NOISE * abs(best.cost):
                best = strategy.without_idle_binaries(point)
    return answer if best is answer.points["compromise"] else with_compromise(answer, context, best)
