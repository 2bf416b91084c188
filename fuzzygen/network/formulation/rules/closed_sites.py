import numpy as np

from fuzzygen.model.builder import Terms, grid
from fuzzygen.network.data import bounds
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule


class ClosedSites(Rule):
    """The capacity rows alone would let a closed site send a product that takes no hours, or receive goods.

    ```text
    Σ flows that take no hours ≤ most · open        each facility
    Σ stock at the end ≤ most · open                each warehouse
    ```

    Each `most` is derived from the demand. No fixed big number appears.
    """

    title = "A closed site is idle"

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            self._idle(d, sites)
        stores, last = d.network.warehouses, d.t[-len(d.stage) :]
        node, most = np.arange(len(stores.axis))[:, None, None], d.rounded(bounds.most_stock(d.network))
        d.builder.rows(
            "warehouse_empty",
            "a closed warehouse ends with no stock, and so receives nothing",
            grid(stores.axis, d.network.stages),
            [
                ((node, d.stage), d.columns["stock"][:, :, last], 1),
                ((stores.node[:, None], d.stage), d.open(stores), -most[stores.node, None]),
            ],
            "<=",
            0,
            where=stores.role == "store",
        )

    def _idle(self, d: ModelBuilder, sites: Facilities) -> None:
        takes_none = (sites.hours == 0) & sites.carries
        most = d.rounded((d.by_stage(bounds.most_units(d.network, sites)) * takes_none[:, :, None]).sum(axis=1))
        terms: list[Terms] = []
        for facility, product, columns in d.work(sites):
            free = takes_none[facility, product]
            terms.append(((facility[free, None], d.network.stage_of_period), columns[free], 1))
        d.builder.rows(
            f"{sites.kind}_idle",
            f"a closed {sites.kind} sends nothing, even of products that take no hours",
            d.network.index(sites, ("stage",)),
            [*terms, ((np.arange(len(sites))[:, None], d.stage), d.open(sites), -most)],
            "<=",
            0,
            where=takes_none.any(axis=1)[:, None],
        )
