"""Among networks that cost the same at the recommended demand, finds the one that can serve most.

The rivals are the networks that other solves found, the plan's own with every site that is free to add, and the plan's
own with a larger twin in place of a site. On a small model, a short search looks for any other. Each rival is then
costed and measured by LP, so a poor one can do no harm.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.membership.goal import alpha_model
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.model.linear import AT_MOST, Family, Model, at_level
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.prohibitive import cost_caps
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.insight.headroom import Headroom, headroom_of, least_unmet_model
from fuzzygen.network.insight.twins import larger_twins, with_twin
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.backends.highs import LEAN
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError, integer_rows_hold
from fuzzygen.support.arrays import Floats, whole
from fuzzygen.support.control import SolveControl

_SMALL = 1000  # columns
_MOST_NODES = 50
_MOST_TWINS = 20
_MOST_TRIMS = 20  # added binaries that are tried one by one


class TieBreak:
    """Improves on one plan, at no cost."""

    def __init__(self, context: Context, problem: NetworkProblem, point: Point, control: SolveControl) -> None:
        self._context = context
        self._problem = problem
        self._strategy = context.strategy
        self._control = control
        self._first = point
        self._best = point
        self._headroom: Headroom | None = None

    def most_capable(self, others: Sequence[Point]) -> Point:
        """The plan itself, unless a network of the same cost can serve more."""
        with suppress(OutOfTimeError, UndecidedError):
            self._headroom = self._measured(self._strategy.integers_of(self._first))
            for integers in self._rivals(others):
                self._take_if_better(integers)
            self._trim()
        return self._best

    @property
    def _falls_short(self) -> bool:
        headroom = self._headroom
        if headroom is None:
            return False
        return headroom.units is None or Headroom(1, float(self._problem.instance.high.sum())).exceeds(headroom)

    def _rivals(self, others: Sequence[Point]) -> Iterator[Floats | None]:
        for other in others:
            if self._falls_short:
                yield self._strategy.integers_of(other)
        if not self._falls_short:
            return
        for kind, facility, twin in larger_twins(self._problem, self._best.values)[:_MOST_TWINS]:
            values = with_twin(self._problem, self._best.values, kind, facility, twin)[self._strategy.model.integer]
            if self._falls_short and integer_rows_hold(self._strategy.model, values):
                yield values
        if self._falls_short:
            yield self._with_free_sites()
        if self._strategy.model.matrix.width > _SMALL:
            return
        if self._falls_short and self._headroom and not self._headroom.has_full_reach:
            rising = self._problem.part(self._context.problem.level_of(self._first.level), 1).model
            yield self._searched(alpha_model(rising, None))
        if self._falls_short and self._headroom and self._headroom.has_full_reach:
            top = self._problem.part(1, 1).model
            yield self._searched(least_unmet_model(top, self._problem, self._problem.instance.high))

    def _measured(self, integers: Floats) -> Headroom | None:
        return headroom_of(self._context, self._problem, integers, self._control)

    def _tied(self, integers: Floats) -> Point | None:
        """The plan of these integers, if it costs no more."""
        point = self._strategy.solve_fixed(integers, self._first.level, self._control)
        return point if point and point.cost <= self._first.cost + NOISE * abs(self._first.cost) else None

    def _take_if_better(self, integers: Floats | None) -> None:
        if integers is None or np.array_equal(integers, self._strategy.integers_of(self._best)):
            return
        point = self._tied(integers)
        headroom = point and self._measured(integers)
        if point and headroom and self._headroom and headroom.exceeds(self._headroom):
            self._best = point
            self._headroom = headroom

    def _trim(self) -> None:
        """Shut again each idle site of the new network that adds nothing to what it can serve."""
        if self._best is self._first or self._headroom is None:
            return
        model = self._strategy.model
        is_idle = self._best.values > self._strategy.without_idle_binaries(self._best).values
        for column in np.flatnonzero(is_idle & self._problem.is_site)[:_MOST_TRIMS]:
            values = self._best.values.copy()
            values[column] = 0
            if not integer_rows_hold(model, values[model.integer]):
                continue
            point = self._tied(values[model.integer])
            headroom = point and self._measured(values[model.integer])
            if point and headroom and not self._headroom.exceeds(headroom):
                self._best = point

    def _with_free_sites(self) -> Floats:
        """The best network, with as many more sites as cost nothing and are allowed."""
        model = self._strategy.model
        values = self._best.values.copy()
        free = np.flatnonzero(self._problem.is_site & (model.objective == 0) & (values == 0))
        # Both ways round, since one may have to come before the next: a site's periods go in order, from either end.
        for column in (*free[::-1], *free):
            if not values[column]:
                values[column] = 1
                values[column] = integer_rows_hold(model, values[model.integer])
        return values[model.integer]

    def _searched(self, aim: Model | None) -> Floats | None:
        """The integers that do best in `aim`, of those that cost no more at the plan's level. It proves nothing."""
        if aim is None:
            return None
        now = at_level(*self._strategy.linear_at(self._first.level))
        for cap in cost_caps(now)[:1]:
            now = cap.applied_to(now)
        both = _with_shared_integers(now, aim, self._first.cost + NOISE * abs(self._first.cost))
        highs = highs_engine.engine(mip_max_nodes=_MOST_NODES, **LEAN)
        highs_engine.load(highs, Scalings(both).first.model)
        has_ended = highs_engine.run(highs, self._control, search=True)
        if not has_ended or highs.getInfo().primal_solution_status != highs_engine.HAS_PLAN:
            return None
        return whole(np.array(highs.getSolution().col_value)[both.integer])


def _with_shared_integers(now: Model, aim: Model, budget: float) -> Model:
    """One model of both, with the objective of `aim` and a limit on the cost of `now`. Each keeps its own flows."""
    width = now.matrix.width
    is_own = ~aim.integer
    place = np.empty(aim.matrix.width, np.int64)
    place[aim.integer] = np.flatnonzero(now.integer)
    place[is_own] = width + np.arange(is_own.sum())
    total = width + int(is_own.sum())
    priced = np.flatnonzero(now.cost)
    budget_row = Matrix(np.array([0, len(priced)]), priced, now.cost[priced], total)
    matrix = Matrix.stacked([now.matrix, replace(aim.matrix, columns=place[aim.matrix.columns]), budget_row], total)
    rhs = np.concatenate([now.loose, aim.loose, [budget]])
    return Model(
        column_families=(Family("column", "", total),),
        row_families=(Family("row", "", matrix.height),),
        objective=np.append(np.zeros(width), aim.cost[is_own]),
        lower=np.append(now.lower, aim.lower[is_own]),
        upper=np.append(now.upper, aim.upper[is_own]),
        integer=np.append(now.integer, aim.integer[is_own]),
        matrix=matrix,
        sense=np.concatenate([now.sense, aim.sense, [AT_MOST]]),
        loose=rhs,
        strict=rhs,
    )
