"""Which capacities bind in a plan, and what more of each would save."""

from collections.abc import Iterator

import numpy as np

from fuzzygen.model.tolerances import AUDIT, COST_AGREEMENT, NOISE
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.insight.headroom import with_integers_held
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl


def full_facilities(plan: NetworkPlan) -> Iterator[tuple[Facilities, int, Bools]]:
    """Each with the periods in which it has no hour to spare."""
    operation = plan.operation
    for sites in operation.instance.echelons:
        capacity = operation.instance.capacity_at(sites, plan.level)
        is_full = operation.hours_worked(sites) >= capacity * (1 - AUDIT)
        is_full &= (capacity > 0) & operation.running[sites.kind]
        for facility in np.flatnonzero(is_full.any(axis=1)).tolist():
            yield sites, facility, is_full[facility]


def hour_worth(plan: NetworkPlan, integers: Floats, control: SolveControl) -> dict[tuple[str, int], float]:
    """What one more hour in each period saves, with every choice held. It is solved for, as a dual may mislead."""
    control.listener.stage("What capacity is worth")
    network = plan.operation.instance
    as_it_is = _least_cost(network, plan.level, integers, control)
    # The two differ if a template's rows shape the plan, and a saving would then be that of dropping those rows.
    if as_it_is is None or abs(as_it_is - plan.cost) > 10 * COST_AGREEMENT * abs(plan.cost):
        return {}
    worth = {}
    for sites, facility, _ in full_facilities(plan):
        one_more = (np.arange(len(sites)) == facility)[:, None]
        larger = network.with_values(sites, period_capacity=sites.capacity + one_more)
        cost = _least_cost(larger, plan.level, integers, control)
        if cost is not None:
            saved = as_it_is - cost
            worth[sites.kind, facility] = saved if saved > NOISE * as_it_is else 0.0
    return worth


def _least_cost(network: Network, level: float, integers: Floats, control: SolveControl) -> float | None:
    if control.over:
        return None
    model = NetworkProblem("", network, "paper", span=(level, level)).unrounded()
    values, is_proved = solve_model(with_integers_held(model, integers), control)
    return float(model.cost @ values) if values is not None and is_proved else None
