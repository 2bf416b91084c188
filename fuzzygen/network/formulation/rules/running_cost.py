from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.network.data.fields import advanced
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution

_COST = advanced(
    "running_cost",
    "Paid in each period while open.",
)


class RunningCost(Rule):
    """An open facility pays in each period, beside its fixed cost.

    ```text
    running cost · open        in the objective, each period
    ```
    """

    title = "Running costs"
    parameters = (Parameter(_COST, "facility", wording="{kind} running cost", per_period=True),)
    cost_titles: Mapping[str, str] = {"running": "Running sites"}

    def charges(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            d.builder.charge(d.running(sites), np.outer(sites["running_cost"], d.network.discounts))

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        for sites in (sites for sites in plan.instance.echelons if sites["running_cost"].any()):
            yield "running", plan.present_value(sites["running_cost"] @ plan.running[sites.kind])
