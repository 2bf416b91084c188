from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data import bill_of_materials, bounds
from fuzzygen.network.data.fields import KEYS, required
from fuzzygen.network.formulation.builder import Limits, ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.tables.spec import Field, TableSpec

_PART = Field("part", "label", "What it is made from.", True)
_QUANTITY = Field("quantity", "number", "Units of the part in one unit of the product.", True)


class Recipes(Rule):
    """A plant uses parts for what it makes, in the same period. It holds no stock, and sends only what it makes.

    ```text
    arrivals + own = Σ quantity · (flows out + own) of each product        each plant, part and period
    ```

    `own` is what a plant makes for its own use. Its hours, unit cost and CO₂ count as those of any flow.
    """

    title = "Recipes"
    parameters = (Parameter(_QUANTITY, "pair", ("recipe",), wording="recipe"),)
    tables = (
        TableSpec(
            "recipes",
            "What each product is made from. Parts may have parts.",
            (required(KEYS["product"]), _PART, _QUANTITY),
            advanced=True,
        ),
    )
    cost_titles: Mapping[str, str] = {"own_parts": "Parts made for own use"}

    def columns(self, d: ModelBuilder) -> None:
        index, makes = d.network.index(d.network.plants, ("product", "period")), d.network.plants.carries
        d.add_columns(
            "own",
            "made at a plant for its own use",
            index,
            0,
            where=(makes & bill_of_materials.used(d.network))[:, :, None],
        )

    def rows(self, d: ModelBuilder) -> None:
        network, plants, recipes = d.network, d.network.plants, d.network.recipes
        if not len(recipes):
            return
        node, product = plants.node[:, None, None], np.arange(len(network.products))[:, None]
        terms: list[Terms] = [*d.arrivals("plant", -1), ((node, product, d.t), d.columns["own"], -1)]
        for facility, made, columns in d.work(plants):
            member, line = bill_of_materials.lines_of(recipes, made)
            row = plants.node[facility[member], None], recipes.second[line, None], d.t
            terms.append((row, columns[member], recipes["quantity"][line, None]))
        index = network.index(network.nodes["plant"], ("product", "period"))
        d.builder.rows(
            "parts", "what a plant's recipes use is what arrives, plus what it makes itself", index, terms, "=", 0
        )

    def limits(self, d: ModelBuilder, limits: Limits) -> None:
        switch = d.running(d.network.plants)[:, None, :]
        limits.add(d.columns["own"], partial(bounds.most_made, d.network), switch=switch)

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        if len(plan.instance.recipes):
            yield "own_parts", plan.present_value(plan.instance.plants.unit_costs[:, :, None] * plan.own)
