"""The master problem at one level: the binaries and the cost of the flows, under their own rows and the cuts."""

import copy
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, Model, between, spans
from fuzzygen.model.tolerances import TWELVE_DIGITS
from fuzzygen.solve.benders.master.batch_simplex import BatchLp, Solved
from fuzzygen.solve.benders.subproblem.oracle import Oracle
from fuzzygen.support.arrays import Floats, Ints

if TYPE_CHECKING:
    from fuzzygen.solve.benders.master.compiled_simplex import CompiledBatchLp


class Binaries:
    """The part of a model that has only binaries in it."""

    def __init__(self, model: Model) -> None:
        assert model.upper_bounds is not None
        self.costs, self.counts = model.cost[model.integer], _counts(model)
        self.lower, self.upper = model.lower[model.integer], model.upper[model.integer]
        most = np.maximum(model.upper_bounds.loose, model.upper_bounds.strict)
        self.dearest_flows = float((model.cost[~model.integer] * most[~model.integer]).sum())
        own = np.flatnonzero(np.diff(model.matrix.keep_columns(~model.integer).starts) == 0)
        table = np.column_stack(
            [model.matrix.take_rows(own).keep_columns(model.integer).dense(), model.loose[own], model.strict[own]]
        )
        table = np.concatenate([table[model.sense[own] != AT_LEAST], -table[model.sense[own] != AT_MOST]])
        self.rows, self._limits = table[:, :-2], (table[:, -2], table[:, -1])

    def __len__(self) -> int:
        return len(self.costs)

    def cost_of(self, binaries: Floats) -> float:
        return float((self.costs * binaries).sum())

    def within(self, rows: Floats, limits: Floats) -> "Binaries":
        narrower = copy.copy(self)
        narrower.rows = np.concatenate([self.rows, rows])
        narrower._limits = np.append(self._limits[0], limits), np.append(self._limits[1], limits)
        return narrower

    def limits(self, level: float) -> Floats:
        """Of the rows, which are all `≤`. They allow for the rounding of derived figures to 12 digits."""
        limits = between(*self._limits, level)
        return limits + TWELVE_DIGITS * np.abs(limits)

    def allow(self, binaries: Floats, level: float) -> bool:
        return bool((self.rows @ binaries <= self.limits(level)).all())

    def highest_level(self, binaries: Floats) -> float:
        at_0, at_1 = (self.rows @ binaries - limit for limit in self._limits)
        rising = (at_1 > 0) & (at_1 > at_0) & (self.rows @ binaries > self.limits(1))
        return float(np.min(at_0[rising] / (at_0 - at_1)[rising], initial=1.0))


def _counts(model: Model) -> Floats:
    """Sets of binaries whose sums are worth branching on: a whole family, and those that share a label.

    How many large warehouses to open matters more to the bound than which, and no single binary can say it.
    """
    position, sets = np.cumsum(model.integer) - 1, []
    for family, span in spans(model.column_families):
        if model.integer[span].all():
            groups = [np.zeros(family.size), *family.keys[::-1]]
            sets += [tuple(position[span][keys == key]) for keys in groups for key in np.unique(keys)]
    kept = [members for members in dict.fromkeys(sets) if len(members) > 1]
    counts = np.zeros((len(kept), int(model.integer.sum())))
    for row, members in zip(counts, kept, strict=True):
        row[list(members)] = 1
    return counts


class Master:
    """Its variables are the binaries, then the cost of the flows. Bounds are on those, then on the counts."""

    def __init__(self, binaries: Binaries, level: float, oracle: Oracle, *, is_compiled: bool) -> None:
        self._binaries = binaries
        self._level = level
        self._oracle = oracle
        self._cuts_taken = 0
        self._money = max(float(binaries.costs.max()), binaries.dearest_flows / 1000) or 1.0
        cost = np.append(binaries.costs / self._money, 1.0)
        sums = np.pad(binaries.counts, [(0, 0), (0, 1)])
        self._lp: BatchLp | CompiledBatchLp
        if is_compiled:
            from fuzzygen.solve.benders.master import compiled_simplex

            self._lp = compiled_simplex.CompiledBatchLp(cost, sums)
        else:
            self._lp = BatchLp(cost, sums)
        self.batch_size = self._lp.batch_size
        self._lp.add_rows(np.pad(binaries.rows, [(0, 0), (0, 1)]), binaries.limits(level))
        most_for_flows = binaries.dearest_flows / self._money + 1
        self.lower = np.concatenate([binaries.lower, [0], np.zeros(len(binaries.counts))])
        self.upper = np.concatenate([binaries.upper, [most_for_flows], binaries.counts.sum(axis=1)])

    def solve(self, bases: Ints, start: Ints, lower: Floats, upper: Floats, cutoff: float) -> Solved:
        """In the result, `x` is laid out like the bounds, with 0 for the cost of the flows: it is never branched on."""
        pool = self._oracle.pool
        if self._cuts_taken < pool.size:
            cuts = pool.at(self._level, self._cuts_taken)
            cuts[:, -2] *= self._money
            self._lp.add_rows(cuts[:, :-1], -cuts[:, -1])
            self._cuts_taken += len(cuts)
        with np.errstate(all="ignore"):
            solved = self._lp.solve(bases, start, lower, upper, cutoff / self._money)
        self._oracle.work += solved.work
        count = len(self._binaries)
        binaries = np.clip(solved.x[:, :count], lower[:, :count], upper[:, :count])
        sums = np.einsum("lb,sb->ls", binaries, self._binaries.counts)
        x = np.clip(np.column_stack([binaries, np.zeros(len(start)), sums]), lower, upper)
        reduced_costs = solved.reduced_costs[:, :count] * self._money
        return replace(solved, bound=solved.bound * self._money, x=x, reduced_costs=reduced_costs)

    def solve_root(self, basis: Ints | None) -> Solved:
        """Solve the LP with no binary fixed, from this basis or else from the start."""
        basis = self._lp.first_basis if basis is None else basis
        return self.solve(basis[None], np.zeros(1, np.int64), self.lower[None], self.upper[None], np.inf)
