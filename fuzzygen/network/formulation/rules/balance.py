"""The rule that conserves goods at each warehouse."""

from fuzzygen.model.builder import Term
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule, Structure


class Balance(Rule):
    """At a warehouse, nothing appears or vanishes.

    ```text
    stock = stock before + arrivals − what leaves        each warehouse, product and period
    ```

    With no plants and no suppliers, warehouses are the sources: they have no such rows, and no stock.
    """

    title = "The balance"
    # The bounds are derived from these rows, and the rows of all periods add up to the merged one.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the balance rows. The stock terms come from the rules on stock."""
        network = model.network
        facilities = network.warehouses
        warehouses = network.nodes["warehouse"]
        departures = [
            Term(
                rows=(facilities.node[lanes.facility, None], lanes.product[:, None], model.periods),
                columns=model.flow(lanes),
                coefficient=1,
            )
            for lanes in network.lanes_from("warehouse")
        ]
        model.add_rows(
            "balance",
            "(8) stock is the stock before, plus what arrives, less what leaves",
            index=network.index(warehouses, ("product", "period")),
            terms=[*model.shared_terms("balance", warehouses), *model.arrivals("warehouse", -1), *departures],
            sense="=",
            rhs=0,
            where=facilities.role == "store",
        )
