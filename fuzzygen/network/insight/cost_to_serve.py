"""Shares out a plan's cost among its customers, as the cost to serve each.

Costs follow the goods. What it cost to bring a product to a warehouse is pooled over all periods, and passed on to the
lanes that take that product away, in proportion to their units. A plant's parts go into all that it sends. A site's own
costs go by the units that it sends, and the cost of holding a product by the units of that product.

So the cost that a lane carries is its own, plus its share of what the lanes into its origin carry. These equations are
solved by repeating them, which is exact after as many rounds as the longest chain has lanes. Whatever has then reached
no customer, such as the cost of closing a site or of opening a lane, is shared by the units that each customer gets.
The parts therefore always add up to the plan's cost.
"""

from typing import NamedTuple

import numpy as np

from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats, Ints, segment_starts, sum_by

_ROUNDS = 40  # far more lanes than a real chain has. What is still going round a circle then is shared by all.


def cost_to_serve(problem: NetworkProblem, plan: NetworkPlan) -> Floats:
    """Return the cost to serve each customer, as customer × 5. It adds up to the plan's cost.

    The columns are the last lane, the lanes before it, the sites and their stock, shortage, and a share of the rest.
    """
    traced = _CostTracer(problem, plan.operation).costs_by_customer()
    untraced = plan.cost - float(np.sum(traced))
    if abs(untraced) <= NOISE * plan.cost:
        untraced = 0.0
    served = plan.operation.served.sum(axis=(1, 2))
    shares = served / served.sum() if served.any() else np.full(len(served), 1 / len(served))
    return np.column_stack([*traced, shares * untraced])


class _UsedLanes(NamedTuple):
    """The lanes that carry anything, with their units and their cost over all periods."""

    origin: Ints
    destination: Ints
    product: Ints
    units: Floats
    cost: Floats


class _CostTracer:
    """Follows the costs of one solution along its lanes.

    The nodes of all kinds are numbered in one sequence. A *pool* is one product at one node.
    """

    def __init__(self, problem: NetworkProblem, solution: NetworkSolution) -> None:
        self._solution = solution
        self._network = network = solution.instance
        self._columns = problem.columns
        self._objective = np.append(problem.model.objective, 0)  # the last is for absent columns
        *starts, self._node_count = segment_starts([len(nodes) for nodes in network.nodes.values()]).tolist()
        self._first_node: dict[str, int] = dict(zip(network.nodes, starts, strict=True))
        self._pool_count = self._node_count * len(network.products)

        self._lanes = lanes = self._used_lanes()
        self._origin_pool = lanes.origin * len(network.products) + lanes.product
        self._destination_pool = lanes.destination * len(network.products) + lanes.product
        # Each lane's share of all that leaves its origin, and of all that leaves its pool there.
        self._share_of_site = lanes.units / sum_by(lanes.origin, lanes.units, self._node_count)[lanes.origin]
        self._share_of_pool = lanes.units / sum_by(self._origin_pool, lanes.units, self._pool_count)[self._origin_pool]
        plants = self._nodes_of("plant")
        self._leaves_a_plant = (plants.start <= lanes.origin) & (lanes.origin < plants.stop)

    def costs_by_customer(self) -> list[Floats]:
        """Return the costs of the last lane, of the lanes before it, of the sites and their stock, and of shortage."""
        lanes = self._lanes
        site_cost = self._site_costs()[lanes.origin] * self._share_of_site
        holding_cost = self._holding_costs()[self._origin_pool] * self._share_of_pool
        return [
            self._arriving_at_customers(lanes.cost),
            self._arriving_at_customers(self._with_upstream(lanes.cost) - lanes.cost),
            self._arriving_at_customers(self._with_upstream(site_cost + holding_cost)),
            (self._unit_costs("short") * self._solution.shortage).sum(axis=(1, 2)),
        ]

    def _with_upstream(self, cost: Floats) -> Floats:
        """Return each lane's cost together with its share of the same cost on all the lanes before it."""
        lanes = self._lanes
        carried = cost
        for _ in range(_ROUNDS):
            from_site = sum_by(lanes.destination, carried, self._node_count)[lanes.origin] * self._share_of_site
            from_pool = sum_by(self._destination_pool, carried, self._pool_count)[self._origin_pool]
            carried = cost + np.where(self._leaves_a_plant, from_site, from_pool * self._share_of_pool)
        return carried

    def _arriving_at_customers(self, by_lane: Floats) -> Floats:
        return sum_by(self._lanes.destination, by_lane, self._node_count)[self._nodes_of("customer")]

    def _used_lanes(self) -> _UsedLanes:
        groups = []
        for lanes in self._network.lane_groups:
            kind = LANE_KINDS[lanes.kind]
            flows = self._solution.flows[lanes.kind]
            used = np.flatnonzero(flows.any(axis=1))
            group = _UsedLanes(
                origin=self._first_node[kind.origin] + self._network.origins(lanes).node[lanes.facility[used]],
                destination=self._first_node[kind.destination] + lanes.destination[used],
                product=lanes.product[used],
                units=flows[used].sum(axis=1),
                cost=(self._objective[self._columns[kind.flow_family][used]] * flows[used]).sum(axis=1),
            )
            groups.append(group)
        return _UsedLanes._make(np.concatenate(arrays) for arrays in zip(*groups, strict=True))

    def _site_costs(self) -> Floats:
        """Return by node what is paid to open and run it, and for its extra hours."""
        costs = np.zeros(self._node_count)
        for sites in self._network.echelons:
            # A stage is either one period or all of them, so the first periods can stand for the stages.
            is_open = self._solution.running[sites.kind][:, : len(self._network.stages)]
            by_facility = (self._unit_costs(f"open_{sites.kind}") * is_open).sum(axis=1)
            by_facility += (self._unit_costs(f"extra_{sites.kind}") * self._solution.extra[sites.kind]).sum(axis=1)
            costs += sum_by(self._first_node[sites.kind] + sites.node, by_facility, self._node_count)
        return costs

    def _holding_costs(self) -> Floats:
        """Return by pool what is paid to hold stock."""
        costs = np.zeros((self._node_count, len(self._network.products)))
        costs[self._nodes_of("warehouse")] = (self._unit_costs("stock") * self._solution.stock).sum(axis=2)
        return costs.ravel()

    def _unit_costs(self, family: str) -> Floats:
        """Return the objective's coefficients of a family of columns, in the shape of the family."""
        costs: Floats = self._objective[self._columns[family]]
        return costs

    def _nodes_of(self, kind: str) -> slice:
        first = self._first_node[kind]
        return slice(first, first + len(self._network.nodes[kind]))
