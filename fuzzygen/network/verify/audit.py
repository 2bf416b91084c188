"""Checks a plan against the network's data. It uses nothing of the model, so it also checks the formulation.

Each check yields a description of its first breach. This module has those on customers, lanes and totals, and
`audit_sites.py` has those on sites.
"""

from collections.abc import Iterator

import numpy as np

from fuzzygen.model.tolerances import EMPTY_ROW
from fuzzygen.network.data.distance import lane_km, total_per_unit
from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify import audit_sites
from fuzzygen.network.verify.breach import exceeds, first_where, in_period, of_product
from fuzzygen.support.arrays import round_to_12_digits
from fuzzygen.support.wording import format_amount, shortened_label


def faults(plan: NetworkSolution, level: float) -> list[str]:
    """Return the first breach of each rule, in words. The plan's network must have nothing fuzzy but its stretch."""
    scale = _smallest_scale(plan.instance)
    breaches = [
        *_check_signs(plan, scale),
        *_check_demand(plan, level, scale),
        *_check_single_sources(plan, scale),
        *_check_service(plan, scale),
        *_check_co2(plan, scale),
    ]
    for lanes in plan.instance.lane_groups:
        breaches += _check_lead_times(plan, lanes, scale)
        breaches += _check_routes(plan, lanes, scale)
    breaches += audit_sites.faults(plan, level, scale)
    return breaches


def _smallest_scale(network: Network) -> float:
    """Return the number of units by which a quantity that is all but 0 is judged."""
    quantities = np.append(network.high, network.initial_stock)
    if not quantities.any():
        return 1.0
    return EMPTY_ROW * float(np.median(quantities[quantities > 0]))


def _check_signs(plan: NetworkSolution, scale: float) -> Iterator[str]:
    quantities = {**plan.flows, "stock": plan.stock, "own-use": plan.own, "shortage": plan.shortage}
    quantities |= {f"extra {kind}": hours for kind, hours in plan.extra.items()}
    for kind, quantity in quantities.items():
        if exceeds(-quantity, 0, scale).any():
            yield f"some {kind} quantity is negative or not a number"


def _check_demand(plan: NetworkSolution, level: float, scale: float) -> Iterator[str]:
    network = plan.instance

    def delivery(customer: int, product: int, period: int) -> str:
        name = shortened_label(network.customers.labels[customer])
        units = format_amount(plan.served[customer, product, period])
        return f"customer {name} gets {units}{of_product(network, product)}{in_period(network, period)}"

    demand = network.demand(level)
    allowed_shortage = np.where(np.isnan(network.shortage_costs), 0, plan.shortage)
    for cell in first_where(exceeds(demand, plan.served + allowed_shortage, scale)):
        yield f"{delivery(*cell)}, not {format_amount(demand[tuple(cell)])}"
    if network.forbids_dumping:
        for cell in first_where(exceeds(plan.served, network.delivery_ceiling, scale)):
            yield f"{delivery(*cell)}, over its high demand"


def _check_single_sources(plan: NetworkSolution, scale: float) -> Iterator[str]:
    network = plan.instance
    customer_count = len(network.customers)
    source_count = np.zeros(customer_count, np.int64)
    for sites in network.echelons:
        lanes = network.lanes_to_customers(sites)
        is_used = exceeds(plan.flows[lanes.kind].sum(axis=1), 0, scale)
        pairs = np.unique(sites.node[lanes.facility[is_used]] * customer_count + lanes.destination[is_used])
        source_count += np.bincount(pairs % customer_count, minlength=customer_count)
    wants_one = network.nodes["customer"]["single_source"] > 0
    for (customer,) in first_where(wants_one & (source_count > 1)):
        name = shortened_label(network.customers.labels[customer])
        yield f"single-source customer {name} is served from {source_count[customer]} sites"


def _check_service(plan: NetworkSolution, scale: float) -> Iterator[str]:
    network = plan.instance
    share = network.settings["service_share"]
    if not share:
        return
    near_units = 0.0
    all_units = float(plan.shortage.sum())
    for lanes in network.lanes_to("customer"):
        carried = plan.flows[lanes.kind].sum(axis=1)
        is_near = round_to_12_digits(lane_km(network, lanes)) <= round_to_12_digits(network.settings["service_km"])
        near_units += carried[is_near].sum()
        all_units += carried.sum()
    if exceeds(share * all_units, near_units, scale):
        yield f"only {near_units / all_units:.2%} of all units come from within service_km"


def _check_co2(plan: NetworkSolution, scale: float) -> Iterator[str]:
    network = plan.instance
    cap = network.settings["max_co2"]
    if cap == np.inf:
        return
    on_lanes = [
        (total_per_unit(network, lanes, "co2"), plan.flows[lanes.kind].sum(axis=1)) for lanes in network.lane_groups
    ]
    at_sites = [(sites["co2"], plan.worked(sites).sum(axis=(1, 2))) for sites in network.echelons]
    co2 = sum(rates @ units for rates, units in on_lanes + at_sites)
    highest_rate = max(rates.max(initial=0) for rates, _ in on_lanes + at_sites)
    if exceeds(co2, cap, scale * highest_rate):
        yield f"the plan emits {format_amount(co2)}, over max_co2"


def _check_lead_times(plan: NetworkSolution, lanes: Lanes, scale: float) -> Iterator[str]:
    periods = np.arange(len(plan.instance.periods))
    is_too_late = periods + lanes["lead_time"][:, None] > periods[-1]
    if exceeds(plan.flows[lanes.kind][is_too_late], 0, scale).any():
        yield f"goods leave on a {lanes.kind} lane too late to arrive"


def _check_routes(plan: NetworkSolution, lanes: Lanes, scale: float) -> Iterator[str]:
    network = plan.instance
    routes = Routes.of(network, lanes)
    is_open = plan.routes_open[lanes.kind]
    carried = routes.sum_by_route(plan.flows[lanes.kind])

    def load(route: int, period: int) -> str:
        units = format_amount(carried[route, period])
        return f"the lane {routes.describe(route)} carries {units}{in_period(network, period)}"

    capacity = np.where(is_open, routes["capacity"], 0)[:, None]
    for route, period in first_where(exceeds(carried, capacity, scale)):
        yield f"{load(route, period)}, over its capacity, or while shut"
    minimum = np.where(is_open, routes["minimum"], 0)[:, None]
    periods = np.arange(len(network.periods))
    can_arrive = periods + routes["lead_time"][:, None] <= periods[-1]
    for route, period in first_where(exceeds(minimum, carried, scale) & can_arrive):
        yield f"{load(route, period)}, under its minimum"
    for (route,) in first_where(routes["status"] == np.where(is_open, CLOSED, OPEN)):
        yield f"the lane {routes.describe(route)} goes against its status"
