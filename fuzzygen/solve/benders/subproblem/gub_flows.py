"""Solves the LP of the flows by the simplex method of `solve/gub/`, which is for large networks."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, interpolate, row_bounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import LAST_BITS, NOISE
from fuzzygen.solve.benders.subproblem.flow_lp import FlowLp, FlowSolution
from fuzzygen.solve.gub import solver
from fuzzygen.solve.gub.loading import FullLp
from fuzzygen.solve.gub.state import NONE, SparseColumns
from fuzzygen.support.arrays import Floats, Ints, max_by, segment_starts, sum_by
from fuzzygen.support.control import SolveControl

_PERTURBATION = 1e-10  # slightly different costs keep the method from cycling among ties
_WEIGHT_OF_AT_MOST_ROW = 0.4  # as a set, beside a demand's 1, since it is less often tight
_LARGEST_TERM = 128  # about what each coupling row's largest term is scaled to
_LEVELS_KEPT = 2
_GOLDEN_RATIO = 0.6180339887498949  # its multiples spread evenly from 0 to 1, with no random numbers


@dataclass(frozen=True, eq=False)
class _GubSets:
    """Rows with no column in common and no negative term, such as the demands. Each bounds `Σ weight · x`."""

    rows: Ints
    of_column: Ints  # the set that each column is in, or NONE
    weight: Floats  # by column

    def __len__(self) -> int:
        return len(self.rows)


def _find_sets(lp: FlowLp) -> _GubSets:
    """Go through the families of rows, the largest first, and take each row whose columns are in no set yet."""
    of_column = np.full(len(lp.cost), NONE)
    weight = np.ones(len(lp.cost))
    taken = np.zeros(0, np.int64)
    has_negative = sum_by(lp.by_row.rows, lp.by_row.values <= 0, lp.by_row.height) > 0
    is_plain = ~has_negative & (np.diff(lp.on_binaries.starts) == 0)
    family_weight = np.bincount(lp.family, is_plain * np.where(lp.sense == AT_MOST, _WEIGHT_OF_AT_MOST_ROW, 1.0))
    for family in np.argsort(-family_weight, kind="stable")[: np.count_nonzero(family_weight)]:
        rows = np.flatnonzero(is_plain & (lp.family == family))
        terms = lp.by_row.take_rows(rows)
        if np.bincount(terms.columns).max() > 1:
            continue
        is_new = sum_by(terms.rows, of_column[terms.columns] != NONE, len(rows)) == 0
        number = len(taken) + np.cumsum(is_new) - 1
        new_terms = is_new[terms.rows]
        of_column[terms.columns[new_terms]] = number[terms.rows[new_terms]]
        weight[terms.columns[new_terms]] = terms.values[new_terms]
        taken = np.append(taken, rows[is_new])
    return _GubSets(taken, of_column, weight)


class GubFlows:
    """The LP of the flows, in the form that the simplex method of `solve/gub/` takes.

    Every row becomes an equation with a slack column, and gets elastic columns that break it at its penalty. Each
    flow is measured as a share of the most that its set or its bound allows, and each row by its largest term, so
    the units of the data do not matter.
    """

    def __init__(self, lp: FlowLp) -> None:
        self._lp = lp
        sets = _find_sets(lp)
        self._sets = sets
        self._coupling = np.setdiff1d(np.arange(lp.by_row.height), sets.rows)
        is_member = sets.of_column != NONE
        most = np.where(lp.widest_limits > 0, lp.widest_limits, 1.0)
        self._set_unit = _power_of_two(max_by(sets.of_column[is_member], (most * sets.weight)[is_member], len(sets)))
        self._flow_unit = _power_of_two(most)
        self._flow_unit[is_member] = self._set_unit[sets.of_column[is_member]] / sets.weight[is_member]
        terms = lp.by_row.take_rows(self._coupling)
        values = terms.values * self._flow_unit[terms.columns]
        self._row_unit = _power_of_two(max_by(terms.rows, np.abs(values), terms.height)) / _LARGEST_TERM
        cost = lp.cost * self._flow_unit
        self._money = 1.0
        if cost.any():
            self._money = float(_power_of_two(np.median(cost[cost > 0], keepdims=True))[0])
        self._row_penalty = lp.penalties[self._coupling] * self._row_unit / self._money
        self._assemble(terms, values / self._row_unit[terms.rows], cost / self._money)
        self._at_level = lru_cache(_LEVELS_KEPT)(self._bounds_at)

    def _added_columns(self) -> list["_AddedColumns"]:
        """Return the slack and elastic columns of the sets, and then those of the coupling rows."""
        sense = self._lp.sense[self._coupling]
        every_set = np.arange(len(self._sets))
        no_rows = np.zeros(0, np.int64)
        inequalities = np.flatnonzero(sense)
        may_fall_short = np.flatnonzero(sense != AT_MOST)
        may_exceed = np.flatnonzero(sense != AT_LEAST)
        set_penalty = self._lp.penalties[self._sets.rows] * self._set_unit / self._money
        return [
            _AddedColumns(sets=every_set, rows=no_rows, sign=0.0, cost=0.0),
            _AddedColumns(sets=every_set, rows=no_rows, sign=0.0, cost=set_penalty),
            _AddedColumns(sets=None, rows=inequalities, sign=-sense[inequalities].astype(np.float64), cost=0.0),
            _AddedColumns(sets=None, rows=may_fall_short, sign=1.0, cost=self._row_penalty[may_fall_short]),
            _AddedColumns(sets=None, rows=may_exceed, sign=-1.0, cost=self._row_penalty[may_exceed]),
        ]

    def _assemble(self, terms: Matrix, values: Floats, cost: Floats) -> None:
        """Add the slack and elastic columns, and put all columns in the order of their sets."""
        lp = self._lp
        sets = self._sets
        set_of = [sets.of_column]
        costs = [cost]
        rows = [terms.rows]
        columns = [terms.columns]
        entries = [values]
        width = len(cost)
        for group in self._added_columns():
            size = len(group.rows if group.sets is None else group.sets)
            set_of.append(np.full(size, NONE) if group.sets is None else group.sets)
            costs.append(np.broadcast_to(group.cost, size))
            rows.append(group.rows)
            columns.append(width + np.arange(len(group.rows)))
            entries.append(np.broadcast_to(group.sign, len(group.rows)))
            width += size
        all_sets = np.concatenate(set_of)
        order = np.argsort(all_sets % (len(sets) + 1), kind="stable")  # the columns in no set come last
        self._order = order
        all_costs = np.concatenate(costs)[order]
        added_count = width - len(cost)
        place = np.empty(width, np.int64)
        place[order] = np.arange(width)
        matrix = Matrix.from_terms(
            place[np.concatenate(columns)], np.concatenate(rows), np.concatenate(entries), (width, terms.height)
        )
        spread = 1 + _PERTURBATION * (np.arange(width) * _GOLDEN_RATIO % 1)
        self._columns = SparseColumns(
            starts=matrix.starts.astype(np.int32),
            rows=matrix.columns.astype(np.int32),
            values=matrix.values,
            cost=(all_costs + _PERTURBATION / 100) * spread,
            upper=np.zeros(0),  # it depends on the level
            set_of=all_sets[order].astype(np.int32),
        )
        # Pricing needs the true costs, and passes over a column whose cost is nan.
        self._exact_columns = self._columns._replace(cost=np.append(cost, np.full(added_count, np.nan))[order])
        self._is_elastic = (order >= len(cost)) & (all_costs > 0)
        always_open_gate = lp.gate.max() + 1
        self._gate = np.append(lp.gate, np.full(added_count, always_open_gate))[order].astype(np.int32)
        set_sizes = np.bincount(all_sets[all_sets != NONE], minlength=len(sets))
        self._set_starts = segment_starts(set_sizes).astype(np.int32)

    def _bounds_at(self, level: float) -> tuple[Floats, Floats, Floats]:
        """Return the upper bound of each column, and the least and the most that each set may add up to."""
        lp = self._lp
        sets = self._sets
        upper = lp.limits(level) / self._flow_unit
        rhs = interpolate(*lp.rhs_ends, level)[sets.rows] / self._set_unit
        lower_sides, upper_sides = row_bounds(lp.sense[sets.rows], rhs)
        least = np.maximum(lower_sides, 0)
        most = least + sum_by(sets.of_column + 1, upper, len(sets) + 1)[1:]
        most = np.maximum(np.minimum(most, upper_sides), least)
        unbounded = np.full(len(self._order) - len(upper) - len(sets), np.inf)
        return np.concatenate([upper, most - least, unbounded])[self._order], least, most

    def solve(
        self, binaries: Floats, level: float, start: Floats, penalty_factor: float, spare: float, control: SolveControl
    ) -> FlowSolution | None:
        """Return the best flows, which may break rows at their penalties, or None if the method fails.

        It starts from the duals `start`. Each set gets only its cheapest columns at those, enough for `spare` times
        its demand beyond the demand itself.
        """
        lp = self._lp
        upper, least, most = self._at_level(level)
        columns = self._columns._replace(upper=upper)
        if penalty_factor != 1:
            columns = columns._replace(cost=np.where(self._is_elastic, penalty_factor * columns.cost, columns.cost))
        rhs = lp.rhs(binaries, level)[self._coupling] / self._row_unit
        duals = start[self._coupling] * self._row_unit / self._money
        duals = np.clip(duals, -penalty_factor * self._row_penalty, penalty_factor * self._row_penalty)
        openness = np.append(lp.openness(binaries), 1.0)
        full_lp = FullLp(columns, self._gate, self._set_starts, least, most)
        solution = solver.solve(full_lp, openness, rhs, duals, spare, control)
        if solution is None:
            return None
        is_used = solution.values > LAST_BITS
        values = solution.values[is_used]
        used = solution.columns[is_used]
        is_breach = self._is_elastic[used] & (values > NOISE)
        origin = self._order[used]
        is_flow = origin < len(lp.cost)
        is_live = np.ones(lp.by_row.height, bool)
        is_live[self._coupling] = solution.is_live
        return FlowSolution(
            columns=origin[is_flow],
            values=values[is_flow] * self._flow_unit[origin[is_flow]],
            duals=self._duals(solution),
            is_live=is_live,
            penalty_paid=float((values * columns.cost[used])[is_breach].sum()) * self._money,
            work=solution.work,
        )

    def negative_reduced_costs(self, duals: Floats, cost_weight: float) -> tuple[Ints, Floats]:
        """Return the columns whose reduced cost is below 0, and those reduced costs."""
        sets = self._sets
        row_duals = duals[self._coupling] * self._row_unit / self._money
        set_duals = duals[sets.rows] * self._set_unit / self._money
        places, reduced = solver.price(self._exact_columns, cost_weight, row_duals, set_duals)
        columns = self._order[places]
        return columns, reduced * self._money / self._flow_unit[columns]

    def _duals(self, solution: solver.GubSolution) -> Floats:
        """Return the duals of the LP's own rows. A set's row gets its dual only if it bounds the set on that side."""
        sets = self._sets
        duals = np.zeros(self._lp.by_row.height)
        duals[self._coupling] = solution.row_duals / self._row_unit
        of_rows = solution.set_duals / self._set_unit
        duals[sets.rows] = np.where(self._lp.sense[sets.rows] * of_rows < 0, 0.0, of_rows)
        return duals * self._money


@dataclass(frozen=True, eq=False)
class _AddedColumns:
    """A group of slack or elastic columns: one for each of some sets, or else for each of some rows."""

    sets: Ints | None
    rows: Ints
    sign: Floats | float
    cost: Floats | float


def _power_of_two(sizes: Floats) -> Floats:
    """Return the nearest power of two to each size, or 1 for a size of 0. Dividing by it loses no digit."""
    return np.asarray(np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1.0)))))
