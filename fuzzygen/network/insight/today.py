"""Today's network, with its best flows for the demand that the plan serves."""

import math
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.tolerances import AUDIT, DEFAULT_GAP
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Bools, Floats, whole
from fuzzygen.support.control import SolveControl


@dataclass(frozen=True)
class Today:
    """With neither a plan nor a figure for `unmet`, it breaks some rule whatever it serves, or time ran out."""

    plan: NetworkPlan | None
    unmet: float | None
    is_proved: bool
    integers: Floats | None = field(default=None, repr=False, compare=False)  # of the plan


def has_today(network: Network) -> bool:
    return any(network.runs_today(sites).any() for sites in network.echelons)


def facilities_of_today(network: Network, sites: Facilities) -> Bools:
    """Of a kind with none marked, those that must open. Where the technology is not marked, it is the cheapest."""
    is_marked, nodes = sites["today"] > 0, network.runs_today(sites)
    nodes = nodes if nodes.any() else sites.at_any(sites["status"] == OPEN)
    order = np.lexsort((sites["fixed_cost"], sites["status"] != OPEN, ~is_marked, sites.node))
    is_first = np.zeros(len(sites), bool)
    is_first[order[np.unique(sites.node[order], return_index=True)[1]]] = True
    return is_first & nodes[sites.node]


def _as_it_is(network: Network) -> Network:
    """The limits on how many sites open are for the plan, not for today."""
    held = network.with_settings(**{f"max_{kind}s": math.inf for kind in network.facilities})
    groups = network.nodes["group"]
    held = held.with_values(groups, min=np.zeros(len(groups)), max=np.full(len(groups), np.inf))
    for sites in network.echelons:
        is_free = (sites["fixed_cost"] + sites["running_cost"] == 0) & (sites["status"] != CLOSED)
        is_free &= not network.runs_today(sites).any()
        held = held.with_values(
            sites, status=np.select([facilities_of_today(network, sites), is_free], [OPEN, FREE], CLOSED)
        )
    return held


def priced(network: Network, level: float, control: SolveControl) -> Today:
    problem = NetworkProblem("today", _as_it_is(network), "paper", span=(level, level))
    model = problem.unrounded()
    restated = problem.compact(model)
    values, is_proved = solve_model(restated.model, control, DEFAULT_GAP)
    if values is not None:
        values = restated.original_values(values)
        plan = problem.plan(values, level, math.inf if is_proved else 0)
        return Today(plan, 0.0, is_proved, whole(values[model.integer]))
    rows = np.arange(model.matrix.height)[model.rows_of("demand")]
    values, is_least = solve_model(with_slack(model, rows, np.arange(len(rows))), control)
    if values is None:
        return Today(None, None, is_least)
    unmet = float(values[model.matrix.width :].sum())
    if is_least and unmet > AUDIT * AUDIT * network.high.sum():
        return Today(None, unmet, is_proved=True)
    return Today(None, None, is_proved=False)
