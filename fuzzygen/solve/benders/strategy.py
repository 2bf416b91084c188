"""The strategy of Benders decomposition. One pool of cuts serves every level that it is asked about."""

import copy
import logging
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.benders.master.master import MasterBinaries
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.benders.search import BendersSearch, SharedState
from fuzzygen.solve.benders.second_stage import SecondStage
from fuzzygen.solve.benders.structure import Decomposition, TwoStages
from fuzzygen.solve.benders.subproblem.oracle import Oracle
from fuzzygen.solve.benders.subproblem.subproblem import Subproblem
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import ProgressListener, SolveControl

_MOST_SHORT_SEARCHES = 8
_SHORT_SEARCH_WORK = 1.0  # a short search for α may also do a share of all the work so far
_SHORT_SEARCH_SHARE = 0.1
_FIRST_PLAN_GAP = 0.002
_WORTH_A_SURROGATE = 250_000  # columns in each of the search's LPs
_SURROGATE_GAP = 0.005
_SURROGATE_WORK = 0.5
_SECONDS_TO_RAISE = 20  # even past the deadline, to find the highest level that a plan reaches

# Shares of the time that is left.
_TIME_FOR_SURROGATE = 0.7
_TIME_FOR_SHORT_SEARCH = 1 / 3
_TIME_FOR_PLAN_NEAR_ALPHA = 0.5

_log = logging.getLogger(__name__)


class BendersStrategy(Strategy):
    """Branches on the sites under a relaxation, and makes a plan of each promising network."""

    name = "decompose"
    reuses_work = True

    def __init__(self, model: Model, decomposition: Decomposition, threads: int, *, is_compiled: bool) -> None:
        super().__init__(model)
        self._relaxation = decomposition.relaxation
        self._is_first_stage = decomposition.is_first_stage[model.integer]
        stages = TwoStages(model, decomposition.is_first_stage, decomposition.compact)
        self._second_stage = None if self._is_first_stage.all() else SecondStage(stages, decomposition.restriction)
        self.has_second_stage = self._second_stage is not None
        # The compiled simplex method scales its LP by itself, and equilibrating a large model takes seconds.
        self._scaled = Scalings(self._relaxation.model, equilibrate=not is_compiled).best
        exact = Subproblem(self._scaled.model, is_compiled=is_compiled)
        rough = None
        if decomposition.coarse:
            coarse = Scalings(decomposition.coarse, self._scaled.objective_unit, equilibrate=not is_compiled).best
            rough = Subproblem(coarse.model, is_compiled=is_compiled)
        binaries = MasterBinaries(self._scaled.model)
        self._shared = SharedState(
            relaxed=self._scaled.model,
            oracle=Oracle(exact, rough, len(binaries), threads),
            binaries=binaries,
            pseudo_costs=PseudoCosts(len(binaries), len(binaries.counts)),
            money=self._scaled.objective_unit,
            is_compiled=is_compiled,
            centre=np.ones(len(binaries)),
        )
        self._surrogate: BendersStrategy | None = None
        surrogate = decomposition.surrogate() if (rough or exact).size >= _WORTH_A_SURROGATE else None
        if surrogate:
            self._surrogate = BendersStrategy(
                surrogate, Decomposition.plain(surrogate), threads, is_compiled=is_compiled
            )
        self._searches: dict[float, BendersSearch] = {}
        self._networks: dict[bytes, Floats] = {}  # the best of each search

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Return the cheapest plan at a level, within the gap, and its bound."""
        return self._search(level, gap, control, cutoff, math.inf)

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """Search in short turns until there is a plan. Return None if there is none, or the time runs out."""
        while True:
            solved = self._search(level, _FIRST_PLAN_GAP, control, math.inf, _SHORT_SEARCH_WORK)
            if solved.point or solved.termination != "stopped" or control.is_over:
                return solved.point

    def _search(self, level: float, gap: float, control: SolveControl, cutoff: float, work: float) -> SolveResult:
        """Search at a level for up to so much work, taking up its earlier search if possible."""
        search = self._searches.get(level)
        if search is None or not search.can_resume(gap, cutoff):
            search = self._new_search(level, control)
        termination = search.run(gap, cutoff, self._known_networks(), control, work)
        point = search.point
        network = search.incumbent.network
        flows = search.incumbent.flows
        self._remember_network(network)
        if network is not None and flows is not None and not self._second_stage:
            point = self._point(network, flows, level)
        if point:
            self.remember(point)
        elif termination == "optimal" and cutoff == math.inf:
            termination = "infeasible"
        cut_count = self._shared.oracle.pool.size
        _log.debug("level %.6f: %s at %.12g, with %d cuts", level, termination, search.bound, cut_count)
        return SolveResult(termination, point, search.bound)

    def _new_search(self, level: float, control: SolveControl) -> BendersSearch:
        """Start a search at a level, with the best plan that is at hand."""
        # Beside the anchors, only the latest level is ever taken up again.
        self._searches = {anchor: self._searches[anchor] for anchor in (0.0, 1.0) if anchor in self._searches}
        earlier = self._searches.get(level)
        needs_a_start = level in (0, 1) or not self._networks
        if self._surrogate and not earlier and needs_a_start:
            self._learn_from(self._surrogate, level, control.share(_TIME_FOR_SURROGATE))
        search = BendersSearch(self._shared, level, self._second_stage)
        self._searches[level] = search
        if earlier:
            search.offer(earlier.point)
        elif self._second_stage and self.known_choices:
            with suppress(OutOfTimeError):
                search.offer(self.solve_fixed(self.known_choices[-1], level, control))
        return search

    def _learn_from(self, surrogate: "BendersStrategy", level: float, control: SolveControl) -> None:
        """Search the surrogate. Its best network and its fractional optimum are good places for the first cuts."""
        quiet = replace(control, listener=ProgressListener())
        point = surrogate._search(level, _SURROGATE_GAP, quiet, math.inf, _SURROGATE_WORK).point
        if point:
            self._remember_network(surrogate.integers_of(point))
            self._shared.centre = surrogate._shared.centre

    def _remember_network(self, network: Floats | None) -> None:
        if network is not None:
            self._networks[network.tobytes()] = network

    def _known_networks(self) -> list[Floats]:
        """Return the networks of the known plans and the best of each search, each once."""
        networks = [integers[self._is_first_stage] for integers in self.known_choices]
        of_known_plans = {network.tobytes(): network for network in networks}
        return list((of_known_plans | self._networks).values())

    def restricted_to(self, rows: Floats, limits: Floats) -> Strategy | None:
        """Return a strategy that shares these cuts, and also keeps `rows · integers ≤ limits`.

        It is None if the rows have a term on a binary of the second stage.
        """
        if rows[:, ~self._is_first_stage].any():
            return None
        narrower = copy.copy(self)
        binaries = self._shared.binaries.within(rows[:, self._is_first_stage], limits)
        narrower._shared = replace(self._shared, binaries=binaries)
        narrower._searches = {}
        narrower._networks = {network.tobytes(): network for network in self._known_networks()}
        narrower._known_choices = {}
        narrower._surrogate = None
        return narrower

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these binaries at a level, or None if they cannot serve it."""
        if self._second_stage:
            return self._second_stage.solve_fixed(integers, level, control)
        return self._relaxed_point(integers, level, control)

    def _relaxed_point(self, network: Floats, level: float, control: SolveControl) -> Point | None:
        """Return a network with its best flows in the relaxation, or None. With no second stage, that is a plan."""
        if not self._shared.binaries.allow(network, level):
            return None
        (evaluation,) = self._shared.oracle.evaluate([network], level, control, exactly=True)
        return None if evaluation.flows is None else self._point(network, evaluation.flows, level)

    def _point(self, network: Floats, flows: Floats, level: float) -> Point:
        """Return a network and its scaled flows in the columns and units of the model."""
        relaxed = self._scaled.model
        values = np.zeros(relaxed.matrix.width)
        values[relaxed.integer] = network
        values[~relaxed.integer] = flows
        cost = float((relaxed.cost * values).sum()) * self._scaled.objective_unit
        values *= self._scaled.column_units
        return Point(self._relaxation.original_values(values), level, cost)

    def highest_plan(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the plan with these binaries at the highest level that the goal affords, or None if none."""
        if self._second_stage:
            return self._second_stage.highest(integers, goal, control)
        point, is_sure = self._highest_relaxed(integers, goal, control)
        return point if is_sure else super().highest_plan(integers, goal, control)

    def _highest_relaxed(
        self, network: Floats, goal: CostGoal | None, control: SolveControl
    ) -> tuple[Point | None, bool]:
        """Return a network's relaxed point at the highest level that the goal affords, and whether it is sure.

        Each cut is affine in the level, so the pool says where to try next, and each try adds a cut that is tight
        there. The answer is not sure if rounding stopped that before it had one.
        """
        last_level = math.inf
        while (level := self._level_allowed_by_cuts(network, goal)) < last_level:
            last_level = max(level, 0.0)
            point = self._relaxed_point(network, last_level, control)
            if point and (goal is None or goal.affords(point.cost, point.level)):
                return point, True
            if last_level == 0:
                return None, True
        return None, False

    def _level_allowed_by_cuts(self, network: Floats, goal: CostGoal | None) -> float:
        """Return the highest level that the master's rows and the cuts allow a network, within the goal."""
        binaries = self._shared.binaries
        fixed_cost = binaries.cost_of(network)
        flow_budgets = math.inf, math.inf  # at levels 0 and 1
        if goal:
            flow_budgets = (
                goal.at(0) / self._scaled.objective_unit - fixed_cost,
                goal.at(1) / self._scaled.objective_unit - fixed_cost,
            )
        return min(binaries.highest_level(network), self._shared.oracle.pool.highest_level(network, flow_budgets))

    def propose(self, goal: CostGoal | None, gap: float, control: SolveControl) -> Proposal:
        """Return a plan near α. Short searches close in on it, so that the long search is at the right level."""
        best = None
        with suppress(OutOfTimeError):
            tried: set[bytes] = set()
            for _ in range(_MOST_SHORT_SEARCHES):
                raised = self._raise_networks(best, tried, goal, control.with_grace_period(_SECONDS_TO_RAISE))
                if raised is best:
                    break
                best = raised
                if best is None or best.level == 1 or control.is_over:
                    break
                self._search_briefly(best.level, gap, control.share(_TIME_FOR_SHORT_SEARCH))
        if not self._second_stage:
            return Proposal(best)
        return Proposal(self._plan_near(best.level if best else 0.0, goal, gap, control))

    def _raise_networks(
        self, best: Point | None, tried: set[bytes], goal: CostGoal | None, control: SolveControl
    ) -> Point | None:
        """Return `best`, or a point at a higher level from a known network that is not yet in `tried`."""
        for network in sorted(self._known_networks(), key=lambda network: -self._level_allowed_by_cuts(network, goal)):
            if network.tobytes() in tried or (best and self._level_allowed_by_cuts(network, goal) <= best.level):
                continue
            tried.add(network.tobytes())
            point, is_sure = self._highest_relaxed(network, goal, control)
            if not is_sure and not self._second_stage:
                point = super().highest_plan(network, goal, control)
            if point and (best is None or point.level > best.level):
                best = point
        return best

    def _search_briefly(self, level: float, gap: float, control: SolveControl) -> None:
        """Look for a better network at a level. It searches only the relaxation, and so makes no second stage."""
        work = _SHORT_SEARCH_WORK + _SHORT_SEARCH_SHARE * self._shared.oracle.work
        if not self._second_stage:
            self._search(level, gap, control, math.inf, work)
            return
        search = BendersSearch(self._shared, level, None)
        search.run(gap, math.inf, self._known_networks(), control, work)
        self._remember_network(search.incumbent.network)

    def _plan_near(self, level: float, goal: CostGoal | None, gap: float, control: SolveControl) -> Point | None:
        """Make a plan at the level that the relaxation reaches, and return it at the highest level that it affords.

        It costs a trace more than the relaxation, so that level is just below.
        """
        had_known_plans = bool(self.known_choices)
        with suppress(OutOfTimeError):
            point = self._search(
                level, gap, control.share(_TIME_FOR_PLAN_NEAR_ALPHA), math.inf, _SHORT_SEARCH_WORK
            ).point
            if point:
                point = self.highest_plan(self.integers_of(point), goal, control.with_grace_period(_SECONDS_TO_RAISE))
            if point:
                self.remember(point)
                return point
        if not had_known_plans:
            return None
        return super().propose(goal, gap, control.with_grace_period(_SECONDS_TO_RAISE)).point
