"""Solves a model that has big-M rows, without giving a solver the vast numbers. `model/big_m.py` explains the terms.

1. With a moderate M, the model is a restriction. Its optimum is a plan, and so an upper bound on the cost.
2. An LP for each row shows how large an M any plan within that bound could need. Mostly the moderate one is enough.
   The restriction then holds every plan that could be cheaper, so its optimum is the model's.
3. A row that could need a vast M is left out, which is a relaxation. If the best solution then breaks that row, the
   search branches on the row's switch. Once the switch is fixed, the row comes back with the M as a constant.
"""

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzygen.model.big_m import BigMs
from fuzzygen.model.extend import labelled_family, with_rows
from fuzzygen.model.linear import AT_MOST, Model, at_level
from fuzzygen.model.reformulation import keep_rows
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import ACCURACY, DEFAULT_GAP
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.fixed_integers import GRACE_SECONDS, FixedIntegerLp, Point, solve_lp
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.strategy import SolveResult, Strategy
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by
from fuzzygen.support.control import SolveControl

_SAFETY_FACTOR = 1.01  # on the M that an LP finds enough
_MANAGEABLE_FACTOR = 100  # a solver can still take an M of this many times the moderate one
_NODES_TO_SETTLE = 1000  # after these, a search with no target settles for its best plan


class BigMStrategy(Strategy):
    """Gives models with moderate numbers to another strategy, and proves that their optimum is the model's."""

    name = "direct"

    def __init__(self, big_ms: BigMs, strategy_for: Callable[[Model], Strategy]) -> None:
        """`strategy_for` makes a strategy for a model with the same columns and no vast coefficient."""
        super().__init__(big_ms.given)
        self._big_ms = big_ms
        self._strategy_for = strategy_for
        self._restriction = strategy_for(big_ms.resized(big_ms.moderate))

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Solve the restriction, and branch only if a cheaper plan could need a larger M. The cutoff is not used."""
        restricted = self._restriction.cheapest(level, gap, control)
        if restricted.termination == "unbounded":
            return restricted
        if restricted.point:
            self.remember(restricted.point)
        best = self.best_known(level, control.with_grace_period(GRACE_SECONDS))
        if restricted.termination == "stopped":
            return SolveResult("stopped", best)
        needed = _sufficient_ms(self._big_ms, level, best.cost if best else math.inf, control)
        if (needed <= self._big_ms.moderate).all():
            return replace(restricted, point=best)
        return self._branch_and_bound(np.maximum(needed, self._big_ms.moderate), best, level, gap, control)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these integers, from an LP in which each M is a constant."""
        return self._with_slacks(self._lp(integers).cheapest(level, control))

    def highest_plan(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the highest plan with these integers that meets the goal, from an LP in which each M is a constant."""
        return self._with_slacks(self._lp(integers).highest_plan(goal, control))

    def max_level(self, integers: Floats, control: SolveControl) -> float | None:
        """Return the highest level that these integers can meet, from an LP in which each M is a constant."""
        return self._lp(integers).max_level(control)

    def _with_slacks(self, point: Point | None) -> Point | None:
        """Fill in the slack columns that the model as given has, and that the models solved here leave at 0."""
        if point is None:
            return None
        return replace(point, values=self._big_ms.with_slacks(point.values))

    def _lp(self, integers: Floats) -> FixedIntegerLp:
        return FixedIntegerLp(Scalings(self._with_integers_held(integers)), integers)

    def _with_integers_held(self, integers: Floats) -> Model:
        """Return the model with these integers fixed, and its big terms moved to the right-hand side."""
        values = np.full(self.model.matrix.width, np.nan)
        values[self.model.integer] = integers
        return self._big_ms.with_fixed_columns(self._big_ms.model, values)

    def _branch_and_bound(
        self, sizes: Floats, best: Point | None, level: float, gap: float, control: SolveControl
    ) -> SolveResult:
        """Search best-first over the switches of the rows whose M, given by row in `sizes`, is too vast to keep."""
        is_vast = sizes > _MANAGEABLE_FACTOR * self._big_ms.moderate
        tree = _SwitchTree(self._big_ms.resized(np.where(is_vast, np.inf, sizes)))
        for visited in itertools.count():
            cutoff = best.cost - gap * abs(best.cost) if best else math.inf
            bound = min(cutoff, tree.bound)
            if not tree.has_open_node_below(cutoff):
                break
            if control.is_over or (control.may_stop_on_stall and best and visited >= _NODES_TO_SETTLE):
                return SolveResult("stopped" if control.is_over else "feasible", best, bound)
            node = tree.pop()
            solved, switch = self._solve_node(node.model, is_vast, level, gap, control)
            if solved.termination == "unbounded" and switch is None:
                return solved
            if solved.termination == "stopped":
                return SolveResult("stopped", best, bound)
            if solved.termination != "infeasible":
                best = self._better_plan(best, solved.point, control)
                tree.branch_or_close(node.model, max(node.bound, solved.bound), switch)
        if best is None:
            return SolveResult("feasible" if tree.has_leaves else "infeasible")
        is_proved = best.cost - bound <= (2 * gap + DEFAULT_GAP) * abs(best.cost)
        return SolveResult("optimal" if is_proved else "feasible", best, bound)

    def _solve_node(
        self, node: Model, is_vast: Bools, level: float, gap: float, control: SolveControl
    ) -> tuple[SolveResult, int | None]:
        """Solve a node's relaxation. Returns the result, and the switch to branch on, or None if none is needed."""
        big_ms = self._big_ms
        matrix = big_ms.model.matrix
        is_free = node.lower < node.upper
        has_free_switch = sum_by(matrix.rows, big_ms.is_big & is_free[matrix.columns], matrix.height) > 0
        is_left_out = is_vast & has_free_switch
        with_all_rows = big_ms.with_fixed_columns(node, np.where(is_free, np.nan, node.lower))
        relaxation = keep_rows(with_all_rows, ~is_left_out)
        solved = self._strategy_for(relaxation).cheapest(level, gap, control)

        is_broken = is_left_out
        if solved.point:
            held = self._with_integers_held(self.integers_of(solved.point))
            is_broken = is_left_out & (held.violations(solved.point.values, level) > ACCURACY)
        switches = [int(column) for column in big_ms.switches_of(is_broken) if is_free[column]]
        if solved.termination == "unbounded" and switches and (node.lower[switches] > 0).all():
            # General integers could be split for ever. These are all above 0, so none can open its row at no cost.
            return self._strategy_for(with_all_rows).cheapest(level, gap, control), None
        return solved, min(switches, key=lambda column: node.lower[column], default=None)

    def _better_plan(self, best: Point | None, relaxed: Point | None, control: SolveControl) -> Point | None:
        """Return the plan of a relaxed solution's integers if it is cheaper than the best plan, and else the best."""
        if relaxed is None:
            return best
        point = self.solve_fixed(self.integers_of(relaxed), relaxed.level, control.with_grace_period(GRACE_SECONDS))
        if point is None or (best and best.cost <= point.cost):
            return best
        self.remember(point)
        return point


class _SwitchNode(NamedTuple):
    """An open node. Nodes are ordered by their bound, and among equal bounds the newest comes first."""

    bound: float
    tie_break: int
    model: Model  # with narrower bounds on some switches


class _SwitchTree:
    """The open nodes and the leaves of a search over the switches of big-M rows."""

    def __init__(self, root: Model) -> None:
        self._tie_breaks = itertools.count(0, -1)
        self._open = [_SwitchNode(-math.inf, next(self._tie_breaks), root)]
        self._leaf_bounds: list[float] = []

    @property
    def bound(self) -> float:
        """The least bound of any leaf or open node."""
        open_bound = self._open[0].bound if self._open else math.inf
        return min([*self._leaf_bounds, open_bound])

    @property
    def has_leaves(self) -> bool:
        """Whether some node was closed without being proved infeasible."""
        return bool(self._leaf_bounds)

    def has_open_node_below(self, cutoff: float) -> bool:
        return bool(self._open) and self._open[0].bound < cutoff

    def pop(self) -> _SwitchNode:
        return heapq.heappop(self._open)

    def branch_or_close(self, node: Model, bound: float, switch: int | None) -> None:
        """Open one child with the switch at its lower bound, and one with it above. With no switch, make a leaf."""
        if switch is None:
            self._leaf_bounds.append(bound)
            return
        is_switch = np.arange(len(node.lower)) == switch
        down = replace(node, upper=np.where(is_switch, node.lower, node.upper))
        up = replace(node, lower=node.lower + is_switch)
        for child in down, up:
            heapq.heappush(self._open, _SwitchNode(bound, next(self._tie_breaks), child))


def with_moderate_ms(big_ms: BigMs, point: Point, control: SolveControl) -> Model:
    """Return the model with no vast M. It keeps the given plan, and every plan as cheap that needs no vast M."""
    sufficient = _sufficient_ms(big_ms, point.level, point.cost, control)
    manageable = np.minimum(sufficient, _MANAGEABLE_FACTOR * big_ms.moderate)
    in_force = big_ms.resized(np.zeros_like(manageable))
    shortfall = in_force.rhs(point.level) - in_force.matrix.dot(point.values)
    used_by_plan = _SAFETY_FACTOR * in_force.sense * shortfall
    return big_ms.resized(np.maximum.reduce([big_ms.moderate, manageable, used_by_plan]))


def _sufficient_ms(big_ms: BigMs, level: float, most_cost: float, control: SolveControl) -> Floats:
    """Return for each row an M that is enough for every plan at the level that costs no more than `most_cost`.

    An M need only cover the most by which its row could be broken, and an LP over a relaxation bounds that. The M is
    infinite where that LP has no optimum, and 0 for a row with no big term.
    """
    in_force = at_level(big_ms.resized(np.zeros_like(big_ms.moderate)), level)
    scaled = Scalings(_relaxation_without_rows(in_force, big_ms.rows, most_cost)).best
    highs = highs_engine.new_highs(presolve="off")
    highs_engine.load(highs, scaled.model)
    columns = np.arange(in_force.matrix.width, dtype=np.int32)
    sizes = np.zeros(in_force.matrix.height)
    for row in big_ms.rows:
        # Multiplied by its sense, each row reads "activity ≥ limit".
        sense = in_force.sense[row]
        coefficients = sense * in_force.matrix.take_rows(np.array([row])).dense()[0] * scaled.column_units
        unit = np.abs(coefficients).max()
        highs.changeColsCost(len(columns), columns, coefficients / unit)
        is_bounded = solve_lp(highs, control) == highs_engine.OPTIMAL
        least_activity = highs.getObjectiveValue() * unit if is_bounded else -math.inf
        sizes[row] = _SAFETY_FACTOR * (sense * in_force.loose[row] - least_activity)
    return sizes


def _relaxation_without_rows(model: Model, rows: Ints, most_cost: float) -> Model:
    """Return the LP relaxation without these rows, and with a row that limits the cost if `most_cost` is finite."""
    is_kept = np.ones(model.matrix.height, bool)
    is_kept[rows] = False
    relaxation = replace(keep_rows(model, is_kept), integer=np.zeros_like(model.integer))
    if most_cost == math.inf:
        return relaxation
    limit = np.array([most_cost + DEFAULT_GAP * abs(most_cost)])
    budget = labelled_family("budget", "no dearer than a known plan", "row", ["cost"])
    return with_rows(relaxation, budget, relaxation.cost[None], AT_MOST, limit)
