"""The rule that limits the stock in a warehouse."""

import math
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import Term, grid, positions
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import optional_number
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure

_STORAGE = optional_number("storage", "The most units in stock at the end of a period.", math.inf)


class Storage(Rule):
    """Space in a warehouse is limited, over all products.

    ```text
    Σ stock ≤ Σ storage · open        each warehouse and period
    ```
    """

    title = "Storage"
    parameters = (Parameter(replace(_STORAGE, allowed_range=(0, math.inf)), "facility", kinds=("warehouse",)),)
    # It only limits stock, and the row of one merged period is that of the last period.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows of the warehouses that have a limit with any of their technologies."""
        sites = model.network.warehouses
        stock = model.columns["stock"]
        warehouse, _, period = positions(stock.shape)
        storage = np.minimum(sites["storage"], model.rounded(bounds.max_stock(model.network))[sites.node])
        model.add_rows(
            "storage",
            "stock is within the storage of the technology chosen",
            index=grid(sites.axis, model.network.periods),
            terms=[
                Term(rows=(warehouse, period), columns=stock, coefficient=1),
                Term(
                    rows=(sites.node[:, None], model.periods),
                    columns=model.running(sites),
                    coefficient=-storage[:, None],
                ),
            ],
            sense="<=",
            rhs=0,
            where=sites.any_by_node(sites["storage"] < np.inf)[:, None] & (sites.role == "store"),
        )
