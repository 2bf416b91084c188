"""Plans for a location problem: the best flows from a choice of sites, and the highest level that it can serve."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzygen.model.matrix import Matrix
from fuzzygen.model.scaling import objective_unit
from fuzzygen.model.tolerances import LP_FEASIBILITY, NOISE
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.fixed_integers import UndecidedError, solve_lp
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.lagrange.location import CAPACITY_ALLOWANCE, LocationProblem
from fuzzygen.support.arrays import Bools, Floats, Ints, segment_starts, sum_by
from fuzzygen.support.control import SolveControl

_TYPICAL_DEMAND = 16  # about what the median demand is in the LP's units
_LEVEL_REWARD = 2.0**14  # large, so that HiGHS's tolerance on reduced costs cannot leave the level short
_LEAST_NEWTON_STEP = NOISE / 100  # so that rounding cannot stall the method

_QUICK_OPTIONS = {
    "presolve": "off",
    "primal_feasibility_tolerance": LP_FEASIBILITY,
    "simplex_scale_strategy": 0,  # the LP is already scaled
    "simplex_dual_edge_weight_strategy": 1,  # Devex pricing
}
_OPTIONS_OF_EACH_TRY: tuple[dict[str, int | str], ...] = (
    {},
    {"simplex_scale_strategy": 2, "presolve": "on"},  # HiGHS's own scaling
    {"simplex_strategy": 4},  # the primal simplex method
)


@dataclass(frozen=True, eq=False)
class LocationPlan:
    """A feasible plan for a location problem at one level.

    Attributes:
        opened: By site, whether it is open.
        arcs: The arcs in use.
        flows: The units on each of those arcs.
        level: The level whose demand it meets.
        cost: The fixed costs and the cost of the flows.
    """

    opened: Bools
    arcs: Ints
    flows: Floats
    level: float
    cost: float


class TransportLp:
    """The LP of the flows from some open sites, where demand may be split.

    Its rows are the demands and balances, and then the capacities. Its columns are the usable arcs, and then the
    level. Its methods raise `UndecidedError` if HiGHS cannot decide it, and `OutOfTimeError` if the time runs out.
    """

    def __init__(self, location: LocationProblem, opened: Bools) -> None:
        self._location = location
        self._opened = opened
        self._arcs = _usable_arcs(location, opened)
        cost = location.arcs.cost[self._arcs]
        hours = location.arcs.hours[self._arcs]
        self._flow_unit = _median_power_of_two(location.strict[location.strict > 0]) / _TYPICAL_DEMAND
        self._money = objective_unit(cost)
        hour_unit = _median_power_of_two(hours) if len(hours) else 1.0

        row_lower = np.append(location.loose / self._flow_unit, np.full(location.site_count, -np.inf))
        row_upper = np.append(location.loose, location.capacity / hour_unit) / self._flow_unit
        column_lower = np.zeros(len(cost) + 1)
        column_upper = np.append(np.full(len(cost), np.inf), 1.0)
        self._highs = highs_engine.new_highs(**_QUICK_OPTIONS)
        highs_engine.load_arrays(
            self._highs,
            np.append(cost / self._money, 0),
            (column_lower, column_upper),
            self._matrix_by_column(hours / hour_unit),
            (row_lower, row_upper),
            by_columns=True,
        )

    def _matrix_by_column(self, scaled_hours: Floats) -> Matrix:
        location = self._location
        arcs = location.arcs
        usable = self._arcs
        # An arc adds to its row, takes hours at its site, and draws on its supply if it has one.
        arc_rows = np.column_stack([arcs.row[usable], location.row_count + arcs.site[usable], arcs.supply[usable]])
        ones = np.ones(len(usable))
        arc_values = np.column_stack([ones, scaled_hours, -ones])
        is_term = arc_rows >= 0
        # The level takes from each row as much as its demand rises.
        level_rows = np.flatnonzero(location.loose != location.strict)
        level_values = (location.loose - location.strict)[level_rows] / self._flow_unit
        return Matrix(
            segment_starts(np.append(is_term.sum(axis=1), len(level_rows))),
            np.append(arc_rows[is_term], level_rows),
            np.append(arc_values[is_term], level_values),
            location.row_count + location.site_count,
        )

    def cheapest(self, level: float, control: SolveControl) -> LocationPlan | None:
        """Return the cheapest plan at a level, or None if the sites cannot serve it."""
        self._highs.changeColBounds(len(self._arcs), level, level)
        return self._solved(control, level)

    def highest(self, goal: CostGoal | None, control: SolveControl) -> LocationPlan | None:
        """Return the cheapest plan at the highest level that the sites can serve within the goal, or None if none.

        The cost is convex in the level, so Newton's method from above never steps past that level.
        """
        plan = self.cheapest(self._level_that_fills_a_cover(), control) or self._highest_feasible(control)
        while plan and goal and not goal.affords(plan.cost, plan.level):
            cost_slope = self._highs.getSolution().col_dual[-1] * self._money * self._flow_unit
            excess_slope = goal.band + max(cost_slope, 0)
            if plan.level == 0 or excess_slope == 0:
                return None
            excess = plan.cost - goal.at(plan.level)
            step = max(excess / excess_slope, _LEAST_NEWTON_STEP)
            plan = self.cheapest(max(plan.level - step, 0.0), control)
        return plan

    def _level_that_fills_a_cover(self) -> float:
        """Return the highest level that the total capacity of each echelon allows. The sites can often serve it."""
        cover = self._location.cover
        spare = sum_by(cover.member_of, cover.size * self._opened, len(cover.loose)) - cover.loose
        rise = cover.strict - cover.loose
        is_rising = rise > 0
        return max(float(np.min(spare[is_rising] / rise[is_rising], initial=1.0)), 0.0)

    def _highest_feasible(self, control: SolveControl) -> LocationPlan | None:
        """Return the cheapest plan at the highest level that the sites can serve at any cost, or None if none."""
        costs = np.array(self._highs.getLp().col_cost_)
        columns = np.arange(len(costs), dtype=np.int32)
        level_only = np.append(np.zeros(len(self._arcs)), -_LEVEL_REWARD)
        self._highs.changeColBounds(len(self._arcs), 0, 1)
        self._highs.changeColsCost(len(columns), columns, level_only)
        top = self._solved(control, None)
        self._highs.changeColsCost(len(columns), columns, costs)
        if top is None:
            return None
        # Rounding may have put that level a trace too high.
        return self.cheapest(top.level, control) or self.cheapest(max(top.level - NOISE, 0), control)

    def _solved(self, control: SolveControl, level: float | None) -> LocationPlan | None:
        """Solve the LP as it stands, and return its plan if it has one. `level` is None if the LP chooses it."""
        if not self._find_optimum(control):
            return None
        values = np.array(self._highs.getSolution().col_value)
        if level is None:
            level = min(max(float(values[-1]), 0.0), 1.0)
        used = np.flatnonzero(values[:-1] > 0)
        arcs = self._arcs[used]
        flows = values[used] * self._flow_unit
        return LocationPlan(self._opened, arcs, flows, level, _cost_of(self._location, self._opened, arcs, flows))

    def _find_optimum(self, control: SolveControl) -> bool:
        """Run HiGHS with ever more careful options until it decides the LP, and return whether that is feasible."""
        for options in _OPTIONS_OF_EACH_TRY:
            for name, value in options.items():
                self._highs.setOptionValue(name, value)
            status = solve_lp(self._highs, control)
            if status == highs_engine.OPTIMAL:
                return True
            if status in (
                highs_engine.INFEASIBLE,
                highs_engine.INFEASIBLE_OR_UNBOUNDED,
            ):  # no cost is negative, so it is not unbounded
                return False
            self._highs.clearSolver()
        raise UndecidedError("HiGHS failed on the flows of a network.")


def _usable_arcs(location: LocationProblem, opened: Bools) -> Ints:
    """Return the arcs from an open site to a customer with demand, or to a warehouse that is open."""
    arcs = location.arcs
    is_from_open_site = opened[arcs.site]
    needs_goods = location.strict > 0
    needs_goods[arcs.supply[is_from_open_site & (arcs.supply >= 0)]] = True
    return np.flatnonzero(is_from_open_site & needs_goods[arcs.row])


def _median_power_of_two(sizes: Floats) -> float:
    """Return the power of two that is nearest to the median. Dividing by it loses no digit."""
    return float(2.0 ** round(math.log2(float(np.median(sizes)))))


def _cost_of(location: LocationProblem, opened: Bools, arcs: Ints, flows: Floats) -> float:
    return float(location.fixed_cost @ opened + location.arcs.cost[arcs] @ flows)


def single_sourced_plan(location: LocationProblem, opened: Bools, arcs: Ints, level: float) -> LocationPlan | None:
    """Return the plan in which each customer gets all its demand along its one arc, or None if that is infeasible."""
    demand = location.demand(level)
    rows = location.arcs.row[arcs]
    flows = demand[rows]
    load = sum_by(location.arcs.site[arcs], flows, location.site_count)
    fits = (load <= location.capacity * opened * CAPACITY_ALLOWANCE).all()
    has_source = np.bincount(rows, minlength=len(demand)) > 0
    if fits and location.allows(opened) and (has_source | (demand == 0)).all():
        return LocationPlan(opened, arcs, flows, level, _cost_of(location, opened, arcs, flows))
    return None


def highest_single_sourced_plan(
    location: LocationProblem, opened: Bools, arcs: Ints, goal: CostGoal | None
) -> LocationPlan | None:
    """Return the plan of these single sources at the highest level that they can serve within the goal, or None.

    The loads and the cost are all linear in the level, so no LP is needed.
    """
    level = _highest_level_that_fits(location, opened, arcs)
    rows = location.arcs.row[arcs]
    cost_at_0 = _cost_of(location, opened, arcs, location.loose[rows])
    cost_at_1 = _cost_of(location, opened, arcs, location.strict[rows])
    if goal and not goal.affords(cost_at_0 + level * (cost_at_1 - cost_at_0), level):
        excess_slope = goal.band + cost_at_1 - cost_at_0
        level = (goal.at(0) - cost_at_0) / excess_slope if excess_slope > 0 else 0.0
    plan = single_sourced_plan(location, opened, arcs, max(level, 0.0))
    if plan and goal and not goal.affords(plan.cost, plan.level):
        return None
    return plan


def _highest_level_that_fits(location: LocationProblem, opened: Bools, arcs: Ints) -> float:
    """Return the level at which single sources first fill a site, up to 1. It is 0 if a customer has no source."""
    rows = location.arcs.row[arcs]
    if np.delete(location.strict, rows).any():
        return 0.0
    sites = location.arcs.site[arcs]
    load_at_0 = sum_by(sites, location.loose[rows], location.site_count)
    load_at_1 = sum_by(sites, location.strict[rows], location.site_count)
    capacity = location.capacity * opened
    fills_up = (load_at_1 > capacity * CAPACITY_ALLOWANCE) & (load_at_1 > load_at_0)
    return float(np.min((capacity - load_at_0)[fills_up] / (load_at_1 - load_at_0)[fills_up], initial=1.0))
