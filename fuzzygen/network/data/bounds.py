"""How much work a site can ever usefully do. These figures, all derived from the data, stand in for big numbers.

Costs are never negative, so some optimum makes nothing that no customer asks for. It may still deliver more than is
asked, but only to be rid of initial stock, as it is or made into something else. Where nothing may be dumped, a minimum
may call for more than the level's demand, but no plan delivers more than the ceiling, or ends with more stock than it
began with.
"""

import numpy as np

from fuzzygen.network.data import bill_of_materials
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.support.arrays import Floats, max_by, sum_by


def asked(network: Network, level: float | None = None) -> Floats:
    """Customer × product × period: the most that is worth delivering, but for `surplus`."""
    return network.ceiling if network.forbids_dumping else network.high if level is None else network.demand(level)


def demand_to_come(demand: Floats) -> Floats:
    """Each product's demand from each period onward."""
    return np.cumsum(demand.sum(axis=0)[:, ::-1], axis=1)[:, ::-1]


def _unasked(network: Network) -> Floats:
    """What may be made of each product for no customer and no recipe: to restore stock, or to use up stocked parts."""
    stock, recipes = network.initial_stock.sum(axis=0), network.recipes
    if network.forbids_dumping:
        return np.asarray(stock)
    made = np.zeros(len(stock))
    for line in bill_of_materials.parts_first(recipes):
        if quantity := recipes["quantity"][line]:
            made[recipes.first[line]] += (stock + made)[recipes.second[line]] / quantity
    return made


def most_made(network: Network, level: float | None = None) -> Floats:
    """Product × period: the most that all sites make from each period onward."""
    made, recipes = demand_to_come(asked(network, level)) + _unasked(network)[:, None], network.recipes
    for line in reversed(bill_of_materials.parts_first(recipes)):
        made[recipes.second[line]] += recipes["quantity"][line] * made[recipes.first[line]]
    return made


def stock_in_reach(network: Network) -> Floats:
    """Warehouse × product: the initial stock that may ever be there."""
    own = network.initial_stock
    return np.broadcast_to(own.sum(axis=0), own.shape) if len(network.lanes["transfer"]) else own


def surplus(network: Network, sites: Facilities) -> Floats:
    """Node × product: the most that each may send to customers beyond what is `asked`."""
    none = np.zeros((len(sites.axis), len(network.products)))
    if network.forbids_dumping:
        return none
    return _unasked(network) + (stock_in_reach(network) if sites.role == "store" else none)


def _circling(network: Network) -> float:
    """The most that goes round in circles in one period. Only a minimum is a reason to, and only until it is met."""
    stores, transfers = network.warehouses, network.lanes["transfer"]
    if not (network.forbids_dumping and _has_circle(stores, transfers)):
        return 0.0
    quickest = np.where(stores.least_hours > 0, stores.least_hours, np.inf).min(axis=1)
    units = stores["minimum"] / quickest + stores["product_minimum"].sum(axis=1)
    return float(max_by(stores.node, units, len(stores.axis)).sum() + Routes.of(network, transfers)["minimum"].sum())


def _has_circle(stores: Facilities, transfers: Lanes) -> bool:
    instant = transfers["lead_time"] == 0
    origin, destination = stores.node[transfers.facility[instant]], transfers.destination[instant]
    while not (fed := np.isin(origin, destination)).all():
        origin, destination = origin[fed], destination[fed]
    return bool(len(origin))


def _most_passed_on(network: Network, level: float | None = None) -> Floats:
    """Product × period: the most that one warehouse sends to other sites."""
    return np.asarray(most_made(network, level) + network.initial_stock.sum(axis=0)[:, None] + _circling(network))


def _asked_on_arrival(network: Network, lanes: Lanes, level: float | None) -> Floats:
    """Lane × the period in which goods leave."""
    demand: Floats = asked(network, level)[lanes.destination, lanes.product]
    if not lanes["lead_time"].any():
        return demand
    arrival = np.minimum(network.arrival(lanes), len(network.periods))
    return np.take_along_axis(np.pad(demand, [(0, 0), (0, 1)]), arrival, axis=1)


def lane_limits(network: Network, lanes: Lanes, level: float | None = None) -> Floats:
    """The most that each lane carries in each period."""
    sites = network.origins(lanes)
    if network.destinations(lanes).kind != "customer":
        return (_most_passed_on if sites.role == "store" else most_made)(network, level)[lanes.product]
    beyond: Floats = surplus(network, sites)[sites.node[lanes.facility], lanes.product, None]
    return _asked_on_arrival(network, lanes, level) + beyond


def most_stock(network: Network) -> Floats:
    """The most that each warehouse holds, over all products."""
    demand = asked(network)
    for_others = (most_made(network) - demand_to_come(demand))[:, 0].sum()
    return np.asarray(demand.sum() + for_others + stock_in_reach(network).sum(axis=1))


def most_units(network: Network, sites: Facilities) -> Floats:
    """The most that each facility makes or sends of each product in each period."""
    shape = len(sites), len(network.products), len(network.periods)
    if sites.kind != "warehouse":
        return most_made(network) * sites.carries[:, :, None]
    lanes = network.deliveries(sites)
    most = sum_by(
        lanes.facility * shape[1] + lanes.product, _asked_on_arrival(network, lanes, None), shape[0] * shape[1]
    )
    most = most.reshape(shape) + surplus(network, sites)[sites.node, :, None]
    for onward in network.leaving(sites.kind):
        if onward is not lanes:
            most[onward.facility, onward.product] = _most_passed_on(network)[onward.product]
    return most


def most_hours(network: Network, sites: Facilities) -> Floats:
    """The most hours that each facility needs in each period."""
    hours: Floats = (sites.hours[:, :, None] * most_units(network, sites)).sum(axis=1)
    return hours
