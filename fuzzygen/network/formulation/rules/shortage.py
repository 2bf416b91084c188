import math
from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data.fields import advanced
from fuzzygen.network.data.members import Group
from fuzzygen.network.formulation.builder import Limits, ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.solution import NetworkSolution

SHORTAGE_COST = advanced(
    "shortage_cost",
    "For each unit not delivered. Without it, all must be. That in demand comes before that in customers.",
    math.nan,
)


class Shortage(Rule):
    """Where it has a price, demand may go unmet. To maximise profit, make that the selling price.

    ```text
    arrivals + short ≥ demand        in place of the demand row
    shortage cost · short            in the objective
    ```
    """

    title = "Shortage"
    parameters = (
        Parameter(SHORTAGE_COST, "node", ("customer",), wording="customer shortage cost"),
        Parameter(
            SHORTAGE_COST,
            "node",
            ("customer",),
            ("product", "period"),
            "demand",
            "cell_shortage_cost",
            "shortage cost",
            replaces="shortage_cost",
        ),
    )
    cost_titles: Mapping[str, str] = {"shortage": "Shortage"}
    preserves = Structure.NONE

    def columns(self, d: ModelBuilder) -> None:
        network, price = d.network, d.network.shortage_costs
        index, priced = network.index(network.nodes["customer"], ("product", "period")), ~np.isnan(price)
        d.add_columns(
            "short", "demand that is not met", index, d.discounted(price), where=priced & (network.ceiling > 0)
        )

    def terms(self, d: ModelBuilder, family: str, group: Group) -> Iterator[Terms]:
        if family == "demand":
            yield np.ix_(*map(np.arange, d.network.high.shape)), d.columns["short"], 1

    def limits(self, d: ModelBuilder, limits: Limits) -> None:
        limits.add(d.columns["short"], d.network.demand)

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        if self.is_used(plan.instance):
            yield "shortage", plan.present_value(np.nan_to_num(plan.instance.shortage_costs) * plan.shortage)
