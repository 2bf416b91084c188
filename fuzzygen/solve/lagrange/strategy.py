"""The strategy for plain location problems."""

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
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.lagrange.interchange import Interchange
from fuzzygen.solve.lagrange.layouts import Layout, Transport, highest_sourced, sourced
from fuzzygen.solve.lagrange.location import Arcs, Cover, Location
from fuzzygen.solve.lagrange.tree import Tree
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy, Termination
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.control import SolveControl

_GLANCE = 150  # nodes, for a level that may not be the last
_MOST_GLANCES = 12
_NEAR = 0.003
_QUICK_LP = 30_000  # arcs
_RECALLED = 4  # plans of other levels to start from

_log = logging.getLogger(__name__)


class LagrangianStrategy(Strategy):
    """Branch and bound on a Lagrangian relaxation, with one tree for each level."""

    name = "decompose"
    learns = True

    def __init__(self, model: Model, data: Location, threads: int) -> None:
        super().__init__(model)
        self._data, self._threads = data, threads
        self._interchange = Interchange(data) if data.is_uncapacitated else None
        self._trees: dict[float, Tree] = {}
        self._place = np.cumsum(model.integer) - 1  # of each column among the integers

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        return self._searched(level, gap, control, cutoff, math.inf)

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        return self._searched(level, DEFAULT_GAP, control, math.inf, _GLANCE).point

    def _searched(self, level: float, gap: float, control: SolveControl, cutoff: float, nodes: float) -> SolveResult:
        tree = self._trees.get(level)
        ending: Termination = "stopped"
        if tree is None or not tree.can_go_on(gap, cutoff):
            # Beside the anchors, only the latest level is ever taken up again.
            self._trees = {own: kept for own, kept in self._trees.items() if own in (0, 1)}
            tree = self._trees[level] = Tree(self._data, level, self._threads, self._interchange)
        with suppress(OutOfTimeError):
            for integers in self.known[-_RECALLED:]:
                tree.offer(self._fixed(integers, level, control.grace(5)))
            if not tree.best and not tree.nodes and not self._could_serve(level, control.grace(5)):
                return SolveResult("infeasible")
            ending = tree.search(gap, cutoff, control, nodes)
        if point := self._point(tree.best):
            self.remember(point)
        elif ending == "optimal" and cutoff == math.inf:
            ending = "infeasible"
        _log.debug("level %.6f: %s at %.12g, after %d nodes", level, ending, tree.limit, tree.nodes)
        return SolveResult(ending, point, tree.proved_bound)

    def within(self, rows: Floats, limits: Floats) -> Strategy:
        narrower, data = copy.copy(self), self._data
        rows = rows[:, self._place[data.site_column]]
        counts = (rows >= 0).all(axis=1)
        row, site = np.nonzero(rows[counts])
        added = Matrix.from_terms(row, site, np.ones(len(row)), (int(counts.sum()), rows.shape[1]))
        narrower._data = replace(
            data,
            counted=Matrix.stacked([data.counted, added], added.width),
            most_open=np.append(data.most_open, limits[counts]),
            further=tuple(zip(rows[~counts], limits[~counts].tolist(), strict=True)),
        )
        narrower._interchange = self._interchange and Interchange(narrower._data)
        narrower._trees, narrower._known = {}, {}
        return narrower

    def _could_serve(self, level: float, control: SolveControl) -> bool:
        """With every site open, and demand split. Where every lane exists, the tree sees that at once."""
        data = self._data
        is_complete = len(data.arcs) >= len(data.capacity) * len(data.loose) and (data.arcs.supply < 0).all()
        return (
            bool(is_complete)
            or len(data.arcs) > _QUICK_LP
            or Transport(data, data.state != 0).at(level, control) is not None
        )

    def _choices(self, integers: Floats) -> tuple[Bools, Ints | None]:
        data = self._data
        opened = integers[self._place[data.site_column]] > 0
        if self._interchange:
            return opened, self._interchange.cheapest_arcs(opened)
        if data.source_column is None:
            return opened, None
        return opened, np.flatnonzero((integers[self._place[data.source_column]] > 0) & opened[data.arcs.site])

    def _fixed(self, integers: Floats, level: float, control: SolveControl) -> Layout | None:
        opened, arcs = self._choices(integers)
        if arcs is None:
            return Transport(self._data, opened).at(level, control)
        return sourced(self._data, opened, arcs, level)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        return self._point(self._fixed(integers, level, control))

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        opened, arcs = self._choices(integers)
        if arcs is None:
            return self._point(Transport(self._data, opened).highest(goal, control))
        return self._point(highest_sourced(self._data, opened, arcs, goal))

    def propose(self, goal: Goal | None, gap: float, control: SolveControl) -> Proposal:
        """Short searches close in on α, so that the long one is at the right level."""
        best = super().propose(goal, gap, control.grace(20)).point
        control = control.share(0.6)
        high, level = 1.0, 0.5
        for glance in range(_MOST_GLANCES if goal and goal.band else 0):
            assert goal is not None
            low = best.level if best else 0.0
            if high - low <= SEARCH_PRECISION or control.over:
                break
            level = level if low < level < high else (low + high) / 2
            found = self._searched(level, DEFAULT_GAP, control.share(1 / 3), math.inf, _GLANCE).point
            raised = found and self.highest(self.integers_of(found), goal, control.grace(20))
            best = raised if raised and (best is None or raised.level > best.level) else best
            if found is None:
                high = level
                continue
            # α lies between a level and the one that affords its cost; nearer the middle, as the cost rises too.
            affording = (goal.at(0) - found.cost) / goal.band
            high, level = min(high, max(level, affording)), (level + affording) / 2
            if not self._data.is_single and raised and abs(raised.level - level) < _NEAR and glance:
                break
        return Proposal(best)

    def _point(self, layout: Layout | None) -> Point | None:
        if layout is None:
            return None
        data, values = self._data, np.zeros(self.model.matrix.width)
        values[data.site_column], values[data.arcs.column[layout.arcs]] = layout.opened, layout.flows
        if data.source_column is not None:
            values[data.source_column[layout.arcs]] = 1
        return Point(values, layout.level, float(self.model.cost @ values))


def warm_up() -> None:
    """Run each kernel once on a tiny problem, so that Numba compiles or loads it."""
    both = np.arange(2)
    ones = np.ones(2)
    arcs = Arcs(both.repeat(2), np.tile(both, 2), np.full(4, -1), np.ones(4), np.array([1.0, 2, 1, 3]), np.arange(4))
    location = Location(
        site_column=both,
        fixed_cost=ones,
        state=np.full(2, -1),
        counted=Matrix.stacked([], 2),
        most_open=ones[:0],
        cover=Cover(0 * both, ones, ones[:1], ones[:1]),
        capacity=3 * ones,
        loose=2 * ones,
        strict=2 * ones,
        arcs=arcs,
        source_column=arcs.column,
    )
    Tree(location, 0, 1).search(0, math.inf, SolveControl())
