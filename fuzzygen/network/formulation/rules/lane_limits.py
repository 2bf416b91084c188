"""The rule that gives lanes a capacity, a minimum, a fixed cost or a status."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import Term
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.rules.status import STATUS
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats

_CAPACITY = advanced_number(
    "capacity",
    "The most units that leave in a period, over all the products that the row names.",
    math.inf,
    allowed_range=(0, math.inf),
)
_MINIMUM = advanced_number("minimum", "The least, if the lane is open.")
_FIXED_COST = advanced_number("fixed_cost", "Paid once if the lane is open.")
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
    # A minimum forbids dumping, which the bounds and the shares allow for. Both limits add up over the periods.
    preserves = Structure.ALL

    def add_columns(self, model: ModelBuilder) -> None:
        """Add `open` for each route that needs a binary."""
        for lanes in model.network.lanes.values():
            routes = Routes.of(model.network, lanes)
            model.add_columns(
                f"open_{lanes.kind}",
                "1 if the lane is open",
                index=routes.index(),
                cost=routes["fixed_cost"],
                binary=True,
                where=routes.has_binary,
            )

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows of each kind of lane that has any routes."""
        for lanes in model.network.lane_groups:
            routes = Routes.of(model.network, lanes)
            if len(routes):
                rows = _RouteRows(model, lanes, routes)
                rows.add_capacities()
                rows.add_minimums()
                rows.add_fuzzy_capacities()
                rows.add_statuses()

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the fixed costs of the open routes."""
        for lanes in plan.instance.lane_groups:
            if lanes["fixed_cost"].any():
                routes = Routes.of(plan.instance, lanes)
                yield "lanes", routes["fixed_cost"][plan.routes_open[lanes.kind]].sum()


class _RouteRows:
    """Adds the rows of the routes of one kind of lane.

    A route with a binary has its limit as the coefficient of that binary. Any other has it as the right-hand side.
    """

    def __init__(self, model: ModelBuilder, lanes: Lanes, routes: Routes) -> None:
        self._model = model
        self._lanes = lanes
        self._routes = routes
        self._binaries = model.columns[f"open_{lanes.kind}"]
        self._has_binary = routes.has_binary[:, None]
        self._is_closed = routes["status"][:, None] == CLOSED
        flows = model.flow(lanes)[routes.member_lanes]
        self._carried = Term(rows=(routes.route_of_member[:, None], model.periods), columns=flows, coefficient=1)

    def _times_open(self, coefficient: Floats) -> Term:
        route = np.arange(len(self._routes))[:, None]
        return Term(rows=(route, self._model.periods), columns=self._binaries[:, None], coefficient=coefficient)

    def add_capacities(self) -> None:
        routes = self._routes
        capacity = np.where(self._is_closed, 0, routes["capacity"][:, None])
        usable = routes.sum_by_route(bounds.max_flow(self._model.network, self._lanes))
        capped = np.minimum(capacity, self._model.rounded(usable))
        self._model.add_rows(
            f"{self._lanes.kind}_capacity",
            "the most that a lane carries, and nothing if it is shut",
            index=routes.index(by_period=True),
            terms=[self._carried, self._times_open(-capped)],
            sense="<=",
            rhs=np.where(self._has_binary, 0, capacity),
            where=(self._has_binary | (capacity < np.inf)) & routes.arrives_in_time,
        )

    def add_minimums(self) -> None:
        minimum = self._routes["minimum"][:, None]
        self._model.add_rows(
            f"{self._lanes.kind}_minimum",
            "the least that an open lane carries",
            index=self._routes.index(by_period=True),
            terms=[self._carried, self._times_open(-minimum)],
            sense=">=",
            rhs=np.where(self._has_binary, 0, minimum),
            where=(minimum > 0) & ~self._is_closed & self._routes.arrives_in_time,
        )

    def add_fuzzy_capacities(self) -> None:
        routes = self._routes
        corners = routes.representatives.corners("capacity")
        if corners is None:
            return

        def capacity_at(level: float) -> Floats:
            return self._model.network.figure_at(routes.representatives, "capacity", level)[:, None]

        self._model.add_rows(
            f"{self._lanes.kind}_stretch",
            "what a lane carries; soft, as its capacity is fuzzy",
            index=routes.index(by_period=True),
            terms=[self._carried],
            sense="<=",
            rhs=self._model.soft_rhs(capacity_at, is_fuzzy=True),
            where=~np.isnan(corners[:, :1]) & routes.arrives_in_time,
        )

    def add_statuses(self) -> None:
        routes = self._routes
        self._model.add_rows(
            f"{self._lanes.kind}_open",
            "status open: this lane is open",
            index=routes.index(),
            terms=[Term(rows=(np.arange(len(routes)),), columns=self._binaries, coefficient=1)],
            sense="=",
            rhs=1,
            where=routes.has_binary & (routes["status"] == OPEN),
        )
