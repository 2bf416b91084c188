from collections.abc import Iterator

from fuzzygen.network.data.fields import optional
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats

_UNIT_COST = optional(
    "unit_cost",
    "Added to every lane that leaves the site.",
)


class UnitCost(Rule):
    """Making or handling a unit has a cost, which is reported with the lane that the unit leaves by.

    ```text
    unit cost · flow        in the objective
    ```
    """

    title = "Unit costs"
    parameters = (Parameter(_UNIT_COST, "facility"),)

    def charges(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            for facility, product, columns in d.work(sites):
                d.builder.charge(columns, d.discounted(sites.unit_costs[facility, product, None]))

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        for lanes in plan.instance.links:
            yield lanes.kind, plan.present_value(unit_costs(plan.instance, lanes) @ plan.flows[lanes.kind])


def unit_costs(network: Network, lanes: Lanes) -> Floats:
    return network.origins(lanes).unit_costs[lanes.facility, lanes.product]
