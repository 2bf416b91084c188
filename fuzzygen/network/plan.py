"""A solution in the network's own terms."""

from dataclasses import dataclass, field, replace

import numpy as np

from fuzzygen.fuzzy.problem import Plan
from fuzzygen.network import loopholes
from fuzzygen.network.data import levels
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.rules import costs_of
from fuzzygen.network.formulation.rules.emissions import emitted
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class NetworkPlan(Plan):
    """A plan for a network at one level, checked against its data.

    Attributes:
        level: The level of demand that it serves, from 0 (low) to 1 (high).
        cost: Its total cost.
        bound: No plan at that level costs less. `gap` is the difference, as a fraction.
        costs: The cost by kind, such as `outbound` or `warehouses`.
    """

    operation: NetworkSolution = field(repr=False)
    costs: dict[str, float] = field(repr=False)

    @property
    def doubts(self) -> tuple[str, ...]:
        return tuple(loopholes.taken_by(self.operation, self.level))

    @property
    def fuzzy_cost(self) -> tuple[float, ...] | None:
        networks = [levels.at_cost_corner(self.operation.instance, corner) for corner in range(4)]
        return tuple(sum(costs_of(replace(self.operation, instance=one)).values()) for one in networks if one) or None

    @property
    def suppliers(self) -> list[tuple[str, str | None]]:
        """Each supplier that is used, and its technology."""
        return self.open_sites("supplier")

    @property
    def co2(self) -> float:
        """Over the whole horizon."""
        return float(emitted(self.operation).sum())

    @property
    def shortage(self) -> float:
        """The units of demand that it leaves unmet, at their price."""
        return float(self.operation.shortage.sum())

    @property
    def plants(self) -> list[tuple[str, str | None]]:
        """Each open plant and its technology."""
        return self.open_sites("plant")

    @property
    def warehouses(self) -> list[tuple[str, str | None]]:
        """Each open warehouse and its technology."""
        return self.open_sites("warehouse")

    def open_sites(self, kind: str) -> list[tuple[str, str | None]]:
        """Each open site of a kind, and its technology."""
        sites = self.operation.instance.facilities[kind]
        return [sites.labels(facility) for facility in self.operation.open_facilities(sites)]

    def utilisation(self, sites: Facilities) -> Floats:
        """Hours worked over capacity, by facility and period: nan with no finite capacity, or outside its span."""
        sites = self.operation.instance.facilities[sites.kind]  # with fuzzy figures as they are at this level
        comparable = np.isfinite(sites.capacity) & (sites.capacity > 0)
        comparable &= self.operation.running[sites.kind] | ~self.operation.opened[sites.kind][:, None]
        return self.operation.hours_worked(sites) / np.where(comparable, sites.capacity, np.nan)
