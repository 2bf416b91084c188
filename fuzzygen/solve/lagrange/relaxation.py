"""The Lagrangian bound.

Give each row a multiplier u ≥ 0, and move the rows into the objective. The sites then no longer compete for customers.
An open site fills its capacity with the arcs that gain most, at u[row] − u[supply] − cost a unit. That is a knapsack
problem, of whole customers if each has a single source. The site's *reduced cost* is its fixed cost less that gain. The
sites of each echelon must still have the capacity for all the demand, which is one more knapsack problem, of the sites
to close. Every plan is among the choices of these problems, and the rows that it meets add nothing to its cost. So for
any multipliers at all,

    cost of any plan ≥ u · demand + Σ reduced costs of the sites chosen.

At the best multipliers this is at least the bound of the strong LP, and often far above it (Cornuéjols, Sridharan and
Thizy, 1991). Better multipliers cost time, but poor ones never make it wrong.

A limit on the number of sites has a multiplier too, but that of a quota need not be searched for. Given the others, the
best is the one at which just so many sites are still worth opening. That is the classical bound for the p-median
problem.
"""

import math
from typing import NamedTuple

import numpy as np

from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.solve.lagrange.knapsack import NO_ITEM, Knapsack, find_critical_item, solve_knapsack, sort_items
from fuzzygen.solve.lagrange.level_problem import LevelProblem
from fuzzygen.solve.lagrange.location import CLOSED, FREE, OPEN
from fuzzygen.solve.lagrange.node_problem import NodeProblem
from fuzzygen.support.arrays import Floats, Ints

_ROUNDING = 1e-12  # this share of the size of its terms is taken off the bound, so it holds at vast multipliers too
_LEAST_SHORTFALL = 1e-9  # a smaller share of a row is rounding, and would send the next step far away
_BARELY_POSITIVE = 1e-200  # a reduced cost that closes a site, and changes no sum
_NEAR_CRITICAL = 0.8  # arcs below this share of a site's last critical ratio are listed only if the others leave room


class RelaxedSolution(NamedTuple):
    """The solution of the relaxation at one set of multipliers. Arcs have the numbers of the `NodeProblem`.

    Attributes:
        reduced_cost: By site, what opening it adds to the bound.
        chosen: By site, 1 if it opens, and otherwise 0.
        critical_ratio: By site, the gain an hour of the arc that filled it. It is 0 if the site has room, and with
            single sourcing. The next call takes it as a hint.
        used_count: By site, how many arcs it would use if it opened.
        used_arc: Those arcs. Each site's list begins where its arcs do.
        used_hours: The hours that each of them takes.
        subgradient: By row, its demand less what it gets.
    """

    reduced_cost: Floats
    chosen: Ints
    critical_ratio: Floats
    used_count: Ints
    used_arc: Ints
    used_hours: Floats
    subgradient: Floats


def empty_solution(problem: LevelProblem) -> RelaxedSolution:
    """Return arrays that can hold the solution at any node of a problem."""
    sites = len(problem.capacity)
    arcs = len(problem.cost)
    return RelaxedSolution(
        reduced_cost=np.zeros(sites),
        chosen=np.zeros(sites, np.int64),
        critical_ratio=np.zeros(sites),
        used_count=np.zeros(sites, np.int64),
        used_arc=np.zeros(arcs, np.int64),
        used_hours=np.zeros(arcs),
        subgradient=np.zeros(len(problem.demand)),
    )


@compiled
def relax(
    problem: LevelProblem,
    node: NodeProblem,
    solution: RelaxedSolution,
    knapsack: Knapsack,
    state: Ints,
    multipliers: Floats,
) -> float:
    """Solve the relaxation of a node at these multipliers into `solution`, and return its bound.

    The bound leaves out the cost of the assigned customers. It is infinite if the sites that may open are too small.
    """
    bound, size_of_terms = _find_reduced_costs(problem, node, solution, knapsack, state, multipliers)
    for quota in range(len(problem.quota)):
        bound += _enforce_quota(problem, solution.reduced_cost, knapsack, state, quota)
    for cover in range(len(problem.cover_need)):
        count, spare = list_closable_sites(problem, solution.reduced_cost, knapsack, state, cover)
        if spare < 0:
            return math.inf
        bound -= solve_knapsack(knapsack, count, spare, NO_ITEM, 0.0)
        for item in range(count):
            solution.chosen[knapsack.label[item]] = 1 - knapsack.taken[item]
    for row in range(len(multipliers)):
        bound += multipliers[row] * node.demand[row]
        size_of_terms += multipliers[row] * abs(node.demand[row])
    _find_subgradient(problem, node, solution)
    return bound - _ROUNDING * size_of_terms


@subroutine
def _find_reduced_costs(
    problem: LevelProblem,
    node: NodeProblem,
    solution: RelaxedSolution,
    knapsack: Knapsack,
    state: Ints,
    multipliers: Floats,
) -> tuple[float, float]:
    """Solve each site's knapsack problem, and choose for now every site that may open.

    Returns:
        The sum of those sites' reduced costs, and the size of the terms that went into it.
    """
    reduced_cost = solution.reduced_cost
    for site in range(len(state)):
        solution.chosen[site] = state[site] != CLOSED
        reduced_cost[site] = problem.fixed_cost[site]
    for term in range(len(problem.limit_site)):
        row = problem.limit_row[term]
        reduced_cost[problem.limit_site[term]] += multipliers[row] * problem.most_flow[row]
    total = 0.0
    size_of_terms = 0.0
    for site in range(len(state)):
        capacity = node.capacity[site]
        least_ratio = _NEAR_CRITICAL * solution.critical_ratio[site]
        count, hours = list_gaining_arcs(node, knapsack, problem.most_flow, multipliers, site, least_ratio)
        if hours <= capacity and least_ratio > 0:
            count, hours = list_gaining_arcs(node, knapsack, problem.most_flow, multipliers, site, 0.0)
        if hours > capacity and problem.is_single_sourced:
            gain = _fill_with_whole_customers(solution, knapsack, site, node.starts[site], count, capacity)
        else:
            gain = _fill_continuously(solution, knapsack, site, node.starts[site], count, hours, capacity)
        reduced_cost[site] -= gain
        if solution.chosen[site]:
            total += reduced_cost[site]
        size_of_terms = size_of_terms + gain + problem.fixed_cost[site]
    return total, size_of_terms


@subroutine
def list_gaining_arcs(
    node: NodeProblem, knapsack: Knapsack, most_flow: Floats, multipliers: Floats, site: int, least_ratio: float
) -> tuple[int, float]:
    """Make items of a site's arcs that gain more than `least_ratio` an hour. Return how many, and all their hours."""
    # The search spends most of its time in this loop. Its indices are unsigned, and it has no branch, since which arcs
    # gain cannot be predicted: each arc is written, and the next overwrites it unless it gains.
    count = np.uint64(0)
    for arc in range(np.uint64(node.starts[site]), np.uint64(node.starts[site + 1])):
        ratio = (multipliers[node.row[arc]] - multipliers[node.supply[arc]] - node.cost[arc]) * node.speed[arc]
        knapsack.ratio[count] = ratio
        knapsack.label[count] = arc
        count += np.uint64(ratio > least_ratio)
    hours = 0.0
    for item in range(count):
        listed_arc = knapsack.label[item]
        knapsack.weight[item] = most_flow[node.row[listed_arc]] / node.speed[listed_arc]
        hours += knapsack.weight[item]
    return int(np.int64(count)), hours


@subroutine
def _fill_with_whole_customers(
    solution: RelaxedSolution, knapsack: Knapsack, site: int, start: int, count: int, capacity: float
) -> float:
    """Let a site use the best of the listed arcs, each in full or not at all, and return its gain."""
    sort_items(knapsack.ratio, knapsack.weight, knapsack.label, count)
    gain = solve_knapsack(knapsack, count, capacity, NO_ITEM, 0.0)
    end = start
    for item in range(count):  # with no branch: the next item overwrites one that is not taken
        solution.used_arc[end] = knapsack.label[item]
        solution.used_hours[end] = knapsack.weight[item]
        end += knapsack.taken[item]
    solution.used_count[site] = end - start
    return gain


@subroutine
def _fill_continuously(
    solution: RelaxedSolution, knapsack: Knapsack, site: int, start: int, count: int, hours: float, capacity: float
) -> float:
    """Let a site use the best of the listed arcs, which take `hours` in all, until it is full. Return its gain."""
    critical = count
    if hours > capacity:
        critical = find_critical_item(knapsack.ratio, knapsack.weight, knapsack.label, count, capacity)
    solution.critical_ratio[site] = knapsack.ratio[critical] if critical < count else 0.0
    used_count = min(critical + 1, count)
    solution.used_count[site] = used_count
    gain = 0.0
    room = capacity
    for item in range(used_count):
        used_hours = min(knapsack.weight[item], room)
        solution.used_arc[start + item] = knapsack.label[item]
        solution.used_hours[start + item] = used_hours
        gain += knapsack.ratio[item] * used_hours
        room -= used_hours
    return gain


@subroutine
def _enforce_quota(problem: LevelProblem, reduced_cost: Floats, knapsack: Knapsack, state: Ints, quota: int) -> float:
    """Charge the sites of a quota until no more are worth opening than may open. Return the change in the bound."""
    members = 0
    places_left = problem.quota[quota]
    count = 0
    for site in range(len(state)):
        if problem.quota_of[site] != quota or state[site] == CLOSED:
            continue
        members += 1
        if state[site] == OPEN:
            places_left -= 1
        elif reduced_cost[site] <= 0:
            knapsack.ratio[count] = -reduced_cost[site]
            knapsack.weight[count] = 1.0
            knapsack.label[count] = site
            count += 1
    if count <= places_left or places_left < 0:
        return 0.0
    critical = find_critical_item(knapsack.ratio, knapsack.weight, knapsack.label, count, places_left)
    charge = knapsack.ratio[critical]
    for site in range(len(state)):
        if problem.quota_of[site] == quota:
            reduced_cost[site] += charge
    # Of the sites that tie, only those that fit stay worth opening.
    for item in range(critical, count):
        site = knapsack.label[item]
        reduced_cost[site] = max(reduced_cost[site], _BARELY_POSITIVE)
    return float(charge * (members - problem.quota[quota]))


@subroutine
def list_closable_sites(
    problem: LevelProblem, reduced_cost: Floats, knapsack: Knapsack, state: Ints, cover: int
) -> tuple[int, float]:
    """Make sorted items of a cover's free sites that it would pay to close. Return how many, and the size to spare."""
    count = 0
    spare = -problem.cover_need[cover]
    for site in range(len(state)):
        if problem.cover_of[site] != cover or state[site] == CLOSED:
            continue
        size = problem.cover_size[site]
        spare += size
        if state[site] == FREE and reduced_cost[site] > 0:
            knapsack.ratio[count] = reduced_cost[site] / size
            knapsack.weight[count] = size
            knapsack.label[count] = site
            count += 1
    sort_items(knapsack.ratio, knapsack.weight, knapsack.label, count)
    return count, spare


@subroutine
def _find_subgradient(problem: LevelProblem, node: NodeProblem, solution: RelaxedSolution) -> None:
    """Find by how much the chosen sites fall short of each row."""
    subgradient = solution.subgradient
    for row in range(len(subgradient)):
        subgradient[row] = node.demand[row]
    for site in range(len(solution.chosen)):
        if not solution.chosen[site]:
            continue
        start = node.starts[site]
        for place in range(start, start + solution.used_count[site]):
            arc = solution.used_arc[place]
            units = solution.used_hours[place] * node.speed[arc]
            subgradient[node.row[arc]] -= units
            subgradient[node.supply[arc]] += units
    for term in range(len(problem.limit_site)):
        row = problem.limit_row[term]
        subgradient[row] += solution.chosen[problem.limit_site[term]] * problem.most_flow[row]
    for row in range(len(subgradient)):
        most_flow = problem.most_flow[row]
        is_real = most_flow > 0 and abs(subgradient[row]) > _LEAST_SHORTFALL * most_flow
        subgradient[row] = subgradient[row] if is_real else 0.0
