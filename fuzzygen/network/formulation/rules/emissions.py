"""The rule that prices or caps CO₂."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import ONLY_ROW, Term
from fuzzygen.network.data.distance import total_per_unit
from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats, Ints, round_to_12_digits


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
        Parameter(advanced_number("co2", "For each unit made or sent."), "facility", wording="{kind} CO₂"),
        Parameter(advanced_number("co2", "For each unit moved."), "lane", wording="{kind} lane CO₂"),
        Parameter(advanced_number("co2_per_km", "For one unit and one km."), "lane", wording="{kind} lane CO₂ per km"),
    )
    settings = (
        advanced_number("max_co2", "The most CO₂ over the whole horizon.", math.inf),
        advanced_number("co2_price", "The cost of one unit of CO₂."),
    )
    cost_titles: Mapping[str, str] = {"co2": "CO₂, priced"}
    # It only limits and prices flows, and its one row already spans the periods.
    preserves = Structure.ALL

    def add_costs(self, model: ModelBuilder) -> None:
        """Add the price of what each unit emits."""
        price = model.network.settings["co2_price"]
        if price:
            for columns, rate in emission_rates(model):
                model.add_cost(columns, model.discounted(price * rate))

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the cap, if there is one."""
        cap = model.network.settings["max_co2"]
        if cap == math.inf:
            return
        model.add_rows(
            "max_co2",
            "the most CO2 over the whole horizon",
            index=[],
            terms=[Term(rows=ONLY_ROW, columns=columns, coefficient=rate) for columns, rate in emission_rates(model)],
            sense="<=",
            rhs=cap,
        )

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the price of all that the plan emits."""
        price = plan.instance.settings["co2_price"]
        if price:
            yield "co2", plan.present_value(price * emitted(plan))


def emission_rates(model: ModelBuilder) -> Iterator[tuple[Ints, Floats]]:
    """Yield families of columns, each with what one unit emits, in a shape that broadcasts to the columns."""
    network = model.network
    for lanes in network.lane_groups:
        at_site = network.origins(lanes)["co2"][lanes.facility]
        on_lane = total_per_unit(network, lanes, "co2")
        yield model.flow(lanes), round_to_12_digits(at_site + on_lane)[:, None]
    yield model.columns["own"], network.plants["co2"][:, None, None]


def emitted(plan: NetworkSolution) -> Floats:
    """Return the CO₂ that a plan emits in each period."""
    network = plan.instance
    at_sites = [sites["co2"] @ plan.worked(sites).sum(axis=1) for sites in network.echelons]
    on_lanes = [total_per_unit(network, lanes, "co2") @ plan.flows[lanes.kind] for lanes in network.lane_groups]
    return np.asarray(np.sum(at_sites + on_lanes, axis=0))
