"""Solves a model that has prohibitive costs under caps on those costs.

A cap only lowers the costs of columns that cannot be negative, so a bound under a cap is a bound on the true model. The
rows do not change, so a plan under a cap is a plan of the true model. If that plan pays no capped cost, the two costs
are the same and the proof carries over. If it pays one, it is costed again, and the next cap is tried.
`model/prohibitive_costs.py` chooses the caps.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from fuzzygen.model.prohibitive_costs import CostCap
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import NOISE, SEARCH_PRECISION
from fuzzygen.solve.fixed_integers import GRACE_SECONDS, FixedIntegerLp, Point, UndecidedError
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_NEGLIGIBLE_LEVEL = SEARCH_PRECISION / 5  # a gain in level that is not worth any flow at a prohibitive cost


class CappedCostStrategy(Strategy):
    """Asks the strategy of the lowest cap, and that of a higher cap only if a plan pays a capped cost."""

    def __init__(
        self, objective: Floats, caps: Sequence[CostCap], strategy_for: Callable[[CostCap | None], Strategy]
    ) -> None:
        """Make the strategy of the lowest cap. The others are made when they are needed.

        Args:
            objective: The true costs.
            caps: At least one cap, the lowest first.
            strategy_for: Makes a strategy for the model under a cap, or under the true costs if given None.
        """
        self._caps = caps
        self._strategy_for = cache(strategy_for)
        self._lowest = self._strategy_for(caps[0])
        super().__init__(replace(self._lowest.model, objective=objective))
        self.name = self._lowest.name
        self.reuses_work = self._lowest.reuses_work
        self.has_second_stage = self._lowest.has_second_stage
        self._caps_too_low: dict[float, int] = {}  # by level: how many caps were too low there

    @cached_property
    def scalings(self) -> Scalings:
        """The scalings of the true model, with a unit of money that the prohibitive costs have not influenced."""
        return Scalings(self.model, self._lowest.scale.objective_unit)

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Search under one cap after another, until the result holds for the true costs."""
        best = None
        bound = -math.inf
        caps = [*self._caps, None]
        for position in range(self._first_useful_cap(level), len(caps)):
            self._caps_too_low[level] = position
            cap = caps[position]
            strategy = self._strategy_for(cap)
            strategy.add_known_choices(self.known_choices)
            solved = strategy.cheapest(level, gap, control, cutoff)
            if solved.termination == "unbounded" and cap:
                continue  # the true costs may be what bounds the model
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
            cap_had_no_effect = solved.point is None or best.cost <= solved.point.cost + NOISE * abs(best.cost)
            if is_proved or cap_had_no_effect or solved.termination == "stopped":
                return SolveResult(solved.termination, best, bound)
        return SolveResult("feasible", best, bound)

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """Return the first plan under the lowest cap, at its true cost."""
        return self._at_true_cost(self._lowest.first_plan(level, control), control)

    def propose(self, goal: CostGoal | None, gap: float, control: SolveControl) -> Proposal:
        """Return the proposal under the lowest cap. If its plan pays a capped cost, only its bound on α is kept."""
        self._lowest.add_known_choices(self.known_choices)
        proposal = self._lowest.propose(goal, gap, control)
        if proposal.point is None or not self._pays_a_capped_cost(proposal.point):
            return proposal
        self.remember(proposal.point)
        at_true_costs = super().propose(goal, gap, control.with_grace_period(GRACE_SECONDS))
        return Proposal(at_true_costs.point, proposal.alpha_bound)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these integers at a level, at its true cost."""
        return self._at_true_cost(self._lowest.solve_fixed(integers, level, control), control)

    def highest_plan(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the highest plan with these integers that meets the goal at its true cost.

        What is left of a budget could always buy a tiny flow at a prohibitive cost. A plan has no such flow unless
        that raises its level noticeably.
        """
        point = self._lowest.highest_plan(integers, goal, control)
        if point is None or not self._pays_a_capped_cost(point):
            return point
        avoiding = self._lp(integers, forbid_capped_flows=True).highest_plan(goal, control)
        with suppress(UndecidedError):
            paying = self._lp(integers, forbid_capped_flows=False).highest_plan(goal, control)
            if paying and (avoiding is None or paying.level > avoiding.level + _NEGLIGIBLE_LEVEL):
                return paying
        return avoiding

    def restricted_to(self, rows: Floats, limits: Floats) -> Strategy | None:
        """Return a strategy with the same caps that obeys the rows, or None if the inner strategies cannot."""

        def narrower_for(cap: CostCap | None) -> Strategy:
            strategy = self._strategy_for(cap).restricted_to(rows, limits)
            assert strategy is not None, "the costs do not decide whether a strategy can take rows"
            return strategy

        if self._lowest.restricted_to(rows, limits) is None:
            return None
        return CappedCostStrategy(self.model.objective, self._caps, narrower_for)

    def _first_useful_cap(self, level: float) -> int:
        """Return the position of the first cap that was not too low at this level or a lower one."""
        counts = [count for searched, count in self._caps_too_low.items() if searched <= level]
        return max(counts, default=0)

    def _pays_a_capped_cost(self, point: Point) -> bool:
        """Return whether a plan uses a column whose cost the lowest cap reduces."""
        return bool(point.values[self._caps[0].lowers(self.model)].any())

    def _at_true_cost(self, point: Point | None, control: SolveControl) -> Point | None:
        """Return the plan with the same integers and the best flows under the true costs."""
        if point is None or not self._pays_a_capped_cost(point):
            return point
        candidates: list[Point | None] = [replace(point, cost=float(self.model.cost @ point.values))]
        for forbid_capped_flows in (True, False):
            with suppress(UndecidedError):
                lp = self._lp(self.integers_of(point), forbid_capped_flows=forbid_capped_flows)
                candidates.append(lp.cheapest(point.level, control.with_grace_period(GRACE_SECONDS)))
        return _cheapest_of(candidates)

    def _lp(self, integers: Floats, *, forbid_capped_flows: bool) -> FixedIntegerLp:
        """Return the LP of the flows under the true costs."""
        model = self.model
        is_zero = np.zeros(model.matrix.width, bool)
        if forbid_capped_flows:
            is_zero = self._caps[0].lowers(model)
        is_zero[model.integer] = integers == 0
        # A column that stays at 0 gets no cost, so that it does not influence the unit of money.
        objective = np.where(is_zero, 0.0, model.objective)
        upper = np.where(is_zero & ~model.integer, 0.0, model.upper)
        return FixedIntegerLp(Scalings(replace(model, objective=objective, upper=upper)), integers)


def _cheapest_of(candidates: Sequence[Point | None]) -> Point | None:
    points = [point for point in candidates if point]
    return min(points, key=lambda point: point.cost, default=None)
