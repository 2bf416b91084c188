import math
from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data.distance import per_unit
from fuzzygen.network.data.fields import advanced
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats, Ints, tidy


class Emissions(Rule):
    """Each unit that is made, sent or moved may emit. The total has a price, or a cap, which is not discounted.

    ```text
    CO₂ = Σ (site's co2 + lane's co2 + co2 per km · km) · flow
    CO₂ ≤ max co2          one row
    co2 price · CO₂        in the objective
    ```
    """

    title = "CO₂"
    parameters = (
        Parameter(advanced("co2", "For each unit made or sent."), "facility", wording="{kind} CO₂"),
        Parameter(advanced("co2", "For each unit moved."), "lane", wording="{kind} lane CO₂"),
        Parameter(
            advanced("co2_per_km", "For one unit and one km."),
            "lane",
            wording="{kind} lane CO₂ per km",
        ),
    )
    settings = (
        advanced("max_co2", "The most CO₂ over the whole horizon.", math.inf),
        advanced("co2_price", "The cost of one unit of CO₂."),
    )
    cost_titles: Mapping[str, str] = {"co2": "CO₂, priced"}

    def charges(self, d: ModelBuilder) -> None:
        if price := d.network.settings["co2_price"]:
            for columns, emits in emitters(d):
                d.builder.charge(columns, d.discounted(price * emits))

    def rows(self, d: ModelBuilder) -> None:
        if (cap := d.network.settings["max_co2"]) < math.inf:
            terms: list[Terms] = [((0,), columns, emits) for columns, emits in emitters(d)]
            d.builder.rows("max_co2", "the most CO2 over the whole horizon", [], terms, "<=", cap)

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        if price := plan.instance.settings["co2_price"]:
            yield "co2", plan.present_value(price * emitted(plan))


def emitters(d: ModelBuilder) -> Iterator[tuple[Ints, Floats]]:
    """Columns, and what a unit of each emits."""
    for lanes in d.network.links:
        at_site = d.network.origins(lanes)["co2"][lanes.facility]
        yield d.flow(lanes), tidy(at_site + per_unit(d.network, lanes, "co2"))[:, None]
    yield d.columns["own"], d.network.plants["co2"][:, None, None]


def emitted(plan: NetworkSolution) -> Floats:
    """In each period."""
    network = plan.instance
    at_sites = [sites["co2"] @ plan.worked(sites).sum(axis=1) for sites in network.echelons]
    on_lanes = [per_unit(network, lanes, "co2") @ plan.flows[lanes.kind] for lanes in network.links]
    return np.asarray(np.sum(at_sites + on_lanes, axis=0))
