"""A checked network as arrays. Labels are sorted, so nothing depends on the order of the user's rows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.arrays import Bools, Floats, Ints
from fuzzygen.model.linear import Axis, between
from fuzzygen.words import short

LANE_KINDS = ("inbound", "outbound", "direct")


@dataclass(frozen=True, eq=False)
class Sites:
    """The plants, or the warehouses. An option is one site with one technology."""

    axis: Axis
    technologies: Axis
    site: Ints
    technology: Ints
    capacity: Floats  # option × period
    by_period: Bools  # option × period: where the capacity is that period's own, and not the site's
    hours: Floats  # option × product
    fixed_cost: Floats
    unit_cost: Floats
    status: Floats
    stretch: Floats
    storage: Floats
    coordinates: Floats  # site × (latitude, longitude), nan if unknown

    def __len__(self) -> int:
        return len(self.site)

    @property
    def kind(self) -> str:
        return self.axis.name

    def labels(self, option: int) -> tuple[str, str | None]:
        return self.axis.labels[self.site[option]], self.technologies.labels[self.technology[option]] or None

    def describe(self, option: int) -> str:
        site, technology = self.labels(option)
        return f"{short(site)} ({short(technology)})" if technology else short(site)

    def capacity_at(self, level: float) -> Floats:
        return self.capacity + (1 - level) * self.stretch[:, None]


@dataclass(frozen=True, eq=False)
class Lanes:
    """Ways to move one product from an option to a destination."""

    option: Ints
    destination: Ints
    product: Ints
    cost: Floats
    made: Bools  # from coordinates, not listed

    def __len__(self) -> int:
        return len(self.option)

    def take(self, lanes: Ints | Bools) -> "Lanes":
        return Lanes(
            self.option[lanes], self.destination[lanes], self.product[lanes], self.cost[lanes], self.made[lanes]
        )


@dataclass(frozen=True, eq=False)
class Instance:
    plants: Sites
    warehouses: Sites
    customers: Axis
    products: Axis
    periods: Axis
    low: Floats  # customer × product × period
    high: Floats
    lanes: Mapping[str, Lanes]
    holding: Floats  # warehouse × product
    initial_stock: Floats
    single_source: Bools
    customer_coordinates: Floats
    settings: Mapping[str, float]

    @property
    def echelons(self) -> tuple[Sites, Sites]:
        return self.plants, self.warehouses

    def demand(self, level: float) -> Floats:
        return between(self.low, self.high, level)

    def most_open(self, sites: Sites) -> float:
        return self.settings[f"max_{sites.kind}s"]

    def origins(self, kind: str) -> Sites:
        return self.warehouses if kind == "outbound" else self.plants

    def destinations(self, kind: str) -> Axis:
        return self.warehouses.axis if kind == "inbound" else self.customers

    def kinds_leaving(self, sites: Sites) -> list[str]:
        return [kind for kind in LANE_KINDS if self.origins(kind) is sites]

    def unit_costs(self, kind: str) -> Floats:
        return self.lanes[kind].cost + self.origins(kind).unit_cost[self.lanes[kind].option]

    def hours(self, kind: str) -> Floats:
        return self.origins(kind).hours[self.lanes[kind].option, self.lanes[kind].product]

    def with_sites(self, sites: Sites, **changes: Floats | Bools) -> "Instance":
        changed = replace(sites, **changes)  # type: ignore[arg-type]
        return replace(self, plants=changed) if sites.kind == "plant" else replace(self, warehouses=changed)

    def crisp_at(self, level: float) -> "Instance":
        """The network with its demand and capacity fixed as they are at one level."""
        crisp = replace(self, low=self.demand(level), high=self.demand(level))
        for sites in self.echelons:
            crisp = crisp.with_sites(sites, capacity=sites.capacity_at(level), stretch=np.zeros(len(sites)))
        return crisp

    def in_one_period(self) -> "Instance":
        """All periods merged into one. Any plan, added up over time, is a plan for this, at no more cost."""
        low, high = (demand.sum(axis=2, keepdims=True) for demand in (self.low, self.high))
        merged = replace(self, periods=Axis("period", ("",)), low=low, high=high)
        for sites in self.echelons:
            capacity = sites.capacity.sum(axis=1, keepdims=True)
            merged = merged.with_sites(sites, capacity=capacity, stretch=sites.stretch * len(self.periods))
        return merged

    def with_one_customer(self) -> "Instance":
        """All customers merged into one, on free lanes. If this has no plan, then neither has the network."""
        lanes = dict(self.lanes)
        for kind in "outbound", "direct":
            key = lanes[kind].option * len(self.products) + lanes[kind].product
            first = lanes[kind].take(np.unique(key, return_index=True)[1])
            lanes[kind] = replace(first, destination=0 * first.destination, cost=0 * first.cost)
        low, high = (demand.sum(axis=0, keepdims=True) for demand in (self.low, self.high))
        everyone = Axis("customer", ("everyone",))
        return replace(self, customers=everyone, low=low, high=high, lanes=lanes, single_source=np.zeros(1, bool))
