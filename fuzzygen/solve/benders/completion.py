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
from fuzzygen.model.reformulation import Reformulation, restrict_to_columns
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY, INTEGRALITY
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.fixed_integers import solve_lp
from fuzzygen.support.arrays import Bools, Floats, max_by, round_to_whole, sum_by
from fuzzygen.support.control import SolveControl

_FIRST_CORE = 30  # binaries, beside those that the LP uses
_CORE_GROWTH = 3  # for each further try
_FIRST_NODES = 50
_NODE_GROWTH = 4
_MOST_NODES = 2**31 - 1  # the most that HiGHS accepts
_WORTH_A_DIVE = 0.995  # the LP must cost less than this share of the cutoff
_EFFORT_TO_DIVE = 3  # from this effort on, a dive does not wait for a larger core
_LONGEST_DIVE = 1000  # LPs

# These count the work, in the units of `solve/patience.py`.
_PIVOTS_A_SOLVE = 25  # starting a solve takes as long as so many pivots
_SECONDS_A_PIVOT = 8e-5
_SECONDS_A_TERM = 1.5e-6


@dataclass(frozen=True, eq=False)
class Attempt:
    """What one try at a second stage gave.

    Attributes:
        bound: No plan costs less.
        values: The plan that it found, if any, by column of the model that was searched.
        is_final: Whether more effort could change nothing.
        work: What it took, in the units of `solve/patience.py`.
    """

    bound: float
    values: Floats | None
    is_final: bool
    work: float


@dataclass(frozen=True, eq=False)
class _CompletionLpOptimum:
    """The optimum of a second stage's LP relaxation, in scaled units. The cost is infinite if there is none."""

    cost: float
    values: Floats
    reduced_costs: Floats


class Completion:
    """The search for the best plan that has one network, at one level."""

    def __init__(self, compact: Reformulation, is_usable: Bools, is_open: Bools) -> None:
        """Fix a network. The masks go by column of the original: what may be above 0, and the binaries that are 1."""
        self._compact = compact
        self._is_usable = compact.columns_within(is_usable)
        self._is_open = compact.columns_within(is_open) & compact.model.integer
        self._lp_optimum: _CompletionLpOptimum | None = None
        self._may_dive = True  # until there has been a plan, or one chance to dive

    @classmethod
    def of_whole(cls, model: Reformulation) -> "Completion":
        """Return the search of a whole model, with no binary fixed."""
        every_column = np.ones(model.expansion.height, bool)
        return cls(model, every_column, ~every_column)

    def attempt(self, effort: int, cutoff: float, gap: float, control: SolveControl) -> Attempt:
        """Look for a plan under the cutoff. The effort is 0 for the first try. The values are the original model's."""
        model = replace(self._compact.model, lower=self._is_open.astype(float))
        scaled = Scalings(restrict_to_columns(model, self._is_usable)).best
        model = scaled.model
        scaled_cutoff = cutoff / scaled.objective_unit
        work = _SECONDS_A_TERM * len(model.matrix.values)
        if self._lp_optimum is None:
            self._lp_optimum, pivots = _solve_relaxation(model, control)
            work += _SECONDS_A_PIVOT * pivots
        optimum = self._lp_optimum
        if optimum.cost >= scaled_cutoff:
            return Attempt(optimum.cost * scaled.objective_unit, values=None, is_final=True, work=work)

        in_core, bound_outside = _choose_core(model, optimum, _FIRST_CORE * _CORE_GROWTH**effort, scaled_cutoff)
        most_nodes = min(_FIRST_NODES * _NODE_GROWTH**effort, _MOST_NODES)
        core = _solve_core(restrict_to_columns(model, in_core), most_nodes, scaled_cutoff, gap, control)
        bound = max(optimum.cost, min(core.bound, bound_outside)) * scaled.objective_unit
        is_final = core.is_final and bound_outside >= min(scaled_cutoff, core.bound)

        # A core that has no plan at all is soon proved so, and a slightly larger one often has one.
        waits_for_larger_core = scaled_cutoff == math.inf and core.is_final and effort < _EFFORT_TO_DIVE
        scaled_values = None
        if core.values is not None:
            self._may_dive = False
            scaled_values = np.zeros(model.matrix.width)
            scaled_values[in_core] = core.values
        elif self._may_dive and not waits_for_larger_core:
            self._may_dive = False
            if not is_final and optimum.cost < _WORTH_A_DIVE * scaled_cutoff:
                scaled_values, pivots = _dive(model, scaled_cutoff, control)
                work += _SECONDS_A_PIVOT * pivots
        values = None if scaled_values is None else self._original_values(scaled_values * scaled.column_units)
        return Attempt(bound, values, is_final, work + core.work)

    def _original_values(self, usable_values: Floats) -> Floats:
        values = np.zeros(len(self._is_usable))
        values[self._is_usable] = usable_values
        return self._compact.original_values(values)


def _dive(model: Model, cutoff: float, control: SolveControl) -> tuple[Floats | None, int]:
    """Round the LP one binary at a time, the largest first. Return the plan, if that gives one, and the pivots.

    Where a few large customers nearly fill their sites, a small core has no plan, and a large one takes long. If
    raising a binary to 1 fails, it is tried at 0. If that fails too, the dive ends.
    """
    highs = highs_engine.new_highs(presolve="off")
    highs_engine.load(highs, replace(model, integer=np.zeros_like(model.integer)))
    largest_term = max_by(model.matrix.columns, np.abs(model.matrix.values), model.matrix.width)
    may_round_up = model.integer & ~_has_up_lock(model)
    pivots = 0
    last_raised = None
    for _ in range(_LONGEST_DIVE):
        is_solved = solve_lp(highs, control) == highs_engine.OPTIMAL and highs.getObjectiveValue() < cutoff
        pivots += highs.getInfo().simplex_iteration_count + _PIVOTS_A_SOLVE
        if not is_solved:
            if last_raised is None:
                break
            highs.changeColBounds(last_raised, 0, 0)
            last_raised = None
            continue
        values = np.array(highs.getSolution().col_value)
        values[may_round_up] = np.ceil(values[may_round_up] - INTEGRALITY)
        is_fractional = model.integer & (np.abs(values - np.round(values)) > INTEGRALITY)
        if not is_fractional.any():
            return np.where(model.integer, round_to_whole(values), values), pivots
        last_raised = int(np.argmax(is_fractional * values * largest_term))
        highs.changeColBounds(last_raised, 1, 1)
    return None, pivots


def _has_up_lock(model: Model) -> Bools:
    """Return, by column, whether raising it can break a row. A lane's binary often only lets goods through."""
    terms = model.matrix
    sense = model.sense[terms.rows]
    is_harmless = np.where(terms.values < 0, sense == AT_MOST, sense == AT_LEAST)
    return sum_by(terms.columns, ~is_harmless, terms.width) > 0


def _solve_relaxation(model: Model, control: SolveControl) -> tuple[_CompletionLpOptimum, int]:
    """Return the LP's optimum, and its number of pivots. If HiGHS cannot decide it, every column counts as used."""
    # A bound of 1 that a row implies would take part of that row's dual, and hide it from the reduced costs.
    terms = model.matrix
    has_only_ones = sum_by(terms.rows, terms.values != 1, terms.height) == 0
    is_choice = has_only_ones & (model.loose == 1) & (model.sense != AT_LEAST)
    upper = model.upper.copy()
    upper[terms.columns[is_choice[terms.rows] & (model.lower[terms.columns] == 0)]] = np.inf
    highs = highs_engine.new_highs()
    highs_engine.load(highs, replace(model, upper=upper, integer=np.zeros_like(model.integer)))
    status = solve_lp(highs, control)
    pivots = highs.getInfo().simplex_iteration_count
    if status == highs_engine.OPTIMAL:
        solution = highs.getSolution()
        optimum = _CompletionLpOptimum(
            highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.col_dual)
        )
        return optimum, pivots
    cost = math.inf if status == highs_engine.INFEASIBLE else 0.0
    return _CompletionLpOptimum(cost, np.ones(terms.width), np.zeros(terms.width)), pivots


def _choose_core(model: Model, optimum: _CompletionLpOptimum, size: int, cutoff: float) -> tuple[Bools, float]:
    """Return the columns of a core with up to `size` unused binaries, and the least that a plan outside it costs."""
    unused = np.flatnonzero(model.integer & (optimum.values <= INTEGRALITY))
    ranked = unused[np.argsort(optimum.reduced_costs[unused], kind="stable")]
    bound_if_used = optimum.cost + np.maximum(optimum.reduced_costs[ranked], 0)
    size = min(size, int(np.searchsorted(bound_if_used, cutoff)))
    in_core = np.ones(model.matrix.width, bool)
    in_core[ranked[size:]] = False
    bound_outside = float(bound_if_used[size]) if size < len(ranked) else math.inf
    return in_core, bound_outside


def _solve_core(model: Model, nodes: int, cutoff: float, gap: float, control: SolveControl) -> Attempt:
    """Let HiGHS search a core for up to so many nodes. The result is in the core's columns and scaled units."""
    highs = highs_engine.new_highs(
        mip_rel_gap=gap,
        mip_abs_gap=0.0,
        mip_feasibility_tolerance=CAREFUL_FEASIBILITY,
        mip_max_nodes=nodes,
        objective_bound=cutoff,
        mip_allow_restart=False,
    )
    highs_engine.load(highs, model)
    if not highs_engine.run(highs, control, is_mip=True):
        return Attempt(bound=0.0, values=None, is_final=False, work=0.0)
    info = highs.getInfo()
    status = highs.getModelStatus()
    work = _SECONDS_A_PIVOT * max(info.simplex_iteration_count, 0)
    if status == highs_engine.INFEASIBLE:
        return Attempt(bound=cutoff, values=None, is_final=True, work=work)
    values = None
    if info.primal_solution_status == highs_engine.HAS_PLAN:
        values = np.array(highs.getSolution().col_value)
        values[model.integer] = round_to_whole(values[model.integer])
    if status not in (highs_engine.OPTIMAL, highs_engine.NODE_LIMIT, *highs_engine.STOPPED):
        return Attempt(bound=0.0, values=values, is_final=True, work=work)
    return Attempt(min(info.mip_dual_bound, cutoff), values, is_final=status == highs_engine.OPTIMAL, work=work)
