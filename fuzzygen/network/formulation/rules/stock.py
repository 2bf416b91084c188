"""The rule that lets a warehouse hold stock, at a cost."""

from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import Term, positions
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import LABEL_FIELDS, optional_number, required
from fuzzygen.network.data.members import MemberGroup
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.upper_bounds import UpperBoundsBuilder
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats
from fuzzygen.tables.spec import TableSpec

_HOLDING_COST = required(optional_number("cost", "For one unit, for one period."))


class Stock(Rule):
    """A warehouse may hold stock from one period to the next.

    ```text
    holding cost · stock        in the objective
    ```
    """

    title = "Stock"
    parameters = (
        Parameter(
            _HOLDING_COST,
            "node",
            kinds=("warehouse",),
            by=("product",),
            table="holding",
            key="holding",
            wording="holding cost",
        ),
    )
    tables = (
        TableSpec(
            "holding", "The cost of keeping stock.", (LABEL_FIELDS["warehouse"], LABEL_FIELDS["product"], _HOLDING_COST)
        ),
    )
    cost_titles: Mapping[str, str] = {"holding": "Holding"}
    # The bounds let goods be made early. One merged period pays only for the stock at the end, which is no more.
    preserves = Structure.ALL

    def add_columns(self, model: ModelBuilder) -> None:
        """Add `stock` for each product that a warehouse can handle."""
        warehouses = model.network.nodes["warehouse"]
        sites = model.network.warehouses
        model.add_columns(
            "stock",
            "W, held at the end of a period",
            index=model.network.index(warehouses, ("product", "period")),
            cost=model.discounted(warehouses["holding"][:, :, None]),
            where=sites.any_by_node(sites.carries)[:, :, None] & (sites.role == "store"),
        )

    def terms_in(self, model: ModelBuilder, family: str, group: MemberGroup) -> Iterator[Term]:
        """Yield `stock − stock before` for the balance rows."""
        if family == "balance" and group.kind == "warehouse":
            stock = model.columns["stock"]
            warehouse, product, period = positions(stock.shape)
            yield Term(rows=(warehouse, product, period), columns=stock, coefficient=1)
            yield Term(rows=(warehouse, product, period[..., 1:]), columns=stock[..., :-1], coefficient=-1)

    def add_upper_bounds(self, model: ModelBuilder, upper_bounds: UpperBoundsBuilder) -> None:
        """Bound the stock by all that is still to be made, and all the initial stock that could get there."""
        initial_stock = bounds.reachable_initial_stock(model.network)[:, :, None]
        warehouse = np.arange(len(initial_stock))[:, None, None]

        def most_stock_at(level: float) -> Floats:
            return bounds.max_production(model.network, level) + initial_stock

        host = upper_bounds.warehouse_host(warehouse, model.periods)
        upper_bounds.add(model.columns["stock"], most=most_stock_at, host=host)

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the cost of holding the stock."""
        holding_cost = plan.instance.nodes["warehouse"]["holding"][:, :, None]
        yield "holding", plan.present_value(holding_cost * plan.stock)
