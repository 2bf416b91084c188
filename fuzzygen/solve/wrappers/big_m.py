"""Solves a model that has big-M rows, without giving a solver the vast numbers. `model/big_m.py` explains the terms.

1. With a moderate M, the model is a restriction. Its optimum is a plan, and a limit on the cost.
2. An LP for each row shows how large an M any plan within that limit could need. Mostly the moderate one is enough,
   and then the plan is proved.
3. A row that could need a vast M is left out, which is a relaxation. If the best solution then breaks that row, the
   search branches on the row's switch.
"""

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzygen.model.big_m import BigMs
from fuzzygen.model.extend import family, with_rows
from fuzzygen.model.linear import AT_MOST, Model, at_level
from fuzzygen.model.reformulation import keep_rows
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import ACCURACY, DEFAULT_GAP
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.fixed_integers import FixedIntegerLp, Point, solve_lp
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.strategy import SolveResult, Strategy
from fuzzygen.support.arrays import Bools, Floats, sum_by
from fuzzygen.support.control import SolveControl

_MARGIN = 1.01  # on the M that an LP finds enough
_MANAGEABLE = 100  # times the moderate M
_NODES_TO_SETTLE = 1000
_GRACE_SECONDS = 20


class BigMStrategy(Strategy):
    """Puts models with moderate numbers to another strategy, and proves that their optimum is the model's."""

    name = "direct"

    def __init__(self, big_ms: BigMs, strategy_for: Callable[[Model], Strategy]) -> None:
        super().__init__(big_ms.given)
        self._big_ms = big_ms
        self._strategy_for = strategy_for
        self._restriction = strategy_for(big_ms.resized(big_ms.moderate))

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        restricted = self._restriction.cheapest(level, gap, control)
        if restricted.termination == "unbounded":
            return restricted
        if restricted.point:
            self.remember(restricted.point)
        best = self.best_known(level, control.grace(_GRACE_SECONDS))
        if restricted.termination == "stopped":
            return SolveResult("stopped", best)
        needed = needed_sizes(self._big_ms, level, best.cost if best else math.inf, control)
        if (needed <= self._big_ms.moderate).all():
            return replace(restricted, point=best)
        return self._branched(np.maximum(needed, self._big_ms.moderate), best, level, gap, control)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        return self._as_given(self._lp(integers).cheapest(level, control))

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        return self._as_given(self._lp(integers).highest(goal, control))

    def max_level(self, integers: Floats, control: SolveControl) -> float | None:
        return self._lp(integers).max_level(control)

    def _as_given(self, point: Point | None) -> Point | None:
        return point and replace(point, values=self._big_ms.with_slacks(point.values))

    def _lp(self, integers: Floats) -> FixedIntegerLp:
        return FixedIntegerLp(Scalings(self._held_at(integers)), integers)

    def _held_at(self, integers: Floats) -> Model:
        values = np.full(self.model.matrix.width, np.nan)
        values[self.model.integer] = integers
        return self._big_ms.held(self._big_ms.model, values)

    def _branched(
        self, sizes: Floats, best: Point | None, level: float, gap: float, control: SolveControl
    ) -> SolveResult:
        """A best-first search. Each node narrows the bounds of some switches of the rows that could need a vast M."""
        is_vast = sizes > _MANAGEABLE * self._big_ms.moderate
        root = self._big_ms.resized(np.where(is_vast, np.inf, sizes))
        order = itertools.count()
        queue = [(-math.inf, next(order), root)]
        leaves: list[float] = []  # their bounds
        for nodes in itertools.count():
            limit = best.cost - gap * abs(best.cost) if best else math.inf
            bound = min([limit, *leaves, *(entry[0] for entry in queue[:1])])
            if not queue or queue[0][0] >= limit:
                break
            if control.over or (control.may_settle and best and nodes >= _NODES_TO_SETTLE):
                return SolveResult("stopped" if control.over else "feasible", best, bound)
            parent_bound, _, node = heapq.heappop(queue)
            solved, switch = self._visit(node, is_vast, level, gap, control)
            if solved.termination == "unbounded" and switch is None:
                return solved
            if solved.termination == "stopped":
                return SolveResult("stopped", best, bound)
            if solved.termination == "infeasible":
                continue
            best = self._better(best, solved.point, control)
            own_bound = max(parent_bound, solved.bound)
            if switch is None:
                leaves.append(own_bound)
                continue
            for child in _children(node, switch):
                heapq.heappush(queue, (own_bound, -next(order), child))
        if best is None:
            return SolveResult("feasible" if leaves else "infeasible")
        is_proved = best.cost - bound <= (2 * gap + DEFAULT_GAP) * abs(best.cost)
        return SolveResult("optimal" if is_proved else "feasible", best, bound)

    def _visit(
        self, node: Model, is_vast: Bools, level: float, gap: float, control: SolveControl
    ) -> tuple[SolveResult, int | None]:
        """Solve a node's relaxation. Returns that, and the switch to branch on if its solution is no plan."""
        big_ms = self._big_ms
        matrix = big_ms.model.matrix
        is_free = node.lower < node.upper
        is_left_out = is_vast & (sum_by(matrix.rows, big_ms.is_big & is_free[matrix.columns], matrix.height) > 0)
        whole_node = big_ms.held(node, np.where(is_free, np.nan, node.lower))
        relaxation = keep_rows(whole_node, ~is_left_out)
        solved = self._strategy_for(relaxation).cheapest(level, gap, control)
        is_broken = is_left_out
        if solved.point:
            held = self._held_at(self.integers_of(solved.point))
            is_broken = is_left_out & (held.violations(solved.point.values, level) > ACCURACY)
        switches = [int(column) for column in big_ms.switches_of(is_broken) if is_free[column]]
        if solved.termination == "unbounded" and switches and (node.lower[switches] > 0).all():
            # Whole numbers could be split for ever. They are all above 0, so the vast Ms can no longer leak.
            return self._strategy_for(whole_node).cheapest(level, gap, control), None
        return solved, min(switches, key=lambda column: node.lower[column], default=None)

    def _better(self, best: Point | None, relaxed: Point | None, control: SolveControl) -> Point | None:
        """The best plan, or that of a relaxed solution's integers if it is cheaper."""
        point = relaxed and self.solve_fixed(self.integers_of(relaxed), relaxed.level, control.grace(_GRACE_SECONDS))
        if point is None or (best and best.cost <= point.cost):
            return best
        self.remember(point)
        return point


def _children(node: Model, switch: int) -> list[Model]:
    """The switch at its lower bound, and above that."""
    is_own = np.arange(len(node.lower)) == switch
    return [replace(node, upper=np.where(is_own, node.lower, node.upper)), replace(node, lower=node.lower + is_own)]


def needed_sizes(big_ms: BigMs, level: float, most_cost: float, control: SolveControl) -> Floats:
    """By row: an M that is enough for every plan at the level that costs no more than this. It may be infinite."""
    in_force = at_level(big_ms.resized(np.zeros_like(big_ms.moderate)), level)
    is_switched = np.zeros(in_force.matrix.height, bool)
    is_switched[big_ms.rows] = True
    relaxation = replace(keep_rows(in_force, ~is_switched), integer=np.zeros_like(in_force.integer))
    if most_cost < math.inf:
        limit = np.array([most_cost + DEFAULT_GAP * abs(most_cost)])
        budget = family("budget", "no dearer than a known plan", "row", ["cost"])
        relaxation = with_rows(relaxation, budget, relaxation.cost[None], AT_MOST, limit)
    scaled = Scalings(relaxation).first
    highs = highs_engine.engine(presolve="off")
    highs_engine.load(highs, scaled.model)
    columns = np.arange(in_force.matrix.width, dtype=np.int32)
    sizes = np.zeros(in_force.matrix.height)
    for row in big_ms.rows:
        terms = in_force.sense[row] * in_force.matrix.take_rows(np.array([row])).dense()[0] * scaled.units
        unit = np.abs(terms).max()
        highs.changeColsCost(len(columns), columns, terms / unit)
        is_bounded = solve_lp(highs, control) == highs_engine.OPTIMAL
        least = highs.getObjectiveValue() * unit if is_bounded else -math.inf
        sizes[row] = _MARGIN * (in_force.sense[row] * in_force.loose[row] - least)
    return sizes


def with_moderate_ms(big_ms: BigMs, point: Point, control: SolveControl) -> Model:
    """The model with no vast M. It keeps the point, and every plan as cheap unless one of them needs a vast M."""
    needed = np.minimum(needed_sizes(big_ms, point.level, point.cost, control), _MANAGEABLE * big_ms.moderate)
    in_force = big_ms.resized(np.zeros_like(needed))
    used = _MARGIN * in_force.sense * (in_force.rhs(point.level) - in_force.matrix.dot(point.values))
    return big_ms.resized(np.maximum.reduce([big_ms.moderate, needed, used]))
