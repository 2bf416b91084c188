from collections.abc import Iterator

from fuzzygen.network.data import Lanes, Network
from fuzzygen.network.draft import Draft
from fuzzygen.network.fields import optional
from fuzzygen.network.operation import Operation
from fuzzygen.network.rule import Parameter, Rule
from fuzzygen.support.arrays import Floats

_UNIT_COST = optional(
    "unit_cost",
    "Added to every lane that leaves the site.",
    "variable cost,handling cost,production cost,cost per unit,costo unitario,coste unitario,costo variable",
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
        for lanes in d.network.lanes.values():
            d.builder.charge(d.flow(lanes), unit_costs(d.network, lanes)[:, None])

    def costs(self, plan: Operation) -> Iterator[tuple[str, float]]:
        for kind, lanes in plan.instance.lanes.items():
            yield kind, float(unit_costs(plan.instance, lanes) @ plan.flows[kind].sum(axis=1))


def unit_costs(network: Network, lanes: Lanes) -> Floats:
    return network.origins(lanes)["unit_cost"][lanes.facility]
