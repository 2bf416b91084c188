"""The master problem at one level: the binaries and the cost of the flows, under their own rows and the cuts."""

import copy
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, Model, family_slices, interpolate
from fuzzygen.model.tolerances import TWELVE_DIGITS
from fuzzygen.solve.benders.master.batch_simplex import BatchLp, BatchSolution
from fuzzygen.solve.benders.subproblem.oracle import Oracle
from fuzzygen.support.arrays import Floats, Ints

if TYPE_CHECKING:
    from fuzzygen.solve.benders.master.compiled_simplex import CompiledBatchLp


_LARGEST_FLOW_COST = 1000  # in the master's unit of money


class MasterBinaries:
    """The part of a model that has only binaries in it.

    Attributes:
        costs: By binary, as are the bounds `lower` and `upper`.
        counts: A row of zeros and ones for each set of binaries whose sum is worth branching on.
        rows: The rows that have only binaries, as a dense matrix. They are all `≤`.
        dearest_flows: The cost of every flow at its upper bound, which no network's flows exceed.
    """

    def __init__(self, model: Model) -> None:
        assert model.upper_bounds is not None
        is_flow = ~model.integer
        self.costs = model.cost[model.integer]
        self.lower = model.lower[model.integer]
        self.upper = model.upper[model.integer]
        self.counts = _counts(model)
        most_flow = np.maximum(model.upper_bounds.loose, model.upper_bounds.strict)
        self.dearest_flows = float((model.cost[is_flow] * most_flow[is_flow]).sum())

        rows = np.flatnonzero(np.diff(model.matrix.keep_columns(is_flow).starts) == 0)
        sense = model.sense[rows]

        def as_at_most(figures: Floats) -> Floats:
            """Negate the figures of the `≥` rows. An equation gives a row of each sign."""
            return np.concatenate([figures[sense != AT_LEAST], -figures[sense != AT_MOST]])

        self.rows = as_at_most(model.matrix.take_rows(rows).keep_columns(model.integer).dense())
        self._loose = as_at_most(model.loose[rows])
        self._strict = as_at_most(model.strict[rows])

    def __len__(self) -> int:
        return len(self.costs)

    def cost_of(self, binaries: Floats) -> float:
        """Return the fixed costs of a network."""
        return float((self.costs * binaries).sum())

    def within(self, rows: Floats, limits: Floats) -> "MasterBinaries":
        """Return a copy that also has `rows · binaries ≤ limits`, at every level."""
        narrower = copy.copy(self)
        narrower.rows = np.concatenate([self.rows, rows])
        narrower._loose = np.append(self._loose, limits)
        narrower._strict = np.append(self._strict, limits)
        return narrower

    def limits(self, level: float) -> Floats:
        """Return the right-hand sides of the rows. They allow for the rounding of derived figures to 12 digits."""
        limits = interpolate(self._loose, self._strict, level)
        return limits + TWELVE_DIGITS * np.abs(limits)

    def allow(self, binaries: Floats, level: float) -> bool:
        """Return whether a network keeps the rows at a level."""
        return bool((self.rows @ binaries <= self.limits(level)).all())

    def highest_level(self, binaries: Floats) -> float:
        """Return the level beyond which a network breaks a row that tightens with the level, and 1 at most."""
        activity = self.rows @ binaries
        excess_at_0 = activity - self._loose
        excess_at_1 = activity - self._strict
        breaks = (excess_at_1 > 0) & (excess_at_1 > excess_at_0) & (activity > self.limits(1))
        return float(np.min(excess_at_0[breaks] / (excess_at_0 - excess_at_1)[breaks], initial=1.0))


def _counts(model: Model) -> Floats:
    """Return the sets of binaries whose sums are worth branching on: a whole family, and those that share a label.

    How many large warehouses to open matters more to the bound than which, and no single binary can say it.
    """
    binary_of_column = np.cumsum(model.integer) - 1
    sets = []
    for family, span in family_slices(model.column_families):
        if not model.integer[span].all():
            continue
        binaries = binary_of_column[span]
        sets.append(tuple(binaries))
        for labels in reversed(family.keys):
            sets += [tuple(binaries[labels == label]) for label in np.unique(labels)]
    distinct_sets = [members for members in dict.fromkeys(sets) if len(members) > 1]
    counts = np.zeros((len(distinct_sets), int(model.integer.sum())))
    for row, members in zip(counts, distinct_sets, strict=True):
        row[list(members)] = 1
    return counts


class Master:
    """The master's LP, whose variables are the binaries and then the cost of the flows.

    Attributes:
        lower: The root's lower bounds, on the variables and then on the counts.
        upper: The root's upper bounds, likewise.
        batch_size: How many nodes are best branched on at once.
    """

    def __init__(self, binaries: MasterBinaries, level: float, oracle: Oracle, *, is_compiled: bool) -> None:
        self._binaries = binaries
        self._level = level
        self._oracle = oracle
        self._cuts_taken = 0
        self._money = max(float(binaries.costs.max()), binaries.dearest_flows / _LARGEST_FLOW_COST) or 1.0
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

    def solve(self, bases: Ints, start: Ints, lower: Floats, upper: Floats, cutoff: float) -> BatchSolution:
        """Solve an LP for each row of the bounds, under all the cuts so far. LP `i` starts from `bases[start[i]]`.

        In the result, `x` is laid out like the bounds, with 0 for the cost of the flows, which is never branched on.
        The reduced costs are those of the binaries.
        """
        self._take_new_cuts()
        with np.errstate(all="ignore"):
            solved = self._lp.solve(bases, start, lower, upper, cutoff / self._money)
        self._oracle.work += solved.work
        count = len(self._binaries)
        binaries = np.clip(solved.x[:, :count], lower[:, :count], upper[:, :count])
        sums = np.einsum("lb,sb->ls", binaries, self._binaries.counts)
        x = np.clip(np.column_stack([binaries, np.zeros(len(start)), sums]), lower, upper)
        reduced_costs = solved.reduced_costs[:, :count] * self._money
        return replace(solved, bound=solved.bound * self._money, x=x, reduced_costs=reduced_costs)

    def _take_new_cuts(self) -> None:
        pool = self._oracle.pool
        if self._cuts_taken < pool.size:
            rows, limits = pool.rows_at(self._level, self._cuts_taken)
            rows[:, -1] *= self._money  # the cost of the flows is measured in the master's unit
            self._lp.add_rows(rows, limits)
            self._cuts_taken = pool.size

    def solve_root(self, basis: Ints | None) -> BatchSolution:
        """Solve the LP with no binary fixed, from this basis or else from the start."""
        basis = self._lp.first_basis if basis is None else basis
        return self.solve(basis[None], np.zeros(1, np.int64), self.lower[None], self.upper[None], np.inf)
