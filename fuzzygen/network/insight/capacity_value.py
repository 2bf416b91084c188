"""Finds which capacities bind in a plan, and what more of each would save."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fuzzygen.model.tolerances import AUDIT_TOLERANCE, COST_AGREEMENT, NOISE
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.insight.headroom import with_integers_held
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl

_SAME_PLAN = 10 * COST_AGREEMENT  # between the plan's cost and that of its flows solved afresh, in another formulation


class FullFacility(NamedTuple):
    """A facility that has no hour to spare in some periods. `is_full` goes by period."""

    sites: Facilities
    facility: int
    is_full: Bools


def full_facilities(plan: NetworkPlan) -> Iterator[FullFacility]:
    """Yield each open facility that works its whole capacity in some period."""
    solution = plan.operation
    network = solution.instance
    for sites in network.echelons:
        capacity = network.capacity_at(sites, plan.level)
        is_full = solution.hours_worked(sites) >= capacity * (1 - AUDIT_TOLERANCE)
        is_full &= (capacity > 0) & solution.running[sites.kind]
        for facility in np.flatnonzero(is_full.any(axis=1)).tolist():
            yield FullFacility(sites, facility, is_full[facility])


def saving_per_extra_hour(plan: NetworkPlan, integers: Floats, control: SolveControl) -> dict[tuple[str, int], float]:
    """Return what one more hour in each period would save, by the kind and position of each full facility.

    The integers are held fixed. Each saving is solved for, since a dual value may hold for far less than an hour, or
    only for a cut in capacity. A facility is left out if time runs out.
    """
    control.listener.stage("What capacity is worth")
    network = plan.operation.instance
    base_cost = _least_cost(network, plan.level, integers, control)
    # The two differ if a template's rows shape the plan, and a saving would then be that of dropping those rows.
    if base_cost is None or abs(base_cost - plan.cost) > _SAME_PLAN * abs(plan.cost):
        return {}
    savings = {}
    for sites, facility, _ in full_facilities(plan):
        capacity = sites.capacity.copy()
        capacity[facility] += 1
        cost = _least_cost(network.with_values(sites, period_capacity=capacity), plan.level, integers, control)
        if cost is not None:
            saving = base_cost - cost
            savings[sites.kind, facility] = saving if saving > NOISE * base_cost else 0.0
    return savings


def _least_cost(network: Network, level: float, integers: Floats, control: SolveControl) -> float | None:
    """Return the cost of these integers with their best flows, or None if that is not proved in the time."""
    if control.is_over:
        return None
    model = NetworkProblem("", network, "paper", span=(level, level)).unrounded()
    values, is_proved = solve_model(with_integers_held(model, integers), control)
    if values is None or not is_proved:
        return None
    return float(model.cost @ values)
