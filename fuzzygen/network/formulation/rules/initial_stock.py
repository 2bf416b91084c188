from collections.abc import Iterator

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data.fields import KEYS, optional, required
from fuzzygen.network.data.members import Group
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.tables.spec import TableSpec

_UNITS = required(optional("units", "Units on hand."))


class InitialStock(Rule):
    """Stock on hand before the first period is there only if the warehouse is open then, and handles the product.

    ```text
    stock before the first period = initial stock · open
    ```

    A customer may be sent more than it asks for, if that is the cheapest way to be rid of it.
    """

    title = "Initial stock"
    parameters = (
        Parameter(_UNITS, "node", ("warehouse",), ("product",), "initial_stock", "initial_stock", "initial stock"),
    )
    tables = (
        TableSpec(
            "initial_stock",
            "Stock on hand before the first period, if the warehouse is open.",
            (KEYS["warehouse"], KEYS["product"], _UNITS),
        ),
    )

    def terms(self, d: ModelBuilder, family: str, group: Group) -> Iterator[Terms]:
        if (family, group.kind) == ("balance", "warehouse"):
            sites, product = d.network.warehouses, np.arange(len(d.network.products))
            units = d.network.initial_stock[sites.node] * sites.carries
            yield (sites.node[:, None], product, 0), d.open(sites)[:, :1], -units
