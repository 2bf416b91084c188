import math
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import grid
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import optional
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule

_STORAGE = optional("storage", "The most units in stock at the end of a period.", math.inf)


class Storage(Rule):
    """Space in a warehouse is limited, over all products.

    ```text
    Σ stock ≤ Σ storage · open        each warehouse and period
    ```
    """

    title = "Storage"
    parameters = (Parameter(replace(_STORAGE, span=(0, math.inf)), "facility", ("warehouse",)),)

    def rows(self, d: ModelBuilder) -> None:
        sites, stock = d.network.warehouses, d.columns["stock"]
        node, _, period = np.ix_(*map(np.arange, stock.shape))
        room = np.minimum(sites["storage"], d.rounded(bounds.most_stock(d.network))[sites.node])
        d.builder.rows(
            "storage",
            "stock is within the storage of the technology chosen",
            grid(sites.axis, d.network.periods),
            [((node, period), stock, 1), ((sites.node[:, None], d.t), d.running(sites), -room[:, None])],
            "<=",
            0,
            where=sites.at_any(sites["storage"] < np.inf)[:, None] & (sites.role == "store"),
        )
