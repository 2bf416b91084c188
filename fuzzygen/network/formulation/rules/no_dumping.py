"""The rule that stops a plan from meeting a minimum with goods that nobody wants."""

from fuzzygen.model.builder import Term, positions
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule, Structure


class NoDumping(Rule):
    """Any minimum above 0, or a service share, could be met by waste. So with one of those, these rows are added.

    ```text
    arrivals ≤ high demand                 each customer, product and period, at every level
    stock at the end ≤ initial stock       each warehouse and product
    ```
    """

    title = "Nothing is dumped"
    # The bounds and the shares are derived from these rows, and the high demand adds up over the periods.
    preserves = Structure.ALL

    def is_used(self, network: Network) -> bool:
        """Return whether the network has a minimum or a service share."""
        return network.forbids_dumping

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the limits on what customers get, and on what warehouses are left with."""
        network = model.network
        if not network.forbids_dumping:
            return
        model.add_rows(
            "most_delivered",
            "nothing is dumped: a customer takes its high demand at most",
            index=network.index(network.nodes["customer"], ("product", "period")),
            terms=model.arrivals("customer"),
            sense="<=",
            rhs=network.delivery_ceiling,
        )
        final_stock = model.columns["stock"][:, :, -1]
        warehouse, product = positions(final_stock.shape)
        model.add_rows(
            "most_left",
            "nothing is dumped: a warehouse ends with its initial stock at most",
            index=network.index(network.nodes["warehouse"], ("product",)),
            terms=[Term(rows=(warehouse, product), columns=final_stock, coefficient=1)],
            sense="<=",
            rhs=network.initial_stock,
        )
