from collections.abc import Iterator, Mapping

from fuzzygen.network import bounds
from fuzzygen.network.draft import Draft, Limits
from fuzzygen.network.fields import COST_WORDS
from fuzzygen.network.kinds import LANE_KINDS, NODE_KINDS
from fuzzygen.network.operation import Operation
from fuzzygen.network.rule import Parameter, Rule
from fuzzygen.tables.spec import Field

_COST = Field("cost", "number", "The cost of moving one unit.", f"{COST_WORDS},freight,transport cost,flete", True)


class Transport(Rule):
    """Each lane that the data list has a flow in each period, and no other does.

    ```text
    cost · flow        in the objective
    ```
    """

    title = "Lanes"
    parameters = (Parameter(_COST, "lane"),)
    cost_titles: Mapping[str, str] = {kind: kind.capitalize() for kind in LANE_KINDS}

    def columns(self, d: Draft) -> None:
        for lanes in d.network.lanes.values():
            kind = LANE_KINDS[lanes.kind]
            d.add_columns(kind.family, kind.meaning, d.network.index(lanes, ("period",)), lanes["cost"][:, None])

    def limits(self, d: Draft, limits: Limits) -> None:
        for lanes in d.network.lanes.values():
            to_store = NODE_KINDS[LANE_KINDS[lanes.kind].destination].role == "store"
            limits.add(
                d.flow(lanes),
                (bounds.lane_limits(d.network, lanes, demand) for demand in limits.demands),
                switch=d.open(d.network.origins(lanes))[lanes.facility, None],
                host=lanes.destination[:, None] if to_store else -1,
            )

    def costs(self, plan: Operation) -> Iterator[tuple[str, float]]:
        for kind, lanes in plan.instance.lanes.items():
            yield kind, float(lanes["cost"] @ plan.flows[kind].sum(axis=1))
