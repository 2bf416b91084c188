"""The network's decisions as families of columns."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.arrays import Ints, tidy
from fuzzygen.model.builder import Builder, Index, grid
from fuzzygen.network.instance import Instance, Sites

FLOW_FAMILIES = {
    "inbound": ("make", "X, made at a plant and sent to a warehouse"),
    "outbound": ("ship", "Y, sent from a warehouse to a customer"),
    "direct": ("direct", "made at a plant and sent to a customer"),
}
DELIVERIES = {"warehouse": "outbound", "plant": "direct"}


@dataclass(frozen=True)
class Sourcing:
    """The pairs of a site and a single-source customer that some lane joins."""

    site: Ints
    customer: Ints
    column: Ints
    lanes: Ints
    pair_of_lane: Ints


@dataclass(frozen=True)
class Columns:
    """Column numbers, shaped like the data that they stand for."""

    flow: dict[str, Ints]  # kind of lane: lane × period
    stock: Ints  # warehouse × product × period
    open: dict[str, Ints]  # kind of site: option
    sourcing: dict[str, Sourcing]  # kind of site


def add_columns(builder: Builder, instance: Instance) -> Columns:
    flow = {kind: _flows(builder, instance, kind) for kind in FLOW_FAMILIES}
    stock = builder.columns(
        "stock",
        "W, held at the end of a period",
        grid(instance.warehouses.axis, instance.products, instance.periods),
        instance.holding[:, :, None],
    )
    opened = {
        sites.kind: builder.columns(
            f"open_{sites.kind}",
            f"{letter}, 1 if the {sites.kind} opens with this technology",
            options(sites),
            sites.fixed_cost,
            binary=True,
        )
        for sites, letter in zip(instance.echelons, "AB", strict=True)
    }
    return Columns(
        flow, stock, opened, {sites.kind: _sourcing(builder, instance, sites) for sites in instance.echelons}
    )


def options(sites: Sites, chosen: Ints | None = None) -> Index:
    """The index of some options, or of all."""
    chosen = np.arange(len(sites)) if chosen is None else chosen
    return [(sites.axis, sites.site[chosen]), (sites.technologies, sites.technology[chosen])]


def _flows(builder: Builder, instance: Instance, kind: str) -> Ints:
    lanes = instance.lanes[kind]
    origin, technology = options(instance.origins(kind), lanes.option[:, None])
    index = [
        origin,
        (instance.destinations(kind), lanes.destination[:, None]),
        (instance.products, lanes.product[:, None]),
        technology,
        (instance.periods, np.arange(len(instance.periods))),
    ]
    # A sum such as 0.1 + 0.2 is tidied; a cost that stands as typed is left exact.
    cost = np.where(instance.unit_costs(kind) == lanes.cost, lanes.cost, tidy(instance.unit_costs(kind)))
    return builder.columns(*FLOW_FAMILIES[kind], index, cost[:, None])


def _sourcing(builder: Builder, instance: Instance, sites: Sites) -> Sourcing:
    lanes, customers = instance.lanes[DELIVERIES[sites.kind]], len(instance.customers)
    bound = np.flatnonzero(instance.single_source[lanes.destination])
    pairs, pair = np.unique(sites.site[lanes.option[bound]] * customers + lanes.destination[bound], return_inverse=True)
    site, customer = pairs // customers, pairs % customers
    index = [(sites.axis, site), (instance.customers, customer)]
    meaning = f"1 if the {sites.kind} is the customer's only source"
    return Sourcing(
        site, customer, builder.columns(f"source_{sites.kind}", meaning, index, 0, binary=True), bound, pair
    )
