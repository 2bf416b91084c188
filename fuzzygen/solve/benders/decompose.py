"""The strategy that decomposes. One pool of cuts serves every level that it is asked about."""

import copy
import logging
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.benders.batch_simplex import Solved
from fuzzygen.solve.benders.cuts import Pool
from fuzzygen.solve.benders.flows import Flows
from fuzzygen.solve.benders.master import Binaries, Master
from fuzzygen.solve.benders.neighbours import improve
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.benders.subproblems import Incumbent, Subproblems
from fuzzygen.solve.benders.tree import Tree
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy, Termination
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_LARGE = 200_000  # columns. Below this, what is done for large models costs more than it saves.
_ROOT_ROUNDS = 60
_ROOT_GAP = 0.003
_SHARES_INSIDE = (0.7, 0.25)

_log = logging.getLogger(__name__)


class Decompose(Strategy):
    name = "decompose"
    learns = True

    def __init__(self, model: Model, coarse: Model | None, screen: Callable[[], Model | None], threads: int) -> None:
        super().__init__(Scalings(model))
        binaries, exact = Binaries(self.scale.model), Flows(self.scale.model)
        smaller = coarse, screen() if exact.size > _LARGE else None
        rough, first = (Flows(Scalings(other, self.scale.money).first.model) if other else None for other in smaller)
        self._pseudo_costs, self._searched = PseudoCosts(len(binaries), len(binaries.counts)), False
        self._subproblems = Subproblems(binaries, exact, rough or exact, first, Pool(len(binaries)), threads)
        self._centre = np.ones(len(binaries))

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        money, incumbent = self.scale.money, Incumbent(self._subproblems, level, control)
        master = Master(self._subproblems.binaries, level, self._subproblems.pool)
        tree = Tree(master, incumbent, self._pseudo_costs, gap, cutoff / money, first=not self._searched)
        floor, complete = -math.inf, False

        def tell(bound: float = -math.inf) -> None:
            nonlocal floor
            floor = max(floor, bound)
            control.listener.progress(incumbent.best * money, max(floor, tree.bound) * money)

        with suppress(OutOfTimeError):
            known = sorted(
                (binaries for binaries in self.known if not incumbent.is_settled(binaries)), key=incumbent.floor
            )
            incumbent.settle(known[:2])
            # On a large model the root takes long, and the user should not wait for it to see a plan.
            large = self._subproblems.exact.size > _LARGE
            if large and not incumbent.plan:
                untaught = PseudoCosts(len(self._subproblems.binaries), len(self._subproblems.binaries.counts))
                Tree(master, incumbent, untaught, gap, math.inf, first=True).dive(master.solve_root(master.first_basis))
                tell()
            root = self._root(master, incumbent, _ROOT_ROUNDS if large or not self._searched else 0, tell)
            self._searched = True
            if large and incumbent.plan:
                improve(incumbent, incumbent.plan[0])
            complete = tree.search(root, tell)
        point = self._point(*incumbent.plan, level) if incumbent.plan else None
        if point:
            self.remember(point)
        termination: Termination = (
            "stopped" if not complete else "optimal" if point or cutoff < math.inf else "infeasible"
        )
        _log.debug(
            "level %.6f: %s at %.12g, with %d cuts",
            level,
            termination,
            incumbent.best * money,
            self._subproblems.pool.size,
        )
        return SolveResult(termination, point, min(max(floor, tree.bound), incumbent.best) * money)

    def within(self, rows: Floats, limits: Floats) -> Strategy:
        narrower = copy.copy(self)
        narrower._subproblems = replace(self._subproblems, binaries=self._subproblems.binaries.within(rows, limits))
        narrower._known = dict(self._known)
        return narrower

    def _root(self, master: Master, incumbent: Incumbent, rounds: int, tell: Callable[[float], None]) -> Solved:
        """Cuts for the relaxation, taken between its optimum and the best point so far, which steadies them."""
        inside, least, control = self._centre, math.inf, incumbent.control.share(0.3)
        root = master.solve_root(master.first_basis)
        for _ in range(rounds):
            if root.bound[0] >= min(least, incumbent.best) * (1 - _ROOT_GAP) or control.over:
                break
            points = [share * inside + (1 - share) * root.x[0, : len(inside)] for share in _SHARES_INSIDE]
            for point, cost in zip(points, incumbent.separate(points), strict=True):
                if cost < least:
                    inside, least = point, cost
            root = master.solve_root(root.basis[0])
            tell(root.bound[0])
        self._centre = 0.8 * inside + 0.2
        return root

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        if not self._subproblems.binaries.allow(integers, level):
            return None
        (found,) = self._subproblems.evaluate([(self._subproblems.exact, integers)], level, control)
        return None if found.flows is None else self._point(integers, found.flows, level)

    def _point(self, binaries: Floats, flows: Floats, level: float) -> Point:
        values = np.zeros(self.model.matrix.width)
        values[self.model.integer], values[~self.model.integer] = binaries, flows
        values *= self.scale.units
        return Point(values, level, float(self.model.cost @ values))

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        """Each cut is affine in the level, so the pool says where to try next; each try adds a cut tight there."""
        tried = math.inf
        while (level := self._ceiling(integers, goal)) < tried:
            point, tried = self.solve_fixed(integers, max(level, 0.0), control), max(level, 0.0)
            if point and (goal is None or goal.affords(point.cost, point.level)):
                return point
            if tried == 0:
                return None
        return super().highest(integers, goal, control)

    def _ceiling(self, integers: Floats, goal: Goal | None) -> float:
        fixed = float(self._subproblems.binaries.costs @ integers)
        ends = (goal.at(0), goal.at(1)) if goal else (math.inf, math.inf)
        allowed = ends[0] / self.scale.money - fixed, ends[1] / self.scale.money - fixed
        return min(
            self._subproblems.binaries.highest_level(integers), self._subproblems.pool.highest_level(integers, allowed)
        )

    def propose(self, goal: Goal | None, control: SolveControl) -> Proposal:
        best = None
        for integers in sorted(self.known, key=lambda known: -self._ceiling(known, goal)):
            if best is None or self._ceiling(integers, goal) > best.level:
                with suppress(OutOfTimeError):
                    point = self.highest(integers, goal, control.grace(20))
                    best = point if point and (best is None or point.level > best.level) else best
        return Proposal(best)
