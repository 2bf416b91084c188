"""Settles which plan a network's answer recommends, and runs the further solves that its reports need."""

from contextlib import suppress
from dataclasses import replace

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.fuzzy.method.auditing import with_compromise
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.tolerances import DEFAULT_GAP, NOISE
from fuzzygen.network.insight.alternatives import AlternativeSearch
from fuzzygen.network.insight.capacity_value import saving_per_extra_hour
from fuzzygen.network.insight.explained import ExplainedAnswer, Insight
from fuzzygen.network.insight.outlook import outlook_of
from fuzzygen.network.insight.ties import TieBreaker
from fuzzygen.network.insight.today import TodayResult, has_today, solve_today
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError, integer_rows_hold
from fuzzygen.support.control import SolveControl

_MOST_COLUMNS_FOR_LPS = 150_000  # columns. On a wider model, the LPs that nobody asked for would keep the user waiting.
_MOST_SECONDS_FOR_TODAY = 30
# These two are granted even after the deadline, so that a run that used all its time still has a full report.
_LEAST_SECONDS_FOR_TODAY = 3
_LEAST_SECONDS_FOR_LPS = 1
_SHARE_FOR_SEARCHES = 0.8  # of the time, with --why. The rest is for the value of capacity.
_PROVED_GAP = 2 * DEFAULT_GAP  # within this, no other network can be cheaper by enough to show


def with_insight(answer: Answer, context: MethodContext, control: SolveControl) -> ExplainedAnswer:
    """Return the answer with its insight.

    Any of these solves may come upon a cheaper plan than an unproved one, and that is then recommended instead.
    """
    problem = answer.problem
    if not isinstance(problem, NetworkProblem) or answer.plans["compromise"] is None or control.stop.is_set():
        return ExplainedAnswer(**vars(answer))
    options = context.options

    today = _today_if_marked(problem, _recommended(answer).level, control)
    answer = _with_cheapest_compared(answer, today, context, control)
    answer = with_tie_broken(answer, context, control)
    insight = Insight(today=today)
    if options.why or options.alternatives:
        search = _search_alternatives(answer, problem, context, control)
        answer = search.answer
        insight = replace(insight, without=search.without_each_site(), next_best=search.next_best())
    if options.why:
        integers = context.strategy.integers_of(answer.points["compromise"])
        insight = replace(insight, hour_worth=saving_per_extra_hour(_recommended(answer), integers, control))
    if _should_solve_lps(answer, control):
        outlook = outlook_of(answer, context, problem, control.with_grace_period(_LEAST_SECONDS_FOR_LPS))
        insight = replace(insight, outlook=outlook)

    if control.stop.is_set():
        answer = replace(answer, status="interrupted")
    return ExplainedAnswer(**vars(answer), insight=insight)


def with_tie_broken(
    answer: Answer, context: MethodContext, control: SolveControl, rival: Point | None = None
) -> Answer:
    """Return an answer that recommends the network that can serve most, among those found at the same cost.

    `rival` is one more network to consider.
    """
    problem = answer.problem
    if not isinstance(problem, NetworkProblem) or not _should_solve_lps(answer, control):
        return answer
    point = answer.points["compromise"]
    known_points = [other for other in (answer.points.get("z_plus"), rival) if other is not None]
    tie_breaker = TieBreaker(context, problem, point, control.with_grace_period(_LEAST_SECONDS_FOR_LPS))
    best = tie_breaker.most_capable(known_points)
    return answer if best is point else with_compromise(answer, context, best)


def _today_if_marked(problem: NetworkProblem, level: float, control: SolveControl) -> TodayResult | None:
    if not has_today(problem.instance):
        return None
    control.listener.stage("Today's network")
    return solve_today(
        problem.instance, level, control.within(_MOST_SECONDS_FOR_TODAY).with_grace_period(_LEAST_SECONDS_FOR_TODAY)
    )


def _with_cheapest_compared(
    answer: Answer, today: TodayResult | None, context: MethodContext, control: SolveControl
) -> Answer:
    """Recommend the Z⁺ network or today's in place of an unproved plan, if that is allowed and cheaper.

    The report compares the plan with those two networks, so neither should beat it.
    """
    if _recommended(answer).gap <= _PROVED_GAP or not _should_solve_lps(answer, control):
        return answer
    strategy = context.strategy
    rivals = []
    if "z_plus" in answer.points:
        rivals.append(strategy.integers_of(answer.points["z_plus"]))
    if today is not None and today.integers is not None:
        rivals.append(today.integers)

    best = answer.points["compromise"]
    for integers in rivals:
        if not integer_rows_hold(strategy.model, integers):
            continue
        with suppress(OutOfTimeError, UndecidedError):
            point = strategy.solve_fixed(integers, best.level, control.with_grace_period(_LEAST_SECONDS_FOR_LPS))
            if point and point.cost < best.cost - NOISE * abs(best.cost):
                best = strategy.without_idle_binaries(point)
    return answer if best is answer.points["compromise"] else with_compromise(answer, context, best)


def _search_alternatives(
    answer: Answer, problem: NetworkProblem, context: MethodContext, control: SolveControl
) -> AlternativeSearch:
    """Run the searches that `--alternatives` and `--why` ask for."""

    def break_tie(current: Answer, rival: Point | None) -> Answer:
        return with_tie_broken(current, context, control, rival)

    options = context.options
    search = AlternativeSearch(context, problem, answer, break_tie)
    share = _SHARE_FOR_SEARCHES if options.why else 1
    search.run(options.alternatives or 0, control.share(share), without_each_site=options.why)
    return search


def _recommended(answer: Answer) -> NetworkPlan:
    plan = answer.plans["compromise"]
    assert isinstance(plan, NetworkPlan)
    return plan


def _should_solve_lps(answer: Answer, control: SolveControl) -> bool:
    """Return whether LPs of the flows of fixed networks would be quick, and would tell anything.

    With several goals they would not, since the cheapest flows are then not the plan's.
    """
    is_quick = answer.problem.model.matrix.width <= _MOST_COLUMNS_FOR_LPS
    return is_quick and "compromise" in answer.points and not answer.goals and not control.stop.is_set()
