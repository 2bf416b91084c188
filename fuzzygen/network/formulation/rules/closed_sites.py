"""The rule that keeps closed sites idle where the capacity rows do not."""

import numpy as np

from fuzzygen.model.builder import Term, grid
from fuzzygen.network.data import bounds
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.builder import ModelBuilder, member_positions
from fuzzygen.network.formulation.rule import Rule, Structure


class ClosedSites(Rule):
    """The capacity rows alone would let a closed site send a product that takes no hours, or receive goods.

    ```text
    Σ flows that take no hours ≤ most · open        each facility
    Σ stock at the end ≤ most · open                each warehouse
    ```

    Each `most` is derived from the demand. No fixed big number appears.
    """

    title = "A closed site is idle"
    # These rows say no more than the bounds do, and they already span the periods.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows that stop closed sites from sending goods, and closed warehouses from keeping them."""
        for sites in model.network.echelons:
            _add_idle_rows(model, sites)
        _add_empty_rows(model)


def _add_idle_rows(model: ModelBuilder, sites: Facilities) -> None:
    network = model.network
    takes_no_hours = (sites.hours == 0) & sites.carries
    most_by_product = model.summed_by_stage(bounds.max_units(network, sites)) * takes_no_hours[:, :, None]
    most = model.rounded(most_by_product.sum(axis=1))
    free_flows = []
    for facility, product, columns in model.throughput(sites):
        is_free = takes_no_hours[facility, product]
        rows = (facility[is_free, None], network.stage_of_period)
        free_flows.append(Term(rows=rows, columns=columns[is_free], coefficient=1))
    model.add_rows(
        f"{sites.kind}_idle",
        f"a closed {sites.kind} sends nothing, even of products that take no hours",
        index=network.index(sites, ("stage",)),
        terms=[
            *free_flows,
            Term(rows=(member_positions(sites), model.stages), columns=model.open(sites), coefficient=-most),
        ],
        sense="<=",
        rhs=0,
        where=takes_no_hours.any(axis=1)[:, None],
    )


def _add_empty_rows(model: ModelBuilder) -> None:
    sites = model.network.warehouses
    warehouse = np.arange(len(sites.axis))[:, None, None]
    last_of_each_stage = model.periods[-len(model.stages) :]
    final_stock = model.columns["stock"][:, :, last_of_each_stage]
    most = model.rounded(bounds.max_stock(model.network))[sites.node, None]
    model.add_rows(
        "warehouse_empty",
        "a closed warehouse ends with no stock, and so receives nothing",
        index=grid(sites.axis, model.network.stages),
        terms=[
            Term(rows=(warehouse, model.stages), columns=final_stock, coefficient=1),
            model.open_at_site(sites, -most),
        ],
        sense="<=",
        rhs=0,
        where=sites.role == "store",
    )
