"""The strategy of Benders decomposition. One pool of cuts serves every level that it is asked about."""

import copy
import logging
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.benders.master.master import Binaries
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.benders.search import Search, Shared
from fuzzygen.solve.benders.second_stage import SecondStage
from fuzzygen.solve.benders.structure import Decomposition, TwoStages
from fuzzygen.solve.benders.subproblem.oracle import Oracle
from fuzzygen.solve.benders.subproblem.subproblem import Subproblem
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import Listener, SolveControl

_MOST_GLANCES = 8
_LEAST_GLANCE = 1.0  # of work. A glance may also do a share of all the work so far.
_GLANCE_SHARE = 0.1
_FIRST_GAP = 0.002
_WORTH_A_SKETCH = 250_000  # columns in each of the search's LPs
_SKETCH_GAP = 0.005
_SKETCH_WORK = 0.5
_GRACE_SECONDS = 20

_log = logging.getLogger(__name__)


class BendersStrategy(Strategy):
    """Branches on the sites under a relaxation, and makes a plan of each promising network."""

    name = "decompose"
    learns = True

    def __init__(self, model: Model, decomposition: Decomposition, threads: int, *, is_compiled: bool) -> None:
        super().__init__(model)
        self._relaxation = decomposition.relaxation
        self._is_first_stage = decomposition.is_first_stage[model.integer]
        stages = TwoStages(model, decomposition.is_first_stage, decomposition.compact)
        self._second_stage = None if self._is_first_stage.all() else SecondStage(stages, decomposition.restriction)
        self.has_second_stage = self._second_stage is not None
        # The compiled simplex method scales its LP by itself, and equilibrating a large model takes seconds.
        self._scaled = Scalings(self._relaxation.model, equilibrate=not is_compiled).first
        exact = Subproblem(self._scaled.model, is_compiled=is_compiled)
        rough = None
        if decomposition.coarse:
            coarse = Scalings(decomposition.coarse, self._scaled.money, equilibrate=not is_compiled).first
            rough = Subproblem(coarse.model, is_compiled=is_compiled)
        binaries = Binaries(self._scaled.model)
        self._shared = Shared(
            relaxed=self._scaled.model,
            oracle=Oracle(exact, rough, len(binaries), threads),
            binaries=binaries,
            pseudo_costs=PseudoCosts(len(binaries), len(binaries.counts)),
            money=self._scaled.money,
            is_compiled=is_compiled,
            centre=np.ones(len(binaries)),
        )
        self._sketch: BendersStrategy | None = None
        sketch = decomposition.sketch() if (rough or exact).size >= _WORTH_A_SKETCH else None
        if sketch:
            self._sketch = BendersStrategy(sketch, Decomposition.plain(sketch), threads, is_compiled=is_compiled)
        self._searches: dict[float, Search] = {}
        self._networks: dict[bytes, Floats] = {}  # the best of each search

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        return self._searched(level, gap, control, cutoff, math.inf)

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        while True:
            solved = self._searched(level, _FIRST_GAP, control, math.inf, _LEAST_GLANCE)
            if solved.point or solved.termination != "stopped" or control.over:
                return solved.point

    def _searched(self, level: float, gap: float, control: SolveControl, cutoff: float, work: float) -> SolveResult:
        search = self._searches.get(level)
        if search is None or not search.can_go_on(gap, cutoff):
            search = self._new_search(level, control)
        termination = search.run(gap, cutoff, self._known_networks(), control, work)
        point = search.point
        if (network := search.incumbent.network) is not None:
            self._networks[network.tobytes()] = network
        if network is not None and search.incumbent.flows is not None and not self._second_stage:
            point = self._point(network, search.incumbent.flows, level)
        if point:
            self.remember(point)
        elif termination == "optimal" and cutoff == math.inf:
            termination = "infeasible"
        _log.debug(
            "level %.6f: %s at %.12g, with %d cuts", level, termination, search.bound, self._shared.oracle.pool.size
        )
        return SolveResult(termination, point, search.bound)

    def _new_search(self, level: float, control: SolveControl) -> Search:
        # Beside the anchors, only the latest level is ever taken up again.
        self._searches = {anchor: self._searches[anchor] for anchor in (0.0, 1.0) if anchor in self._searches}
        earlier = self._searches.get(level)
        if self._sketch and not earlier and (level in (0, 1) or not self._networks):
            self._learn_from(self._sketch, level, control.share(0.7))
        search = self._searches[level] = Search(self._shared, level, self._second_stage)
        if earlier:
            search.offer(earlier.point)
        elif self._second_stage and self.known:
            with suppress(OutOfTimeError):
                search.offer(self.solve_fixed(self.known[-1], level, control))
        return search

    def _learn_from(self, sketch: "BendersStrategy", level: float, control: SolveControl) -> None:
        """The sketch's best network and its fractional optimum are good places for the first cuts."""
        quiet = replace(control, listener=Listener())
        point = sketch._searched(level, _SKETCH_GAP, quiet, math.inf, _SKETCH_WORK).point
        if point:
            network = sketch.integers_of(point)
            self._networks[network.tobytes()] = network
            self._shared.centre = sketch._shared.centre

    def _known_networks(self) -> list[Floats]:
        networks = [integers[self._is_first_stage] for integers in self.known]
        return list(({network.tobytes(): network for network in networks} | self._networks).values())

    def within(self, rows: Floats, limits: Floats) -> Strategy | None:
        if rows[:, ~self._is_first_stage].any():
            return None
        narrower = copy.copy(self)
        binaries = self._shared.binaries.within(rows[:, self._is_first_stage], limits)
        narrower._shared = replace(self._shared, binaries=binaries)
        narrower._searches = {}
        narrower._networks = {network.tobytes(): network for network in self._known_networks()}
        narrower._known = {}
        narrower._sketch = None
        return narrower

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        if self._second_stage:
            return self._second_stage.solve_fixed(integers, level, control)
        return self._relaxed(integers, level, control)

    def _relaxed(self, network: Floats, level: float, control: SolveControl) -> Point | None:
        """The network with the best flows of the relaxation. That is a plan if there is no second stage."""
        if not self._shared.binaries.allow(network, level):
            return None
        (evaluation,) = self._shared.oracle.evaluate([network], level, control, exactly=True)
        return None if evaluation.flows is None else self._point(network, evaluation.flows, level)

    def _point(self, network: Floats, flows: Floats, level: float) -> Point:
        relaxed = self._scaled.model
        values = np.zeros(relaxed.matrix.width)
        values[relaxed.integer] = network
        values[~relaxed.integer] = flows
        cost = float((relaxed.cost * values).sum()) * self._scaled.money
        values *= self._scaled.units
        return Point(self._relaxation.original_values(values), level, cost)

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        if self._second_stage:
            return self._second_stage.highest(integers, goal, control)
        point, is_sure = self._highest_relaxed(integers, goal, control)
        return point if is_sure else super().highest(integers, goal, control)

    def _highest_relaxed(self, network: Floats, goal: Goal | None, control: SolveControl) -> tuple[Point | None, bool]:
        """Each cut is affine in the level, so the pool says where to try next, and each try adds a cut tight there.

        The flag is False if rounding stopped that before it had an answer.
        """
        tried = math.inf
        while (level := self._ceiling(network, goal)) < tried:
            tried = max(level, 0.0)
            point = self._relaxed(network, tried, control)
            if point and (goal is None or goal.affords(point.cost, point.level)):
                return point, True
            if tried == 0:
                return None, True
        return None, False

    def _ceiling(self, network: Floats, goal: Goal | None) -> float:
        """The highest level that the master's rows and the cuts allow a network."""
        binaries = self._shared.binaries
        fixed_cost = binaries.cost_of(network)
        allowed = math.inf, math.inf
        if goal:
            allowed = goal.at(0) / self._scaled.money - fixed_cost, goal.at(1) / self._scaled.money - fixed_cost
        return min(binaries.highest_level(network), self._shared.oracle.pool.highest_level(network, allowed))

    def propose(self, goal: Goal | None, gap: float, control: SolveControl) -> Proposal:
        """Short searches of the relaxation close in on α, so that the long one is at the right level."""
        best = None
        with suppress(OutOfTimeError):
            tried: set[bytes] = set()
            for _ in range(_MOST_GLANCES):
                raised = self._raise_networks(best, tried, goal, control.grace(_GRACE_SECONDS))
                if raised is best:
                    break
                best = raised
                if best is None or best.level == 1 or control.over:
                    break
                self._glance(best.level, gap, control.share(1 / 3))
        if not self._second_stage:
            return Proposal(best)
        return Proposal(self._plan_near(best.level if best else 0.0, goal, gap, control))

    def _raise_networks(
        self, best: Point | None, tried: set[bytes], goal: Goal | None, control: SolveControl
    ) -> Point | None:
        """The best point, or else a higher one from the known networks that have not been tried."""
        for network in sorted(self._known_networks(), key=lambda network: -self._ceiling(network, goal)):
            if network.tobytes() in tried or (best and self._ceiling(network, goal) <= best.level):
                continue
            tried.add(network.tobytes())
            point, is_sure = self._highest_relaxed(network, goal, control)
            if not is_sure and not self._second_stage:
                point = super().highest(network, goal, control)
            if point and (best is None or point.level > best.level):
                best = point
        return best

    def _glance(self, level: float, gap: float, control: SolveControl) -> None:
        work = _LEAST_GLANCE + _GLANCE_SHARE * self._shared.oracle.work
        if not self._second_stage:
            self._searched(level, gap, control, math.inf, work)
            return
        search = Search(self._shared, level, None)
        search.run(gap, math.inf, self._known_networks(), control, work)
        if (network := search.incumbent.network) is not None:
            self._networks[network.tobytes()] = network

    def _plan_near(self, level: float, goal: Goal | None, gap: float, control: SolveControl) -> Point | None:
        """A plan for the level that the relaxation reaches costs a trace too much, so it serves a level just below."""
        known = self.known
        with suppress(OutOfTimeError):
            point = self._searched(level, gap, control.share(0.5), math.inf, _LEAST_GLANCE).point
            point = point and self.highest(self.integers_of(point), goal, control.grace(_GRACE_SECONDS))
            if point:
                self.remember(point)
                return point
        return super().propose(goal, gap, control.grace(_GRACE_SECONDS)).point if known else None
