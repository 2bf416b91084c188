"""Prices today's network, with its best flows for the demand that the recommended plan serves."""

import math
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import Model
from fuzzygen.model.tolerances import AUDIT_TOLERANCE, DEFAULT_GAP
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Bools, Floats, round_to_whole
from fuzzygen.support.control import SolveControl

_LEAST_SHORTFALL = AUDIT_TOLERANCE * AUDIT_TOLERANCE  # of all the demand. Less than this is only a solver's rounding.


@dataclass(frozen=True)
class TodayResult:
    """How today's network does on the recommended demand.

    With neither a plan nor a figure for `unmet`, it breaks some rule whatever it serves, or else time ran out.

    Attributes:
        plan: Its best plan, if it can serve the demand.
        unmet: The fewest units that it must leave unmet. That is 0 if it has a plan.
        is_proved: Whether the plan is the best, or there is surely none.
        integers: The values of the model's integers in the plan.
    """

    plan: NetworkPlan | None
    unmet: float | None
    is_proved: bool
    integers: Floats | None = field(default=None, repr=False, compare=False)


def has_today(network: Network) -> bool:
    """Return whether the data say that any site runs today."""
    return any(network.runs_today(sites).any() for sites in network.echelons)


def facilities_of_today(network: Network, sites: Facilities) -> Bools:
    """Return whether each facility runs today.

    If no site of this kind is marked as today's, those with the status open are taken. A site's technology is the one
    that is marked, or else one with the status open, or else the cheapest to open.
    """
    is_node_of_today = network.runs_today(sites)
    if not is_node_of_today.any():
        is_node_of_today = sites.any_by_node(sites["status"] == OPEN)
    is_marked = sites["today"] > 0
    order = np.lexsort((sites["fixed_cost"], sites["status"] != OPEN, ~is_marked, sites.node))  # last key first
    _, first_of_node = np.unique(sites.node[order], return_index=True)
    is_preferred = np.zeros(len(sites), bool)
    is_preferred[order[first_of_node]] = True
    return is_preferred & is_node_of_today[sites.node]


def solve_today(network: Network, level: float, control: SolveControl) -> TodayResult:
    """Return the best plan of today's network at a level, or else by how much it falls short."""
    problem = NetworkProblem("today", _held_to_today(network), "paper", span=(level, level))
    model = problem.unrounded()
    compact = problem.compact(model)
    compact_values, is_proved = solve_model(compact.model, control, DEFAULT_GAP)
    if compact_values is None:
        return _shortfall(network, model, control)
    values = compact.original_values(compact_values)
    bound = math.inf if is_proved else 0  # a plan's bound is cut down to its cost
    return TodayResult(problem.audit(values, level, bound), 0.0, is_proved, round_to_whole(values[model.integer]))


def _shortfall(network: Network, model: Model, control: SolveControl) -> TodayResult:
    """Find the least demand that must go unmet in a model for which no plan was found."""
    demand_rows = np.arange(model.matrix.height)[model.rows_of("demand")]
    values, is_proved = solve_model(with_slack(model, demand_rows, np.arange(len(demand_rows))), control)
    if values is None:
        return TodayResult(plan=None, unmet=None, is_proved=is_proved)
    unmet = float(values[model.matrix.width :].sum())
    if is_proved and unmet > _LEAST_SHORTFALL * network.high.sum():
        return TodayResult(plan=None, unmet=unmet, is_proved=True)
    return TodayResult(plan=None, unmet=None, is_proved=False)


def _held_to_today(network: Network) -> Network:
    """Return the network with today's facilities kept open, and the others closed.

    The limits on how many sites open are lifted, since they are for the plan and not for today. If no site of some kind
    is marked as today's, then those of that kind that cost nothing may be used.
    """
    held = network.with_settings(**{f"max_{kind}s": math.inf for kind in network.facilities})
    groups = network.nodes["group"]
    held = held.with_values(groups, min=np.zeros(len(groups)), max=np.full(len(groups), np.inf))
    for sites in network.echelons:
        status = np.full(len(sites), CLOSED)
        if not network.runs_today(sites).any():
            costs_nothing = sites["fixed_cost"] + sites["running_cost"] == 0
            status[costs_nothing & (sites["status"] != CLOSED)] = FREE
        status[facilities_of_today(network, sites)] = OPEN
        held = held.with_values(sites, status=status)
    return held
