"""Plans for a location problem: the best flows for a choice of sites, and how high a plan can go."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzygen.model.matrix import Matrix
from fuzzygen.model.scaling import objective_unit
from fuzzygen.model.tolerances import LP_FEASIBILITY, NOISE
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.fixed_integers import UndecidedError, solve_lp
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.lagrange.assignment import reassign
from fuzzygen.solve.lagrange.location import ROOMY, Location
from fuzzygen.support.arrays import Bools, Floats, Ints, starts_of, sum_by
from fuzzygen.support.control import SolveControl


@dataclass(frozen=True, eq=False)
class Layout:
    opened: Bools
    arcs: Ints
    flows: Floats
    level: float
    cost: float


def _layout(data: Location, opened: Bools, arcs: Ints, flows: Floats, level: float) -> Layout:
    return Layout(opened, arcs, flows, level, float(data.fixed_cost @ opened + data.arcs.cost[arcs] @ flows))


class Transport:
    """The LP of the flows from the open sites, with the level as its last column."""

    def __init__(self, data: Location, opened: Bools) -> None:
        self._data, self._opened, rows = data, opened, len(data.loose)
        is_open, is_live = opened[data.arcs.site], data.strict > 0
        is_live[data.arcs.supply[is_open & (data.arcs.supply >= 0)]] = True
        self._arcs = arcs = np.flatnonzero(is_open & is_live[data.arcs.row])
        cost, ones = data.arcs.cost[arcs], np.ones(len(arcs))
        self._unit = _power_of_two(float(np.median(data.strict[data.strict > 0]))) / 16
        self._money = objective_unit(cost)
        hour = _power_of_two(float(np.median(data.arcs.hours[arcs]))) if len(arcs) else 1.0
        terms = np.column_stack([data.arcs.row[arcs], rows + data.arcs.site[arcs], data.arcs.supply[arcs]])
        values = np.column_stack([ones, data.arcs.hours[arcs] / hour, -ones])[terms >= 0]
        soft = np.flatnonzero(data.loose != data.strict)
        starts = starts_of(np.append((terms >= 0).sum(axis=1), len(soft)))
        by_column = Matrix(
            starts,
            np.append(terms[terms >= 0], soft),
            np.append(values, (data.loose - data.strict)[soft] / self._unit),
            rows + len(data.capacity),
        )
        limits = (
            np.append(data.loose / self._unit, np.full(len(data.capacity), -np.inf)),
            np.append(data.loose, data.capacity / hour) / self._unit,
        )
        self._highs = highs_engine.engine(
            presolve="off",
            primal_feasibility_tolerance=LP_FEASIBILITY,
            simplex_scale_strategy=0,
            simplex_dual_edge_weight_strategy=1,
        )
        bounds = np.zeros(len(arcs) + 1), np.append(np.full(len(arcs), np.inf), 1.0)
        highs_engine.load_arrays(
            self._highs, np.append(cost / self._money, 0), bounds, by_column, limits, by_columns=True
        )

    def at(self, level: float, control: SolveControl) -> Layout | None:
        self._highs.changeColBounds(len(self._arcs), level, level)
        return self._solved(control, level)

    def highest(self, goal: Goal | None, control: SolveControl) -> Layout | None:
        """By Newton's method from above, since the cost is convex in the level."""
        cover = self._data.cover
        spare = sum_by(cover.member_of, cover.size * self._opened, len(cover.loose)) - cover.loose
        rise = cover.strict - cover.loose
        level = max(float(np.min(spare[rise > 0] / rise[rise > 0], initial=1.0)), 0.0)
        if (found := self.at(level, control)) is None:
            self._highs.changeColBounds(len(self._arcs), 0, 1)
            costs = np.array(self._highs.getLp().col_cost_)
            every = np.arange(len(costs), dtype=np.int32)
            self._highs.changeColsCost(len(every), every, np.where(every == every[-1], -(2.0**14), 0.0))
            top = self._solved(control, None)
            self._highs.changeColsCost(len(every), every, costs)
            found = top and (self.at(top.level, control) or self.at(max(top.level - NOISE, 0), control))
        while found and goal and not goal.affords(found.cost, found.level):
            climb = goal.band + max(self._highs.getSolution().col_dual[-1] * self._money * self._unit, 0)
            if found.level == 0 or climb == 0:
                return None
            step = max((found.cost - goal.at(found.level)) / climb, NOISE / 100)
            found = self.at(max(found.level - step, 0.0), control)
        return found

    def _solved(self, control: SolveControl, level: float | None) -> Layout | None:
        for options in {}, {"simplex_scale_strategy": 2, "presolve": "on"}, {"simplex_strategy": 4}:
            for name, value in options.items():
                self._highs.setOptionValue(name, value)
            if (status := solve_lp(self._highs, control)) in (highs_engine.INFEASIBLE, highs_engine.EITHER):
                return None
            if status == highs_engine.OPTIMAL:
                break
            self._highs.clearSolver()
        else:
            raise UndecidedError("HiGHS failed on the flows of a network.")
        values = np.array(self._highs.getSolution().col_value)
        used, reached = np.flatnonzero(values[:-1] > 0), min(max(float(values[-1]), 0.0), 1.0)
        flows = values[used] * self._unit
        return _layout(self._data, self._opened, self._arcs[used], flows, reached if level is None else level)


def _power_of_two(size: float) -> float:
    return float(2.0 ** round(math.log2(size)))


def sourced(data: Location, opened: Bools, arcs: Ints, level: float) -> Layout | None:
    """The plan in which each customer gets all that it needs along its one arc."""
    demand = data.demand(level)
    flows = demand[data.arcs.row[arcs]]
    fits = (sum_by(data.arcs.site[arcs], flows, len(opened)) <= data.capacity * opened * ROOMY).all()
    is_served = np.bincount(data.arcs.row[arcs], minlength=len(demand)) > 0
    return (
        _layout(data, opened, arcs, flows, level)
        if fits and data.allows(opened) and (is_served | (demand == 0)).all()
        else None
    )


def highest_sourced(data: Location, opened: Bools, arcs: Ints, goal: Goal | None) -> Layout | None:
    """The loads and the cost are all linear in the level."""
    low, high = (
        sum_by(data.arcs.site[arcs], end[data.arcs.row[arcs]], len(opened)) for end in (data.loose, data.strict)
    )
    over = (high > data.capacity * opened * ROOMY) & (high > low)
    level = float(np.min((data.capacity * opened - low)[over] / (high - low)[over], initial=1.0))
    level = 0.0 if np.delete(data.strict, data.arcs.row[arcs]).any() else level
    first, last = (_layout(data, opened, arcs, end[data.arcs.row[arcs]], 0).cost for end in (data.loose, data.strict))
    if goal and not goal.affords(first + level * (last - first), level):
        level = (goal.at(0) - first) / (goal.band + last - first) if goal.band + last - first > 0 else 0.0
    found = sourced(data, opened, arcs, max(level, 0.0))
    return found if found and (goal is None or goal.affords(found.cost, found.level)) else None


def searched_sources(data: Location, opened: Bools, liking: Floats, level: float, rounds: int) -> Layout | None:
    """It starts from each customer's best liked arc."""
    demand, sites = data.demand(level), np.flatnonzero(opened)
    arcs = np.flatnonzero(opened[data.arcs.site])
    place = data.arcs.row[arcs], np.searchsorted(sites, data.arcs.site[arcs])
    which = np.full((len(demand), len(sites)), -1)
    which[place] = arcs
    which, demand = which[demand > 0], demand[demand > 0]
    if not (which >= 0).any(axis=1).all() or not which.size:
        return sourced(data, opened, arcs[:0], level)
    cost = np.where(which >= 0, data.arcs.cost[which] * demand[:, None], np.inf)
    home = np.where(which >= 0, liking[which], -np.inf).argmax(axis=1)
    room, best = data.capacity[sites] * ROOMY - sum_by(home, demand, len(sites)), home.copy()
    usual = float(data.arcs.cost[which[np.arange(len(home)), home]].mean()) or 1.0
    if (
        reassign(cost, demand, room, np.full(len(sites), usual), home, best, rounds, NOISE * usual * demand.max())
        == math.inf
    ):
        return None
    is_used = np.isin(np.arange(len(opened)), sites[best]) | (data.state == 1)
    return sourced(data, is_used if data.allows(is_used) else opened, which[np.arange(len(best)), best], level)
