"""Cures that ease a limit on lanes, on products or on the whole plan. Each new figure is what a trial plan came to."""

from collections.abc import Iterator

import numpy as np

from fuzzygen.model.tolerances import AUDIT
from fuzzygen.network.data.kinds import CLOSED, FREE, LANE_KINDS, OPEN
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.diagnose.trials import Cure, Search, cheapest, loosened, rounded_down, rounded_up
from fuzzygen.network.formulation.rules.emissions import emitted
from fuzzygen.network.formulation.rules.service import share_served_near
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify.breach import of_product
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import amount, exact, listing, short


class _Changes:
    """A network with some figures changed, and the changes in words."""

    def __init__(self, network: Network) -> None:
        self.network, self.words = network, list[str]()

    def of_sites(self, kind: str, name: str, new: Floats) -> None:
        sites = self.network.facilities[kind]
        for at in map(tuple, np.argwhere(new != sites[name]).tolist()):
            product = of_product(self.network, at[1]).replace(" of", " for", 1) if at[1:] else ""
            whose = f"{kind} {sites.describe(at[0])}{product}"
            self.words.append(f"{whose} from {exact(sites[name][at])} to {exact(new[at])}")
        self.network = self.network.with_values(sites, **{name: new})

    def of_routes(self, lanes: Lanes, routes: Routes, name: str, new: Floats) -> None:
        for route in np.flatnonzero(new != routes[name]).tolist():
            figures = "" if name == "status" else f" from {exact(routes[name][route])} to {exact(new[route])}"
            self.words.append(f"the lane {routes.describe(route)}{figures}")
        of_lanes = lanes[name].copy()
        of_lanes[routes.lanes] = new[routes.route]
        self.network = self.network.with_values(lanes, **{name: of_lanes})

    def cure(self, verb: str, cause: str) -> Iterator[Cure]:
        if self.words:
            yield Cure(f"{verb} of {listing(self.words)}.", self.network, cause)


def _routes(data: Network, plan: NetworkSolution) -> Iterator[tuple[Lanes, Routes, Floats]]:
    """With what each route carries in each period."""
    for lanes in data.links:
        routes = Routes.of(data, lanes)
        yield lanes, routes, routes.total(plan.flows[lanes.kind])


def _lower_minimums(data: Network, control: SolveControl) -> Iterator[Cure]:
    families = [f"{s.kind}_{name}" for s in data.echelons for name in ("minimum", "product_minimum")]
    if not (
        data.forbids_dumping
        and (plan := loosened(data, [*families, *(f"{kind}_minimum" for kind in data.lanes)], control))
    ):
        return
    changes = _Changes(data)
    for sites in data.echelons:
        running = plan.running[sites.kind]
        least = {
            "minimum": np.where(running, plan.hours_worked(sites), np.inf),
            "product_minimum": np.where(running[:, None], plan.worked(sites), np.inf),
        }
        for name, done in least.items():
            changes.of_sites(sites.kind, name, _eased(sites[name], done.min(axis=-1), -1))
    for lanes, routes, carried in _routes(data, plan):
        bound = routes.can_leave & plan.routes_open[lanes.kind][:, None]
        changes.of_routes(
            lanes, routes, "minimum", _eased(routes["minimum"], np.where(bound, carried, np.inf).min(axis=1), -1)
        )
    cause = "A minimum cannot be met, as nothing may be dumped: no customer takes more than its high demand."
    yield from changes.cure("lower the minimum", cause)


def _eased(limits: Floats, done: Floats, direction: int) -> Floats:
    """The limits, moved up or down to what was done wherever that is beyond them."""
    if direction > 0:
        return np.where(done > limits * (1 + AUDIT), rounded_up(done), limits)
    return np.where(done < limits * (1 - AUDIT), rounded_down(done), limits)


def _more_of_a_product(data: Network, control: SolveControl) -> Iterator[Cure]:
    limited = any((sites["product_capacity"] < np.inf).any() for sites in data.echelons)
    if limited and (plan := loosened(data, [f"{sites.kind}_product_capacity" for sites in data.echelons], control)):
        changes = _Changes(data)
        for sites in data.echelons:
            changes.of_sites(
                sites.kind, "product_capacity", _eased(sites["product_capacity"], plan.worked(sites).max(axis=2), 1)
            )
        yield from changes.cure("raise the capacity", "The capacities in production or handling are too small.")


def _wider_lanes(data: Network, control: SolveControl) -> Iterator[Cure]:
    vast = data
    for lanes in data.links:
        vast = vast.with_values(lanes, capacity=np.full(len(lanes), np.inf))
    limited = {
        LANE_KINDS[lanes.kind].family: np.where(lanes["capacity"][:, None] < np.inf, 1.0, 0.0) for lanes in data.links
    }
    if not any(weights.any() for weights in limited.values()):
        return
    # The first may dodge a status or a minimum, by loosening the row that shuts a lane. The second cannot.
    for plan in loosened(data, [f"{kind}_capacity" for kind in data.lanes], control), cheapest(vast, limited, control):
        changes = _Changes(data)
        for lanes, routes, carried in _routes(data, plan) if plan else ():
            changes.of_routes(lanes, routes, "capacity", _eased(routes["capacity"], carried.max(axis=1), 1))
        if changes.words and cheapest(changes.network, {}, control):
            yield from changes.cure("raise the capacity", "The lanes' capacities are too small.")
            return


def _freed_lanes(data: Network, control: SolveControl) -> Iterator[Cure]:
    if not any(lanes["status"].any() for lanes in data.links):
        return
    free, counted = data, {}
    for lanes in data.links:
        # A token fixed cost gives each such lane a binary, which says whether it is used.
        marked = (lanes["status"] == CLOSED) | ((lanes["status"] == OPEN) & (lanes["minimum"] > 0))
        free = free.with_values(lanes, status=np.zeros(len(lanes)), fixed_cost=lanes["fixed_cost"] + marked)
        counted[f"open_{lanes.kind}"] = -Routes.of(data, lanes)["status"]
    if plan := cheapest(free, counted, control):
        changes = _Changes(data)
        for lanes, routes, _ in _routes(data, plan):
            broken = routes["status"] == np.where(plan.routes_open[lanes.kind], CLOSED, OPEN)
            changes.of_routes(lanes, routes, "status", np.where(broken, FREE, routes["status"]))
        yield from changes.cure("clear the status", "")


def _quicker_lanes(data: Network, control: SolveControl) -> Iterator[Cure]:
    if not any(lanes["lead_time"].any() for lanes in data.links):
        return
    instant = data
    for lanes in data.links:
        instant = instant.with_values(lanes, lead_time=np.zeros(len(lanes)))
    counted = {LANE_KINDS[lanes.kind].family: lanes["lead_time"][:, None] for lanes in data.links}
    if plan := cheapest(instant, counted, control):
        cured, names = data, []
        for lanes in data.links:
            (origins, origin), (modes, mode), (ends, end), *_ = data.index(lanes)
            way = (origin * len(modes) + mode) * len(ends) + end
            sped = np.isin(way, way[plan.flows[lanes.kind].any(axis=1) & (lanes["lead_time"] > 0)])
            cured = cured.with_values(lanes, lead_time=np.where(sped, 0, lanes["lead_time"]))
            for lane in np.flatnonzero(sped)[np.unique(way[sped], return_index=True)[1]]:
                by = f" by {short(modes.labels[mode[lane]])}" if mode[lane] else ""
                names.append(f"{short(origins.labels[origin[lane]])} → {short(ends.labels[end[lane]])}{by}")
        cause = (
            "With no lead times there would be a plan. Nothing is on its way at the start, so early demand needs "
            "initial stock or a quicker lane."
        )
        yield Cure(f"set the lead_time to 0 on {listing(names)}.", cured, cause)


def _more_co2(data: Network, control: SolveControl) -> Iterator[Cure]:
    if data.settings["max_co2"] < np.inf and (plan := loosened(data, ["max_co2"], control)):
        least = emitted(plan).sum()
        cap = float(rounded_up(least))
        cause = f"The cleanest plan found emits {amount(least)}, but max_co2 is {amount(data.settings['max_co2'])}."
        yield Cure(f"allow more CO₂: --set max_co2={cap:.12g}", data.with_settings(max_co2=cap), cause)


def _less_service(data: Network, control: SolveControl) -> Iterator[Cure]:
    if data.settings["service_share"] and (plan := loosened(data, ["service"], control)):
        share = float(rounded_down(np.array(share_served_near(plan))))
        cause = (
            f"The best plan found serves {share:.2%} of all units from within service_km, "
            f"but service_share is {data.settings['service_share']:.2%}."
        )
        yield Cure(f"ask for less: --set service_share={share:.12g}", data.with_settings(service_share=share), cause)


SEARCHES: tuple[Search, ...] = (
    _lower_minimums,
    _more_of_a_product,
    _wider_lanes,
    _freed_lanes,
    _quicker_lanes,
    _more_co2,
    _less_service,
)
