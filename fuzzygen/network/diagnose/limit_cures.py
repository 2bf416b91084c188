"""Searches for cures that ease a minimum, or a limit on lanes, on products or on the whole plan.

Each search lifts one kind of limit, finds a solution that goes beyond it as little as it can, and proposes what that
solution came to.
"""

from collections.abc import Iterator

import numpy as np

from fuzzygen.model.tolerances import AUDIT_TOLERANCE
from fuzzygen.network.data.kinds import CLOSED, FREE, LANE_KINDS, OPEN
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.diagnose.trials import (
    Cure,
    CureSearch,
    has_plan,
    minimise,
    minimise_violation,
    rounded_down,
    rounded_up,
)
from fuzzygen.network.formulation.rules.emissions import emitted
from fuzzygen.network.formulation.rules.service import share_served_near
from fuzzygen.network.verify.breach import of_product
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import format_amount, format_exact, format_list, shortened_label


class _CureBuilder:
    """Collects changes to the figures of a network, both as a changed network and as phrases."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.phrases: list[str] = []

    def change_sites(self, kind: str, name: str, new: Floats) -> None:
        """Replace a figure that goes by facility, or by facility and product."""
        sites = self.network.facilities[kind]
        old = sites[name]
        for position in np.argwhere(new != old).tolist():
            whose = f"{kind} {sites.describe(position[0])}"
            if old.ndim > 1:
                whose += of_product(self.network, position[1]).replace(" of", " for", 1)
            cell = tuple(position)
            self.phrases.append(f"{whose} from {format_exact(old[cell])} to {format_exact(new[cell])}")
        self.network = self.network.with_values(sites, **{name: new})

    def change_routes(self, lanes: Lanes, routes: Routes, name: str, new: Floats) -> None:
        """Replace a figure that goes by route, on all the lanes of each route."""
        old = routes[name]
        for route in np.flatnonzero(new != old).tolist():
            phrase = f"the lane {routes.describe(route)}"
            if name != "status":
                phrase += f" from {format_exact(old[route])} to {format_exact(new[route])}"
            self.phrases.append(phrase)
        by_lane = lanes[name].copy()
        by_lane[routes.member_lanes] = new[routes.route_of_member]
        self.network = self.network.with_values(lanes, **{name: by_lane})

    def cures(self, action: str, cause: str = "") -> list[Cure]:
        """Return the changes as one cure, or no cure if nothing has changed."""
        if not self.phrases:
            return []
        return [Cure(f"{action} of {format_list(self.phrases)}.", self.network, cause)]


def _raised_to(limits: Floats, reached: Floats) -> Floats:
    """Return upper limits that are raised wherever a solution went above them."""
    return np.where(reached > limits * (1 + AUDIT_TOLERANCE), rounded_up(reached), limits)


def _lowered_to(minimums: Floats, reached: Floats) -> Floats:
    """Return minimums that are lowered wherever a solution stayed below them."""
    return np.where(reached < minimums * (1 - AUDIT_TOLERANCE), rounded_down(reached), minimums)


def _least_over_periods(amounts: Floats, applies: Bools) -> Floats:
    """Return the least amount over the periods in which a minimum applies. It is infinite if there is none."""
    least: Floats = np.where(applies, amounts, np.inf).min(axis=-1)
    return least


def _lower_minimums(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Lower the minimums of facilities, of single products and of routes."""
    if not network.forbids_dumping:  # which any minimum would
        return
    families = []
    for sites in network.echelons:
        families += [f"{sites.kind}_minimum", f"{sites.kind}_product_minimum"]
    families += [f"{kind}_minimum" for kind in network.lanes]
    solution = minimise_violation(network, families, control)
    if solution is None:
        return

    builder = _CureBuilder(network)
    for sites in network.echelons:
        running = solution.running[sites.kind]
        least_hours = _least_over_periods(solution.hours_worked(sites), running)
        builder.change_sites(sites.kind, "minimum", _lowered_to(sites["minimum"], least_hours))
        least_units = _least_over_periods(solution.worked(sites), running[:, None])
        builder.change_sites(sites.kind, "product_minimum", _lowered_to(sites["product_minimum"], least_units))
    for lanes in network.lane_groups:
        routes = Routes.of(network, lanes)
        applies = routes.arrives_in_time & solution.routes_open[lanes.kind][:, None]
        least_units = _least_over_periods(routes.sum_by_route(solution.flows[lanes.kind]), applies)
        builder.change_routes(lanes, routes, "minimum", _lowered_to(routes["minimum"], least_units))
    cause = "A minimum cannot be met, as nothing may be dumped: no customer takes more than its high demand."
    yield from builder.cures("lower the minimum", cause)


def _raise_product_capacities(network: Network, control: SolveControl) -> Iterator[Cure]:
    if not any((sites["product_capacity"] < np.inf).any() for sites in network.echelons):
        return
    solution = minimise_violation(network, [f"{sites.kind}_product_capacity" for sites in network.echelons], control)
    if solution is None:
        return
    builder = _CureBuilder(network)
    for sites in network.echelons:
        peak = solution.worked(sites).max(axis=2)
        builder.change_sites(sites.kind, "product_capacity", _raised_to(sites["product_capacity"], peak))
    yield from builder.cures("raise the capacity", "The capacities in production or handling are too small.")


def _raise_lane_capacities(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Raise the capacities of routes, by the first of two solutions that gives a cure that works.

    The first breaks the capacity rows least. But those rows also shut a lane, so it may dodge a status or a minimum.
    The second cannot: it has no capacities, and sends as little as it can along the lanes that had one.
    """
    if not any((lanes["capacity"] < np.inf).any() for lanes in network.lane_groups):
        return
    unlimited = network
    weights = {}
    for lanes in network.lane_groups:
        unlimited = unlimited.with_values(lanes, capacity=np.full(len(lanes), np.inf))
        weights[LANE_KINDS[lanes.kind].flow_family] = np.where(lanes["capacity"][:, None] < np.inf, 1.0, 0.0)
    least_broken = minimise_violation(network, [f"{kind}_capacity" for kind in network.lanes], control)
    least_used = minimise(unlimited, weights, control)
    for solution in least_broken, least_used:
        if solution is None:
            continue
        builder = _CureBuilder(network)
        for lanes in network.lane_groups:
            routes = Routes.of(network, lanes)
            peak = routes.sum_by_route(solution.flows[lanes.kind]).max(axis=1)
            builder.change_routes(lanes, routes, "capacity", _raised_to(routes["capacity"], peak))
        if builder.phrases and has_plan(builder.network, control):
            yield from builder.cures("raise the capacity", "The lanes' capacities are too small.")
            return


def _clear_lane_statuses(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Clear the status of as few routes as will do."""
    if not any(lanes["status"].any() for lanes in network.lane_groups):
        return
    free = network
    weights = {}
    for lanes in network.lane_groups:
        status_binds = (lanes["status"] == CLOSED) | ((lanes["status"] == OPEN) & (lanes["minimum"] > 0))
        # A token fixed cost gives each such lane a binary, which says whether it is used.
        fixed_cost = lanes["fixed_cost"] + np.where(status_binds, 1.0, 0.0)
        free = free.with_values(lanes, status=np.full(len(lanes), FREE), fixed_cost=fixed_cost)
        # Opening a route costs 1 if its status is closed, and earns 1 if that is open.
        weights[f"open_{lanes.kind}"] = -Routes.of(network, lanes)["status"]
    solution = minimise(free, weights, control)
    if solution is None:
        return
    builder = _CureBuilder(network)
    for lanes in network.lane_groups:
        routes = Routes.of(network, lanes)
        is_open = solution.routes_open[lanes.kind]
        is_broken = np.where(is_open, routes["status"] == CLOSED, routes["status"] == OPEN)
        builder.change_routes(lanes, routes, "status", np.where(is_broken, FREE, routes["status"]))
    yield from builder.cures("clear the status")


def _remove_lead_times(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Remove the lead times of the lanes in a solution that has none, and that uses slow lanes as little as it can."""
    if not any(lanes["lead_time"].any() for lanes in network.lane_groups):
        return
    instant = network
    for lanes in network.lane_groups:
        instant = instant.with_values(lanes, lead_time=np.zeros(len(lanes)))
    weights = {LANE_KINDS[lanes.kind].flow_family: lanes["lead_time"][:, None] for lanes in network.lane_groups}
    solution = minimise(instant, weights, control)
    if solution is None:
        return
    cured = network
    names = []
    for lanes in network.lane_groups:
        is_slow_and_used = solution.flows[lanes.kind].any(axis=1) & (lanes["lead_time"] > 0)
        is_changed, journey_names = _journeys_of(network, lanes, is_slow_and_used)
        cured = cured.with_values(lanes, lead_time=np.where(is_changed, 0, lanes["lead_time"]))
        names += journey_names
    cause = (
        "With no lead times there would be a plan. Nothing is on its way at the start, so early demand needs "
        "initial stock or a quicker lane."
    )
    yield Cure(f"set the lead_time to 0 on {format_list(names)}.", cured, cause)


def _journeys_of(network: Network, lanes: Lanes, is_chosen: Bools) -> tuple[Bools, list[str]]:
    """Return which lanes make the same journey as a chosen lane, and the name of each such journey.

    A journey is an origin, a mode and a destination, whatever the product and the technology.
    """
    (origins, origin), (modes, mode), (destinations, destination), *_ = network.index(lanes)
    journey = (origin * len(modes) + mode) * len(destinations) + destination
    is_on_journey = np.isin(journey, journey[is_chosen])
    _, first_of_journey = np.unique(journey[is_on_journey], return_index=True)
    names = []
    for lane in np.flatnonzero(is_on_journey)[first_of_journey]:
        origin_name = shortened_label(origins.labels[origin[lane]])
        destination_name = shortened_label(destinations.labels[destination[lane]])
        name = f"{origin_name} → {destination_name}"
        if mode[lane]:  # the first mode is the blank one
            name += f" by {shortened_label(modes.labels[mode[lane]])}"
        names.append(name)
    return is_on_journey, names


def _allow_more_co2(network: Network, control: SolveControl) -> Iterator[Cure]:
    limit = network.settings["max_co2"]
    if limit == np.inf:
        return
    solution = minimise_violation(network, ["max_co2"], control)
    if solution is None:
        return
    least = emitted(solution).sum()
    new_limit = float(rounded_up(least))
    cause = f"The cleanest plan found emits {format_amount(least)}, but max_co2 is {format_amount(limit)}."
    yield Cure(f"allow more CO₂: --set max_co2={new_limit:.12g}", network.with_settings(max_co2=new_limit), cause)


def _lower_service_share(network: Network, control: SolveControl) -> Iterator[Cure]:
    required = network.settings["service_share"]
    if not required:
        return
    solution = minimise_violation(network, ["service"], control)
    if solution is None:
        return
    share = float(rounded_down(np.array(share_served_near(solution))))
    cause = (
        f"The best plan found serves {share:.2%} of all units from within service_km, "
        f"but service_share is {required:.2%}."
    )
    yield Cure(f"ask for less: --set service_share={share:.12g}", network.with_settings(service_share=share), cause)


SEARCHES: tuple[CureSearch, ...] = (
    _lower_minimums,
    _raise_product_capacities,
    _raise_lane_capacities,
    _clear_lane_statuses,
    _remove_lead_times,
    _allow_more_co2,
    _lower_service_share,
)
"""The searches, in the order in which their cures are offered."""
