"""The rule that moves goods along lanes, at a cost."""

from collections.abc import Iterator, Mapping
from functools import partial

from numpy.typing import ArrayLike

from fuzzygen.network.data import bounds
from fuzzygen.network.data.distance import total_per_unit
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.upper_bounds import NO_HOST, UpperBoundsBuilder
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.tables.spec import Field

_COST = Field("cost", "number", "The cost of moving one unit.", required=True, unless="cost_per_km")


class TransportFlows(Rule):
    """Each lane that the data list has a flow in each period, and no other does. Each mode is a lane of its own.

    ```text
    cost · flow        in the objective
    ```
    """

    title = "Lanes"
    parameters = (Parameter(_COST, "lane"),)
    cost_titles: Mapping[str, str] = {name: kind.title for name, kind in LANE_KINDS.items()}
    # Each flow has an upper bound, and a cost that is never negative and is the same in every period.
    preserves = Structure.ALL

    def add_columns(self, model: ModelBuilder) -> None:
        """Add a flow for each lane, and each period in which goods can leave and still arrive in time."""
        network = model.network
        for lanes in network.lanes.values():
            kind = LANE_KINDS[lanes.kind]
            model.add_columns(
                kind.flow_family,
                kind.meaning,
                index=network.index(lanes, ("period",)),
                cost=model.discounted(total_per_unit(network, lanes, "cost")[:, None]),
                where=network.arrival_periods(lanes) < len(network.periods),
            )

    def add_upper_bounds(self, model: ModelBuilder, upper_bounds: UpperBoundsBuilder) -> None:
        """Bound each flow. It is 0 unless its facility is open, and so is any warehouse that it goes to."""
        network = model.network
        for lanes in network.lane_groups:
            host: ArrayLike = NO_HOST
            if LANE_KINDS[lanes.kind].destination == "warehouse":
                host = upper_bounds.warehouse_host(lanes.destination[:, None], model.arrival_period(lanes))
            upper_bounds.add(
                model.flow(lanes),
                most=partial(bounds.max_flow, network, lanes),
                switch=model.running(network.origins(lanes))[lanes.facility],
                host=host,
            )

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the cost of the flows on each kind of lane."""
        for lanes in plan.instance.lane_groups:
            yield lanes.kind, plan.present_value(total_per_unit(plan.instance, lanes, "cost") @ plan.flows[lanes.kind])
