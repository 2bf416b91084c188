"""What is done at one node of the tree: bound it, fix what the bound allows, and choose how to branch."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzygen.solve.lagrange.ascent import StepSchedule, ascend, empty_ascent, start_ascent
from fuzzygen.solve.lagrange.fixing import empty_rises, fix_arcs, fix_sites
from fuzzygen.solve.lagrange.knapsack import empty_knapsack
from fuzzygen.solve.lagrange.level_problem import LevelProblem
from fuzzygen.solve.lagrange.location import CLOSED, FREE, OPEN, LocationProblem
from fuzzygen.solve.lagrange.node_problem import empty_node_problem, load_single_sourced_node, load_split_node
from fuzzygen.solve.lagrange.relaxation import empty_solution, relax
from fuzzygen.support.arrays import Bools, Floats, Ints

# Steps that aim at the cutoff itself never pass it. So they aim above it, by these shares of the gap and the cutoff.
_OVERSHOOT = 0.2
_LEAST_OVERSHOOT = 1e-5
_NEAR_THE_CUTOFF = 0.01  # within this share of it, rounded multipliers are worth a try
_TERMS_A_CALL = 30_000  # the Python around the kernels takes as long as reading so many terms
_LEAST_SCORE = 1e-6  # keeps each factor of a branching score above 0, so that the other can break ties


@dataclass(frozen=True, eq=False)
class SearchNode:
    """A part of the search. Bounding stores its arrays in short types, since many nodes may wait.

    Attributes:
        bound: No plan in it costs less. It is 0 until the root has been bounded.
        state: By site, `FREE`, `CLOSED` or `OPEN`.
        allowed: By arc, whether it may still be its customer's single source. It is empty if demand may be split.
        multipliers: By row, the best that are known, from which the next ascent starts.
    """

    bound: float
    state: Ints
    allowed: Bools
    multipliers: Floats


@dataclass(frozen=True, eq=False)
class BoundedNode:
    """A node after bounding and fixing. The arrays are empty if its bound reached the cutoff.

    Attributes:
        node: The node, with its new bound.
        chosen: By site, whether the relaxation opens it at the best multipliers.
        site_share: By site, the weighted share of the ascent's steps that opened it.
        arc_share: By arc, the weighted share of the steps that used it. It is empty if demand may be split.
    """

    node: SearchNode
    chosen: Bools = field(default_factory=lambda: np.zeros(0, bool))
    site_share: Floats = field(default_factory=lambda: np.zeros(0))
    arc_share: Floats = field(default_factory=lambda: np.zeros(0))


class Bounder:
    """Bounds nodes. It owns the arrays that the kernels write to, so each thread needs one.

    Attributes:
        terms_read: About how much it has done. It is a whole number, so that the sum over the threads is always the
            same.
    """

    def __init__(self, location: LocationProblem, problem: LevelProblem) -> None:
        self._location = location
        self._problem = problem
        self._node_problem = empty_node_problem(problem)
        self._solution = empty_solution(problem)
        most_arcs_at_a_site = int(np.diff(problem.starts).max())
        self._knapsack = empty_knapsack(max(location.site_count, most_arcs_at_a_site))
        self._ascent = empty_ascent(problem)
        self._rises = empty_rises(problem, self._solution)
        self._source_count = np.zeros(len(problem.demand), np.int64)
        self.terms_read = 0

    @property
    def knapsack_states(self) -> int:
        """How many states all its knapsack problems have kept."""
        return int(self._knapsack.state_count[0])

    def bound_node(self, node: SearchNode, cutoff: float, schedule: StepSchedule, radius: float) -> BoundedNode:
        """Raise a node's bound, and fix the choices that no plan under the cutoff can make otherwise.

        Where demand may be split, the multipliers may be held within `radius` times their own value of the node's.
        """
        state = node.state.astype(np.int64)
        if not self._apply_site_limits(state):
            return BoundedNode(replace(node, bound=math.inf))
        allowed = node.allowed.copy()
        multipliers = node.multipliers.astype(float)
        assigned_cost = self._load(state, allowed, multipliers, radius)
        self.terms_read += len(self._problem.cost) + _TERMS_A_CALL
        if assigned_cost == math.inf:
            return BoundedNode(replace(node, bound=math.inf))

        gap = cutoff - node.bound if node.bound else 0.0
        target = cutoff + _OVERSHOOT * gap + _LEAST_OVERSHOOT * cutoff
        bound = assigned_cost + self._ascend(
            state, multipliers, target - assigned_cost, cutoff - assigned_cost, schedule
        )
        if self._location.tie_granularity and 0 < cutoff - bound < _NEAR_THE_CUTOFF * cutoff:
            rounded = self._rounded(multipliers)
            bound_at_rounded = assigned_cost + self._relax(state, rounded)
            if bound_at_rounded > bound:
                bound = bound_at_rounded
                multipliers = rounded
        if bound >= cutoff:
            return BoundedNode(replace(node, bound=bound))

        # The last step need not have been the best, and fixing needs the solution at the best multipliers.
        bound_of_solution = assigned_cost + self._relax(state, multipliers)
        chosen = self._solution.chosen > 0
        if cutoff < math.inf:
            self._fix(state, allowed, multipliers, cutoff - bound_of_solution)
        total_weight = self._ascent.total_weight[0]
        return BoundedNode(
            node=SearchNode(max(bound, node.bound), state.astype(np.int8), allowed, multipliers.astype(np.float32)),
            chosen=chosen,
            site_share=self._ascent.site_weight / total_weight,
            arc_share=self._ascent.arc_weight / total_weight,
        )

    def _apply_site_limits(self, state: Ints) -> bool:
        """Close the free sites of each set that has reached its limit. Return whether the limits can still be kept."""
        location = self._location
        for row in location.side_rows:
            most_favourable = np.where(state == FREE, row.coefficients < 0, state)
            if row.coefficients @ most_favourable > row.limit:
                return False
        limits = location.limited_sets
        if limits.height:
            places_left = location.most_open - limits.dot((state == OPEN).astype(float))
            if (places_left < 0).any():
                return False
            in_full_set = limits.columns[places_left[limits.rows] < 1]
            state[in_full_set[state[in_full_set] == FREE]] = CLOSED
        return True

    def _load(self, state: Ints, allowed: Bools, multipliers: Floats, radius: float) -> float:
        """Set up the node's problem, and return the cost of the assigned customers, or infinity if it has no plan."""
        self._solution.critical_ratio.fill(0.0)  # a hint from another node would make the result depend on the thread
        if self._problem.is_single_sourced:
            return load_single_sourced_node(self._problem, self._node_problem, state, allowed, self._source_count)
        load_split_node(self._problem, self._node_problem, state, multipliers, radius)
        return 0.0

    def _ascend(self, state: Ints, multipliers: Floats, target: float, cutoff: float, schedule: StepSchedule) -> float:
        """Improve the multipliers in place, and return their bound."""
        node_problem = self._node_problem
        arc_count = int(node_problem.starts[-1])
        self.terms_read += schedule.steps * (arc_count + len(multipliers) + len(state))
        start_ascent(self._ascent, node_problem, multipliers)
        arrays = self._problem, node_problem, self._solution, self._knapsack, self._ascent
        return ascend(*arrays, state, multipliers, target, cutoff, schedule)

    def _relax(self, state: Ints, multipliers: Floats) -> float:
        return relax(self._problem, self._node_problem, self._solution, self._knapsack, state, multipliers)

    def _rounded(self, multipliers: Floats) -> Floats:
        """Return the multipliers, with those of the demands and balances rounded to the granularity of the costs.

        Where costs tie, the best multipliers are often costs themselves, which the ascent nears but never meets.
        """
        granularity = self._location.tie_granularity
        rows = self._location.row_count
        rounded = np.append(np.round(multipliers[:rows] / granularity) * granularity, multipliers[rows:])
        return np.clip(rounded, self._node_problem.least_multiplier, self._node_problem.most_multiplier)

    def _fix(self, state: Ints, allowed: Bools, multipliers: Floats, gap: float) -> None:
        """Narrow `state` and `allowed` in place, to the choices that would raise the bound by less than the gap."""
        problem = self._problem
        knapsack = self._knapsack
        relaxed_state = state.copy()
        fix_sites(problem, self._solution, knapsack, state, gap, self._rises.opening)
        if problem.is_single_sourced:
            fix_arcs(
                self._node_problem, knapsack, self._rises, problem.most_flow, relaxed_state, multipliers, gap, allowed
            )


def branch(bounded: BoundedNode, location: LocationProblem, demand: Floats) -> list[SearchNode]:
    """Return a node's two children, the likelier first, or none if nothing is left to choose. `demand` goes by row."""
    if (bounded.node.state == FREE).any():
        return _branch_on_site(bounded, location)
    if location.is_single_sourced:
        return _branch_on_source(bounded, location, demand)
    return []


def _branch_on_site(bounded: BoundedNode, location: LocationProblem) -> list[SearchNode]:
    """Open or close the free site that is most fractional, favouring those with a high fixed cost."""
    node = bounded.node
    free = np.flatnonzero(node.state == FREE)
    importance = np.sqrt(location.fixed_cost[free] + _LEAST_SCORE * node.bound)
    site = free[np.argmax(_fractionality(bounded.site_share[free]) * importance)]
    with_site = node.state.copy()
    with_site[site] = OPEN
    without_site = node.state.copy()
    without_site[site] = CLOSED
    children = [replace(node, state=with_site), replace(node, state=without_site)]
    return children if bounded.site_share[site] >= 0.5 else children[::-1]


def _branch_on_source(bounded: BoundedNode, location: LocationProblem, demand: Floats) -> list[SearchNode]:
    """Impose or forbid the single source that is most fractional, favouring large customers."""
    node = bounded.node
    arcs = location.arcs
    usable = np.flatnonzero(node.allowed & (node.state[arcs.site] == OPEN))
    rows = arcs.row[usable]
    has_choice = (np.bincount(rows)[rows] > 1) & (demand[rows] > 0)
    candidates = usable[has_choice]
    if not len(candidates):
        return []
    importance = demand[arcs.row[candidates]] ** 2
    arc = candidates[np.argmax(_fractionality(bounded.arc_share[candidates]) * importance)]
    imposed = node.allowed & (arcs.row != arcs.row[arc])
    imposed[arc] = True
    forbidden = node.allowed.copy()
    forbidden[arc] = False
    return [replace(node, allowed=imposed), replace(node, allowed=forbidden)]


def _fractionality(shares: Floats) -> Floats:
    """Return how far each share is from 0 or 1, and a trace more."""
    return np.minimum(shares, 1 - shares) + _LEAST_SCORE
