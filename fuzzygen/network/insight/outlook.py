"""Finds how the recommended network would fare if demand came in higher."""

from contextlib import suppress
from dataclasses import dataclass, replace

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.network.insight.headroom import most_delivered
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import OutOfTimeError, UndecidedError
from fuzzygen.support.control import SolveControl


@dataclass(frozen=True)
class Outlook:
    """An outlook says how the recommended network would fare at higher demand.

    Each figure is None where it does not apply, or was not found in the time.

    Attributes:
        plan_at_level_one: The recommended network's plan at level 1, if it can serve that.
        cost_of_z_plus_network: What the Z⁺ network, which is chosen for level 1, costs at the recommended demand.
        delivered_at_max_level: If shortage has a price, the most units that the recommended network can deliver at its
            highest level.
        delivered_at_high: If level 1 is below the high forecast, the most units of that forecast that it can deliver.
    """

    plan_at_level_one: NetworkPlan | None = None
    cost_of_z_plus_network: float | None = None
    delivered_at_max_level: float | None = None
    delivered_at_high: float | None = None


def outlook_of(answer: Answer, context: MethodContext, problem: NetworkProblem, control: SolveControl) -> Outlook:
    """Return the outlook of an answer's compromise. If time runs out, it has the figures that were found by then."""
    strategy = context.strategy
    network = problem.instance
    point = answer.points["compromise"]
    integers = strategy.integers_of(point)
    outlook = Outlook()
    with suppress(OutOfTimeError, UndecidedError):
        if not network.level_one_is_high_demand:
            delivered = most_delivered(context, problem, integers, 1.0, network.high, control)
            outlook = replace(outlook, delivered_at_high=delivered)
        if point.level == 1:
            return outlook

        at_top = strategy.solve_fixed(integers, 1, control)
        if at_top:
            outlook = replace(outlook, plan_at_level_one=problem.audit(at_top.values, 1, 0))

        if "z_plus" in answer.points:
            safe = strategy.solve_fixed(strategy.integers_of(answer.points["z_plus"]), point.level, control)
            outlook = replace(outlook, cost_of_z_plus_network=safe.cost if safe else None)

        if network.allows_shortage and at_top is None:
            max_level = strategy.max_level(integers, control)
            if max_level is not None:
                demand = network.demand(context.problem.level_of(max_level))
                delivered = most_delivered(context, problem, integers, max_level, demand, control)
                outlook = replace(outlook, delivered_at_max_level=delivered)
    return outlook
