"""The rule that charges for each unit that a site makes or handles."""

from collections.abc import Iterator

from fuzzygen.network.data.fields import optional_number
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats

_UNIT_COST = optional_number("unit_cost", "Added to every lane that leaves the site.")


class UnitCost(Rule):
    """Making or handling a unit has a cost, which is reported with the lane that the unit leaves by.

    ```text
    unit cost · flow        in the objective
    ```
    """

    title = "Unit costs"
    parameters = (Parameter(_UNIT_COST, "facility"),)
    # It only adds to the cost of a unit, by the same amount in every period.
    preserves = Structure.ALL

    def add_costs(self, model: ModelBuilder) -> None:
        """Add the unit cost to all that each facility makes or sends."""
        for sites in model.network.echelons:
            for facility, product, columns in model.throughput(sites):
                model.add_cost(columns, model.discounted(sites.unit_costs[facility, product, None]))

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the unit costs of what leaves by each kind of lane."""
        for lanes in plan.instance.lane_groups:
            yield lanes.kind, plan.present_value(unit_costs(plan.instance, lanes) @ plan.flows[lanes.kind])


def unit_costs(network: Network, lanes: Lanes) -> Floats:
    """Return, for each lane, the unit cost of its product at the facility where it starts."""
    return network.origins(lanes).unit_costs[lanes.facility, lanes.product]
