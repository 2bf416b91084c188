import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import advanced
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.formulation.rules.status import STATUS
from fuzzygen.network.solution import NetworkSolution

_CAPACITY = advanced(
    "capacity",
    "The most units that leave in a period, over all the products that the row names.",
    math.inf,
    span=(0, math.inf),
)
_MINIMUM = advanced("minimum", "The least, if the lane is open.")
_FIXED_COST = advanced(
    "fixed_cost",
    "Paid once if the lane is open.",
)
_STATUS = replace(
    STATUS,
    note='"open" holds it to its minimum and fixed cost; "closed" forbids it.',
    choices={**STATUS.choices, "active": FREE, "inactive": CLOSED},
    advanced=True,
)


class LaneLimits(Rule):
    """A route is the lanes that one row names between two places. It is open for the whole horizon, or not at all.

    ```text
    minimum · open ≤ Σ flow ≤ capacity · open        each route, and period in which goods may leave
    fixed cost · open                                in the objective
    ```

    Only a route with a fixed cost, or a minimum that it may escape, has a binary. Its capacity is capped like a site's.
    """

    title = "Limits on a lane"
    parameters = (
        Parameter(_CAPACITY, "lane", wording="{kind} lane capacity", per_period=True),
        Parameter(_MINIMUM, "lane", wording="{kind} lane minimum", per_period=True),
        Parameter(_FIXED_COST, "lane", wording="{kind} lane fixed cost"),
        Parameter(_STATUS, "lane", wording="{kind} lane status"),
    )
    cost_titles: Mapping[str, str] = {"lanes": "Lanes, fixed"}

    def columns(self, d: ModelBuilder) -> None:
        for lanes in d.network.lanes.values():
            routes = Routes.of(d.network, lanes)
            family, meaning = f"open_{lanes.kind}", "1 if the lane is open"
            d.add_columns(family, meaning, routes.index(), routes["fixed_cost"], binary=True, where=routes.is_chosen)

    def rows(self, d: ModelBuilder) -> None:
        for lanes in d.network.links:
            if len(routes := Routes.of(d.network, lanes)):
                self._rows(d, lanes, routes)

    def _rows(self, d: ModelBuilder, lanes: Lanes, routes: Routes) -> None:
        route, opened = np.arange(len(routes)), d.columns[f"open_{lanes.kind}"]
        carried: Terms = (routes.route[:, None], d.t), d.flow(lanes)[routes.lanes], 1
        chosen, closed, minimum = (
            routes.is_chosen[:, None],
            routes["status"][:, None] == CLOSED,
            routes["minimum"][:, None],
        )
        capacity = np.where(closed, 0, routes["capacity"][:, None])
        most = np.minimum(capacity, d.rounded(routes.total(bounds.lane_limits(d.network, lanes))))
        for name, meaning, sense, typed, capped, where in (
            (
                "capacity",
                "the most that a lane carries, and nothing if it is shut",
                "<=",
                capacity,
                most,
                chosen | (capacity < np.inf),
            ),
            ("minimum", "the least that an open lane carries", ">=", minimum, minimum, (minimum > 0) & ~closed),
        ):
            d.builder.rows(
                f"{lanes.kind}_{name}",
                meaning,
                routes.index(by_period=True),
                [carried, ((route[:, None], d.t), opened[:, None], -capped)],
                sense,
                np.where(chosen, 0, typed),
                where=where & routes.can_leave,
            )
        if (corners := routes.leads.corners("capacity")) is not None:
            loose, strict = d.ends(partial(d.network.figure, routes.leads, "capacity"), is_fuzzy=True)
            d.builder.rows(
                f"{lanes.kind}_stretch",
                "what a lane carries; soft, as its capacity is fuzzy",
                routes.index(by_period=True),
                [carried],
                "<=",
                loose[:, None],
                strict=strict[:, None],
                where=~np.isnan(corners[:, :1]) & routes.can_leave,
            )
        kept, terms = routes.is_chosen & (routes["status"] == OPEN), [((route,), opened, 1)]
        d.builder.rows(
            f"{lanes.kind}_open", "status open: this lane is open", routes.index(), terms, "=", 1, where=kept
        )

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        for lanes in (lanes for lanes in plan.instance.links if lanes["fixed_cost"].any()):
            yield "lanes", Routes.of(plan.instance, lanes)["fixed_cost"][plan.routes_open[lanes.kind]].sum()
