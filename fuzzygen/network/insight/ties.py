"""Among networks that cost the same at the recommended demand, finds the one that can serve most.

The rivals are the networks that other solves found, the plan's own with a larger twin in place of a site, and the
plan's own with every site that is free to add. On a small model, a short search looks for any other. Each rival is then
costed and measured by LP, so a poor one can do no harm. Nothing proves that no better one exists.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzygen.fuzzy.membership.goal import alpha_model
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.linear import AT_MOST, Family, Model, at_level
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.prohibitive_costs import cost_caps
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.insight.headroom import Headroom, headroom_of, least_unmet_model
from fuzzygen.network.insight.twins import after_swap, swaps_for_larger_twins
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.backends.highs import FEW_BINARIES_OPTIONS
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError, integer_rows_hold
from fuzzygen.support.arrays import Floats, round_to_whole
from fuzzygen.support.control import SolveControl

# Ties are broken in every run, so these limits keep the work small beside that of the solve itself.
_MOST_COLUMNS_TO_SEARCH = 1000
_MOST_SEARCH_NODES = 50
_MOST_TWINS_TO_TRY = 20
_MOST_IDLE_SITES_TO_TRY = 20


class _TiedNetwork(NamedTuple):
    """A network that costs no more than the recommended one: its plan at the same level, and its headroom."""

    point: Point
    headroom: Headroom


class TieBreaker:
    """A tie breaker looks for a network that costs no more than one plan, and that can serve more demand."""

    def __init__(self, context: MethodContext, problem: NetworkProblem, point: Point, control: SolveControl) -> None:
        self._context = context
        self._problem = problem
        self._strategy = context.strategy
        self._control = control
        self._original = point
        self._budget = point.cost + NOISE * abs(point.cost)
        self._best = point
        self._best_headroom: Headroom | None = None

    def most_capable(self, known_points: Sequence[Point]) -> Point:
        """Return the plan itself, unless a network of the same cost can serve more. Known points are tried first."""
        with suppress(OutOfTimeError, UndecidedError):
            self._best_headroom = self._headroom_of(self._strategy.integers_of(self._original))
            for integers in self._rivals(known_points):
                self._take_if_better(integers)
            self._close_needless_sites()
        return self._best

    @property
    def _could_serve_more(self) -> bool:
        """Whether the best network so far has been measured, and is not known to deliver all of the high forecast."""
        headroom = self._best_headroom
        if headroom is None:
            return False
        everything = Headroom(1, float(self._problem.instance.high.sum()))
        return headroom.units is None or everything.exceeds(headroom)

    def _rivals(self, known_points: Sequence[Point]) -> Iterator[Floats | None]:
        """Yield the integers of each rival, or None for a search that found none.

        The best network may change between one rival and the next. Each is made from the best at that moment, and only
        if there is still something to gain.
        """
        for point in known_points:
            if self._could_serve_more:
                yield self._strategy.integers_of(point)
        if self._could_serve_more:
            yield from self._rivals_with_twins()
        if self._could_serve_more:
            yield self._with_free_sites()
        if self._strategy.model.matrix.width <= _MOST_COLUMNS_TO_SEARCH:
            yield from self._rivals_by_search()

    def _rivals_with_twins(self) -> Iterator[Floats]:
        model = self._strategy.model
        for swap in swaps_for_larger_twins(self._problem, self._best.values)[:_MOST_TWINS_TO_TRY]:
            integers = after_swap(self._problem, self._best.values, swap)[model.integer]
            if self._could_serve_more and integer_rows_hold(model, integers):
                yield integers

    def _rivals_by_search(self) -> Iterator[Floats | None]:
        """Search first for the highest level and then, if that is 1, for the most units of the high forecast."""
        problem = self._problem
        if self._could_serve_more and not self._reaches_level_one():
            level = self._context.problem.level_of(self._original.level)
            yield self._search_within_budget(alpha_model(problem.piece(level, 1).model, None))
        if self._could_serve_more and self._reaches_level_one():
            least_unmet = least_unmet_model(problem.piece(1, 1).model, problem, problem.instance.high)
            if least_unmet is not None:
                yield self._search_within_budget(least_unmet)

    def _reaches_level_one(self) -> bool:
        return self._best_headroom is not None and self._best_headroom.reaches_level_one

    def _headroom_of(self, integers: Floats) -> Headroom | None:
        return headroom_of(self._context, self._problem, integers, self._control)

    def _measure_if_tied(self, integers: Floats) -> _TiedNetwork | None:
        """Return the plan and the headroom of these integers, or None unless they cost no more than the original."""
        point = self._strategy.solve_fixed(integers, self._original.level, self._control)
        if point is None or point.cost > self._budget:
            return None
        headroom = self._headroom_of(integers)
        return None if headroom is None else _TiedNetwork(point, headroom)

    def _take_if_better(self, integers: Floats | None) -> None:
        if integers is None or np.array_equal(integers, self._strategy.integers_of(self._best)):
            return
        rival = self._measure_if_tied(integers)
        if rival and self._best_headroom and rival.headroom.exceeds(self._best_headroom):
            self._best = rival.point
            self._best_headroom = rival.headroom

    def _close_needless_sites(self) -> None:
        """Close again each idle site of a new network that adds nothing to what it can serve."""
        if self._best is self._original or self._best_headroom is None:
            return
        model = self._strategy.model
        is_idle = self._best.values > self._strategy.without_idle_binaries(self._best).values
        for column in np.flatnonzero(is_idle & self._problem.is_site)[:_MOST_IDLE_SITES_TO_TRY]:
            values = self._best.values.copy()
            values[column] = 0
            integers = values[model.integer]
            if not integer_rows_hold(model, integers):
                continue
            smaller = self._measure_if_tied(integers)
            if smaller and not self._best_headroom.exceeds(smaller.headroom):
                self._best = smaller.point

    def _with_free_sites(self) -> Floats:
        """Return the best network's integers, with as many more sites as cost nothing and are allowed."""
        model = self._strategy.model
        values = self._best.values.copy()
        free_columns = np.flatnonzero(self._problem.is_site & (model.objective == 0) & (values == 0))
        # Both ways round, since one may have to come before the next: a site's periods go in order, from either end.
        for column in (*free_columns[::-1], *free_columns):
            if not values[column]:
                values[column] = 1
                if not integer_rows_hold(model, values[model.integer]):
                    values[column] = 0
        return values[model.integer]

    def _search_within_budget(self, target: Model) -> Floats | None:
        """Search briefly for the integers that do best in `target`, of those that cost no more at the plan's level."""
        linear_model, level = self._strategy.linear_at(self._original.level)
        costed = at_level(linear_model, level)
        caps = cost_caps(costed)
        if caps:  # prohibitive costs would spoil the scaling of the budget's row
            costed = caps[0].applied_to(costed)
        joint = _joint_model(costed, target, self._budget)
        highs = highs_engine.new_highs(mip_max_nodes=_MOST_SEARCH_NODES, **FEW_BINARIES_OPTIONS)
        highs_engine.load(highs, Scalings(joint).best.model)
        has_ended = highs_engine.run(highs, self._control, is_mip=True)
        if not has_ended or highs.getInfo().primal_solution_status != highs_engine.HAS_PLAN:
            return None
        return round_to_whole(np.array(highs.getSolution().col_value)[joint.integer])


def _joint_model(costed: Model, target: Model, budget: float) -> Model:
    """Join two crisp models that have the same integers, to optimise `target` with the cost of `costed` in a budget.

    Each keeps its own flows. The columns of `costed` come first, and then the continuous columns of `target`.
    """
    is_flow = ~target.integer
    flow_count = int(is_flow.sum())
    width = costed.matrix.width + flow_count
    joint_column = np.empty(target.matrix.width, np.int64)  # of each column of the target
    joint_column[target.integer] = np.flatnonzero(costed.integer)
    joint_column[is_flow] = costed.matrix.width + np.arange(flow_count)

    target_rows = replace(target.matrix, columns=joint_column[target.matrix.columns])
    with_cost = np.flatnonzero(costed.cost)
    budget_row = Matrix(np.array([0, len(with_cost)]), with_cost, costed.cost[with_cost], width)
    matrix = Matrix.stacked([costed.matrix, target_rows, budget_row], width)
    rhs = np.concatenate([costed.loose, target.loose, [budget]])
    return Model(
        column_families=(Family("column", "", width),),
        row_families=(Family("row", "", matrix.height),),
        objective=np.append(np.zeros(costed.matrix.width), target.cost[is_flow]),
        lower=np.append(costed.lower, target.lower[is_flow]),
        upper=np.append(costed.upper, target.upper[is_flow]),
        integer=np.append(costed.integer, target.integer[is_flow]),
        matrix=matrix,
        sense=np.concatenate([costed.sense, target.sense, [AT_MOST]]),
        loose=rhs,
        strict=rhs,
    )
