from collections.abc import Iterator, Mapping
from functools import partial

from fuzzygen.network.data import bounds
from fuzzygen.network.data.distance import per_unit
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.formulation.builder import Limits, ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.tables.spec import Field

_COST = Field(
    "cost",
    "number",
    "The cost of moving one unit.",
    required=True,
    unless="cost_per_km",
)


class Transport(Rule):
    """Each lane that the data list has a flow in each period, and no other does. Each mode is a lane of its own.

    ```text
    cost · flow        in the objective
    ```
    """

    title = "Lanes"
    parameters = (Parameter(_COST, "lane"),)
    cost_titles: Mapping[str, str] = {name: kind.title for name, kind in LANE_KINDS.items()}

    def columns(self, d: ModelBuilder) -> None:
        network = d.network
        for lanes in network.lanes.values():
            kind, cost = LANE_KINDS[lanes.kind], d.discounted(per_unit(network, lanes, "cost")[:, None])
            in_time = network.arrival(lanes) < len(network.periods)
            d.add_columns(kind.family, kind.meaning, network.index(lanes, ("period",)), cost, where=in_time)

    def limits(self, d: ModelBuilder, limits: Limits) -> None:
        for lanes in d.network.links:
            to_warehouse = LANE_KINDS[lanes.kind].destination == "warehouse"
            limits.add(
                d.flow(lanes),
                partial(bounds.lane_limits, d.network, lanes),
                switch=d.running(d.network.origins(lanes))[lanes.facility],
                host=limits.host(lanes.destination[:, None], d.arrival(lanes)) if to_warehouse else -1,
            )

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        for lanes in plan.instance.links:
            yield lanes.kind, plan.present_value(per_unit(plan.instance, lanes, "cost") @ plan.flows[lanes.kind])
