"""A network as a `Problem`: its model, the checks on its plans, and the shortcuts that its rules allow."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.model.prohibitive_costs import CostCap
from fuzzygen.model.reformulation import Reformulation, in_families
from fuzzygen.network.data import levels
from fuzzygen.network.data.network import Network
from fuzzygen.network.decomposition import location
from fuzzygen.network.decomposition.merged_periods import in_one_period
from fuzzygen.network.decomposition.zones import in_zones
from fuzzygen.network.formulation.formulation import Formulation
from fuzzygen.network.formulation.rule import Rule, Structure
from fuzzygen.network.formulation.rules import costs_of
from fuzzygen.network.formulation.shares.compact import compact_reformulation, compact_width
from fuzzygen.network.formulation.shares.restriction import without_modes_or_shortage
from fuzzygen.network.input.assembly.consistency import require_delivery_distances
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify import audit, crisp_reading
from fuzzygen.solve.benders.structure import Decomposition, Restriction, TwoStages
from fuzzygen.solve.lagrange.location import LocationProblem
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import CheckError
from fuzzygen.tables.account import Account

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference.method import ReferenceModel

_MOST_LANE_BINARIES = 500  # in the master problem, whose matrix is dense
_ZONE_COUNT = 60  # enough to show where the demand is, and few enough to search in moments
_FEWEST_CUSTOMERS_PER_ZONE = 3  # with fewer, zones save too little
_MANY_CUSTOMERS = 100  # each is then small beside a site, so letting a few of them split saves little


class NetworkProblem(Problem):
    """A network with its model.

    Every shortcut that a strategy can take on a network is offered from here, and only if all the rules in use preserve
    the `Structure` that it relies on.

    With a `span`, the problem is the plain part of the network between those two levels, as `piece` returns it.

    Attributes:
        instance: The network as it was read.
        account: What became of each of the user's tables and rows.
        columns: The numbers of each family's columns, shaped like the data that they stand for.
    """

    end_names = ("low demand", "high demand")
    attributes_with_axes = ("instance", "upper")
    _cost_cap: CostCap | None = None

    def __init__(
        self,
        name: str,
        instance: Network,
        formulation: str = "tight",
        warnings: Sequence[str] = (),
        account: Account | None = None,
        span: tuple[float, float] | None = None,
    ) -> None:
        self.name = name
        self.instance = instance
        self.warnings = tuple(warnings)
        self.account = account or Account()
        self.questions = self.account.questions
        self.has_names = instance.has_names
        self._formulation_name = formulation
        self._span = span or (0, 1)
        self._network = levels.with_hours_at(instance, self._span[0])
        self._formulation = Formulation(self._network, formulation, span=self._span)
        self.model = self._formulation.model
        self.columns = self._formulation.columns
        if span is None:
            self.breakpoints = levels.breakpoints(instance)
            self.is_linear = not levels.has_fuzzy_hours(instance)
            self.goals = instance.goals
            hopeful = levels.most_hopeful_network(instance)
            if hopeful:
                self.upper = NetworkProblem(name, hopeful, formulation, warnings, account)

    # The model

    @property
    def has_fuzzy_figures(self) -> bool:
        """Whether the data have fuzzy numbers, beyond intervals of demand and stretch."""
        has_likely_demand = levels.LIKELY_DEMAND_FIGURES[0] in self.instance.nodes["customer"].values
        return has_likely_demand or any(levels.fuzzy_figures(self.instance))

    @cached_property
    def is_site(self) -> Bools:
        """Which columns open a site."""
        return in_families(self.model.column_families, [f"open_{kind}" for kind in self.instance.facilities])

    def piece(self, start: float, end: float) -> Problem:
        """Return the plain problem whose levels 0 and 1 are these two levels of the network."""
        return NetworkProblem(self.name, self.instance, self._formulation_name, span=(start, end))

    def with_cap(self, cap: CostCap) -> Problem:
        """Return the same problem with its prohibitive costs lowered."""
        capped = copy.copy(self)
        capped.model = cap.applied_to(self.model)
        capped._cost_cap = cap
        capped.location = capped.location_in(capped.model)
        return capped

    def _under_same_cap(self, model: Model) -> Model:
        return self._cost_cap.applied_to(model) if self._cost_cap else model

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        """Return each column's coefficient in the goal "cost", "co2" or "distance", and its constant, which is 0."""
        if name == "cost":
            return self.model.objective, 0.0
        if name == "distance":
            require_delivery_distances(self.instance, "The goal distance")
        return self._formulation.goal_terms(name), 0.0

    def unrounded(self) -> Model:
        """Return the model with all the digits of the figures that its files round."""
        if not self._formulation.has_lost_digits:
            return self.model
        return Formulation(self._network, self._formulation_name, exact=True, span=self._span).model

    # Checks and explanations

    def audit(self, values: Floats, level: float, bound: float) -> NetworkPlan:
        """Return a solution as a plan, costed from the data. Raise CheckError if the audit finds a fault in it."""
        solution = NetworkSolution.from_values(levels.with_supply_at(self.instance, level), self.columns, values, level)
        faults = audit.faults(replace(solution, instance=crisp_reading.crisp_network_at(self.instance, level)), level)
        if faults:
            raise CheckError(f"The plan breaks the data, so it is not shown: {'; '.join(faults)}.")
        costs = costs_of(solution)
        cost = sum(costs.values())
        if (self.model.cost >= 0).all():
            bound = max(bound, 0.0)  # 0 is then a bound, even when the solver has proved none
        return NetworkPlan(level, cost, min(bound, cost), solution, costs)

    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        """Return sentences that say why no plan reaches the level, and what would cure that."""
        from fuzzygen.network.diagnose.causes import diagnose

        return diagnose(self.instance, level, control).lines()

    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        """Return the network stated again in CVXPY, with any fuzzy figures as they are at the level."""
        from fuzzygen.network.verify.reference_model import build_reference_model

        return build_reference_model(
            self.instance if level is None else crisp_reading.crisp_network_at(self.instance, level)
        )

    # The compact formulation

    @property
    def _single_source_count(self) -> int:
        return int(self.instance.nodes["customer"]["single_source"].sum())

    @property
    def has_shares(self) -> bool:
        """Whether some customer has a single source, and the rules allow shares in place of its flows."""
        return self._single_source_count > 0 and not self._formulation.rules_that_may_break(Structure.SHARES)

    def compact(self, model: Model) -> Reformulation:
        """Restate a crisp model of this problem in the compact formulation."""
        if not self.has_shares:
            return super().compact(model)
        return compact_reformulation(self._formulation.deliveries, model)

    def compact_width(self) -> int:
        """Return about how many columns the model at level 1 has in the compact formulation."""
        if not self.has_shares:
            return super().compact_width()
        return compact_width(self._formulation.deliveries, self.model)

    # Decomposition

    @cached_property
    def _rules_against_decomposition(self) -> list[Rule]:
        needed = Structure.DECOMPOSITION
        if self._single_source_count:
            needed |= Structure.SHARES  # the relaxation is written in shares
        return self._formulation.rules_that_may_break(needed)

    def why_no_decomposition(self) -> str:
        """Return the end of a sentence that names a rule in use that does not allow decomposition."""
        return f"the rule {self._rules_against_decomposition[0].name} does not allow it"

    @cached_property
    def first_stage(self) -> Bools | None:
        """Which columns the master problem chooses, or None if the rules do not allow decomposition."""
        if self._rules_against_decomposition:
            return None
        return self._first_stage_of(self._formulation)

    def _first_stage_of(self, formulation: Formulation) -> Bools:
        return formulation.first_stage(with_lanes=self._master_chooses_lanes)

    @cached_property
    def _lane_binary_count(self) -> int:
        with_lanes = self._formulation.first_stage(with_lanes=True)
        without_lanes = self._formulation.first_stage(with_lanes=False)
        return int(with_lanes.sum() - without_lanes.sum())

    @property
    def _master_chooses_lanes(self) -> bool:
        # With single sources, each of the master's choices costs a MILP, and there are too many choices of lanes.
        return not self._single_source_count and self._lane_binary_count <= _MOST_LANE_BINARIES

    @property
    def has_tight_relaxation(self) -> bool:
        """Whether the binaries that are left to the second stage can be expected to add little to the cost."""
        if not self._single_source_count:
            return self._master_chooses_lanes
        return not self._lane_binary_count and self._single_source_count >= _MANY_CUSTOMERS

    def upper_bounds(self) -> VariableUpperBounds | None:
        """Return the variable upper bounds, or None if the rules do not allow decomposition."""
        if self._rules_against_decomposition:
            return None
        return self._formulation.upper_bounds()

    def location_in(self, model: Model) -> LocationProblem | None:
        """Return the model as a plain location problem for the Lagrangian search, or None if it is not one."""
        if len(self.instance.periods) > 1 or self._rules_against_decomposition:
            return None
        if self._formulation_name == "paper":  # it has the same columns, but not the cover rows
            model = self._under_same_cap(Formulation(self._network, "tight", exact=True, span=self._span).model)
        return location.location_in(model)

    def decomposition(self, model: Model) -> Decomposition:
        """Return what Benders decomposition needs to know of the model, which must have its upper bounds."""
        is_first_stage = self.first_stage
        assert is_first_stage is not None
        return Decomposition(
            is_first_stage,
            self._formulation.relaxation(model, is_first_stage),
            self._relaxation_in_one_period(),
            partial(self._relaxation_in_zones, is_first_stage),
            self.compact,
            partial(self._restriction, is_first_stage),
        )

    def _relaxation_in_one_period(self) -> Model | None:
        """Return the relaxation with its periods merged, if there are several and the rules allow that."""
        if len(self.instance.periods) == 1 or self._formulation.rules_that_may_break(Structure.MERGED_PERIODS):
            return None
        return self._relaxation_of(in_one_period(self._network_with_intervals()), "paper")

    def _relaxation_in_zones(self, is_first_stage: Bools) -> Model | None:
        """Return the relaxation with its customers merged into zones, if they are many and the binaries stay."""
        if len(self.instance.customers) < _FEWEST_CUSTOMERS_PER_ZONE * _ZONE_COUNT:
            return None
        model = self._relaxation_of(in_zones(self._network_with_intervals(), _ZONE_COUNT), "tight")
        return model if model.integer.sum() == is_first_stage.sum() else None

    def _relaxation_of(self, smaller: Network, formulation_name: str) -> Model:
        formulation = Formulation(smaller, formulation_name, exact=True)
        model = self._under_same_cap(formulation.bounded_model())
        return formulation.relaxation(model, self._first_stage_of(formulation)).model

    def _restriction(self, is_first_stage: Bools) -> Restriction | None:
        """Return the model with no choice of modes or shortage, if it lacks only whole families of binaries."""
        network = without_modes_or_shortage(self._network_with_intervals())
        if network is None:
            return None
        formulation = Formulation(network, "tight", exact=True)
        model = self._under_same_cap(formulation.bounded_model())
        its_first_stage = self._first_stage_of(formulation)
        its_families = [family.name for family in model.column_families if family.size]
        is_kept_binary = in_families(self.model.column_families, its_families) & self.model.integer
        if is_kept_binary.sum() != model.integer.sum() or its_first_stage.sum() != is_first_stage.sum():
            return None
        stages = TwoStages(model, its_first_stage, partial(compact_reformulation, formulation.deliveries))
        return Restriction(stages, is_kept_binary)

    def _network_with_intervals(self) -> Network:
        """Return the network with only intervals and stretch, whose levels 0 and 1 are this problem's."""
        return levels.linear_between(self._network, *self._span)
