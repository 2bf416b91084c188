"""Adds to a network's answer what its reports need more solves for."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from fuzzygen.fuzzy.answer import Answer
from fuzzygen.fuzzy.context import Context
from fuzzygen.network.insight.reasons import Other, Reasons
from fuzzygen.network.insight.today import Today, has_today, priced
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import OutOfTimeError, UndecidedError
from fuzzygen.support.control import SolveControl

_QUICK_LP = 150_000  # columns
_SECONDS_FOR_TODAY = 30


@dataclass(frozen=True)
class Insight:
    at_high: NetworkPlan | None = None  # the recommended network, if it can serve that
    cost_if_safe: float | None = None  # of the network for high demand, at the recommended demand
    today: Today | None = None
    without: dict[tuple[str, str], Other] = field(default_factory=dict)
    next_best: list[Other] | None = None
    hour_worth: dict[tuple[str, int], float] = field(default_factory=dict)


def with_insight(answer: Answer, context: Context, control: SolveControl) -> Answer:
    problem, plan, options = answer.problem, answer.plans["compromise"], context.options
    if not (isinstance(problem, NetworkProblem) and isinstance(plan, NetworkPlan)) or control.stop.is_set():
        return answer
    found, point = Insight(), answer.points["compromise"]
    if problem.model.matrix.width <= _QUICK_LP and plan.level < 1 and not answer.goals:
        with suppress(OutOfTimeError, UndecidedError):
            strategy, brief = context.strategy, control.grace(1)
            high = strategy.solve_fixed(strategy.integers_of(point), 1, brief)
            strict = answer.points.get("z_plus")
            safe = strict and strategy.solve_fixed(strategy.integers_of(strict), point.level, brief)
            found = Insight(problem.plan(high.values, 1, 0) if high else None, safe.cost if safe else None)
    if has_today(problem.instance):
        control.listener.stage("Today's network")
        found = replace(found, today=priced(problem.instance, plan.level, control.within(_SECONDS_FOR_TODAY).grace(3)))
    reasons = Reasons(context, problem, point, plan)
    if options.why:
        found = replace(found, hour_worth=reasons.hour_worth(control.share(0.3)))
        found = replace(found, without=reasons.without_each_site(control.share(0.6 if options.alternatives else 1)))
    if options.alternatives:
        found = replace(found, next_best=reasons.next_best(options.alternatives, control))
    return replace(answer, insight=found, status="interrupted" if control.stop.is_set() else answer.status)
