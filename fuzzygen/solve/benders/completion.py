"""The second stage: makes a plan of a network by choosing its remaining binaries, such as each customer's source.

With the sites fixed, the LP leaves few of those binaries fractional, and most of the rest have a reduced cost that no
good plan could pay. So HiGHS gets only a *core*: the binaries that the LP uses, and those others whose reduced costs
are lowest. A plan outside the core costs at least the LP's value plus the lowest reduced cost that was left out, so the
smaller of that and the core's own bound is a bound for the network. Each further try takes a larger core and more
nodes, so a network gets only as much effort as the search finds it worth.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, Model
from fuzzygen.model.reformulation import Reformulation, restricted
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY, WHOLE
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.fixed_integers import solve_lp
from fuzzygen.support.arrays import Bools, Floats, max_by, sum_by, whole
from fuzzygen.support.control import SolveControl

_FIRST_CORE = 30  # binaries, beside those that the LP uses
_CORE_GROWTH = 3
_FIRST_NODES = 50
_NODE_GROWTH = 4
_MOST_NODES = 2**31 - 1
_WORTH_A_DIVE = 0.995  # of the best cost
_EFFORT_TO_DIVE = 3
_LONGEST_DIVE = 1000
_PIVOTS_A_SOLVE = 25  # what starting a solve is worth
_SECONDS_A_PIVOT = 8e-5
_SECONDS_A_TERM = 1.5e-6


@dataclass(frozen=True, eq=False)
class Attempt:
    """What one try gave. `values` are those of the original model."""

    bound: float
    values: Floats | None
    is_final: bool  # whether more effort could change nothing
    work: float


@dataclass(frozen=True, eq=False)
class _Relaxed:
    cost: float
    values: Floats
    reduced_costs: Floats


class Completion:
    """The second stage of one network at one level."""

    def __init__(self, compact: Reformulation, is_usable: Bools, is_open: Bools) -> None:
        """The two masks go by column of the original: what the network lets be above 0, and its binaries at 1."""
        self._compact = compact
        self._is_usable = compact.columns_within(is_usable)
        self._is_open = compact.columns_within(is_open) & compact.model.integer
        self._relaxed: _Relaxed | None = None
        self._may_dive = True

    @classmethod
    def of_whole(cls, model: Reformulation) -> "Completion":
        """With no binary fixed."""
        every_column = np.ones(model.expansion.height, bool)
        return cls(model, every_column, ~every_column)

    def attempt(self, effort: int, limit: float, gap: float, control: SolveControl) -> Attempt:
        """Look for a plan under the limit. The effort starts at 0."""
        model = replace(self._compact.model, lower=self._is_open.astype(float))
        scaled = Scalings(restricted(model, self._is_usable)).first
        model = scaled.model
        work = _SECONDS_A_TERM * len(model.matrix.values)
        if self._relaxed is None:
            self._relaxed, pivots = _relax(model, control)
            work += _SECONDS_A_PIVOT * pivots
        relaxed = self._relaxed
        cutoff = limit / scaled.money
        if relaxed.cost >= cutoff:
            return Attempt(relaxed.cost * scaled.money, None, True, work)
        in_core, outside = _core(model, relaxed, _FIRST_CORE * _CORE_GROWTH**effort, cutoff)
        nodes = min(_FIRST_NODES * _NODE_GROWTH**effort, _MOST_NODES)
        result = _solve_core(restricted(model, in_core), nodes, cutoff, gap, control)
        bound = max(relaxed.cost, min(result.bound, outside)) * scaled.money
        is_final = result.is_final and outside >= min(cutoff, result.bound)
        found = None
        # A core that has no plan at all is soon proved so, and a slightly larger one often has one.
        waits_for_larger_core = cutoff == math.inf and result.is_final and effort < _EFFORT_TO_DIVE
        is_worth_a_dive = not is_final and relaxed.cost < _WORTH_A_DIVE * cutoff
        if result.values is not None:
            self._may_dive = False
            found = np.zeros(model.matrix.width)
            found[in_core] = result.values
        elif self._may_dive and not waits_for_larger_core:
            self._may_dive = False
            if is_worth_a_dive:
                found, pivots = _dive(model, cutoff, control)
                work += _SECONDS_A_PIVOT * pivots
        values = None if found is None else self._original_values(found * scaled.units)
        return Attempt(bound, values, is_final, work + result.work)

    def _original_values(self, usable_values: Floats) -> Floats:
        values = np.zeros(len(self._is_usable))
        values[self._is_usable] = usable_values
        return self._compact.original_values(values)


def _dive(model: Model, cutoff: float, control: SolveControl) -> tuple[Floats | None, int]:
    """Round the LP one binary at a time, the largest first. Returns the plan, if that gives one, and the pivots.

    Where a few large customers nearly fill their sites, a small core has no plan, and a large one takes long.
    """
    highs = highs_engine.engine(presolve="off")
    highs_engine.load(highs, replace(model, integer=np.zeros_like(model.integer)))
    size = max_by(model.matrix.columns, np.abs(model.matrix.values), model.matrix.width)
    may_round_up = model.integer & ~_has_up_lock(model)
    pivots = 0
    raised = None
    for _ in range(_LONGEST_DIVE):
        is_solved = solve_lp(highs, control) == highs_engine.OPTIMAL and highs.getObjectiveValue() < cutoff
        pivots += highs.getInfo().simplex_iteration_count + _PIVOTS_A_SOLVE
        if not is_solved and raised is None:
            break
        if not is_solved:
            highs.changeColBounds(raised, 0, 0)
            raised = None
            continue
        values = np.array(highs.getSolution().col_value)
        values[may_round_up] = np.ceil(values[may_round_up] - WHOLE)
        is_fractional = model.integer & (np.abs(values - np.round(values)) > WHOLE)
        if not is_fractional.any():
            return np.where(model.integer, whole(values), values), pivots
        raised = int(np.argmax(is_fractional * values * size))
        highs.changeColBounds(raised, 1, 1)
    return None, pivots


def _has_up_lock(model: Model) -> Bools:
    """By column: whether raising it can break a row. A lane's binary often cannot, since it only lets goods through."""
    terms = model.matrix
    sense = model.sense[terms.rows]
    is_harmless = np.where(terms.values < 0, sense == AT_MOST, sense == AT_LEAST)
    return sum_by(terms.columns, ~is_harmless, terms.width) > 0


def _relax(model: Model, control: SolveControl) -> tuple[_Relaxed, int]:
    """The LP's optimum, and its number of pivots. An LP that HiGHS cannot decide says nothing."""
    # A bound of 1 that a row implies would take part of that row's dual, and hide it from the reduced costs.
    terms = model.matrix
    is_choice = (sum_by(terms.rows, terms.values != 1, terms.height) == 0) & (model.loose == 1)
    is_choice &= model.sense != AT_LEAST
    upper = model.upper.copy()
    upper[terms.columns[is_choice[terms.rows] & (model.lower[terms.columns] == 0)]] = np.inf
    highs = highs_engine.engine()
    highs_engine.load(highs, replace(model, upper=upper, integer=np.zeros_like(model.integer)))
    status = solve_lp(highs, control)
    pivots = highs.getInfo().simplex_iteration_count
    if status == highs_engine.OPTIMAL:
        solution = highs.getSolution()
        return _Relaxed(highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.col_dual)), pivots
    cost = math.inf if status == highs_engine.INFEASIBLE else 0.0
    return _Relaxed(cost, np.ones(terms.width), np.zeros(terms.width)), pivots


def _core(model: Model, relaxed: _Relaxed, size: int, cutoff: float) -> tuple[Bools, float]:
    """The columns of the core, and the least that a plan outside it costs."""
    unused = np.flatnonzero(model.integer & (relaxed.values <= WHOLE))
    ranked = unused[np.argsort(relaxed.reduced_costs[unused], kind="stable")]
    costs = relaxed.cost + np.maximum(relaxed.reduced_costs[ranked], 0)
    size = min(size, int(np.searchsorted(costs, cutoff)))
    in_core = np.ones(model.matrix.width, bool)
    in_core[ranked[size:]] = False
    return in_core, float(costs[size]) if size < len(costs) else math.inf


def _solve_core(model: Model, nodes: int, cutoff: float, gap: float, control: SolveControl) -> Attempt:
    highs = highs_engine.engine(
        mip_rel_gap=gap,
        mip_abs_gap=0.0,
        mip_feasibility_tolerance=CAREFUL_FEASIBILITY,
        mip_max_nodes=nodes,
        objective_bound=cutoff,
        mip_allow_restart=False,
    )
    highs_engine.load(highs, model)
    if not highs_engine.run(highs, control, search=True):
        return Attempt(0.0, None, False, 0.0)
    info = highs.getInfo()
    status = highs.getModelStatus()
    work = _SECONDS_A_PIVOT * max(info.simplex_iteration_count, 0)
    if status == highs_engine.INFEASIBLE:
        return Attempt(cutoff, None, True, work)
    values = None
    if info.primal_solution_status == highs_engine.HAS_PLAN:
        values = np.array(highs.getSolution().col_value)
        values[model.integer] = whole(values[model.integer])
    if status not in (highs_engine.OPTIMAL, highs_engine.NODE_LIMIT, *highs_engine.STOPPED):
        return Attempt(0.0, values, True, work)
    return Attempt(min(info.mip_dual_bound, cutoff), values, status == highs_engine.OPTIMAL, work)
