"""Solves a model that has prohibitive costs under caps on them. `model/prohibitive.py` says why that is exact."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from fuzzygen.model.prohibitive import CostCap
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import NOISE, SEARCH_PRECISION
from fuzzygen.solve.fixed_integers import FixedIntegerLp, Point, UndecidedError
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_GRACE_SECONDS = 20
_NOT_WORTH_A_TRACE = SEARCH_PRECISION / 5  # of the level


class CappedCostStrategy(Strategy):
    """Asks the strategy of the lowest cap, and that of a higher one only if a plan pays a capped cost."""

    def __init__(
        self, objective: Floats, caps: Sequence[CostCap], strategy_for: Callable[[CostCap | None], Strategy]
    ) -> None:
        """`objective` has the true costs. `strategy_for` gives a strategy under a cap, or under the true costs."""
        self._caps = caps
        self._strategy_for = cache(strategy_for)
        self._first = self._strategy_for(caps[0])
        super().__init__(replace(self._first.model, objective=objective))
        self.name = self._first.name
        self.learns = self._first.learns
        self.has_second_stage = self._first.has_second_stage
        self._steps: dict[float, int] = {}  # by level: how many caps were too low there

    @cached_property
    def scalings(self) -> Scalings:
        return Scalings(self.model, self._first.scale.money)

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        best = None
        bound = -math.inf
        first_step = max((step for lower, step in self._steps.items() if lower <= level), default=0)
        for step, cap in list(enumerate([*self._caps, None]))[first_step:]:
            self._steps[level] = step
            strategy = self._strategy_for(cap)
            strategy.recall(self.known)
            solved = strategy.cheapest(level, gap, control, cutoff)
            if solved.termination == "unbounded" and cap:
                continue
            best = _cheapest_of([best, self._at_true_cost(solved.point, control)])
            if best is None:
                return solved
            self.remember(best)
            is_refuted = solved.termination == "infeasible" or best.cost < solved.bound - gap * abs(best.cost)
            if is_refuted:
                return SolveResult("feasible", best, bound)
            bound = min(max(bound, solved.bound), best.cost)
            target = min(best.cost, cutoff)
            is_proved = target - bound <= (gap + NOISE) * abs(target)
            is_as_found = solved.point is None or best.cost <= solved.point.cost + NOISE * abs(best.cost)
            if is_proved or is_as_found or solved.termination == "stopped":
                return SolveResult(solved.termination, best, bound)
        return SolveResult("feasible", best, bound)

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        return self._at_true_cost(self._first.first_plan(level, control), control)

    def propose(self, goal: Goal | None, gap: float, control: SolveControl) -> Proposal:
        self._first.recall(self.known)
        proposal = self._first.propose(goal, gap, control)
        if proposal.point is None or not self._pays_more(proposal.point):
            return proposal
        self.remember(proposal.point)
        point = super().propose(goal, gap, control.grace(_GRACE_SECONDS)).point
        return Proposal(point, proposal.most)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        return self._at_true_cost(self._first.solve_fixed(integers, level, control), control)

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        """What is left of a budget could always buy a trace of a forbidden flow. A plan does without so little."""
        point = self._first.highest(integers, goal, control)
        if point is None or not self._pays_more(point):
            return point
        without = self._lp(integers, is_forbidding=True).highest(goal, control)
        with suppress(UndecidedError):
            point = self._lp(integers, is_forbidding=False).highest(goal, control)
            if point and (without is None or point.level > without.level + _NOT_WORTH_A_TRACE):
                return point
        return without

    def within(self, rows: Floats, limits: Floats) -> Strategy | None:
        def narrower(cap: CostCap | None) -> Strategy:
            strategy = self._strategy_for(cap).within(rows, limits)
            assert strategy is not None, "the costs do not decide whether a strategy can take rows"
            return strategy

        return self._first.within(rows, limits) and CappedCostStrategy(self.model.objective, self._caps, narrower)

    def _pays_more(self, point: Point) -> bool:
        """Whether a plan uses a column that the first cap lowers."""
        return bool(point.values[self._caps[0].lowers(self.model)].any())

    def _at_true_cost(self, point: Point | None, control: SolveControl) -> Point | None:
        """The best flows for a plan's integers, under the true costs."""
        if point is None or not self._pays_more(point):
            return point
        points: list[Point | None] = [replace(point, cost=float(self.model.cost @ point.values))]
        for is_forbidding in (True, False):
            with suppress(UndecidedError):
                lp = self._lp(self.integers_of(point), is_forbidding=is_forbidding)
                points.append(lp.cheapest(point.level, control.grace(_GRACE_SECONDS)))
        return _cheapest_of(points)

    def _lp(self, integers: Floats, *, is_forbidding: bool) -> FixedIntegerLp:
        """The LP of the flows under the true costs, or with no flow that has a prohibitive cost."""
        model = self.model
        is_off = self._caps[0].lowers(model) & is_forbidding
        is_off[model.integer] = integers == 0
        # A column that stays at 0 gets no cost, so that it has no say in the unit of money.
        objective = np.where(is_off, 0.0, model.objective)
        upper = np.where(is_off & ~model.integer, 0.0, model.upper)
        return FixedIntegerLp(Scalings(replace(model, objective=objective, upper=upper)), integers)


def _cheapest_of(points: Sequence[Point | None]) -> Point | None:
    return min(filter(None, points), key=lambda point: point.cost, default=None)
