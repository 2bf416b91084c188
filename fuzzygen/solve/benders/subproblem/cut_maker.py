"""Makes a Benders cut from any multipliers.

With the binaries y given, the flows cost

    Q(y, α) = min c · x    subject to    A x + G y ⋛ b(α),    0 ≤ x_j ≤ u_j(α) · y_s(j)

where u are the variable upper bounds, and s(j) is the binary that switches column j off. For stock, which belongs
to a site and not to one technology, y_s(j) stands for the sum of the site's binaries.

Move the rows into the objective with any multipliers π that have the right sign for their rows' senses. Each column is
then at 0, or at its bound if its reduced cost r_j = c_j − π · A_j is negative. That gives, for every y and every α,

    Q(y, α) ≥ π · (b(α) − G y) + Σ_j min(r_j, 0) · u_j(α) · y_s(j).

That is the cut. It is linear in y and in α, and valid for any π at all: a solver's rounding can weaken it, but never
make it wrong. Every lane is priced, so it also holds when the LP had only the nearest ones. With c = 0, the same figure
must be at most 0 wherever flows exist, which is the feasibility cut.

The freedom in π is used twice. The LP says nothing of the rows at closed sites, so `price_supply` prices their goods.
And each capacity row's multiplier is chosen afresh by `_CapacityRows`, which makes the coefficient of a closed site
what opening it could really save.
"""

from collections.abc import Callable

import numpy as np

from fuzzygen.model.linear import EQUAL, interpolate
from fuzzygen.model.tolerances import NOISE
from fuzzygen.solve.benders.subproblem.cuts import Cut
from fuzzygen.solve.benders.subproblem.flow_lp import FlowLp
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, segment_starts, sum_by

Pricing = Callable[[Floats, float], tuple[Ints, Floats]]
"""Takes the duals and a weight on the costs, and returns the columns of negative reduced cost, with those costs."""

_MOST_PRICING_ROUNDS = 1000
"""A round follows goods for one more step, so only a circle with no cost could need more. The cut stays valid."""


class CutMaker:
    """Turns the duals of one network's flows into a cut that holds for every network and level.

    Attributes:
        is_balance: By row, whether it is an equation that some column brings goods to.
    """

    def __init__(self, lp: FlowLp, pricing: Pricing) -> None:
        self._lp = lp
        self._pricing = pricing
        self._capacity_rows = _CapacityRows(lp)
        # An inflow is a negative term of an equation, such as a lane into a warehouse's balance.
        equations = np.flatnonzero(lp.sense == EQUAL)
        terms = lp.by_row.take_rows(equations)
        is_inflow = terms.values < 0
        self._inflow_column = terms.columns[is_inflow]
        self._inflow_row = equations[terms.rows[is_inflow]]
        self._inflow_coefficient = -terms.values[is_inflow]
        # This matrix is transposed. It has a row for each inflow, and a column for each row of the LP.
        self._terms_of_inflows = lp.terms_of(self._inflow_column)
        self.is_balance = np.bincount(self._inflow_row, minlength=len(lp.sense)) > 0

    def price_supply(self, duals: Floats, rows: Bools, binaries: Floats, cost_weight: float) -> Floats:
        """Return the duals, with the goods in these balance rows priced at what they would cost to bring there.

        At a price of 0, opening a closed warehouse would seem to bring free goods. This is Bellman and Ford's method
        for shortest paths, from the sites that are open. The dual of a balance row is minus the price of its goods.
        Each price starts very high, and falls until no open inflow could bring the goods for less.

        `cost_weight` is 1, or 0 for a feasibility cut.
        """
        lp = self._lp
        is_repriced = rows & self.is_balance
        # The switch after the last binary is that of the columns which nothing switches off.
        is_on = np.append(binaries, 1.0)[lp.switch[self._inflow_column]] > 0
        inflows = np.flatnonzero(is_repriced[self._inflow_row] & is_on)
        if not len(inflows):
            return duals
        terms = self._terms_of_inflows.take_rows(inflows)
        highest_price = max(float(np.abs(duals).max()), cost_weight * float(lp.penalties[is_repriced].max()))
        duals = np.where(is_repriced, -highest_price, duals)
        # Only an inflow that links two repriced rows, as stock does, can lower a price after the first round.
        is_chained = sum_by(terms.rows, is_repriced[terms.columns], terms.height) > 1
        for step in range(_MOST_PRICING_ROUNDS):
            reduced = cost_weight * lp.cost[self._inflow_column[inflows]] - terms.dot(duals)
            overpricing = np.maximum(-reduced / self._inflow_coefficient[inflows], 0)
            price_fall = max_by(self._inflow_row[inflows], overpricing, len(duals))
            duals += price_fall
            if not is_chained.any() or price_fall.max() <= NOISE * highest_price:
                break
            if step == 0:
                inflows = inflows[is_chained]
                terms = terms.take_rows(np.flatnonzero(is_chained))
        return duals

    def cut(self, duals: Floats, level: float, *, feasibility: bool = False) -> Cut:
        """Return the cut of these duals, with the capacity rows priced to make it strongest at this level."""
        lp = self._lp
        has_wrong_sign = lp.sense * duals < 0
        duals = np.where(self._capacity_rows.is_row | has_wrong_sign, 0, duals)
        columns, reduced = self._pricing(duals, 0.0 if feasibility else 1.0)
        limit_ends = lp.limit_ends[0][columns], lp.limit_ends[1][columns]
        capacity_duals, reduced = self._capacity_rows.price(columns, reduced, interpolate(*limit_ends, level))
        duals += capacity_duals
        gain = np.minimum(reduced, 0)
        terms = lp.on_binaries
        on_binaries = -sum_by(terms.columns, terms.values * duals[terms.rows], lp.binary_count)
        # The cut is stated at levels 0 and 1, each time as a coefficient for each binary and then a constant.
        ends = []
        for rhs, limits in zip(lp.rhs_ends, limit_ends, strict=True):
            gains = lp.spread_over_binaries(columns, gain * limits)
            ends.append(np.append(on_binaries, (duals * rhs).sum()) + gains)
        return Cut(ends[0], ends[1], feasibility)


class _CapacityRows:
    """Capacity rows that share no column. Given the other duals, each is a continuous knapsack problem.

    Attributes:
        is_row: By row of the LP, whether it is one of these.
    """

    def __init__(self, lp: FlowLp) -> None:
        self._capacity = -lp.on_binaries.dot(np.ones(lp.binary_count))
        rows = np.flatnonzero(lp.is_capacity)
        terms = lp.by_row.take_rows(rows)
        # A row is taken only if it shares no column with a row that could be overfilled by more.
        crowding = terms.dot(lp.widest_limits) / self._capacity[rows]
        rank_of_row = np.argsort(np.argsort(crowding, kind="stable")).astype(np.float64) + 1
        rank = rank_of_row[terms.rows]
        is_outranked = max_by(terms.columns, rank, len(lp.cost))[terms.columns] > rank
        is_taken = sum_by(terms.rows, is_outranked, len(rows)) == 0
        self.is_row = np.zeros(len(lp.sense), bool)
        self.is_row[rows[is_taken]] = True
        is_taken_term = is_taken[terms.rows]
        # These two arrays go by column. One that is in no row taken has row 0 and no hours, so it adds no load.
        self._row = np.zeros(len(lp.cost), np.int64)
        self._row[terms.columns[is_taken_term]] = rows[terms.rows[is_taken_term]]
        self._hours = np.zeros(len(lp.cost))
        self._hours[terms.columns[is_taken_term]] = terms.values[is_taken_term]

    def price(self, columns: Ints, reduced: Floats, limits: Floats) -> tuple[Floats, Floats]:
        """Return the best duals of these rows, and the columns' reduced costs with them.

        Each row is filled with the columns that gain most an hour. The first that does not fit sets its dual.
        """
        row_count = len(self._capacity)
        row = self._row[columns]
        hours = self._hours[columns]
        load = hours * limits
        is_crowded = sum_by(row, load, row_count) > self._capacity
        items = np.flatnonzero(is_crowded[row] & (hours > 0))
        ratio = reduced[items] / hours[items]
        # Sort by row, and within a row by ratio. NumPy sorts a short integer type in linear time.
        order = np.argsort(ratio)
        short_rows = row[items[order]].astype(np.min_scalar_type(row_count))
        order = order[np.argsort(short_rows, kind="stable")]
        items = items[order]
        # One running total serves all the rows.
        load_so_far = np.cumsum(load[items])
        starts = segment_starts(np.bincount(row[items], minlength=row_count))
        load_before_row = np.append(0, load_so_far)[starts[:-1]]
        critical = np.searchsorted(load_so_far, load_before_row + self._capacity, side="right")
        critical_ratio = np.append(ratio[order], 0)[np.minimum(critical, len(items))]
        duals = np.where(critical < starts[1:], critical_ratio, 0.0)
        return duals, reduced - duals[row] * hours
