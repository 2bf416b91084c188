"""Reduces the problem to what is still undecided at one node of the tree, so that each step there reads fewer arcs.

With single sourcing, a customer that has one source left is assigned to it, and leaves the problem.

Where demand may be split, an arc is left out if it would gain nothing even though the multipliers moved some way. The
multipliers are then kept inside a box in which no such arc gains. So the bound is that of the whole problem.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.solve.lagrange.level_problem import LevelProblem
from fuzzygen.solve.lagrange.location import CLOSED, OPEN
from fuzzygen.support.arrays import Bools, Floats, Ints

RowNumbers = NDArray[np.uint32]
"""Unsigned indices, which spare each look-up Numba's check for a negative index."""


class NodeProblem(NamedTuple):
    """What is left of a `LevelProblem` at one node. Its arcs are numbered afresh.

    Attributes:
        capacity: By site, the hours that the assigned customers leave.
        demand: By row, with 0 for an assigned customer.
        least_multiplier: By row, the lower side of the box that the multipliers must stay in.
        most_multiplier: By row, the upper side.
        starts: Where each site's arcs begin, and then where the last site's end. A closed site has none.
        row: By arc, the row that gets the goods.
        supply: By arc, the row from which they are drawn.
        speed: By arc, the units that one hour sends.
        cost: By arc, the cost of one unit.
        original_arc: By arc, its number in the whole problem.
    """

    capacity: Floats
    demand: Floats
    least_multiplier: Floats
    most_multiplier: Floats
    starts: Ints
    row: RowNumbers
    supply: RowNumbers
    speed: Floats
    cost: Floats
    original_arc: Ints


def empty_node_problem(problem: LevelProblem) -> NodeProblem:
    """Return arrays that can hold any node of a problem."""
    sites = len(problem.capacity)
    rows = len(problem.demand)
    arcs = len(problem.cost)
    return NodeProblem(
        capacity=np.zeros(sites),
        demand=np.zeros(rows),
        least_multiplier=np.zeros(rows),
        most_multiplier=np.zeros(rows),
        starts=np.zeros(sites + 1, np.int64),
        row=np.zeros(arcs, np.uint32),
        supply=np.zeros(arcs, np.uint32),
        speed=np.zeros(arcs),
        cost=np.zeros(arcs),
        original_arc=np.zeros(arcs, np.int64),
    )


@compiled
def load_split_node(problem: LevelProblem, node: NodeProblem, state: Ints, multipliers: Floats, radius: float) -> None:
    """Set up a node at which demand may be split.

    An arc is left out if it would gain nothing though each multiplier moved by `radius` times its own value. An
    infinite radius keeps every arc.
    """
    _reset_rows(node, problem.demand)
    count = 0
    for site in range(len(state)):
        node.starts[site] = count
        node.capacity[site] = problem.capacity[site]
        if state[site] == CLOSED:
            continue
        for arc in range(problem.starts[site], problem.starts[site + 1]):
            row = problem.row[arc]
            if problem.most_flow[row] == 0:
                continue
            supply = problem.supply[arc]
            least_for_supply = max(1 - radius, 0.0) * multipliers[supply]
            break_even = problem.cost[arc] + least_for_supply
            if break_even > (1 + radius) * multipliers[row]:
                node.most_multiplier[row] = min(node.most_multiplier[row], break_even)
                node.least_multiplier[supply] = least_for_supply
            else:
                _copy_arc(problem, node, arc, count)
                count += 1
    node.starts[len(state)] = count


@compiled
def load_single_sourced_node(
    problem: LevelProblem, node: NodeProblem, state: Ints, allowed: Bools, source_count: Ints
) -> float:
    """Set up a node with single sourcing, and return the cost of the customers that have just one source left.

    The cost is infinite if a customer has no source left, or the assigned ones overfill a site. The arcs of closed
    sites are taken out of `allowed`, and a site with an assigned customer becomes open in `state`. `source_count` is
    room for a number by row.
    """
    if not _count_sources(problem, state, allowed, source_count):
        return math.inf
    _reset_rows(node, problem.demand)
    assigned_cost = 0.0
    count = 0
    for site in range(len(state)):
        node.starts[site] = count
        node.capacity[site] = problem.capacity[site]
        if state[site] == CLOSED:
            continue
        for arc in range(problem.starts[site], problem.starts[site + 1]):
            row = problem.row[arc]
            if problem.most_flow[row] == 0 or not allowed[arc]:
                continue
            if source_count[row] == 1:
                state[site] = OPEN
                node.demand[row] = 0.0
                node.most_multiplier[row] = 0.0
                node.capacity[site] -= problem.demand[row]  # with single sourcing, a unit takes one hour
                assigned_cost += problem.cost[arc] * problem.demand[row]
            else:
                _copy_arc(problem, node, arc, count)
                count += 1
        if node.capacity[site] < 0:
            return math.inf
    node.starts[len(state)] = count
    return assigned_cost


@subroutine
def _count_sources(problem: LevelProblem, state: Ints, allowed: Bools, source_count: Ints) -> bool:
    """Rule out the arcs of closed sites, and count the others by row. Return whether every demand has a source."""
    for row in range(len(source_count)):
        source_count[row] = 0
    for site in range(len(state)):
        for arc in range(problem.starts[site], problem.starts[site + 1]):
            allowed[arc] &= state[site] != CLOSED
            source_count[problem.row[arc]] += allowed[arc]
    is_served = True
    for row in range(len(source_count)):
        if source_count[row] == 0 and problem.demand[row] > 0:
            is_served = False
    return is_served


@subroutine
def _reset_rows(node: NodeProblem, demand: Floats) -> None:
    for row in range(len(demand)):
        node.demand[row] = demand[row]
        node.least_multiplier[row] = 0.0
        node.most_multiplier[row] = math.inf


@subroutine
def _copy_arc(problem: LevelProblem, node: NodeProblem, arc: int, place: int) -> None:
    node.row[place] = problem.row[arc]
    node.supply[place] = problem.supply[arc]
    node.speed[place] = 1 / problem.hours[arc]
    node.cost[place] = problem.cost[arc]
    node.original_arc[place] = arc
