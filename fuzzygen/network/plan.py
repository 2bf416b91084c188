"""The `NetworkPlan`, which is what the public API returns for a network: a checked solution with its costs."""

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

_CORNER_COUNT = 4  # of a trapezoid, which is the most general fuzzy number


@dataclass(frozen=True, eq=False)
class NetworkPlan(Plan):
    """A plan for a network at one level, which has been checked against the network's data.

    Attributes:
        level: The level of demand that it serves, from 0 (low) to 1 (high).
        cost: Its total cost.
        bound: No plan at that level costs less. `gap` is the difference, as a fraction.
        operation: The open facilities, the flows and the stock, as arrays.
        costs: The cost by kind, such as `outbound` or `warehouses`.
    """

    operation: NetworkSolution = field(repr=False)
    costs: dict[str, float] = field(repr=False)

    @property
    def doubts(self) -> tuple[str, ...]:
        """What the plan does that the rules allow, but that may not be meant. Each ends a sentence about the plan."""
        return tuple(loopholes.loopholes_used(self.operation, self.level))

    @property
    def fuzzy_cost(self) -> tuple[float, ...] | None:
        """The four corners of the plan's cost, from least to most. It is None if no cost is fuzzy."""
        corners = []
        for corner in range(_CORNER_COUNT):
            network = levels.at_cost_corner(self.operation.instance, corner)
            if network is None:
                return None
            costs = costs_of(replace(self.operation, instance=network))
            corners.append(sum(costs.values()))
        return tuple(corners)

    @property
    def suppliers(self) -> list[tuple[str, str | None]]:
        """The name and technology of each supplier that is used."""
        return self.open_sites("supplier")

    @property
    def co2(self) -> float:
        """The CO₂ that the plan emits over the whole horizon."""
        return float(emitted(self.operation).sum())

    @property
    def shortage(self) -> float:
        """The units of demand that the plan leaves unmet, and pays the shortage cost for."""
        return float(self.operation.shortage.sum())

    @property
    def plants(self) -> list[tuple[str, str | None]]:
        """The name and technology of each open plant."""
        return self.open_sites("plant")

    @property
    def warehouses(self) -> list[tuple[str, str | None]]:
        """The name and technology of each open warehouse."""
        return self.open_sites("warehouse")

    def open_sites(self, kind: str) -> list[tuple[str, str | None]]:
        """Return the name and technology of each open site of a kind. The technology is None if it is blank."""
        sites = self.operation.instance.facilities[kind]
        return [sites.labels(facility) for facility in self.operation.open_facilities(sites)]

    def utilisation(self, sites: Facilities) -> Floats:
        """Return the hours worked as a fraction of the capacity, by facility and period.

        It is nan where the capacity is 0 or unlimited, and where a facility is shut that is open in other periods.
        """
        solution = self.operation
        sites = solution.instance.facilities[sites.kind]  # with fuzzy figures as they are at this level
        has_capacity = np.isfinite(sites.capacity) & (sites.capacity > 0)
        is_shut_for_now = solution.opened[sites.kind][:, None] & ~solution.running[sites.kind]
        return solution.hours_worked(sites) / np.where(has_capacity & ~is_shut_for_now, sites.capacity, np.nan)
