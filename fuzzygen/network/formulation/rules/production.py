import math
from dataclasses import replace
from functools import partial

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import KEYS, kind_of_place, optional, yes_or_no
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.tables.spec import Field, TableSpec

_FIGURES = (
    optional("cost", "For each unit, beside the site's unit_cost."),
    optional("hours", "That one unit takes, in place of the usage table's.", math.nan),
    replace(optional("capacity", "The most units in a period.", math.inf), span=(0, math.inf)),
    optional("minimum", "The least units in each period while open."),
)
_TYPE = replace(kind_of_place("type", "Needed only if a plant and a supplier share a name."), advanced=True)


def _table(name: str, note: str, *more: Field) -> TableSpec:
    site = Field("site", "label", "The site's name.")
    return TableSpec(name, note, (site, KEYS["product"], KEYS["technology"], *_FIGURES, *more), advanced=True)


class Production(Rule):
    """A site may make or handle only some products, each with figures of its own. It has no lanes for the others.

    ```text
    minimum · open ≤ units ≤ capacity · open        each facility, product and period
    stock at the end ≤ most · Σ open                each warehouse and product, over the technologies that handle it
    ```
    """

    title = "What a site makes or handles"
    parameters = (
        Parameter(
            replace(yes_or_no("carries", ""), default=1),
            "facility",
            by=("product",),
            table="{work}",
            wording="{kind} takes product",
        ),
        *(
            Parameter(
                field,
                "facility",
                (),
                ("product",),
                "{work}",
                f"product_{field.name}",
                f"{{kind}} product {field.name}",
                per_period=field.name in ("capacity", "minimum"),
            )
            for field in _FIGURES
        ),
    )
    tables = (
        _table(
            "production",
            "What plants and suppliers make. One that is listed makes nothing else; any other makes what is in demand.",
            _TYPE,
        ),
        _table(
            "handling",
            "What warehouses handle. One that is listed handles nothing else; any other handles everything.",
        ),
    )

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            capacity, minimum = sites["product_capacity"][:, :, None], sites["product_minimum"][:, :, None]
            if (capacity < np.inf).any():
                most = np.minimum(capacity, d.rounded(bounds.most_units(d.network, sites)))
                self._while_open(d, sites, "capacity", "<=", most, capacity < np.inf)
            if (corners := sites.corners("product_capacity")) is not None:
                loose, strict = d.ends(partial(d.network.figure, sites, "product_capacity"), is_fuzzy=True)
                d.builder.rows(
                    f"{sites.kind}_product_stretch",
                    "units of a product; soft, as its capacity is fuzzy",
                    d.network.index(sites, ("product", "period")),
                    _units(d, sites),
                    "<=",
                    loose[:, :, None],
                    strict=strict[:, :, None],
                    where=~np.isnan(corners[:, :, :1]),
                )
            if minimum.any():
                self._while_open(d, sites, "minimum", ">=", minimum, minimum > 0)
        self._handles(d, d.network)

    def _while_open(
        self, d: ModelBuilder, sites: Facilities, name: str, sense: str, units: Floats, where: Bools
    ) -> None:
        facility, product = np.ix_(np.arange(len(sites)), np.arange(len(d.network.products)))
        d.builder.rows(
            f"{sites.kind}_product_{name}",
            f"the {'most' if sense == '<=' else 'least'} units of a product at an open {sites.kind}",
            d.network.index(sites, ("product", "period")),
            [*_units(d, sites), ((facility[..., None], product[..., None], d.t), d.running(sites)[:, None, :], -units)],
            sense,
            0,
            where=where,
        )

    def _handles(self, d: ModelBuilder, network: Network) -> None:
        sites, stock = network.warehouses, d.columns["stock"][:, :, -1]
        node, product = np.ix_(*map(np.arange, stock.shape))
        most = d.rounded(bounds.most_made(network)[:, 0] + bounds.stock_in_reach(network))[sites.node]
        d.builder.rows(
            "warehouse_handles",
            "a product is kept only by a technology that handles it",
            network.index(network.nodes["warehouse"], ("product",)),
            [
                ((node, product), stock, 1),
                ((sites.node[:, None], product), d.open(sites)[:, -1:], -most * sites.carries),
            ],
            "<=",
            0,
            where=sites.at_any(sites.carries) & sites.at_any(~sites.carries) & (sites.role == "store"),
        )


def _units(d: ModelBuilder, sites: Facilities) -> list[Terms]:
    return [((facility[:, None], product[:, None], d.t), columns, 1) for facility, product, columns in d.work(sites)]
