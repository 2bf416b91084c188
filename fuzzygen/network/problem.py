"""A network as the method sees it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.network import relaxations
from fuzzygen.network.data import Network
from fuzzygen.network.formulation import Formulation
from fuzzygen.network.operation import Operation
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.rule import Structure
from fuzzygen.network.rules import RULES, costs_of
from fuzzygen.network.verify import audit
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
    ) -> None:
        self.name, self.instance, self.warnings, self.account = name, instance, tuple(warnings), account or Account()
        self._name_of_formulation, self._formulation = formulation, Formulation(instance, formulation)
        self.model, self.columns = self._formulation.model, self._formulation.columns

    def plan(self, values: Floats, level: float, bound: float) -> NetworkPlan:
        operation = Operation.of(self.instance, self.columns, values, level)
        if faults := audit.faults(operation, level):
            raise CheckError(f"The plan breaks the data, so it is not shown: {'; '.join(faults)}.")
        costs = costs_of(operation)
        cost = sum(costs.values())
        # Where no cost is negative, 0 is a bound even when the solver has proved none.
        bound = max(bound, 0.0) if (self.model.cost >= 0).all() else bound
        return NetworkPlan(level, cost, min(bound, cost), operation, costs)

    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        from fuzzygen.network.diagnose.causes import diagnose

        return diagnose(self.instance, level, control).lines()

    def reference_model(self) -> "ReferenceModel":
        from fuzzygen.network.verify.reference_model import state

        return state(self.instance)

    def unrounded(self) -> Model:
        return Formulation(self.instance, self._name_of_formulation, exact=True).model

    def upper_bounds(self) -> VariableUpperBounds | None:
        return None if self._rules_against(Structure.CONTINUOUS_FLOWS) else self._formulation.upper_bounds()

    def why_no_upper_bounds(self) -> str:
        return (
            f"it is for networks with no {listing(self._rules_against(Structure.CONTINUOUS_FLOWS), last='or').lower()}"
        )

    def coarse(self) -> Model | None:
        if len(self.instance.periods) == 1 or self._rules_against(Structure.MERGED_PERIODS):
            return None
        return Formulation(relaxations.in_one_period(self.instance), "paper", exact=True).bounded_model()

    def screen(self) -> Model | None:
        if self._rules_against(Structure.MERGED_CUSTOMERS):
            return None
        return Formulation(relaxations.with_one_customer(self.instance), "paper", exact=True).bounded_model()

    def _rules_against(self, structure: Structure) -> list[str]:
        return [rule.title for rule in RULES if structure not in rule.preserves and rule.is_used(self.instance)]
