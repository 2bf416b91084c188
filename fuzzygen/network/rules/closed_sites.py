import numpy as np

from fuzzygen.model.builder import Terms, grid
from fuzzygen.network import bounds
from fuzzygen.network.data import Facilities
from fuzzygen.network.draft import Draft
from fuzzygen.network.rule import Rule


class ClosedSites(Rule):
    """The capacity rows alone would let a closed site send a product that takes no hours, or receive goods.

    ```text
    Σ flows that take no hours ≤ most · open        each facility
    Σ stock at the end ≤ most · open                each warehouse
    ```

    Each `most` is derived from the demand. No fixed big number appears.
    """

    title = "A closed site is idle"

    def rows(self, d: Draft) -> None:
        for sites in d.network.echelons:
            self._idle(d, sites)
        stores = d.network.warehouses
        d.builder.rows(
            "warehouse_empty",
            "a closed warehouse ends with no stock, and so receives nothing",
            grid(stores.axis),
            [
                ((np.arange(len(stores.axis))[:, None],), d.columns["stock"][:, :, -1], 1),
                ((stores.node,), d.open(stores), -d.rounded(bounds.most_stock(d.network))[stores.node]),
            ],
            "<=",
            0,
        )

    def _idle(self, d: Draft, sites: Facilities) -> None:
        most = d.rounded((bounds.most_units(d.network, sites).sum(axis=2) * (sites["hours"] == 0)).sum(axis=1))
        terms: list[Terms] = []
        for lanes in d.network.leaving(sites.kind):
            free = d.network.hours(lanes) == 0
            terms.append(((lanes.facility[free, None],), d.flow(lanes)[free], 1))
        d.builder.rows(
            f"{sites.kind}_idle",
            f"a closed {sites.kind} sends nothing, even of products that take no hours",
            sites.index(),
            [*terms, ((np.arange(len(sites)),), d.open(sites), -most)],
            "<=",
            0,
            where=(sites["hours"] == 0).any(axis=1),
        )
