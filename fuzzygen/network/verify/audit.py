"""Checks a plan against the instance itself. It uses nothing of the model, so it also checks the formulation."""

from collections.abc import Iterator

import numpy as np

from fuzzygen.model.tolerances import EMPTY_ROW
from fuzzygen.network.data.distance import lane_km, per_unit
from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify import audit_sites
from fuzzygen.network.verify.breach import exceeds, first, in_period, of_product
from fuzzygen.support.arrays import tidy
from fuzzygen.support.wording import amount, short


def faults(plan: NetworkSolution, level: float) -> list[str]:
    """The first breach of each rule, in words."""
    data = plan.instance
    quantities = np.append(data.high, data.initial_stock)
    unit = EMPTY_ROW * float(np.median(quantities[quantities > 0])) if quantities.any() else 1.0
    checks = [_customers(plan, level, unit), _sources(plan, unit), _totals(plan, unit)]
    checks += [*(_lanes(plan, lanes, unit) for lanes in data.links), audit_sites.faults(plan, level, unit)]
    return [fault for check in checks for fault in check]


def _customers(plan: NetworkSolution, level: float, unit: float) -> Iterator[str]:
    data = plan.instance
    others = {"stock": plan.stock, "own-use": plan.own, "shortage": plan.shortage}
    for kind, quantity in *plan.flows.items(), *others.items(), *((f"extra {k}", v) for k, v in plan.extra.items()):
        if exceeds(-quantity, 0, unit).any():
            yield f"some {kind} quantity is negative or not a number"

    def gets(k: int, p: int, t: int) -> str:
        name, units = short(data.customers.labels[k]), amount(plan.served[k, p, t])
        return f"customer {name} gets {units}{of_product(data, p)}{in_period(data, t)}"

    asked, excused = data.demand(level), np.where(np.isnan(data.shortage_costs), 0, plan.shortage)
    yield from first(exceeds(asked, plan.served + excused, unit), lambda *at: f"{gets(*at)}, not {amount(asked[at])}")
    if data.forbids_dumping:
        yield from first(exceeds(plan.served, data.ceiling, unit), lambda *at: f"{gets(*at)}, over its high demand")


def _sources(plan: NetworkSolution, unit: float) -> Iterator[str]:
    data = plan.instance
    sources = np.zeros(len(data.customers), np.int64)
    for sites in data.echelons:
        lanes = data.deliveries(sites)
        used = exceeds(plan.flows[lanes.kind].sum(axis=1), 0, unit)
        pairs = np.unique(sites.node[lanes.facility[used]] * len(sources) + lanes.destination[used])
        sources += np.bincount(pairs % len(sources), minlength=len(sources))
    yield from first(
        (data.nodes["customer"]["single_source"] > 0) & (sources > 1),
        lambda k: f"single-source customer {short(data.customers.labels[k])} is served from {sources[k]} sites",
    )


def _lanes(plan: NetworkSolution, lanes: Lanes, unit: float) -> Iterator[str]:
    data, flows, periods = plan.instance, plan.flows[lanes.kind], np.arange(len(plan.instance.periods))
    if exceeds(flows[periods + lanes["lead_time"][:, None] > periods[-1]], 0, unit).any():
        yield f"goods leave on a {lanes.kind} lane too late to arrive"
    routes, is_open = Routes.of(data, lanes), plan.routes_open[lanes.kind]
    carried, in_time = routes.total(flows), periods + routes["lead_time"][:, None] <= periods[-1]
    most, least = (np.where(is_open, routes[name], 0)[:, None] for name in ("capacity", "minimum"))
    for broken, fact in (
        (exceeds(carried, most, unit), "over its capacity, or while shut"),
        (exceeds(least, carried, unit) & in_time, "under its minimum"),
    ):
        for r, t in np.argwhere(broken)[:1].tolist():
            yield f"the lane {routes.describe(r)} carries {amount(carried[r, t])}{in_period(data, t)}, {fact}"
    against = routes["status"] == np.where(is_open, CLOSED, OPEN)
    yield from first(against, lambda r: f"the lane {routes.describe(r)} goes against its status")


def _totals(plan: NetworkSolution, unit: float) -> Iterator[str]:
    data, settings = plan.instance, plan.instance.settings
    if settings["service_share"]:
        near, units = 0.0, float(plan.shortage.sum())
        for lanes in data.arriving("customer"):
            carried = plan.flows[lanes.kind].sum(axis=1)
            near += carried[tidy(lane_km(data, lanes)) <= tidy(settings["service_km"])].sum()
            units += carried.sum()
        if exceeds(settings["service_share"] * units, near, unit):
            yield f"only {near / units:.2%} of all units come from within service_km"
    if settings["max_co2"] < np.inf:
        rates = [(per_unit(data, lanes, "co2"), plan.flows[lanes.kind].sum(axis=1)) for lanes in data.links]
        rates += [(sites["co2"], plan.worked(sites).sum(axis=(1, 2))) for sites in data.echelons]
        co2, dirtiest = sum(rate @ units for rate, units in rates), max(rate.max(initial=0) for rate, _ in rates)
        if exceeds(co2, settings["max_co2"], unit * dirtiest):
            yield f"the plan emits {amount(co2)}, over max_co2"
