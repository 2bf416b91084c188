"""The strategy for plain facility location problems. It translates between the model's columns and the search."""

import copy
import logging
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import DEFAULT_GAP, SEARCH_PRECISION
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.lagrange.interchange import Interchange
from fuzzygen.solve.lagrange.location import CLOSED, FREE, Arcs, EchelonCover, LocationProblem, SideRow
from fuzzygen.solve.lagrange.plans import LocationPlan, TransportLp, highest_single_sourced_plan, single_sourced_plan
from fuzzygen.solve.lagrange.tree import LagrangianTree
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy, Termination
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.control import SolveControl

_SHORT_SEARCH_NODES = 150  # for a level that may not be the last
_MOST_SHORT_SEARCHES = 12
_NEAR_ALPHA = 0.003  # if a plan's highest level is this near to the next estimate of α, more short searches gain little
_TIME_FOR_SHORT_SEARCHES = 0.6  # of what is left
_TIME_FOR_ONE_SHORT_SEARCH = 1 / 3  # of what is left of that
_QUICK_LP_ARCS = 30_000  # an LP with more takes too long for a mere check
_RECALLED_PLANS = 4  # of other levels, to start from

# These steps get so many seconds even past the deadline, since without them there may be no plan to show.
_SECONDS_TO_START = 5
_SECONDS_TO_RAISE = 20

_log = logging.getLogger(__name__)


class LagrangianStrategy(Strategy):
    """Branch and bound on a Lagrangian relaxation, with one tree for each level."""

    name = "decompose"
    reuses_work = True

    def __init__(self, model: Model, location: LocationProblem, threads: int) -> None:
        super().__init__(model)
        self._location = location
        self._threads = threads
        self._interchange = Interchange(location) if location.is_uncapacitated else None
        self._trees: dict[float, LagrangianTree] = {}
        self._integer_of_column = np.cumsum(model.integer) - 1

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Return the cheapest plan at a level, within the gap, and its bound."""
        return self._search(level, gap, control, cutoff, most_nodes=math.inf)

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """Return the best plan of a short search, or None if that finds none."""
        return self._search(level, DEFAULT_GAP, control, math.inf, _SHORT_SEARCH_NODES).point

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these sites and sources at a level, or None if they cannot serve it."""
        return self._point(self._plan_with(integers, level, control))

    def highest_plan(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the plan with these sites and sources at the highest level that the goal affords, or None if none."""
        opened, arcs = self._sites_and_sources(integers)
        if arcs is None:
            return self._point(TransportLp(self._location, opened).highest(goal, control))
        return self._point(highest_single_sourced_plan(self._location, opened, arcs, goal))

    def propose(self, goal: CostGoal | None, gap: float, control: SolveControl) -> Proposal:
        """Return a plan near α. Short searches close in on it, so that the long search is at the right level."""
        best = super().propose(goal, gap, control.with_grace_period(_SECONDS_TO_RAISE)).point
        if goal and goal.band:
            best = self._close_in_on_alpha(best, goal, control.share(_TIME_FOR_SHORT_SEARCHES))
        return Proposal(best)

    def restricted_to(self, rows: Floats, limits: Floats) -> Strategy:
        """Return a strategy that also keeps `rows · integers ≤ limits`. It starts with no trees and no known plans.

        The rows may have terms only on the sites. One with no negative term must have only zeros and ones, and becomes
        a limit on how many sites open, which the bound can use.
        """
        location = self._location
        rows = rows[:, self._integer_of_column[location.site_column]]
        is_count = (rows >= 0).all(axis=1)
        row, site = np.nonzero(rows[is_count])
        added = Matrix.from_terms(row, site, np.ones(len(row)), (int(is_count.sum()), location.site_count))
        narrower = copy.copy(self)
        narrower._location = replace(
            location,
            limited_sets=Matrix.stacked([location.limited_sets, added], added.width),
            most_open=np.append(location.most_open, limits[is_count]),
            side_rows=tuple(map(SideRow, rows[~is_count], limits[~is_count].tolist())),
        )
        if self._interchange:
            narrower._interchange = Interchange(narrower._location)
        narrower._trees = {}
        narrower._known_choices = {}
        return narrower

    def _search(self, level: float, gap: float, control: SolveControl, cutoff: float, most_nodes: float) -> SolveResult:
        """Search at a level until its tree has visited `most_nodes` in all, starting from the latest known plans."""
        tree = self._tree_for(level, gap, cutoff)
        termination: Termination = "stopped"
        with suppress(OutOfTimeError):
            for integers in self.known_choices[-_RECALLED_PLANS:]:
                tree.offer(self._plan_with(integers, level, control.with_grace_period(_SECONDS_TO_START)))
            is_blank = not tree.best and not tree.node_count
            if is_blank and self._is_plainly_infeasible(level, control.with_grace_period(_SECONDS_TO_START)):
                return SolveResult("infeasible")
            termination = tree.search(gap, cutoff, control, most_nodes)
        point = self._point(tree.best)
        if point:
            self.remember(point)
        elif termination == "optimal" and cutoff == math.inf:
            termination = "infeasible"
        _log.debug("level %.6f: %s at %.12g, after %d nodes", level, termination, tree.cutoff, tree.node_count)
        return SolveResult(termination, point, tree.proved_bound)

    def _tree_for(self, level: float, gap: float, cutoff: float) -> LagrangianTree:
        """Return the level's tree if it can be taken up again, and otherwise a new one."""
        tree = self._trees.get(level)
        if tree is None or not tree.can_resume(gap, cutoff):
            # Beside the anchors, only the latest level is ever taken up again.
            self._trees = {anchor: self._trees[anchor] for anchor in (0.0, 1.0) if anchor in self._trees}
            tree = LagrangianTree(self._location, level, self._threads, self._interchange)
            self._trees[level] = tree
        return tree

    def _is_plainly_infeasible(self, level: float, control: SolveControl) -> bool:
        """Return whether a quick LP shows that all the sites together cannot serve the level, with demand split."""
        location = self._location
        has_every_arc = len(location.arcs) >= location.site_count * location.row_count
        if has_every_arc and not location.has_two_echelons:
            return False  # only the total capacity can then fall short, which the tree sees at once
        if len(location.arcs) > _QUICK_LP_ARCS:
            return False
        return TransportLp(location, location.state != CLOSED).cheapest(level, control) is None

    def _close_in_on_alpha(self, best: Point | None, goal: CostGoal, control: SolveControl) -> Point | None:
        """Run short searches at ever better estimates of α, and return the plan that reaches the highest level."""
        high = 1.0
        level = 0.5
        for attempt in range(_MOST_SHORT_SEARCHES):
            low = best.level if best else 0.0
            if high - low <= SEARCH_PRECISION or control.is_over:
                break
            if not low < level < high:
                level = (low + high) / 2
            point = self.first_plan(level, control.share(_TIME_FOR_ONE_SHORT_SEARCH))
            if point is None:
                high = level
                continue
            raised = self.highest_plan(self.integers_of(point), goal, control.with_grace_period(_SECONDS_TO_RAISE))
            if raised and (best is None or raised.level > best.level):
                best = raised
            # α lies between this level and the one that affords its cost. It is nearer the middle, as the cost rises.
            affording_level = (goal.at(0) - point.cost) / goal.band
            high = min(high, max(level, affording_level))
            level = (level + affording_level) / 2
            is_near_alpha = raised is not None and abs(raised.level - level) < _NEAR_ALPHA
            if is_near_alpha and attempt > 0 and not self._location.is_single_sourced:
                break
        return best

    def _sites_and_sources(self, integers: Floats) -> tuple[Bools, Ints | None]:
        """Return which sites the model's integers open, and each customer's one arc, or None if an LP must decide."""
        location = self._location
        opened = integers[self._integer_of_column[location.site_column]] > 0
        if self._interchange:
            return opened, self._interchange.cheapest_arcs(opened)
        if location.source_column is None:
            return opened, None
        is_source = integers[self._integer_of_column[location.source_column]] > 0
        return opened, np.flatnonzero(is_source & opened[location.arcs.site])

    def _plan_with(self, integers: Floats, level: float, control: SolveControl) -> LocationPlan | None:
        opened, arcs = self._sites_and_sources(integers)
        if arcs is None:
            return TransportLp(self._location, opened).cheapest(level, control)
        return single_sourced_plan(self._location, opened, arcs, level)

    def _point(self, plan: LocationPlan | None) -> Point | None:
        """Return a plan in the model's columns, if there is one."""
        if plan is None:
            return None
        location = self._location
        values = np.zeros(self.model.matrix.width)
        values[location.site_column] = plan.opened
        values[location.arcs.column[plan.arcs]] = plan.flows
        if location.source_column is not None:
            values[location.source_column[plan.arcs]] = 1
        return Point(values, plan.level, float(self.model.cost @ values))


def warm_up() -> None:
    """Run each kernel on a problem of two sites and two customers, so that Numba compiles or loads it."""
    arcs = Arcs(
        site=np.array([0, 0, 1, 1]),
        row=np.array([0, 1, 0, 1]),
        supply=np.full(4, -1),
        hours=np.ones(4),
        cost=np.array([1.0, 2.0, 1.0, 3.0]),
        column=np.arange(4),
    )
    location = LocationProblem(
        site_column=np.arange(2),
        fixed_cost=np.ones(2),
        state=np.full(2, FREE),
        limited_sets=Matrix.stacked([], 2),
        most_open=np.zeros(0),
        cover=EchelonCover(member_of=np.zeros(2, np.int64), size=np.ones(2), loose=np.ones(1), strict=np.ones(1)),
        capacity=np.full(2, 3.0),
        loose=np.full(2, 2.0),
        strict=np.full(2, 2.0),
        arcs=arcs,
    )
    for source_column in None, arcs.column:
        tree = LagrangianTree(replace(location, source_column=source_column), level=0, threads=1)
        tree.search(gap=0, cutoff=math.inf, control=SolveControl())
