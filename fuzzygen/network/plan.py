"""A solution in the network's own terms."""

from dataclasses import dataclass, field

import numpy as np

from fuzzygen.fuzzy.problem import Plan
from fuzzygen.network.data import Facilities
from fuzzygen.network.operation import Operation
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

    operation: Operation = field(repr=False)
    costs: dict[str, float] = field(repr=False)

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
        """Hours worked over capacity, by facility and period: nan where there is no finite capacity."""
        comparable = np.isfinite(sites.capacity) & (sites.capacity > 0)
        return self.operation.hours_worked(sites) / np.where(comparable, sites.capacity, np.nan)
