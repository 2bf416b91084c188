"""A network as the method sees it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.network import levels, location, relaxations
from fuzzygen.network.data import Network
from fuzzygen.network.formulation import Formulation
from fuzzygen.network.input.complete import require_distances
from fuzzygen.network.operation import Operation
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.rule import Structure
from fuzzygen.network.rules import RULES, costs_of
from fuzzygen.network.verify import audit, own_reading
from fuzzygen.solve.location import Location
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import CheckError
from fuzzygen.support.wording import listing
from fuzzygen.tables.account import Account

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference_method import ReferenceModel


class NetworkProblem(Problem):
    end_names = ("low demand", "high demand")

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
                self.upper = NetworkProblem(name, hopeful, formulation, warnings)

    @property
    def has_fuzzy_figures(self) -> bool:
        return levels.LIKELY[0] in self.instance.nodes["customer"].values or any(levels.fuzzy_figures(self.instance))

    def part(self, start: float, end: float) -> Problem:
        return NetworkProblem(self.name, self.instance, self._name_of_formulation, span=(start, end))

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        if name == "distance":
            require_distances(self.instance, "The goal distance")
        return self.model.objective if name == "cost" else self._formulation.goal_terms(name), 0.0

    def plan(self, values: Floats, level: float, bound: float) -> NetworkPlan:
        operation = Operation.of(levels.with_supply_at(self.instance, level), self.columns, values, level)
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
        return Formulation(self._network, self._name_of_formulation, exact=True, span=self._span).model

    def upper_bounds(self) -> VariableUpperBounds | None:
        return None if self._rules_against(Structure.CONTINUOUS_FLOWS) else self._formulation.upper_bounds()

    def why_no_upper_bounds(self) -> str:
        return (
            f"it is for networks with no {listing(self._rules_against(Structure.CONTINUOUS_FLOWS), last='or').lower()}"
        )

    def location_in(self, model: Model) -> Location | None:
        if len(self.instance.periods) > 1:
            return None
        if self._name_of_formulation == "paper":  # it has the same columns, but not the covers
            model = Formulation(self._network, "tight", exact=True, span=self._span).model
        return location.location_in(model)

    def coarse(self) -> Model | None:
        if len(self.instance.periods) == 1 or self._rules_against(Structure.MERGED_PERIODS):
            return None
        return Formulation(relaxations.in_one_period(self._straight), "paper", exact=True).bounded_model()

    def screen(self) -> Model | None:
        if self._rules_against(Structure.MERGED_CUSTOMERS):
            return None
        return Formulation(relaxations.with_one_customer(self._straight), "paper", exact=True).bounded_model()

    @property
    def _straight(self) -> Network:
        return levels.straight_between(self._network, *self._span)

    def _rules_against(self, structure: Structure) -> list[str]:
        return [rule.title for rule in RULES if structure not in rule.preserves and rule.is_used(self.instance)]
