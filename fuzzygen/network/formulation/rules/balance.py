from fuzzygen.model.builder import Terms
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule


class Balance(Rule):
    """At a warehouse, nothing appears or vanishes.

    ```text
    stock = stock before + arrivals − what leaves        each warehouse, product and period
    ```

    With no plants and no suppliers, warehouses are the sources: they have no such rows, and no stock.
    """

    title = "The balance"

    def rows(self, d: ModelBuilder) -> None:
        sites, nodes = d.network.warehouses, d.network.nodes["warehouse"]
        leaving: list[Terms] = [
            ((sites.node[lanes.facility, None], lanes.product[:, None], d.t), d.flow(lanes), 1)
            for lanes in d.network.leaving(sites.kind)
        ]
        d.builder.rows(
            "balance",
            "(8) stock is the stock before, plus what arrives, less what leaves",
            d.network.index(nodes, ("product", "period")),
            [*d.terms("balance", nodes), *d.arrivals(nodes.kind, -1), *leaving],
            "=",
            0,
            where=sites.role == "store",
        )
