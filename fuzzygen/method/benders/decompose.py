"""The strategy that decomposes. One pool of cuts serves every level that it is asked about."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from fuzzygen.arrays import Floats
from fuzzygen.method.benders.batch_simplex import Solved
from fuzzygen.method.benders.cuts import Pool
from fuzzygen.method.benders.flows import Flows
from fuzzygen.method.benders.judge import Judge, Oracle
from fuzzygen.method.benders.master import Binaries, Master
from fuzzygen.method.benders.neighbours import improve
from fuzzygen.method.benders.pseudo_costs import PseudoCosts
from fuzzygen.method.benders.tree import Tree
from fuzzygen.method.held import OutOfTimeError, Point, affordable
from fuzzygen.method.strategy import Attempt, Ending, Proposal, Strategy
from fuzzygen.model.levels import Budget
from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.problem import Problem
from fuzzygen.watch import Watch

_LARGE = 200_000  # columns. Below this, what is done for large models costs more than it saves.
_ROOT_ROUNDS = 60
_ROOT_GAP = 0.003
_SHARES_INSIDE = (0.7, 0.25)


class Decompose(Strategy):
    name = "decompose"
    learns = True

    def __init__(self, model: Model, problem: Problem, threads: int) -> None:
        super().__init__(Scalings(model))
        binaries, exact = Binaries(self.scale.model), Flows(self.scale.model)
        coarse, screen = problem.coarse(), problem.screen() if exact.size > _LARGE else None
        rough, first = (
            Flows(Scalings(other, self.scale.money).first.model) if other else None for other in (coarse, screen)
        )
        self._pseudo_costs, self._searched = PseudoCosts(len(binaries), len(binaries.counts)), False
        self._oracle = Oracle(binaries, exact, rough or exact, first, Pool(len(binaries)), threads)
        self._centre = np.ones(len(binaries))

    def cheapest(self, level: float, gap: float, watch: Watch, cutoff: float = math.inf) -> Attempt:
        money, judge = self.scale.money, Judge(self._oracle, level, watch)
        master = Master(self._oracle.binaries, level, self._oracle.pool)
        tree = Tree(master, judge, self._pseudo_costs, gap, cutoff / money, first=not self._searched)
        floor, complete = -math.inf, False

        def tell(bound: float = -math.inf) -> None:
            nonlocal floor
            floor = max(floor, bound)
            watch.listener.progress(judge.best * money, max(floor, tree.bound) * money)

        with suppress(OutOfTimeError):
            known = sorted((binaries for binaries in self.known if not judge.is_settled(binaries)), key=judge.floor)
            judge.settle(known[:2])
            # On a large model the root takes long, and the user should not wait for it to see a plan.
            large = self._oracle.exact.size > _LARGE
            if large and not judge.plan:
                untaught = PseudoCosts(len(self._oracle.binaries), len(self._oracle.binaries.counts))
                Tree(master, judge, untaught, gap, math.inf, first=True).dive(master.solve_root(master.first_basis))
                tell()
            root = self._root(master, judge, _ROOT_ROUNDS if large or not self._searched else 0, tell)
            self._searched = True
            if large and judge.plan:
                improve(judge, judge.plan[0])
            complete = tree.search(root, tell)
        point = self._point(*judge.plan, level) if judge.plan else None
        if point:
            self.remember(point)
        ending: Ending = "stopped" if not complete else "optimal" if point or cutoff < math.inf else "infeasible"
        return Attempt(ending, point, min(max(floor, tree.bound), judge.best) * money)

    def _root(self, master: Master, judge: Judge, rounds: int, tell: Callable[[float], None]) -> Solved:
        """Cuts for the relaxation, taken between its optimum and the best point so far, which steadies them."""
        inside, least, watch = self._centre, math.inf, judge.watch.share(0.3)
        root = master.solve_root(master.first_basis)
        for _ in range(rounds):
            if root.bound[0] >= min(least, judge.best) * (1 - _ROOT_GAP) or watch.over:
                break
            points = [share * inside + (1 - share) * root.x[0, : len(inside)] for share in _SHARES_INSIDE]
            for point, cost in zip(points, judge.separate(points), strict=True):
                if cost < least:
                    inside, least = point, cost
            root = master.solve_root(root.basis[0])
            tell(root.bound[0])
        self._centre = 0.8 * inside + 0.2
        return root

    def operate(self, integers: Floats, level: float, watch: Watch) -> Point | None:
        if not self._oracle.binaries.allow(integers, level):
            return None
        (found,) = self._oracle.evaluate([(self._oracle.exact, integers)], level, watch)
        return None if found.flows is None else self._point(integers, found.flows, level)

    def _point(self, binaries: Floats, flows: Floats, level: float) -> Point:
        values = np.zeros(self.model.matrix.width)
        values[self.model.integer], values[~self.model.integer] = binaries, flows
        values *= self.scale.units
        return Point(values, level, float(self.model.cost @ values))

    def highest(self, integers: Floats, budget: Budget | None, watch: Watch) -> Point | None:
        """Each cut is affine in the level, so the pool says where to try next; each try adds a cut tight there."""
        tried = math.inf
        while (level := self._ceiling(integers, budget)) < tried:
            point, tried = self.operate(integers, max(level, 0.0), watch), max(level, 0.0)
            if point and (budget is None or affordable(point.cost, point.level, budget)):
                return point
            if tried == 0:
                return None
        return super().highest(integers, budget, watch)

    def _ceiling(self, integers: Floats, budget: Budget | None) -> float:
        fixed = float(self._oracle.binaries.costs @ integers)
        ends = (budget.at(0), budget.at(1)) if budget else (math.inf, math.inf)
        allowed = ends[0] / self.scale.money - fixed, ends[1] / self.scale.money - fixed
        return min(self._oracle.binaries.highest_level(integers), self._oracle.pool.highest_level(integers, allowed))

    def reach(self, integers: Floats, watch: Watch) -> float | None:
        point = self.highest(integers, None, watch)
        return point.level if point else None

    def propose(self, budget: Budget | None, watch: Watch) -> Proposal:
        best = None
        for integers in sorted(self.known, key=lambda known: -self._ceiling(known, budget)):
            if best is None or self._ceiling(integers, budget) > best.level:
                with suppress(OutOfTimeError):
                    point = self.highest(integers, budget, watch.grace(20))
                    best = point if point and (best is None or point.level > best.level) else best
        return Proposal(best)
