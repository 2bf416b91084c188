"""Makes plans from the solutions of the relaxation: it chooses the sites, and then the flows from them."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzygen.model.tolerances import NOISE
from fuzzygen.solve.lagrange.ascent import StepSchedule
from fuzzygen.solve.lagrange.assignment import TrialAssignment, improve_assignment
from fuzzygen.solve.lagrange.interchange import Interchange
from fuzzygen.solve.lagrange.level_problem import LevelProblem
from fuzzygen.solve.lagrange.location import CAPACITY_ALLOWANCE, CLOSED, OPEN, LocationProblem
from fuzzygen.solve.lagrange.nodes import BoundedNode, Bounder, SearchNode
from fuzzygen.solve.lagrange.plans import LocationPlan, TransportLp, single_sourced_plan
from fuzzygen.support.arrays import Bools, Floats, sum_by
from fuzzygen.support.control import SolveControl

_SCREENING = StepSchedule(steps=150, patience=10, margin=0.1)  # bounds one choice of sites, which may spare its LP
_WORTH_AN_LP = 0.1  # the share of the gap that a choice of sites must promise to gain, unless it is a leaf
_WORTH_AN_INTERCHANGE = 1.02  # times the best cost
_ASSIGNMENT_ROUNDS = 60  # for a new choice of sites
_EXTRA_CAPACITIES = (0.0, 0.05, 0.2, 1.0)  # shares of the need, which are tried in turn until there is a first plan

# A site's preference is the share of the steps that opened it, plus these.
_BONUS_IF_FIXED_OPEN = 2
_BONUS_IF_CHOSEN = 0.1
_PREFERENCE_TO_OPEN = 0.6  # above this, a site opens even if its capacity is not needed
_COST_TIE_BREAK = 1000  # an arc's cost changes its preference by one part in so many at most


class SearchProgress(NamedTuple):
    """How far a search had come when a batch of nodes began.

    Attributes:
        best: The best plan, if there is one.
        cutoff: Only plans under this are sought.
        bound: The least bound of the nodes that wait, and the cutoff at most.
        is_at_root: Whether the root is still being bounded.
    """

    best: LocationPlan | None
    cutoff: float
    bound: float
    is_at_root: bool


class PlanFinder:
    """Finds plans at one level. Threads may share it. Each method returns None if it finds no plan of interest."""

    def __init__(
        self, location: LocationProblem, problem: LevelProblem, level: float, interchange: Interchange | None
    ) -> None:
        self._location = location
        self._problem = problem
        self._level = level
        self._interchange = interchange

    def plan_near(
        self, bounded: BoundedNode, bounder: Bounder, progress: SearchProgress, control: SolveControl
    ) -> LocationPlan | None:
        """Return a plan near the relaxation's choice of sites. Until the search has one, try ever more capacity."""
        extra_capacities = _EXTRA_CAPACITIES[:1] if progress.best else _EXTRA_CAPACITIES
        for extra_capacity in extra_capacities:
            opened = self.choose_sites(bounded, extra_capacity)
            if self._interchange:
                plan = self._plan_by_interchange(self._interchange, opened, progress)
            elif self._location.is_single_sourced:
                plan = self.assign_customers(bounded, opened, _ASSIGNMENT_ROUNDS)
            else:
                least_gain = _WORTH_AN_LP * (progress.cutoff - progress.bound) if progress.best else 0.0
                plan = self._plan_by_lp(bounded.node, opened, bounder, progress.cutoff - least_gain, control)
            if plan:
                return plan
        return None

    def plan_of_leaf(
        self, leaf: SearchNode, bounder: Bounder, cutoff: float, control: SolveControl
    ) -> LocationPlan | None:
        """Return the best plan of a node at which nothing is left to choose. If it is under the cutoff, it is found."""
        location = self._location
        opened = leaf.state == OPEN
        if self._interchange:
            return self._plan_by_cheapest_arcs(self._interchange, opened)
        if not location.is_single_sourced:
            return self._plan_by_lp(leaf, opened, bounder, cutoff, control)
        has_demand = self._problem.demand[location.arcs.row] > 0
        arcs = np.flatnonzero(leaf.allowed & opened[location.arcs.site] & has_demand)
        return single_sourced_plan(location, opened, arcs, self._level)

    def choose_sites(self, bounded: BoundedNode, extra_capacity: float = 0.0) -> Bools:
        """Return the sites that the relaxation chose, or else the likeliest that may open together.

        The latter are taken if the former break a limit, or if a share of `extra_capacity` is wanted beyond the need.
        """
        location = self._location
        problem = self._problem
        if location.allows(bounded.chosen) and not extra_capacity:
            return bounded.chosen
        state = bounded.node.state
        opened: Bools = location.state == OPEN
        open_size = sum_by(problem.cover_of, problem.cover_size * opened, len(problem.cover_need))
        missing_size = problem.cover_need * (1 + extra_capacity) - open_size
        preference = bounded.site_share + _BONUS_IF_FIXED_OPEN * (state == OPEN) + _BONUS_IF_CHOSEN * bounded.chosen
        for site in np.argsort(-preference, kind="stable").tolist():
            if opened[site] or state[site] == CLOSED:
                continue
            cover = problem.cover_of[site]
            if preference[site] > _PREFERENCE_TO_OPEN or missing_size[cover] > 0:
                opened[site] = True
                if location.allows(opened):
                    missing_size[cover] -= problem.cover_size[site]
                else:
                    opened[site] = False
        return opened

    def assign_customers(self, bounded: BoundedNode, opened: Bools, rounds: int) -> LocationPlan | None:
        """Return a plan with single sources among these sites, after so many rounds of local search.

        Each customer starts on an allowed arc if it has one, and on that which the ascent used most.
        """
        cost = self._location.arcs.cost
        preference = bounded.arc_share + bounded.node.allowed - cost / (_COST_TIE_BREAK * cost.max() or 1)
        return _search_for_sources(self._location, opened, preference, self._level, rounds)

    def _plan_by_lp(
        self, node: SearchNode, opened: Bools, bounder: Bounder, cutoff: float, control: SolveControl
    ) -> LocationPlan | None:
        """Return the best flows from these sites, unless their Lagrangian bound reaches the cutoff."""
        with_sites_fixed = replace(node, state=opened.astype(np.int8))
        schedule = _SCREENING.for_costs_near(node.bound or cutoff)
        if bounder.bound_node(with_sites_fixed, cutoff, schedule, radius=math.inf).node.bound >= cutoff:
            return None
        return TransportLp(self._location, opened).cheapest(self._level, control)

    def _plan_by_interchange(
        self, interchange: Interchange, opened: Bools, progress: SearchProgress
    ) -> LocationPlan | None:
        """Return a plan where no capacity binds. After the root, only one that is close to the best is improved."""
        if progress.best and not progress.is_at_root:
            plan = self._plan_by_cheapest_arcs(interchange, opened)
            if plan is None or plan.cost > _WORTH_AN_INTERCHANGE * progress.best.cost:
                return plan
        return self._plan_by_cheapest_arcs(interchange, interchange.improve(opened, self._level))

    def _plan_by_cheapest_arcs(self, interchange: Interchange, opened: Bools) -> LocationPlan | None:
        return single_sourced_plan(self._location, opened, interchange.cheapest_arcs(opened), self._level)


def _search_for_sources(
    location: LocationProblem, opened: Bools, preference: Floats, level: float, rounds: int
) -> LocationPlan | None:
    """Run the local search for single sources, from each customer's arc of the highest `preference`."""
    demand = location.demand(level)
    sites = np.flatnonzero(opened)
    usable = np.flatnonzero(opened[location.arcs.site])
    arc_between = np.full((len(demand), len(sites)), -1)  # by customer and open site
    arc_between[location.arcs.row[usable], np.searchsorted(sites, location.arcs.site[usable])] = usable
    arc_between = arc_between[demand > 0]
    demand = demand[demand > 0]
    has_arc = arc_between >= 0
    if not has_arc.any(axis=1).all():
        return None
    if not len(demand):
        return single_sourced_plan(location, opened, usable[:0], level)

    customers = np.arange(len(demand))
    site_of = np.where(has_arc, preference[arc_between], -np.inf).argmax(axis=1)
    usual_unit_cost = float(location.arcs.cost[arc_between[customers, site_of]].mean()) or 1.0
    trial = TrialAssignment(
        cost=np.where(has_arc, location.arcs.cost[arc_between] * demand[:, None], np.inf),
        demand=demand,
        site_of=site_of,
        room=location.capacity[sites] * CAPACITY_ALLOWANCE - sum_by(site_of, demand, len(sites)),
        penalty=np.full(len(sites), usual_unit_cost),
    )
    best_site_of = site_of.copy()
    if improve_assignment(trial, best_site_of, rounds, NOISE * usual_unit_cost * demand.max()) == math.inf:
        return None

    is_needed = location.state == OPEN
    is_needed[sites[best_site_of]] = True
    kept_open = is_needed if location.allows(is_needed) else opened
    return single_sourced_plan(location, kept_open, arc_between[customers, best_site_of], level)
