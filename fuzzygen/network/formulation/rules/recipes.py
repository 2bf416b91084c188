"""The rule that makes products from parts, by a bill of materials."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from fuzzygen.model.builder import Term
from fuzzygen.network.data import bill_of_materials, bounds
from fuzzygen.network.data.fields import LABEL_FIELDS, required
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.upper_bounds import UpperBoundsBuilder
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.tables.spec import Field, TableSpec

_PART = Field("part", "label", "What it is made from.", required=True)
_QUANTITY = Field("quantity", "number", "Units of the part in one unit of the product.", required=True)


class Recipes(Rule):
    """A plant uses parts for what it makes, in the same period. It holds no stock, and sends only what it makes.

    ```text
    arrivals + own = Σ quantity · (flows out + own) of each product        each plant, part and period
    ```

    `own` is what a plant makes for its own use. Its hours, unit cost and CO₂ count as those of any flow.
    """

    title = "Recipes"
    parameters = (Parameter(_QUANTITY, "pair", kinds=("recipe",), wording="recipe"),)
    tables = (
        TableSpec(
            "recipes",
            "What each product is made from. Parts may have parts.",
            (required(LABEL_FIELDS["product"]), _PART, _QUANTITY),
            advanced=True,
        ),
    )
    cost_titles: Mapping[str, str] = {"own_parts": "Parts made for own use"}
    # The bounds count the parts that the demand needs, and the rows of all periods add up to the merged one.
    preserves = Structure.ALL

    def add_columns(self, model: ModelBuilder) -> None:
        """Add `own` for each part that a plant can make."""
        network = model.network
        makes_part = network.plants.carries & bill_of_materials.parts_used_by_plants(network)
        model.add_columns(
            "own",
            "made at a plant for its own use",
            index=network.index(network.plants, ("product", "period")),
            cost=0,
            where=makes_part[:, :, None],
        )

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows that balance the parts at each plant."""
        network = model.network
        if not len(network.recipes):
            return
        plant = network.plants.node[:, None, None]
        part = np.arange(len(network.products))[:, None]
        made_there = Term(rows=(plant, part, model.periods), columns=model.columns["own"], coefficient=-1)
        model.add_rows(
            "parts",
            "what a plant's recipes use is what arrives, plus what it makes itself",
            index=network.index(network.nodes["plant"], ("product", "period")),
            terms=[*model.arrivals("plant", -1), made_there, *_parts_used(model)],
            sense="=",
            rhs=0,
        )

    def add_upper_bounds(self, model: ModelBuilder, upper_bounds: UpperBoundsBuilder) -> None:
        """Bound `own` by all that the demand needs of each part."""
        upper_bounds.add(
            model.columns["own"],
            most=partial(bounds.max_production, model.network),
            switch=model.running(model.network.plants)[:, None, :],
        )

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the unit costs of the parts that plants make for their own use."""
        if len(plan.instance.recipes):
            yield "own_parts", plan.present_value(plan.instance.plants.unit_costs[:, :, None] * plan.own)


def _parts_used(model: ModelBuilder) -> Iterator[Term]:
    """Yield `quantity · units made`, for rows by plant, part and period."""
    plants = model.network.plants
    recipes = model.network.recipes
    for facility, product, columns in model.throughput(plants):
        member, line = bill_of_materials.recipe_lines(recipes, product)
        plant = plants.node[facility[member], None]
        part = recipes.second[line, None]
        quantity = recipes["quantity"][line, None]
        yield Term(rows=(plant, part, model.periods), columns=columns[member], coefficient=quantity)
