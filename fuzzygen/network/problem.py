"""A network as the method sees it."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.model.prohibitive import CostCap
from fuzzygen.model.reformulation import Reformulation, in_families
from fuzzygen.network.data import levels
from fuzzygen.network.data.network import Network
from fuzzygen.network.decomposition import location, merged_periods
from fuzzygen.network.decomposition.zones import in_zones
from fuzzygen.network.formulation.formulation import Formulation
from fuzzygen.network.formulation.rule import Structure
from fuzzygen.network.formulation.rules import RULES, costs_of
from fuzzygen.network.formulation.shares.compact import compact, compact_width
from fuzzygen.network.formulation.shares.restriction import without_choices
from fuzzygen.network.input.assembly.complete import require_distances
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify import audit, own_reading
from fuzzygen.solve.benders.structure import Decomposition, Restriction, TwoStages
from fuzzygen.solve.lagrange.location import Location
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import CheckError
from fuzzygen.tables.account import Account

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference.method import ReferenceModel

_MOST_CONTRACTS = 500  # binaries of lanes in the master, which is dense
_ZONES = 60
_CUSTOMERS_A_ZONE = 3  # at least, or zones save too little
_MANY_CUSTOMERS = 100  # so that each is small beside a site, and letting a few of them split saves little


class NetworkProblem(Problem):
    end_names = ("low demand", "high demand")
    attributes_with_axes = ("instance", "upper")
    _cap: CostCap | None = None

    def __init__(
        self,
        name: str,
        instance: Network,
        formulation: str = "tight",
        warnings: Sequence[str] = (),
        account: Account | None = None,
        span: tuple[float, float] | None = None,
    ) -> None:
        self.name, self.instance, self.warnings, self.account = name, instance, tuple(warnings), account or Account()
        self.questions = self.account.questions
        self.has_names = instance.has_names
        self._name_of_formulation, self._span = formulation, span or (0, 1)
        self._network = levels.with_hours_at(instance, self._span[0])
        self._formulation = Formulation(self._network, formulation, span=self._span)
        self.model, self.columns = self._formulation.model, self._formulation.columns
        if span is None:
            self.bends, self.is_linear, self.goals = (
                levels.bends(instance),
                not levels.has_fuzzy_hours(instance),
                instance.goals,
            )
            if hopeful := levels.hopeful(instance):
                self.upper = NetworkProblem(name, hopeful, formulation, warnings, account)

    @property
    def has_fuzzy_figures(self) -> bool:
        return levels.LIKELY[0] in self.instance.nodes["customer"].values or any(levels.fuzzy_figures(self.instance))

    def part(self, start: float, end: float) -> Problem:
        return NetworkProblem(self.name, self.instance, self._name_of_formulation, span=(start, end))

    def with_cap(self, cap: CostCap) -> Problem:
        capped = copy.copy(self)
        capped.model = cap.applied_to(self.model)
        capped._cap = cap
        capped.location = capped.location_in(capped.model)
        return capped

    def _capped(self, model: Model) -> Model:
        """Another formulation's model, under the same cap as this one."""
        return self._cap.applied_to(model) if self._cap else model

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        if name == "distance":
            require_distances(self.instance, "The goal distance")
        return self.model.objective if name == "cost" else self._formulation.goal_terms(name), 0.0

    def plan(self, values: Floats, level: float, bound: float) -> NetworkPlan:
        operation = NetworkSolution.of(levels.with_supply_at(self.instance, level), self.columns, values, level)
        if faults := audit.faults(replace(operation, instance=own_reading.at(self.instance, level)), level):
            raise CheckError(f"The plan breaks the data, so it is not shown: {'; '.join(faults)}.")
        costs = costs_of(operation)
        cost = sum(costs.values())
        # Where no cost is negative, 0 is a bound even when the solver has proved none.
        bound = max(bound, 0.0) if (self.model.cost >= 0).all() else bound
        return NetworkPlan(level, cost, min(bound, cost), operation, costs)

    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        from fuzzygen.network.diagnose.causes import diagnose

        return diagnose(self.instance, level, control).lines()

    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        from fuzzygen.network.verify.reference_model import state

        return state(self.instance if level is None else own_reading.at(self.instance, level))

    def unrounded(self) -> Model:
        if not self._formulation.has_lost_digits:
            return self.model
        return Formulation(self._network, self._name_of_formulation, exact=True, span=self._span).model

    def upper_bounds(self) -> VariableUpperBounds:
        return self._formulation.upper_bounds()

    @property
    def has_shares(self) -> bool:
        return bool(self.instance.nodes["customer"]["single_source"].any())

    def compact(self, model: Model) -> Reformulation:
        return compact(self._formulation.deliveries, model) if self.has_shares else super().compact(model)

    def compact_width(self) -> int:
        return compact_width(self._formulation.deliveries, self.model) if self.has_shares else self.model.matrix.width

    @cached_property
    def is_site(self) -> Bools:
        """Which columns open a site."""
        return in_families(self.model.column_families, [f"open_{kind}" for kind in self.instance.facilities])

    @cached_property
    def first_stage(self) -> Bools:
        return self._formulation.first_stage(with_lanes=self._chooses_lanes_first)

    @cached_property
    def _contracts(self) -> int:
        with_lanes = self._formulation.first_stage(with_lanes=True)
        return int(with_lanes.sum() - self._formulation.first_stage(with_lanes=False).sum())

    @property
    def _chooses_lanes_first(self) -> bool:
        """With single sources, each of the master's choices costs a MILP, and there are too many choices of lanes."""
        return not self.has_shares and self._contracts <= _MOST_CONTRACTS

    @property
    def has_tight_relaxation(self) -> bool:
        if not self.has_shares:
            return self._chooses_lanes_first
        single_sources = self.instance.nodes["customer"]["single_source"].sum()
        return not self._contracts and bool(single_sources >= _MANY_CUSTOMERS)

    def decomposition(self, model: Model) -> Decomposition:
        relaxation = self._formulation.relaxation(model, self.first_stage)
        return Decomposition(
            self.first_stage, relaxation, self._coarse(), self._sketch, self.compact, self._restriction
        )

    def location_in(self, model: Model) -> Location | None:
        if len(self.instance.periods) > 1:
            return None
        if self._name_of_formulation == "paper":  # it has the same columns, but not the covers
            model = self._capped(Formulation(self._network, "tight", exact=True, span=self._span).model)
        return location.location_in(model)

    def _coarse(self) -> Model | None:
        """The relaxation with its periods merged, if every rule in use allows that."""
        in_use = [
            rule for rule in RULES if Structure.MERGED_PERIODS not in rule.preserves and rule.is_used(self.instance)
        ]
        if len(self.instance.periods) == 1 or in_use:
            return None
        return self._relaxation_of(merged_periods.in_one_period(self._straight), "paper")

    def _sketch(self) -> Model | None:
        """The relaxation with its customers merged into zones, if they are many and it keeps the same binaries."""
        if len(self.instance.customers) < _CUSTOMERS_A_ZONE * _ZONES:
            return None
        model = self._relaxation_of(in_zones(self._straight, _ZONES), "tight")
        return model if model.integer.sum() == self.first_stage.sum() else None

    def _restriction(self) -> Restriction | None:
        """The model with no choice of modes or shortage, if it lacks only whole families of binaries."""
        network = without_choices(self._straight)
        if network is None:
            return None
        formulation = Formulation(network, "tight", exact=True)
        model = self._capped(formulation.bounded_model())
        first_stage = formulation.first_stage(with_lanes=self._chooses_lanes_first)
        names = [family.name for family in model.column_families if family.size]
        has_binary = in_families(self.model.column_families, names) & self.model.integer
        if has_binary.sum() != model.integer.sum() or first_stage.sum() != self.first_stage.sum():
            return None
        stages = TwoStages(model, first_stage, partial(compact, formulation.deliveries))
        return Restriction(stages, has_binary)

    @property
    def _straight(self) -> Network:
        return levels.straight_between(self._network, *self._span)

    def _relaxation_of(self, smaller: Network, name: str) -> Model:
        formulation = Formulation(smaller, name, exact=True)
        first_stage = formulation.first_stage(with_lanes=self._chooses_lanes_first)
        return formulation.relaxation(self._capped(formulation.bounded_model()), first_stage).model
