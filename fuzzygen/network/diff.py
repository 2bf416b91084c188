"""What changed between two networks, in a planner's words."""

import math
from collections.abc import Iterator

import numpy as np

from fuzzygen.arrays import Floats
from fuzzygen.changes import Facts, Group, Labels, Value, compare
from fuzzygen.model.linear import Axis
from fuzzygen.network.instance import Instance, Sites
from fuzzygen.network.schema import CLOSED, OPEN
from fuzzygen.words import folded

_STATUS = {OPEN: "open", CLOSED: "closed"}


def network_changes(old: Instance, new: Instance) -> list[Group]:
    # Capacity is told by period only for the options that have it so, on either side.
    seasonal = {
        (sites.kind, *map(folded, _option(sites, option)))
        for sites in (*old.echelons, *new.echelons)
        for option in np.flatnonzero((sites.capacity != sites.capacity[:, :1]).any(axis=1)).tolist()
    }
    pairs = zip(_facts(old, seasonal), _facts(new, seasonal), strict=True)
    return [group for before, after in pairs for group in compare(before, after, ignore_case=True)]


def _option(sites: Sites, option: int) -> Labels:
    return tuple(filter(None, sites.labels(option)))


def _value(number: float) -> Value:
    return "not set" if math.isnan(number) else number


def _by_axes(family: str, figures: Floats, *axes: Axis) -> Facts:
    cells = np.argwhere(figures).tolist()
    named = [tuple(axis.labels[key] for axis, key in zip(axes, cell, strict=True) if axis.named) for cell in cells]
    return Facts(family, dict(zip(named, figures[figures != 0].tolist(), strict=True)), default=0.0)


def _places(kind: str, axis: Axis, coordinates: Floats) -> Iterator[Facts]:
    for name, degrees in zip(("latitude", "longitude"), coordinates.T.tolist(), strict=True):
        yield Facts(
            f"{kind} {name}",
            {(label,): _value(d) for label, d in zip(axis.labels, degrees, strict=True)},
            of_shared=True,
        )


def _facts(data: Instance, seasonal: set[Labels]) -> Iterator[Facts]:
    yield Facts("setting", {(name,): _value(value) for name, value in data.settings.items()})
    yield Facts("order of periods", {(): ", ".join(map(folded, data.periods.labels))})
    for sites in data.echelons:
        yield from _site_facts(data, sites, seasonal)
    for axis in data.customers, data.products:
        yield Facts(axis.name, {(label,): None for label in axis.labels if label})
    single: dict[Labels, Value] = {
        (data.customers.labels[customer],): "yes" for customer in np.flatnonzero(data.single_source)
    }
    yield Facts("single sourcing", single, default="no")
    yield from _places("customer", data.customers, data.customer_coordinates)
    yield _by_axes("low demand", data.low, data.customers, data.products, data.periods)
    yield _by_axes("high demand", data.high, data.customers, data.products, data.periods)
    yield _by_axes("holding cost", data.holding, data.warehouses.axis, data.products)
    yield _by_axes("initial stock", data.initial_stock, data.warehouses.axis, data.products)
    for kind, lanes in data.lanes.items():
        origins = [data.origins(kind).labels(option) for option in range(len(data.origins(kind)))]
        destinations, products = data.destinations(kind).labels, data.products.labels
        rows = zip(
            lanes.option.tolist(), lanes.destination.tolist(), lanes.product.tolist(), lanes.cost.tolist(), strict=True
        )
        costs = {
            tuple(filter(None, (origins[o][0], destinations[d], products[p], origins[o][1]))): cost
            for o, d, p, cost in rows
        }
        yield Facts(f"{kind} lane cost", costs)


def _site_facts(data: Instance, sites: Sites, seasonal: set[Labels]) -> Iterator[Facts]:
    options, kind = [_option(sites, option) for option in range(len(sites))], sites.kind
    yield Facts(kind, dict.fromkeys(options))
    for name in "fixed_cost", "unit_cost", "stretch", "storage", "status":
        figures = getattr(sites, name).tolist()
        values = [_STATUS.get(figure, "free") for figure in figures] if name == "status" else figures
        yield Facts(f"{kind} {name.replace('_', ' ')}", dict(zip(options, values, strict=True)), of_shared=True)
    capacity, hours = dict[Labels, Value](), dict[Labels, Value]()
    for labels, by_period, by_product in zip(options, sites.capacity.tolist(), sites.hours.tolist(), strict=True):
        if (kind, *map(folded, labels)) in seasonal:
            capacity |= {
                (*labels, period): figure for period, figure in zip(data.periods.labels, by_period, strict=True)
            }
        else:
            capacity[labels] = by_period[0]
        for product, figure in zip(data.products.labels, by_product, strict=True):
            hours[tuple(filter(None, (product, *labels[1:])))] = figure
    yield Facts(f"{kind} capacity", capacity, of_shared=True)
    yield Facts(f"{kind} hours a unit", hours, of_shared=True)
    yield from _places(kind, sites.axis, sites.coordinates)
