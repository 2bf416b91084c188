from collections.abc import Iterator

from fuzzygen.network.data import Network
from fuzzygen.network.draft import Draft
from fuzzygen.network.fields import optional
from fuzzygen.network.members import Lanes
from fuzzygen.network.operation import Operation
from fuzzygen.network.rule import Parameter, Rule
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

    def charges(self, d: Draft) -> None:
        for sites in d.network.echelons:
            for facility, product, columns in d.work(sites):
                d.builder.charge(columns, d.discounted(sites.unit_costs[facility, product, None]))

    def costs(self, plan: Operation) -> Iterator[tuple[str, float]]:
        for lanes in plan.instance.links:
            yield lanes.kind, plan.present_value(unit_costs(plan.instance, lanes) @ plan.flows[lanes.kind])


def unit_costs(network: Network, lanes: Lanes) -> Floats:
    return network.origins(lanes).unit_costs[lanes.facility, lanes.product]
