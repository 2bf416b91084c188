"""The subproblem: the LP of the flows for given binaries, and the cut that its duals give.

With the binaries y given, the flows cost

    Q(y, α) = min c · x    subject to    A x + G y ≥ b(α),    0 ≤ x_j ≤ u_j(α) · y_s(j)

where u are the variable upper bounds, and s(j) is the binary that switches column j off. Move the rows into the
objective with any multipliers π of the right sign. Each column is then at 0, or at its bound if its reduced cost
r_j = c_j − π · A_j is negative, which gives, for every y and every α,

    Q(y, α) ≥ π · (b(α) − G y) + Σ_j min(r_j, 0) · u_j(α) · y_s(j).

That is the cut. It is linear in y and in α, and valid for any π at all: a solver's rounding can weaken it, but never
make it wrong. With c = 0 and π a dual ray, the same figure must be at most 0, which is the feasibility cut.

The freedom in π is used twice. Only the columns that y leaves usable go into the LP, so it says nothing of the rows at
closed sites; `_price_idle_rows` prices their goods. And each capacity row's multiplier is chosen afresh by
`_Knapsacks`, which makes the coefficient of a closed site what opening it could really save.
"""

import math
from dataclasses import dataclass

import numpy as np

from fuzzygen.model.linear import AT_MOST, EQUAL, Model, between, row_bounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import LP_FEASIBILITY, NOISE, TWELVE_DIGITS
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.benders.cuts import Cut
from fuzzygen.solve.fixed_integers import solve_lp
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, starts_of, sum_by
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import SolverError

_QUICK = {"simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0}  # Devex pricing; already scaled
_PRIMAL = {"simplex_strategy": 4}  # the dual method gives up on costs that span many orders


@dataclass(frozen=True, eq=False)
class Evaluation:
    cost: float  # of the flows; infinite if there are none
    flows: Floats | None
    cut: Cut


class Flows:
    def __init__(self, model: Model) -> None:
        assert model.upper_bounds is not None
        upper_bounds, flow = model.upper_bounds, ~model.integer
        self.size, self._binaries = int(flow.sum()), int(model.integer.sum())
        self._cost, self._limits = model.cost[flow], (upper_bounds.loose[flow], upper_bounds.strict[flow])
        # A column with no switch gets the last entry of z = (y, 1).
        self._switch = np.append(np.cumsum(model.integer) - 1, self._binaries)[upper_bounds.switch[flow]]
        self._host, self._hosts = upper_bounds.host[flow], upper_bounds.hosts.keep_columns(model.integer)
        on_flows, on_binaries = model.matrix.keep_columns(flow), model.matrix.keep_columns(model.integer)
        capacity_like, implied = self._classify(model, on_flows, on_binaries)
        rows = np.flatnonzero((np.diff(on_flows.starts) > 0) & ~implied)
        self._by_column, self._on_binaries = on_flows.take_rows(rows).transposed(), on_binaries.take_rows(rows)
        self._sense, self._rhs = model.sense[rows], (model.loose[rows], model.strict[rows])
        self._knapsacks = _Knapsacks(self._by_column, self._on_binaries, capacity_like[rows])

    def _classify(self, model: Model, on_flows: Matrix, on_binaries: Matrix) -> tuple[Bools, Bools]:
        """The rows of the form `Σ hours · flow ≤ size · switch`, and those of them that the column bounds imply."""
        single = (
            (np.diff(on_binaries.starts) == 1) & (model.sense == AT_MOST) & (model.loose == 0) & (model.strict == 0)
        )
        first = np.minimum(on_binaries.starts[:-1], len(on_binaries.columns))
        switch, size = np.append(on_binaries.columns, 0)[first], -np.append(on_binaries.values, 0)[first]
        misfit = (self._switch[on_flows.columns] != switch[on_flows.rows]) | (on_flows.values <= 0)
        capacity_like = single & (size > 0) & (sum_by(on_flows.rows, misfit, on_flows.height) == 0)
        return capacity_like, capacity_like & (on_flows.dot(self._limits[1]) <= size * (1 + TWELVE_DIGITS))

    def evaluate(self, binaries: Floats, level: float, control: SolveControl) -> Evaluation:
        """The binaries may be fractional."""
        limits = between(*self._limits, level)
        upper = limits * np.append(binaries, 1.0)[self._switch]
        hosted = np.append(self._hosts.dot(binaries), 1.0)[self._host] > 0
        columns = np.flatnonzero((upper > 0) & hosted)
        terms, rhs = self._by_column.take_rows(columns), between(*self._rhs, level) - self._on_binaries.dot(binaries)
        live = np.bincount(terms.columns, minlength=len(rhs)) > 0
        duals = np.zeros(len(rhs))
        unmet = ~live & (np.where(self._sense == EQUAL, np.abs(rhs), self._sense * rhs) > NOISE)
        if unmet.any():
            duals[unmet] = np.sign(rhs[unmet])
            return Evaluation(math.inf, None, self._cut(duals, limits, feasibility=True))
        flows = np.zeros(len(upper))
        if len(columns):
            # Even where the limits cannot bind, they lead to duals that tell more about closing a site.
            bounds = np.zeros(len(columns)), upper[columns]
            highs = self._solved(
                columns, bounds, terms.keep_columns(live), row_bounds(self._sense[live], rhs[live]), control
            )
            if highs.getModelStatus() != highs_engine.OPTIMAL:
                _, has_ray, ray = highs.getDualRay()
                duals[live] = ray / np.abs(ray).max() if has_ray and np.any(ray) else 0
                self._price_idle_rows(duals, 0 * self._cost, ~live, upper > 0)
                return Evaluation(math.inf, None, self._cut(duals, limits, feasibility=True))
            solution = highs.getSolution()
            duals[live], flows[columns] = solution.row_dual, np.maximum(solution.col_value, 0)
        self._price_idle_rows(duals, self._cost, ~live, upper > 0)
        return Evaluation(float(self._cost @ flows), flows, self._cut(duals, limits))

    def _solved(
        self,
        columns: Ints,
        bounds: tuple[Floats, Floats],
        by_column: Matrix,
        limits: tuple[Floats, Floats],
        control: SolveControl,
    ) -> highs_engine.Highs:
        for options in (_QUICK, {}, _PRIMAL):
            highs = highs_engine.engine(presolve="off", primal_feasibility_tolerance=LP_FEASIBILITY, **options)
            highs_engine.load_arrays(highs, self._cost[columns], bounds, by_column, limits, by_columns=True)
            if solve_lp(highs, control) in (highs_engine.OPTIMAL, highs_engine.INFEASIBLE):
                return highs
        raise SolverError("HiGHS failed on the flows of a network. Try --strategy direct.")

    def _reduced(self, cost: Floats, duals: Floats) -> Floats:
        return cost - self._by_column.dot(duals)

    def _price_idle_rows(self, duals: Floats, cost: Floats, idle: Bools, suppliers: Bools) -> None:
        """Price goods at each closed warehouse at what they would cost to bring there.

        The LP leaves those balance rows out. At a price of 0, opening the warehouse would seem to bring free goods.
        """
        terms, idle = self._by_column, idle & (self._sense == EQUAL)
        touching = np.flatnonzero(idle[terms.columns] & (terms.values < 0) & suppliers[terms.rows])
        if not len(touching):
            return
        column, row, weight = terms.rows[touching], terms.columns[touching], -terms.values[touching]
        dearest = float(np.abs(duals).max())
        duals[idle] = -dearest
        own = terms.take_rows(column)
        chained = sum_by(own.rows, idle[own.columns], own.height) > 1  # stock, which links two such rows
        for step in range(1000):
            slack = (cost[column] - own.dot(duals)) / weight
            fall = max_by(row, np.maximum(-slack, 0), len(duals))
            duals += fall
            if not chained.any() or fall.max() <= NOISE * dearest:
                return
            if step == 0:
                column, row, weight, own = (
                    column[chained],
                    row[chained],
                    weight[chained],
                    own.take_rows(np.flatnonzero(chained)),
                )

    def _cut(self, duals: Floats, limits: Floats, *, feasibility: bool = False) -> Cut:
        duals = np.where(self._knapsacks.is_row | (self._sense * duals < 0), 0, duals)
        reduced = self._reduced(0 * self._cost if feasibility else self._cost, duals)
        best = self._knapsacks.duals(reduced, limits)
        gaining = np.flatnonzero(reduced < 0)
        gain = np.minimum(reduced[gaining] - self._knapsacks.charge(best, gaining), 0)
        duals += best
        on_binaries = -sum_by(
            self._on_binaries.columns, self._on_binaries.values * duals[self._on_binaries.rows], self._binaries
        )
        ends = [
            np.append(on_binaries, duals @ rhs)
            + sum_by(self._switch[gaining], gain * limit[gaining], self._binaries + 1)
            for rhs, limit in zip(self._rhs, self._limits, strict=True)
        ]
        return Cut(ends[0], ends[1], feasibility)


class _Knapsacks:
    """Capacity rows that share no column. Given the other duals, the best dual of each is found by sorting."""

    def __init__(self, by_column: Matrix, on_binaries: Matrix, capacity_like: Bools) -> None:
        candidate = capacity_like[by_column.columns]
        column, row = by_column.rows[candidate], by_column.columns[candidate]
        self.is_row = capacity_like.copy()
        self.is_row[row[1:][column[1:] == column[:-1]]] = False
        member = self.is_row[by_column.columns]
        self._row, self._hours = np.zeros(by_column.height, np.int64), np.zeros(by_column.height)
        self._row[by_column.rows[member]] = by_column.columns[member]
        self._hours[by_column.rows[member]] = by_column.values[member]
        self._size = -on_binaries.dot(np.ones(on_binaries.width))

    def duals(self, reduced: Floats, limits: Floats) -> Floats:
        """Fill each row with the columns that gain most an hour. The first that does not fit sets the price."""
        items = np.flatnonzero((reduced < 0) & (self._hours > 0))
        hours = self._hours[items] * limits[items]
        crowded = sum_by(self._row[items], hours, len(self._size)) > self._size
        items = items[crowded[self._row[items]]]
        rate = reduced[items] / self._hours[items]
        order = np.lexsort((rate, self._row[items]))
        items, rate = items[order], rate[order]
        row, filled = self._row[items], np.cumsum(self._hours[items] * limits[items])
        before = np.append(0, filled)[starts_of(np.bincount(row, minlength=len(self._size)))[row]]
        over = filled - before > self._size[row]
        return -max_by(row[over], -rate[over], len(self._size))

    def charge(self, duals: Floats, columns: Ints) -> Floats:
        return duals[self._row[columns]] * self._hours[columns]
