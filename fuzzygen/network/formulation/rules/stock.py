from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import KEYS, optional, required
from fuzzygen.network.data.members import Group
from fuzzygen.network.formulation.builder import Limits, ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.tables.spec import TableSpec

_COST = required(optional("cost", "For one unit, for one period."))


class Stock(Rule):
    """A warehouse may hold stock from one period to the next.

    ```text
    holding cost · stock        in the objective
    ```
    """

    title = "Stock"
    parameters = (Parameter(_COST, "node", ("warehouse",), ("product",), "holding", "holding", "holding cost"),)
    tables = (
        TableSpec(
            "holding",
            "The cost of keeping stock.",
            (KEYS["warehouse"], KEYS["product"], _COST),
        ),
    )
    cost_titles: Mapping[str, str] = {"holding": "Holding"}

    def columns(self, d: ModelBuilder) -> None:
        stores, sites = d.network.nodes["warehouse"], d.network.warehouses
        d.add_columns(
            "stock",
            "W, held at the end of a period",
            d.network.index(stores, ("product", "period")),
            d.discounted(stores["holding"][:, :, None]),
            where=sites.at_any(sites.carries)[:, :, None] & (sites.role == "store"),
        )

    def terms(self, d: ModelBuilder, family: str, group: Group) -> Iterator[Terms]:
        if (family, group.kind) == ("balance", "warehouse"):
            stock = d.columns["stock"]
            node, product, period = np.ix_(*map(np.arange, stock.shape))
            yield (node, product, period), stock, 1
            yield (node, product, period[..., 1:]), stock[..., :-1], -1

    def limits(self, d: ModelBuilder, limits: Limits) -> None:
        initial = bounds.stock_in_reach(d.network)[:, :, None]
        host = limits.host(np.arange(len(initial))[:, None, None], d.t)
        limits.add(d.columns["stock"], lambda level: bounds.most_made(d.network, level) + initial, host=host)

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        yield "holding", plan.present_value(plan.instance.nodes["warehouse"]["holding"][:, :, None] * plan.stock)
