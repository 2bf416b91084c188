"""The rule that lets demand go unmet, at a price."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import Term, positions
from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.data.members import MemberGroup
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.upper_bounds import UpperBoundsBuilder
from fuzzygen.network.solution import NetworkSolution

SHORTAGE_COST = advanced_number(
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
        Parameter(SHORTAGE_COST, "node", kinds=("customer",), wording="customer shortage cost"),
        Parameter(
            SHORTAGE_COST,
            "node",
            kinds=("customer",),
            by=("product", "period"),
            table="demand",
            key="cell_shortage_cost",
            wording="shortage cost",
            replaces="shortage_cost",
        ),
    )
    cost_titles: Mapping[str, str] = {"shortage": "Shortage"}
    # The cover rows and the shares leave out demand that may go short. But merging would add up the periods' prices.
    preserves = Structure.ALL_BUT_MERGED_PERIODS

    def add_columns(self, model: ModelBuilder) -> None:
        """Add `short` for each demand that has a shortage cost."""
        network = model.network
        model.add_columns(
            "short",
            "demand that is not met",
            index=network.index(network.nodes["customer"], ("product", "period")),
            cost=model.discounted(network.shortage_costs),
            where=~np.isnan(network.shortage_costs) & (network.delivery_ceiling > 0),
        )

    def terms_in(self, model: ModelBuilder, family: str, group: MemberGroup) -> Iterator[Term]:
        """Yield `short` for the demand rows."""
        if family == "demand":
            short = model.columns["short"]
            yield Term(rows=positions(short.shape), columns=short, coefficient=1)

    def add_upper_bounds(self, model: ModelBuilder, upper_bounds: UpperBoundsBuilder) -> None:
        """Bound each shortage by its demand."""
        upper_bounds.add(model.columns["short"], most=model.network.demand)

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the price of the demand that is not met."""
        if self.is_used(plan.instance):
            yield "shortage", plan.present_value(np.nan_to_num(plan.instance.shortage_costs) * plan.shortage)
