"""States a network's problem in CVXPY. It starts again from the data, and shares nothing with the formulation.

It is written to be plainly right, and not to be quick. It uses one large number where the formulation has many tight
bounds, and it writes stock as a running total where the formulation has a balance for each period.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np

from fuzzygen.fuzzy.reference.method import ReferenceModel
from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.verify.reference_variables import TYPICAL_SIZE, ReferenceVariables, sum_matrix, typical_size
from fuzzygen.support.arrays import Floats

_SAME_DISTANCE = 1e-12  # relative. Distances are compared to twelve digits, so that 1.1 × 100 km is within 110.
_ANY = -1  # stands for the product or the technology of a route whose row names none


def build_reference_model(network: Network) -> ReferenceModel:
    """Return the network's problem in CVXPY. Nothing in it may be fuzzy but intervals of demand and stretch."""
    model = _Restatement(network)
    return ReferenceModel(model.cost, model.money, maximise=False, constraints=model.constraints, goal=model.goal)


class _RatedAmounts(NamedTuple):
    """Amounts with a column for each period, and the price, CO₂ or distance of one unit in each of their rows."""

    rates: Floats
    amounts: Any


class _Restatement:
    """A network's costs and constraints.

    Each private method that returns an iterator states one rule. It yields the constraints, and records the costs.

    Attributes:
        variables: The CVXPY variables.
        hard: The constraints that do not depend on the level.
        money: The cost counts in multiples of this.
        cost: The total cost, discounted.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self.variables = ReferenceVariables(network)
        self._payments: list[_RatedAmounts] = []
        self._emissions: list[_RatedAmounts] = []
        self.hard = list(self._hard_constraints())
        self.money = _typical_rate(self._payments) / TYPICAL_SIZE
        discounts = (1 + network.settings["discount_rate"]) ** -np.arange(len(network.periods), dtype=float)
        self.cost = sum((prices / self.money) @ amounts @ discounts for prices, amounts in self._payments)

    def _hard_constraints(self) -> Iterator[Any]:
        yield from self._stock()
        yield from self._parts()
        yield from self._deliveries()
        yield from self._service()
        yield from self._single_sources()
        yield from self._groups()
        for sites in self.variables.echelons:
            yield from self._choice_of_sites(sites)
            yield from self._capacities(sites)
            yield from self._minimums_and_product_limits(sites)
        for lanes in self.variables.lane_groups:
            yield from self._transport(lanes)
            yield from self._routes(lanes)
        yield from self._co2()  # last, since it needs all the emissions

    def constraints(self, level: Any) -> list[Any]:
        """Return the hard constraints, then the demand, then the stretch. The level may be a variable."""
        variables = self.variables
        low = variables.in_units(self._network.low)
        high = variables.in_units(self._network.high)
        soft = [variables.arriving("customer") + variables.short >= low + level * (high - low)]
        for sites in variables.echelons:
            facility, period = np.nonzero(np.isfinite(sites.capacity) & (sites["stretch"][:, None] > 0))
            if len(facility):
                allowed = sites.capacity[facility, period] + (1 - level) * sites["stretch"][facility]
                ordinary_hours = variables.hours(sites) - variables.extra[sites.kind]
                soft.append(ordinary_hours[facility, period] <= allowed / variables.unit)
        return self.hard + soft

    def goal(self, name: str) -> tuple[Any, float]:
        """Return the goal "cost", "co2" or "distance", and the unit in whose multiples it counts."""
        if name == "cost":
            return self.cost, self.money
        total, rate = _total(self._emissions if name == "co2" else self._delivery_distances())
        return total, rate * self.variables.unit

    def _delivery_distances(self) -> list[_RatedAmounts]:
        last_lanes = self.variables.lanes_to("customer")
        return [_RatedAmounts(lane_km(self._network, lanes), self.variables.flow[lanes.kind]) for lanes in last_lanes]

    def _pay(self, prices: Floats, amounts: Any) -> None:
        """Record a cost. `amounts` has a row for each price, and a column for each period."""
        self._payments.append(_RatedAmounts(prices, amounts))

    # Sites

    def _choice_of_sites(self, sites: Facilities) -> Iterator[Any]:
        """State the technologies, the number of sites, the statuses and the phases, and the costs of being open."""
        network = self._network
        period_count = len(network.periods)
        is_open = self.variables.open[sites.kind]
        by_site = sum_matrix(sites.node, len(sites.axis))
        closing_cost = network.nodes[sites.kind]["closing_cost"]
        exists_today = ~np.isnan(closing_cost)[sites.node]
        first_period = np.eye(1, period_count)
        change = is_open - is_open @ np.eye(period_count, k=1)  # in the first period, from shut
        self._pay(sites["fixed_cost"] * ~exists_today, change)
        self._pay(sites["fixed_cost"] * exists_today, cp.multiply(is_open, first_period))
        self._pay(sites["running_cost"], is_open)
        self._pay(np.nan_to_num(closing_cost), first_period - by_site @ change)
        yield by_site @ is_open <= 1
        yield cp.sum(is_open, axis=0) <= min(network.max_open_sites(sites), len(sites))
        yield is_open <= 1.0 * (sites["status"] != CLOSED)[:, None]
        is_marked_open = 1.0 * (sites["status"] == OPEN)[:, None]
        yield by_site @ cp.multiply(is_marked_open, is_open) >= np.minimum(by_site @ is_marked_open, 1)
        if network.settings["phased"] and period_count > 1:
            direction = np.where(exists_today, -1, 1)[:, None]
            yield cp.multiply(direction, change[:, 1:]) >= 0

    def _capacities(self, sites: Facilities) -> Iterator[Any]:
        """State the capacities with all their stretch, the extra hours, and the costs and emissions of work."""
        variables = self.variables
        is_open = variables.open[sites.kind]
        extra = variables.extra[sites.kind]
        units = variables.worked(sites)
        self._pay(variables.unit * sites.unit_costs.ravel(), units)
        self._pay(variables.unit * sites["extra_cost"], extra)
        self._emissions.append(_RatedAmounts(sites["co2"][variables.owner_of_rows(len(sites))], units))
        ample_hours = variables.big_m * sites.hours.max(axis=1, keepdims=True)
        capacity = np.minimum((sites.capacity + sites["stretch"][:, None]) / variables.unit, ample_hours)
        yield variables.hours(sites) <= cp.multiply(capacity, is_open) + extra
        yield variables.sum_over_products(units, len(sites)) <= variables.big_m * is_open
        if sites["extra_capacity"].any():
            most_extra = np.minimum(sites["extra_capacity"][:, None] / variables.unit, ample_hours)
            yield extra <= cp.multiply(most_extra, is_open)

    def _minimums_and_product_limits(self, sites: Facilities) -> Iterator[Any]:
        variables = self.variables
        is_open = variables.open[sites.kind]
        units = variables.worked(sites)
        if sites["minimum"].any() or sites["product_minimum"].any():
            least_hours = sites["minimum"][:, None] / variables.unit
            yield variables.hours(sites, sites.hours_for_minimum) >= cp.multiply(least_hours, is_open)
            least_units = sites["product_minimum"].reshape(-1, 1) / variables.unit
            yield units >= cp.multiply(least_units, is_open[variables.owner_of_rows(len(sites))])
        most_units = np.where(sites.carries, sites["product_capacity"], 0).reshape(-1, 1) / variables.unit
        limited_rows = np.flatnonzero(most_units < np.inf)
        if len(limited_rows):
            yield units[limited_rows] <= most_units[limited_rows]

    def _stock(self) -> Iterator[Any]:
        """State the stock at each warehouse, its limits and its cost."""
        variables = self.variables
        network = self._network
        sites = network.warehouses
        if not len(sites) or sites.role == "source":
            return
        warehouse_count = len(sites.axis)
        period_count = len(network.periods)
        is_open = variables.open["warehouse"]
        stock = cp.Variable((warehouse_count * variables.product_count, period_count), nonneg=True)
        self._pay(variables.unit * network.nodes["warehouse"]["holding"].ravel(), stock)
        open_by_product = is_open[variables.owner_of_rows(len(sites))]
        handles = variables.sum_over_technologies(sites, 1.0 * sites.carries.ravel()) @ open_by_product
        initial_stock = network.initial_stock.reshape(-1, 1) / variables.unit
        gain = variables.arriving("warehouse") - variables.sum_over_technologies(sites) @ variables.worked(sites)
        gain_so_far = gain @ np.triu(np.ones((period_count, period_count)))
        yield stock == cp.multiply(initial_stock, handles[:, :1]) + gain_so_far
        storage = np.minimum(sites["storage"] / variables.unit, variables.big_m)
        room = sum_matrix(sites.node, warehouse_count, storage) @ is_open
        yield variables.sum_over_products(stock, warehouse_count) <= room
        if not sites.carries.all():
            yield stock <= variables.big_m * handles
        if network.forbids_dumping:
            yield stock[:, -1:] <= initial_stock

    def _parts(self) -> Iterator[Any]:
        variables = self.variables
        plants = self._network.plants
        if len(plants) and len(self._network.recipes):
            by_plant = variables.sum_over_technologies(plants)
            used = variables.parts_matrix(len(plants.axis)) @ (by_plant @ variables.worked(plants))
            yield variables.arriving("plant") + by_plant @ variables.own_use == used

    def _groups(self) -> Iterator[Any]:
        groups = self._network.nodes["group"]
        facility_count = sum(len(sites) for sites in self.variables.echelons)
        for group in range(len(groups)):
            open_count = sum(
                1.0 * (sites["group"] == group) @ self.variables.open[sites.kind] for sites in self.variables.echelons
            )
            yield open_count >= groups["min"][group]
            yield open_count <= min(groups["max"][group], facility_count)

    # Customers

    def _deliveries(self) -> Iterator[Any]:
        """State the cost of shortage, and the most that a customer takes."""
        variables = self.variables
        prices = np.nan_to_num(self._network.shortage_costs).reshape(-1, variables.period_count)
        if prices.any():
            # These prices differ by period, so each amount is weighted by its share of the highest one.
            highest = prices.max()
            self._pay(np.full(len(prices), variables.unit * highest), cp.multiply(prices / highest, variables.short))
        if self._network.forbids_dumping:
            yield variables.arriving("customer") <= variables.in_units(self._network.delivery_ceiling)

    def _service(self) -> Iterator[Any]:
        variables = self.variables
        share = self._network.settings["service_share"]
        if not share:
            return
        distances = self._delivery_distances()
        if not distances:
            yield variables.short <= 0
            return
        farthest = self._network.settings["service_km"] * (1 + _SAME_DISTANCE)
        near_units = sum((km <= farthest) @ cp.sum(flow, axis=1) for km, flow in distances)
        yield near_units >= share * (cp.sum(variables.arriving("customer")) + cp.sum(variables.short))

    def _single_sources(self) -> Iterator[Any]:
        variables = self.variables
        last_lanes = variables.lanes_to("customer")
        if not last_lanes:
            return
        for customer in np.flatnonzero(self._network.nodes["customer"]["single_source"] > 0):
            sources = []
            for lanes in last_lanes:
                sites = self._network.origins(lanes)
                is_source = cp.Variable(len(sites.axis), boolean=True)
                sources.append(is_source)
                by_site = sum_matrix(sites.node[lanes.facility], len(sites.axis), 1.0 * (lanes.destination == customer))
                yield cp.sum(by_site @ variables.flow[lanes.kind], axis=1) <= variables.big_m * is_source
            yield cp.sum(cp.hstack(sources)) == 1

    # Lanes

    def _transport(self, lanes: Lanes) -> Iterator[Any]:
        """State the costs and emissions of the flows, and that nothing leaves too late to arrive."""
        flow = self.variables.flow[lanes.kind]
        km = np.nan_to_num(lane_km(self._network, lanes))
        self._pay(self.variables.unit * (lanes["cost"] + lanes["cost_per_km"] * km), flow)
        self._emissions.append(_RatedAmounts(lanes["co2"] + lanes["co2_per_km"] * km, flow))
        can_arrive = self._can_arrive(lanes)
        if not can_arrive.all():
            yield cp.multiply(1 - can_arrive, flow) <= 0

    def _can_arrive(self, lanes: Lanes) -> Floats:
        """Return lane × period, with 1 where goods that leave then arrive within the horizon, and 0 elsewhere."""
        period_count = len(self._network.periods)
        return np.where(np.arange(period_count) + lanes["lead_time"][:, None] < period_count, 1.0, 0.0)

    def _routes(self, lanes: Lanes) -> Iterator[Any]:
        """State the capacity, minimum, fixed cost and status of each route. Here every route has a binary."""
        variables = self.variables
        routes = _lanes_by_route(lanes, self._network.origins(lanes))
        if not routes:
            return
        first_lanes = [route[0] for route in routes]  # each has the figures of its route
        route_of_member = np.repeat(np.arange(len(routes)), [len(route) for route in routes])
        carried = sum_matrix(route_of_member, len(routes)) @ variables.flow[lanes.kind][np.concatenate(routes)]
        is_open = cp.Variable((len(routes), 1), boolean=True)
        self._pay(lanes["fixed_cost"][first_lanes], is_open @ np.eye(1, variables.period_count))
        capacity = np.minimum(lanes["capacity"][first_lanes, None] / variables.unit, variables.big_m)
        yield carried <= cp.multiply(capacity, is_open)
        minimum = lanes["minimum"][first_lanes, None] / variables.unit * self._can_arrive(lanes)[first_lanes]
        yield carried >= cp.multiply(minimum, is_open)
        status = lanes["status"][first_lanes, None]
        yield is_open >= 1.0 * (status == OPEN)
        yield is_open <= 1.0 * (status != CLOSED)

    # Totals

    def _co2(self) -> Iterator[Any]:
        settings = self._network.settings
        if settings["co2_price"]:
            for rates, units in self._emissions:
                self._pay(settings["co2_price"] * self.variables.unit * rates, units)
        if settings["max_co2"] < np.inf:
            co2, rate = _total(self._emissions)
            yield co2 <= settings["max_co2"] / self.variables.unit / rate


def _lanes_by_route(lanes: Lanes, sites: Facilities) -> list[list[int]]:
    """Return the lanes that have any limit, in groups that share one row of the user's table."""
    has_limit = np.isfinite(lanes["capacity"]) | (lanes["minimum"] + lanes["fixed_cost"] > 0)
    routes = defaultdict(list)
    for lane in np.flatnonzero(has_limit | (lanes["status"] != FREE)).tolist():
        facility = lanes.facility[lane]
        product = _ANY if lanes.all_products[lane] else lanes.product[lane]
        technology = _ANY if lanes.all_technologies[lane] else sites.technology[facility]
        routes[sites.node[facility], lanes.destination[lane], lanes.mode[lane], product, technology].append(lane)
    return list(routes.values())


def _typical_rate(parts: list[_RatedAmounts]) -> float:
    return typical_size(np.concatenate([part.rates for part in parts]))


def _total(parts: list[_RatedAmounts]) -> tuple[Any, float]:
    """Return the sum of rate times amount, in multiples of a typical rate, and that rate."""
    rate = _typical_rate(parts)
    return sum(cp.sum(rates / rate @ amounts) for rates, amounts in parts), rate
