"""Checks a plan against the instance itself. It uses nothing of the model, so it also checks the formulation."""

from collections.abc import Callable, Iterator

import numpy as np

from fuzzygen.model.tolerances import AUDIT, EMPTY_ROW
from fuzzygen.network.data import Facilities, Network
from fuzzygen.network.kinds import CLOSED, OPEN
from fuzzygen.network.operation import Operation
from fuzzygen.support.arrays import Bools, Floats, sum_by
from fuzzygen.support.wording import amount, short


def faults(operation: Operation, level: float) -> list[str]:
    """The first breach of each rule, in words."""
    data = operation.instance
    quantities = np.append(data.high, data.initial_stock)
    unit = EMPTY_ROW * float(np.median(quantities[quantities > 0])) if quantities.any() else 1.0
    checks = [_flows(operation, level, unit), _stock(operation, unit), _sources(operation, unit)]
    checks += [_sites(operation, sites, level, unit) for sites in data.echelons]
    return [fault for check in checks for fault in check]


def in_period(data: Network, period: int) -> str:
    return f" in period {short(data.periods.labels[period])}" if data.periods.named else ""


def of_product(data: Network, product: int) -> str:
    return f" of {short(data.products.labels[product])}" if data.products.named else ""


def _first(broken: Bools, describe: Callable[..., str]) -> Iterator[str]:
    for position in np.argwhere(broken)[:1].tolist():
        yield describe(*position)


def _exceeds(larger: Floats, smaller: Floats | float, unit: Floats | float) -> Bools:
    return ~np.less_equal(larger, smaller + AUDIT * np.maximum(np.abs(larger), unit))


def _flows(plan: Operation, level: float, unit: float) -> Iterator[str]:
    data = plan.instance
    for kind, flow in (*plan.flows.items(), ("stock", plan.stock)):
        if _exceeds(-flow, 0, unit).any():
            yield f"some {kind} quantity is negative or not a number"
    asked = data.demand(level)
    yield from _first(
        _exceeds(asked, plan.served, unit),
        lambda k, p, t: (
            f"customer {short(data.customers.labels[k])} gets {amount(plan.served[k, p, t])}{of_product(data, p)}"
            f"{in_period(data, t)}, not {amount(asked[k, p, t])}"
        ),
    )


def _sites(plan: Operation, sites: Facilities, level: float, unit: float) -> Iterator[str]:
    data, opened, kind = plan.instance, plan.opened[sites.kind], sites.kind
    hours, capacity = plan.hours_worked(sites), sites.capacity_at(level)
    yield from _first(
        ~opened & _exceeds(plan.units_sent(sites).sum(axis=1), 0, unit),
        lambda o: f"{kind} {sites.describe(o)} is closed but sends goods",
    )
    yield from _first(
        _exceeds(hours, capacity, unit * sites["hours"].max(axis=1, keepdims=True)),
        lambda o, t: (
            f"{kind} {sites.describe(o)} works {amount(hours[o, t])} hours{in_period(data, t)}, "
            f"over its capacity of {amount(capacity[o, t])}"
        ),
    )
    names = sites.axis.labels
    yield from _first(plan.sites_open(sites) > 1, lambda s: f"{kind} {short(names[s])} opens with two technologies")
    if opened.sum() > data.most_open(sites):
        yield f"{opened.sum()} {kind}s open, more than max_{kind}s"
    yield from _first(
        opened & (sites["status"] == CLOSED), lambda o: f"{kind} {sites.describe(o)} opens against its status"
    )
    kept = sum_by(sites.node, opened & (sites["status"] == OPEN), len(sites.axis))
    yield from _first(
        (sites["status"] == OPEN) & (kept[sites.node] != 1),
        lambda o: f"{kind} {sites.describe(o)} has status open but shuts",
    )


def _stock(plan: Operation, unit: float) -> Iterator[str]:
    data, sites = plan.instance, plan.instance.warehouses
    names, is_open, lanes = sites.axis.labels, plan.sites_open(sites) > 0, data.lanes["outbound"]
    leaving = np.zeros(plan.stock.shape)
    np.add.at(leaving, (sites.node[lanes.facility], lanes.product), plan.flows["outbound"])
    before = np.concatenate([(data.initial_stock * is_open[:, None])[:, :, None], plan.stock[:, :, :-1]], axis=2)
    taken_in, accounted = before + plan.arriving("warehouse"), plan.stock + leaving
    yield from _first(
        _exceeds(taken_in, accounted, unit) | _exceeds(accounted, taken_in, unit),
        lambda j, p, t: f"the stock{of_product(data, p)} at {short(names[j])} does not add up{in_period(data, t)}",
    )
    yield from _first(
        ~is_open & _exceeds(taken_in.sum(axis=(1, 2)), 0, unit),
        lambda j: f"warehouse {short(names[j])} is closed but receives goods",
    )
    held = plan.stock.sum(axis=1)[sites.node]
    yield from _first(
        plan.opened["warehouse"][:, None] & _exceeds(held, sites["storage"][:, None], unit),
        lambda o, t: f"warehouse {sites.describe(o)} holds {amount(held[o, t])}{in_period(data, t)}, over its storage",
    )


def _sources(plan: Operation, unit: float) -> Iterator[str]:
    data = plan.instance
    sources = np.zeros(len(data.customers), np.int64)
    for sites in data.echelons:
        lanes = data.deliveries(sites)
        used = _exceeds(plan.flows[lanes.kind].sum(axis=1), 0, unit)
        pairs = np.unique(sites.node[lanes.facility[used]] * len(sources) + lanes.destination[used])
        sources += np.bincount(pairs % len(sources), minlength=len(sources))
    yield from _first(
        (data.nodes["customer"]["single_source"] > 0) & (sources > 1),
        lambda k: f"single-source customer {short(data.customers.labels[k])} is served from {sources[k]} sites",
    )
