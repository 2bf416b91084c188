import numpy as np

from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule


class NoDumping(Rule):
    """Any minimum above 0, or a service share, could be met by waste. So with one of those, these rows are added.

    ```text
    arrivals ≤ high demand                 each customer, product and period, at every level
    stock at the end ≤ initial stock       each warehouse and product
    ```
    """

    title = "Nothing is dumped"

    def is_used(self, network: Network) -> bool:
        return network.forbids_dumping

    def rows(self, d: ModelBuilder) -> None:
        network, stock = d.network, d.columns["stock"][:, :, -1]
        if not network.forbids_dumping:
            return
        d.builder.rows(
            "most_delivered",
            "nothing is dumped: a customer takes its high demand at most",
            network.index(network.nodes["customer"], ("product", "period")),
            d.arrivals("customer"),
            "<=",
            network.ceiling,
        )
        d.builder.rows(
            "most_left",
            "nothing is dumped: a warehouse ends with its initial stock at most",
            network.index(network.nodes["warehouse"], ("product",)),
            [(np.ix_(*map(np.arange, stock.shape)), stock, 1)],
            "<=",
            network.initial_stock,
        )
