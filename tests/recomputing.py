"""Answers questions about a network from its data, through the reference model in CVXPY.

That shares nothing with the formulation, the strategies or the reports, so it can check what a report claims.
"""

import math
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from fuzzygen.fuzzy.reference.method import optimal_value
from fuzzygen.network.data.kinds import CLOSED, LANE_KINDS, OPEN
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.verify import crisp_reading
from fuzzygen.network.verify.reference_model import _Restatement
from fuzzygen.support.control import SolveControl


def no_rows(_):
    return []


@dataclass(frozen=True)
class ReferenceNetwork:
    """A network, perhaps under further conditions, that the reference model can be asked about.

    `rows` is a function that takes the reference model's variables and returns those conditions as constraints.
    """

    network: Network
    rows: object = no_rows

    def cost(self, level):
        """Return the least cost at a level, which is infinite if there is no plan."""
        model = _Restatement(crisp_reading.crisp_network_at(self.network, level))
        rows = [*model.constraints(level), *self.rows(model.variables)]
        return _minimum(model.cost, rows) * model.money

    def unmet(self, level, demand=None, *, counts_shortage=True):
        """Return the fewest units of a demand that go unmet. By default that is the level's own demand.

        Without `counts_shortage`, the units that may go short at a price are not counted.
        """
        network = crisp_reading.crisp_network_at(self.network, level)
        model = _Restatement(network)
        variables = model.variables
        asked = variables.in_units(demand_at(network, level) if demand is None else demand)
        missing = cp.Variable(asked.shape, nonneg=True)
        rows = model.constraints(level)
        demand_row = len(model.hard)  # the first of the soft rows
        rows[demand_row] = variables.arriving("customer") + variables.short + missing >= asked
        total = cp.sum(missing)
        if counts_shortage:
            total += cp.sum(variables.short)
        return _minimum(total, [*rows, *self.rows(variables)]) * variables.unit

    def with_rows(self, more):
        """Return the network under more conditions, which are given in the same way as `rows`."""
        return ReferenceNetwork(self.network, lambda variables: [*self.rows(variables), *more(variables)])

    def with_sites(self, running):
        """Return the network with its sites fixed. `running` has an array of facility × period for each kind."""
        return self.with_rows(
            lambda variables: [opened == 1.0 * running[kind] for kind, opened in variables.open.items()]
        )

    def without(self, kind, name):
        """Return the network with one site shut."""
        sites = self.network.facilities[kind]
        is_at_site = sites.node == sites.axis.labels.index(name)
        return self.with_rows(lambda variables: [variables.open[kind][is_at_site] == 0])

    def holding(self, plan):
        """Return the network with the plan's sites, its lane contracts and its customers' single sources fixed."""
        network = self.network
        for lanes in self.network.lane_groups:
            routes = Routes.of(self.network, lanes)
            status = lanes["status"].copy()
            status[routes.member_lanes] = np.where(
                plan.operation.routes_open[lanes.kind][routes.route_of_member], OPEN, CLOSED
            )
            network = network.with_values(lanes, status=status)
        held = ReferenceNetwork(network, self.rows).with_sites(plan.operation.running)
        return held.with_rows(lambda variables: _same_sources(variables, plan))


def _same_sources(variables, plan):
    """Yield the rows that keep each single-source customer to the site that the plan gives it."""
    network = variables.network
    for lanes in variables.lane_groups:
        if LANE_KINDS[lanes.kind].destination == "customer":
            pairs = network.origins(lanes).node[lanes.facility] * len(network.customers) + lanes.destination
            is_used = np.isin(pairs, pairs[plan.operation.flows[lanes.kind].any(axis=1)])
            is_barred = (network.nodes["customer"]["single_source"][lanes.destination] > 0) & ~is_used
            if is_barred.any():
                yield variables.flow[lanes.kind][is_barred] == 0


def _minimum(objective, rows):
    value = optimal_value(cp.Minimize(objective), rows, SolveControl())
    return math.inf if math.isnan(value) else value


def demand_at(network, level):
    """Return the demand at a level, as customer × product × period."""
    crisp = crisp_reading.crisp_network_at(network, level)
    return crisp.low + level * (crisp.high - crisp.low)


def hours_worked(plan, sites):
    """Return the hours of each facility in each period, worked out from the plan's flows."""
    network = plan.operation.instance
    hours = np.zeros((len(sites), len(network.periods)))
    for lanes in network.lanes_from(sites.kind):
        hours_a_unit = sites.hours[lanes.facility, lanes.product]
        np.add.at(hours, lanes.facility, hours_a_unit[:, None] * plan.operation.flows[lanes.kind])
    if sites.kind == "plant":
        hours += (sites.hours[:, :, None] * plan.operation.own).sum(axis=1)
    return hours
