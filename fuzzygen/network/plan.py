"""A solution in the network's own terms."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.arrays import Bools, Floats, Ints, sum_by
from fuzzygen.network.columns import Columns
from fuzzygen.network.instance import Instance, Sites
from fuzzygen.problem import Plan


@dataclass(frozen=True, eq=False)
class Operation:
    """Which options open and what moves. Everything else follows from the instance."""

    instance: Instance
    opened: Mapping[str, Bools]  # kind of site: option
    flows: Mapping[str, Floats]  # kind of lane: lane × period
    stock: Floats  # warehouse × product × period

    @classmethod
    def of(cls, instance: Instance, columns: Columns, values: Floats) -> "Operation":
        # Each product has its own unit, so what is dust for one may be all the demand for another.
        dust = 1e-11 * np.maximum(
            instance.high.max(axis=(0, 2), initial=0), instance.initial_stock.max(axis=0, initial=0)
        )

        def swept(column: Ints, limit: Floats) -> Floats:
            return np.where(np.abs(values[column]) <= limit[:, None], 0.0, values[column])

        opened = {kind: values[column] > 0.5 for kind, column in columns.open.items()}
        flows = {kind: swept(column, dust[instance.lanes[kind].product]) for kind, column in columns.flow.items()}
        return cls(instance, opened, flows, swept(columns.stock, dust))

    @cached_property
    def costs(self) -> dict[str, float]:
        data = self.instance
        costs = {kind: data.unit_costs(kind) @ flow.sum(axis=1) for kind, flow in self.flows.items()}
        costs["holding"] = (data.holding * self.stock.sum(axis=2)).sum()
        costs |= {f"{sites.kind}s": sites.fixed_cost[self.opened[sites.kind]].sum() for sites in data.echelons}
        return {kind: float(cost) for kind, cost in costs.items()}

    def open_options(self, sites: Sites) -> list[int]:
        return list(map(int, np.flatnonzero(self.opened[sites.kind])))

    def sites_open(self, sites: Sites) -> Floats:
        """How many technologies each site opens with."""
        return sum_by(sites.site, self.opened[sites.kind], len(sites.axis))

    def units_sent(self, sites: Sites) -> Floats:
        """Option × period."""
        return self._by_option(sites, in_hours=False)

    def hours_worked(self, sites: Sites) -> Floats:
        """Option × period."""
        return self._by_option(sites, in_hours=True)

    def _by_option(self, sites: Sites, *, in_hours: bool) -> Floats:
        total = np.zeros(sites.capacity.shape)
        for kind in self.instance.kinds_leaving(sites):
            weight = self.instance.hours(kind)[:, None] if in_hours else 1.0
            total += sum_by(self.instance.lanes[kind].option, weight * self.flows[kind], len(sites))
        return total

    def arriving(self, kind: str) -> Floats:
        """Destination × product × period."""
        lanes, shape = self.instance.lanes[kind], (len(self.instance.destinations(kind)), len(self.instance.products))
        arrivals = sum_by(lanes.destination * shape[1] + lanes.product, self.flows[kind], shape[0] * shape[1])
        return arrivals.reshape(*shape, len(self.instance.periods))

    @cached_property
    def served(self) -> Floats:
        return self.arriving("outbound") + self.arriving("direct")


@dataclass(frozen=True, eq=False)
class NetworkPlan(Plan):
    operation: Operation

    @property
    def costs(self) -> dict[str, float]:
        return self.operation.costs

    @property
    def plants(self) -> list[tuple[str, str | None]]:
        """Each open plant and its technology."""
        return self._open(self.operation.instance.plants)

    @property
    def warehouses(self) -> list[tuple[str, str | None]]:
        """Each open warehouse and its technology."""
        return self._open(self.operation.instance.warehouses)

    def _open(self, sites: Sites) -> list[tuple[str, str | None]]:
        return [sites.labels(option) for option in self.operation.open_options(sites)]

    def utilisation(self, sites: Sites) -> Floats:
        """Hours worked over capacity, by option and period: nan where there is no finite capacity to compare with."""
        comparable = np.isfinite(sites.capacity) & (sites.capacity > 0)
        return self.operation.hours_worked(sites) / np.where(comparable, sites.capacity, np.nan)
