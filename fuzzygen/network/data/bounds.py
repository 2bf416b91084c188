"""Upper bounds on flows, stock and hours, derived from the data. They are the big Ms of the model.

A row such as `flow ≤ M · open` is tight only if M is small, and right only if some optimal plan keeps to it. So a bound
here need not hold for every plan. What matters is that one optimal plan keeps to all of them at once.

**If dumping is allowed,** there is no minimum and no service share, and costs are never negative. Take any optimal
plan, and trace each unit from where it is made to where it ends. If it meets no demand, and contains no initial stock,
then leave it unmade, along with its parts. If goods go round a circle, cancel the circle. Neither step breaks a row or
adds to the cost. What remains is made for a demand, or as a part of something else, or out of parts that were in stock.
The plan may still deliver more than the demand, but only to be rid of initial stock, as it is or made into something
else, since that can be cheaper than holding it.

**If dumping is forbidden,** a minimum may call for more than the level's demand, so the argument above fails. But then
the rows themselves limit every plan: no customer gets more than its ceiling, and no warehouse ends with more stock than
it began with. So all that is made is delivered within the ceilings, is used as a part, or restores the initial stock.
Only goods that go round a circle escape this count, and they have a bound of their own.

A rule that makes it pay to move or make more than this must extend these bounds.

Where a function takes a level, None gives a bound that holds at every level.
"""

import numpy as np

from fuzzygen.network.data import bill_of_materials
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.support.arrays import Floats, max_by, sum_by


def max_useful_delivery(network: Network, level: float | None = None) -> Floats:
    """Return the most that is worth delivering, as customer × product × period, apart from any surplus of stock."""
    if network.forbids_dumping:
        return network.delivery_ceiling
    if level is None:
        return network.high
    return network.demand(level)


def max_surplus(network: Network, sites: Facilities) -> Floats:
    """Return the most that each site sends to customers beyond what is worth delivering, as node × product.

    It is a total for the whole horizon. A surplus serves only to be rid of initial stock. So it is what can be made
    from stocked parts, and for a store also the stock that can reach it. Where dumping is forbidden there is none.
    """
    nothing = np.zeros((len(sites.axis), len(network.products)))
    if network.forbids_dumping:
        return nothing
    stock = reachable_initial_stock(network) if sites.role == "store" else nothing
    return _made_without_demand(network) + stock


def reachable_initial_stock(network: Network) -> Floats:
    """Return the initial stock that can ever be at each warehouse, as warehouse node × product.

    That is its own, unless there are lanes between warehouses. Then it may be that of all of them.
    """
    stock = network.initial_stock
    if len(network.lanes["transfer"]):
        return np.broadcast_to(stock.sum(axis=0), stock.shape)
    return stock


def max_production(network: Network, level: float | None = None) -> Floats:
    """Return the most that all sites together make from each period onward, as product × period.

    Goods never move back in time. So what is made from a period onward serves the demand from then onward, or is made
    without demand, or is a part of something that is also made from then onward.
    """
    recipes = network.recipes
    made = _remaining_demand(max_useful_delivery(network, level)) + _made_without_demand(network)[:, None]
    # Products come before their parts, so that a product's bound is complete when it is passed down.
    for line in reversed(bill_of_materials.lines_in_assembly_order(recipes)):
        product = recipes.first[line]
        part = recipes.second[line]
        made[part] += recipes["quantity"][line] * made[product]
    return made


def max_flow(network: Network, lanes: Lanes, level: float | None = None) -> Floats:
    """Return the most that each lane carries, as lane × the period in which goods leave.

    A customer keeps no stock, so a lane to it carries at most what is worth delivering on arrival, and its origin's
    surplus. A lane to a site carries at most all that a source makes, or all that a store can pass on.
    """
    sites = network.origins(lanes)
    if network.destinations(lanes).kind == "customer":
        extra: Floats = max_surplus(network, sites)[sites.node[lanes.facility], lanes.product, None]
        return _demand_on_arrival(network, lanes, level) + extra
    if sites.role == "store":
        return _most_passed_on(network, level)[lanes.product]
    return max_production(network, level)[lanes.product]


def max_stock(network: Network) -> Floats:
    """Return by warehouse node the most units that it holds at once, over all products.

    Each unit in stock was made at some time, or is initial stock that can reach the warehouse.
    """
    demand = max_useful_delivery(network)
    made_beyond_demand = (max_production(network) - _remaining_demand(demand))[:, 0].sum()
    return np.asarray(demand.sum() + made_beyond_demand + reachable_initial_stock(network).sum(axis=1))


def max_units(network: Network, sites: Facilities) -> Floats:
    """Return the most that each facility makes or sends, as facility × product × period.

    A supplier or a plant makes no more than all sites together do. A warehouse sends at most what its lanes to
    customers can usefully carry, and its surplus once. If it has lanes to other sites too, the bound is all that it can
    pass on, which covers its deliveries as well.
    """
    if sites.kind != "warehouse":
        return max_production(network) * sites.carries[:, :, None]
    product_count = len(network.products)
    deliveries = network.lanes_to_customers(sites)
    facility_and_product = deliveries.facility * product_count + deliveries.product
    most = sum_by(facility_and_product, _demand_on_arrival(network, deliveries, None), len(sites) * product_count)
    most = most.reshape(len(sites), product_count, len(network.periods))
    most = most + max_surplus(network, sites)[sites.node, :, None]
    for lanes in network.lanes_from(sites.kind):
        if lanes is not deliveries:
            most[lanes.facility, lanes.product] = _most_passed_on(network)[lanes.product]
    return most


def max_hours(network: Network, sites: Facilities) -> Floats:
    """Return the most hours that each facility works, as facility × period: those of its most units of each product."""
    hours: Floats = (sites.hours[:, :, None] * max_units(network, sites)).sum(axis=1)
    return hours


def _remaining_demand(demand: Floats) -> Floats:
    """Return the demand of all customers from each period onward, as product × period."""
    latest_first = demand.sum(axis=0)[:, ::-1]
    return np.cumsum(latest_first, axis=1)[:, ::-1]


def _demand_on_arrival(network: Network, lanes: Lanes, level: float | None) -> Floats:
    """Return what is worth delivering when goods arrive, as lane × the period in which they leave."""
    demand: Floats = max_useful_delivery(network, level)[lanes.destination, lanes.product]
    if not lanes["lead_time"].any():
        return demand
    # One more period, with no demand, stands for every arrival that is too late.
    padded = np.pad(demand, [(0, 0), (0, 1)])
    arrival = np.minimum(network.arrival_periods(lanes), len(network.periods))
    return np.take_along_axis(padded, arrival, axis=1)


def _made_without_demand(network: Network) -> Floats:
    """Return by product the most that is made although no demand calls for it, directly or through a recipe.

    Where dumping is forbidden, that only restores the initial stock. Otherwise it only uses up stocked parts. Each line
    of a recipe is counted as if it alone got all of its part, both stocked and made from other stocked parts.
    """
    stock = network.initial_stock.sum(axis=0)
    if network.forbids_dumping:
        return np.asarray(stock)
    recipes = network.recipes
    made = np.zeros(len(stock))
    for line in bill_of_materials.lines_in_assembly_order(recipes):
        product = recipes.first[line]
        part = recipes.second[line]
        quantity = recipes["quantity"][line]
        if quantity:
            made[product] += (stock[part] + made[part]) / quantity
    return made


def _most_passed_on(network: Network, level: float | None = None) -> Floats:
    """Return the most that one warehouse sends in a period, as product × period.

    Circles apart, a unit leaves a warehouse at most once in a period. It may have been made earlier, but it serves a
    purpose from this period onward, and the bound on production counts those. Or else it is initial stock.
    """
    initial_stock = network.initial_stock.sum(axis=0)[:, None]
    return np.asarray(max_production(network, level) + initial_stock + _most_circling(network))


def _most_circling(network: Network) -> float:
    """Return the most units that go round circles of warehouses in one period.

    Only a minimum is a reason to do so. A circle can be cut back until some minimum on it is met exactly, so all the
    circles together need carry no more than the sum of the minimums. A minimum in hours is turned into units by the
    product that takes fewest hours. A site opens with one technology, so only its largest minimum counts.
    """
    warehouses = network.warehouses
    transfers = network.lanes["transfer"]
    if not (network.forbids_dumping and _has_instant_circle(warehouses, transfers)):
        return 0.0
    fewest_hours = np.where(warehouses.hours_for_minimum > 0, warehouses.hours_for_minimum, np.inf).min(axis=1)
    by_facility = warehouses["minimum"] / fewest_hours + warehouses["product_minimum"].sum(axis=1)
    for_sites = max_by(warehouses.node, by_facility, len(warehouses.axis)).sum()
    for_routes = Routes.of(network, transfers)["minimum"].sum()
    return float(for_sites + for_routes)


def _has_instant_circle(warehouses: Facilities, transfers: Lanes) -> bool:
    """Return whether goods can come back to a warehouse in the period in which they leave it.

    A lane whose origin no lane leads to is on no circle. If such lanes are dropped until there are none, then any lane
    that is left can be followed backwards for ever, so there is a circle.
    """
    is_instant = transfers["lead_time"] == 0
    origin = warehouses.node[transfers.facility[is_instant]]
    destination = transfers.destination[is_instant]
    while True:
        is_fed = np.isin(origin, destination)
        if is_fed.all():
            return len(origin) > 0
        origin = origin[is_fed]
        destination = destination[is_fed]
