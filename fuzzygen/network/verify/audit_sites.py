"""The audit's checks of which sites open, and of what is made and held there."""

from collections.abc import Iterator

import numpy as np

from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify.breach import differs, exceeds, first_where, in_period, of_product
from fuzzygen.support.arrays import sum_by
from fuzzygen.support.wording import format_amount, shortened_label


def faults(plan: NetworkSolution, level: float, scale: float) -> Iterator[str]:
    """Yield the first breach of each rule on sites. A quantity below `scale` is judged as if it had that size."""
    if plan.instance.warehouses.role == "source":
        yield from _check_no_stock(plan, scale)
    else:
        yield from _check_balance(plan, scale)
        yield from _check_stock_limits(plan, scale)
    for sites in plan.instance.echelons:
        yield from _check_hours(plan, sites, level, scale)
        yield from _check_product_limits(plan, sites, scale)
        yield from _check_choice_of_sites(plan, sites)
        yield from _check_changes_over_time(plan, sites)
    yield from _check_parts(plan, scale)
    yield from _check_groups(plan)


def _check_no_stock(plan: NetworkSolution, scale: float) -> Iterator[str]:
    if exceeds(plan.stock, 0, scale).any():
        yield "a warehouse that is a source holds stock"


def _check_balance(plan: NetworkSolution, scale: float) -> Iterator[str]:
    """Check that each warehouse's stock adds up, and that it takes in only what it can handle."""
    network = plan.instance
    sites = network.warehouses
    names = sites.axis.labels
    # These arrays are warehouse × product × period.
    is_handled = sum_by(sites.node, sites.carries[:, :, None] & plan.running["warehouse"][:, None], len(names)) > 0
    initial_stock = network.initial_stock * is_handled[:, :, 0]
    stock_before = np.concatenate([initial_stock[:, :, None], plan.stock[:, :, :-1]], axis=2)
    available = stock_before + plan.arriving("warehouse")
    sent = sum_by(sites.node, plan.sent(sites), len(names))
    for warehouse, product, period in first_where(differs(available, plan.stock + sent, scale)):
        name = shortened_label(names[warehouse])
        yield f"the stock{of_product(network, product)} at {name} does not add up{in_period(network, period)}"
    for warehouse, product, period in first_where(~is_handled & exceeds(available, 0, scale)):
        name = shortened_label(names[warehouse])
        if plan.sites_open(sites)[warehouse, period] > 0:
            yield f"warehouse {name} takes goods{of_product(network, product)} that it does not handle"
        else:
            yield f"warehouse {name} is closed but receives goods"


def _check_stock_limits(plan: NetworkSolution, scale: float) -> Iterator[str]:
    network = plan.instance
    sites = network.warehouses
    held = plan.stock.sum(axis=1)[sites.node]
    for facility, period in first_where(plan.running["warehouse"] & exceeds(held, sites["storage"][:, None], scale)):
        units = format_amount(held[facility, period])
        yield f"warehouse {sites.describe(facility)} holds {units}{in_period(network, period)}, over its storage"
    if network.forbids_dumping:
        for warehouse, product in first_where(exceeds(plan.stock[:, :, -1], network.initial_stock, scale)):
            name = shortened_label(sites.axis.labels[warehouse])
            yield f"warehouse {name} ends with more{of_product(network, product)} than its initial stock"


def _check_hours(plan: NetworkSolution, sites: Facilities, level: float, scale: float) -> Iterator[str]:
    """Check that a closed facility is idle, and that an open one works between its minimum and its capacity."""
    network = plan.instance
    running = plan.running[sites.kind]
    units = plan.worked(sites)
    hours = plan.hours_worked(sites)
    extra_hours = plan.extra[sites.kind]
    scale_in_hours = scale * sites.hours.max(axis=1, keepdims=True)

    def work(facility: int, period: int) -> str:
        worked = format_amount(hours[facility, period])
        return f"{sites.kind} {sites.describe(facility)} works {worked} hours{in_period(network, period)}"

    for facility, _ in first_where(~running & exceeds(units.sum(axis=1), 0, scale)):
        yield f"{sites.kind} {sites.describe(facility)} is closed but sends goods"
    capacity = sites.capacity + (1 - level) * sites["stretch"][:, None]
    for facility, period in first_where(exceeds(hours, capacity + extra_hours, scale_in_hours)):
        yield f"{work(facility, period)}, over its capacity of {format_amount(capacity[facility, period])}"
    most_extra = np.where(running, sites["extra_capacity"][:, None], 0)
    for facility, period in first_where(exceeds(extra_hours, most_extra, scale_in_hours)):
        yield f"{sites.kind} {sites.describe(facility)} buys more extra hours than it can{in_period(network, period)}"
    least_hours = (sites.hours_for_minimum[:, :, None] * units).sum(axis=1)
    for facility, period in first_where(running & exceeds(sites["minimum"][:, None], least_hours, scale_in_hours)):
        yield f"{work(facility, period)}, under its minimum"


def _check_product_limits(plan: NetworkSolution, sites: Facilities, scale: float) -> Iterator[str]:
    network = plan.instance
    units = plan.worked(sites)

    def output(facility: int, product: int, period: int) -> str:
        quantity = format_amount(units[facility, product, period])
        done = f"{quantity}{of_product(network, product)}{in_period(network, period)}"
        return f"{sites.kind} {sites.describe(facility)} does {done}"

    capacity = np.where(sites.carries, sites["product_capacity"], 0)[:, :, None]
    for cell in first_where(exceeds(units, capacity, scale)):
        yield f"{output(*cell)}, more than it can"
    running = plan.running[sites.kind][:, None]
    for cell in first_where(running & exceeds(sites["product_minimum"][:, :, None], units, scale)):
        yield f"{output(*cell)}, under its minimum"


def _check_choice_of_sites(plan: NetworkSolution, sites: Facilities) -> Iterator[str]:
    """Check the technologies, the number of sites and the statuses."""
    kind = sites.kind
    running = plan.running[kind]
    technology_count = sum_by(sites.node, running.any(axis=1), len(sites.axis))
    for (site,) in first_where(technology_count > 1):
        yield f"{kind} {shortened_label(sites.axis.labels[site])} opens with two technologies"
    most_at_once = running.sum(axis=0).max()
    if most_at_once > plan.instance.max_open_sites(sites):
        yield f"{most_at_once} {kind}s open, more than max_{kind}s"
    for facility, _ in first_where(running & (sites["status"][:, None] == CLOSED)):
        yield f"{kind} {sites.describe(facility)} opens against its status"
    is_marked_open = sites["status"][:, None] == OPEN
    marked_and_running = sum_by(sites.node, running & is_marked_open, len(sites.axis))[sites.node]
    for facility, _ in first_where(is_marked_open & (marked_and_running != 1)):
        yield f"{kind} {sites.describe(facility)} has status open but shuts"


def _check_changes_over_time(plan: NetworkSolution, sites: Facilities) -> Iterator[str]:
    """Check that nothing changes unless the network is phased, and then that new sites only open and others close."""
    network = plan.instance
    change = np.diff(plan.running[sites.kind].astype(int), axis=1)
    is_forbidden = change != 0
    if network.settings["phased"]:
        is_forbidden &= change != np.where(network.exists_today(sites), -1, 1)[sites.node, None]
    for facility, period_before in first_where(is_forbidden):
        verb = "open" if change[facility, period_before] > 0 else "close"
        yield f"{sites.kind} {sites.describe(facility)} may not {verb}{in_period(network, period_before + 1)}"


def _check_parts(plan: NetworkSolution, scale: float) -> Iterator[str]:
    network = plan.instance
    plants = network.plants
    recipes = network.recipes
    made = sum_by(plants.node, plan.worked(plants), len(plants.axis))
    used = np.zeros(made.shape)
    for product, part, quantity in zip(recipes.first, recipes.second, recipes["quantity"], strict=True):
        used[:, part] += quantity * made[:, product]
    supplied = sum_by(plants.node, plan.own, len(plants.axis)) + plan.arriving("plant")
    for plant, part, period in first_where(differs(used, supplied, scale * recipes["quantity"].max(initial=1))):
        name = shortened_label(plants.axis.labels[plant])
        yield f"the supply{of_product(network, part)} at {name} is not what is used{in_period(network, period)}"


def _check_groups(plan: NetworkSolution) -> Iterator[str]:
    network = plan.instance
    groups = network.nodes["group"]
    for group, name in enumerate(groups.axis.labels):
        open_by_kind = [plan.running[sites.kind][sites["group"] == group].sum(axis=0) for sites in network.echelons]
        open_count = np.sum(open_by_kind, axis=0)
        for (period,) in first_where((open_count < groups["min"][group]) | (open_count > groups["max"][group])):
            when = in_period(network, period)
            yield f"group {shortened_label(name)} has {open_count[period]} open{when}, outside its min and max"
