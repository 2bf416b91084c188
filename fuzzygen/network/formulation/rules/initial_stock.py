"""The rule that gives warehouses stock before the first period."""

from collections.abc import Iterator

import numpy as np

from fuzzygen.model.builder import Term
from fuzzygen.network.data.fields import LABEL_FIELDS, optional_number, required
from fuzzygen.network.data.members import MemberGroup
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.tables.spec import TableSpec

_UNITS = required(optional_number("units", "Units on hand."))


class InitialStock(Rule):
    """Stock on hand before the first period is there only if the warehouse is open then, and handles the product.

    ```text
    stock before the first period = initial stock · open
    ```

    A customer may be sent more than it asks for, if that is the cheapest way to be rid of it.
    """

    title = "Initial stock"
    parameters = (
        Parameter(
            _UNITS,
            "node",
            kinds=("warehouse",),
            by=("product",),
            table="initial_stock",
            key="initial_stock",
            wording="initial stock",
        ),
    )
    tables = (
        TableSpec(
            "initial_stock",
            "Stock on hand before the first period, if the warehouse is open.",
            (LABEL_FIELDS["warehouse"], LABEL_FIELDS["product"], _UNITS),
        ),
    )
    # The bounds, the cover rows and the shares all allow for this stock, and one merged period starts with the same.
    preserves = Structure.ALL

    def terms_in(self, model: ModelBuilder, family: str, group: MemberGroup) -> Iterator[Term]:
        """Yield `− initial stock · open` for the balance rows of the first period."""
        if family == "balance" and group.kind == "warehouse":
            sites = model.network.warehouses
            product = np.arange(len(model.network.products))
            units = model.network.initial_stock[sites.node] * sites.carries
            open_at_first = model.open(sites)[:, :1]
            yield Term(rows=(sites.node[:, None], product, 0), columns=open_at_first, coefficient=-units)
