"""The rule that charges an open facility in each period."""

from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.solution import NetworkSolution

_RUNNING_COST = advanced_number("running_cost", "Paid in each period while open.")


class RunningCost(Rule):
    """An open facility pays in each period, beside its fixed cost.

    ```text
    running cost · open        in the objective, each period
    ```
    """

    title = "Running costs"
    parameters = (Parameter(_RUNNING_COST, "facility", wording="{kind} running cost", per_period=True),)
    cost_titles: Mapping[str, str] = {"running": "Running sites"}
    # It only prices binaries, and the price adds up over the periods.
    preserves = Structure.ALL

    def add_costs(self, model: ModelBuilder) -> None:
        """Add each period's discounted cost to the binary that is in force then."""
        for sites in model.network.echelons:
            model.add_cost(model.running(sites), np.outer(sites["running_cost"], model.network.discount_factors))

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the running costs of each kind of site that has any."""
        for sites in plan.instance.echelons:
            if sites["running_cost"].any():
                yield "running", plan.present_value(sites["running_cost"] @ plan.running[sites.kind])
