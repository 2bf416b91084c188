"""A network as the method sees it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from fuzzygen.arrays import Floats
from fuzzygen.errors import CheckError
from fuzzygen.model.linear import Gates, Model
from fuzzygen.network import audit
from fuzzygen.network.formulation import formulate, gates
from fuzzygen.network.instance import Instance
from fuzzygen.network.load import Reading
from fuzzygen.network.plan import NetworkPlan, Operation
from fuzzygen.problem import Problem
from fuzzygen.watch import Watch

if TYPE_CHECKING:
    from fuzzygen.twin import Statement


class NetworkProblem(Problem):
    end_names = ("low demand", "high demand")

    def __init__(
        self,
        name: str,
        instance: Instance,
        formulation: str = "tight",
        warnings: Sequence[str] = (),
        readings: Sequence[Reading] = (),
    ) -> None:
        self.name, self.instance, self.warnings, self.readings = name, instance, tuple(warnings), tuple(readings)
        self._formulation = formulation
        self.model, self.columns = formulate(instance, formulation)

    def plan(self, values: Floats, level: float, bound: float) -> NetworkPlan:
        operation = Operation.of(self.instance, self.columns, values)
        if faults := audit.faults(operation, level):
            raise CheckError(f"The plan breaks the data, so it is not shown: {'; '.join(faults)}.")
        cost = sum(operation.costs.values())
        # Where no cost is negative, 0 is a bound even when the solver has proved none.
        bound = max(bound, 0.0) if (self.model.cost >= 0).all() else bound
        return NetworkPlan(level, cost, min(bound, cost), operation)

    def why_infeasible(self, level: float, watch: Watch) -> list[str]:
        from fuzzygen.network.diagnosis import diagnose

        return diagnose(self.instance, level, watch).lines()

    def twin(self) -> "Statement":
        from fuzzygen.network.twin import state

        return state(self.instance)

    def unrounded(self) -> Model:
        return formulate(self.instance, self._formulation, exact=True)[0]

    def gates(self) -> Gates | None:
        return None if self.instance.single_source.any() else gates(self.model, self.instance, self.columns)

    def coarse(self) -> Model | None:
        return _gated(self.instance.in_one_period()) if len(self.instance.periods) > 1 else None

    def screen(self) -> Model | None:
        return _gated(self.instance.with_one_customer())


def _gated(instance: Instance) -> Model:
    model, columns = formulate(instance, "paper", exact=True)
    return replace(model, gates=gates(model, instance, columns))
