"""The rule that says which products a site makes or handles, and within what limits."""

import math
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import Term, positions
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import LABEL_FIELDS, kind_of_place, optional_number, yes_or_no
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.support.arrays import Floats
from fuzzygen.tables.spec import Field, TableSpec

_FIGURES = (
    optional_number("cost", "The cost of each unit, on top of the site's unit_cost."),
    optional_number("hours", "The hours that one unit takes, in place of the usage table's.", math.nan),
    replace(optional_number("capacity", "The most units in a period.", math.inf), allowed_range=(0, math.inf)),
    optional_number("minimum", "The least units in each period while open."),
)
# No table has this column. `work_tables.py` derives it from the rows, and `made_lanes.py` drops the lanes it rules out.
_CARRIES = replace(yes_or_no("carries", ""), default=1)
_TYPE = replace(kind_of_place("type", "Needed only if a plant and a supplier share a name."), advanced=True)


def _product_parameter(field: Field) -> Parameter:
    return Parameter(
        field,
        "facility",
        by=("product",),
        table="{product_table}",
        key=f"product_{field.name}",
        wording=f"{{kind}} product {field.name}",
        per_period=field.name in ("capacity", "minimum"),
    )


def _product_table(name: str, note: str, *further_fields: Field) -> TableSpec:
    site = Field("site", "label", "The site's name.")
    return TableSpec(
        name,
        note,
        (site, LABEL_FIELDS["product"], LABEL_FIELDS["technology"], *_FIGURES, *further_fields),
        advanced=True,
    )


class Production(Rule):
    """A site may make or handle only some products, each with figures of its own. It has no lanes for the others.

    ```text
    minimum · open ≤ units ≤ capacity · open        each facility, product and period
    units ≤ capacity(α)                             the same, where the capacity is fuzzy
    stock at the end ≤ most · Σ open                each warehouse and product, over the technologies that handle it
    ```

    Here `most` is all that could ever be made or be in stock. The last row exists only where some of a warehouse's
    technologies handle the product, and others do not.
    """

    title = "What a site makes or handles"
    parameters = (
        Parameter(_CARRIES, "facility", by=("product",), table="{product_table}", wording="{kind} takes product"),
        *map(_product_parameter, _FIGURES),
    )
    tables = (
        _product_table(
            "production",
            "What plants and suppliers make. One that is listed makes nothing else; any other makes what is in demand.",
            _TYPE,
        ),
        _product_table(
            "handling",
            "What warehouses handle. One that is listed handles nothing else; any other handles everything.",
        ),
    )
    # A minimum turns on the rule `NoDumping`, under which the bounds on flows and the shares still hold.
    # The capacity and the minimum are both `per_period`, so they add up when the periods are merged.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the limits on each product at each facility, and the rows on what a warehouse may keep."""
        for sites in model.network.echelons:
            _add_capacities(model, sites)
            _add_fuzzy_capacities(model, sites)
            _add_minimums(model, sites)
        _add_handling_rows(model)


def _units(model: ModelBuilder, sites: Facilities) -> list[Term]:
    """Return the units made or sent, for rows by facility, product and period."""
    return [
        Term(rows=(facility[:, None], product[:, None], model.periods), columns=columns, coefficient=1)
        for facility, product, columns in model.throughput(sites)
    ]


def _times_open(model: ModelBuilder, sites: Facilities, coefficient: Floats) -> Term:
    """Return `coefficient · open`, for rows by facility, product and period."""
    rows = positions((len(sites), len(model.network.products), len(model.periods)))
    return Term(rows=rows, columns=model.running(sites)[:, None, :], coefficient=coefficient)


def _add_capacities(model: ModelBuilder, sites: Facilities) -> None:
    """Tie the units to `open`. A fuzzy capacity counts here at its highest corner, and has a soft row as well."""
    capacity = sites["product_capacity"][:, :, None]
    is_limited = capacity < np.inf
    if not is_limited.any():
        return
    capped = np.minimum(capacity, model.rounded(bounds.max_units(model.network, sites)))
    model.add_rows(
        f"{sites.kind}_product_capacity",
        f"the most units of a product at an open {sites.kind}",
        index=model.network.index(sites, ("product", "period")),
        terms=[*_units(model, sites), _times_open(model, sites, -capped)],
        sense="<=",
        rhs=0,
        where=is_limited,
    )


def _add_fuzzy_capacities(model: ModelBuilder, sites: Facilities) -> None:
    corners = sites.corners("product_capacity")
    if corners is None:
        return

    def capacity_at(level: float) -> Floats:
        return model.network.figure_at(sites, "product_capacity", level)[:, :, None]

    model.add_rows(
        f"{sites.kind}_product_stretch",
        "units of a product; soft, as its capacity is fuzzy",
        index=model.network.index(sites, ("product", "period")),
        terms=_units(model, sites),
        sense="<=",
        rhs=model.soft_rhs(capacity_at, is_fuzzy=True),
        where=~np.isnan(corners[:, :, :1]),
    )


def _add_minimums(model: ModelBuilder, sites: Facilities) -> None:
    minimum = sites["product_minimum"][:, :, None]
    if not minimum.any():
        return
    model.add_rows(
        f"{sites.kind}_product_minimum",
        f"the least units of a product at an open {sites.kind}",
        index=model.network.index(sites, ("product", "period")),
        terms=[*_units(model, sites), _times_open(model, sites, -minimum)],
        sense=">=",
        rhs=0,
        where=minimum > 0,
    )


def _add_handling_rows(model: ModelBuilder) -> None:
    """Forbid stock of a product at a warehouse whose open technology does not handle it.

    Such goods have no lane out, so they would still be there at the end. One row for the last period is thus enough.
    """
    network = model.network
    sites = network.warehouses
    final_stock = model.columns["stock"][:, :, -1]
    open_at_last = model.open(sites)[:, -1:]
    warehouse, product = positions(final_stock.shape)
    made_from_first_period = bounds.max_production(network)[:, 0]
    most = model.rounded(made_from_first_period + bounds.reachable_initial_stock(network))[sites.node]
    depends_on_technology = sites.any_by_node(sites.carries) & sites.any_by_node(~sites.carries)
    model.add_rows(
        "warehouse_handles",
        "a product is kept only by a technology that handles it",
        index=network.index(network.nodes["warehouse"], ("product",)),
        terms=[
            Term(rows=(warehouse, product), columns=final_stock, coefficient=1),
            Term(rows=(sites.node[:, None], product), columns=open_at_last, coefficient=-most * sites.carries),
        ],
        sense="<=",
        rhs=0,
        where=depends_on_technology & (sites.role == "store"),
    )
