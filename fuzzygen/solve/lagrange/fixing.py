"""Fixes the sites and single sources that the Lagrangian bound rules out (Posta, Ferland and Michelon, 2012).

The multipliers stay as they are. One choice is forced the other way, and the knapsack problems that it touches are
solved again. That gives a bound for every plan that makes this choice. If it is above the node's bound by the whole
*gap* to the cutoff, no such plan is of interest. A knapsack's profit is never understated, so a rise is never
overstated.

Both kernels need the solution that `relax` has just left, and they overwrite some of it.
"""

from typing import NamedTuple

import numpy as np

from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.solve.lagrange.knapsack import NO_ITEM, Knapsack, solve_knapsack, sort_items
from fuzzygen.solve.lagrange.level_problem import LevelProblem
from fuzzygen.solve.lagrange.location import CLOSED, FREE, OPEN
from fuzzygen.solve.lagrange.node_problem import NodeProblem
from fuzzygen.solve.lagrange.relaxation import RelaxedSolution, list_closable_sites, list_gaining_arcs
from fuzzygen.support.arrays import Bools, Floats, Ints

_ENOUGH_GAPS = 2  # a rise need not be known beyond this many times the gap, which lets a knapsack end early
_NOT_TAKEN = -1.0  # marks an arc whose rise is still to be found


class Rises(NamedTuple):
    """How far the bound would rise if one choice were forced. Arcs have the numbers of the `NodeProblem`.

    Attributes:
        opening: By site, if it had to open.
        taking: By arc, if its site had to take its customer.
        dropping: By arc, if its site had to give its customer up. It is 0 unless the site is fixed open.
        dropping_everywhere: By row, the sum of that over the customer's arcs.
        item_of_arc: By arc, its item in its site's knapsack, or `NO_ITEM`.
    """

    opening: Floats
    taking: Floats
    dropping: Floats
    dropping_everywhere: Floats
    item_of_arc: Ints


def empty_rises(problem: LevelProblem, solution: RelaxedSolution) -> Rises:
    """Return the arrays for fixing. To save memory, three are parts of the solution that are not needed by then."""
    return Rises(
        opening=np.zeros(len(problem.capacity)),
        taking=np.zeros(len(problem.cost) if problem.is_single_sourced else 0),
        dropping=solution.used_hours,
        dropping_everywhere=solution.subgradient,
        item_of_arc=solution.used_arc,
    )


@compiled
def fix_sites(
    problem: LevelProblem, solution: RelaxedSolution, knapsack: Knapsack, state: Ints, gap: float, opening: Floats
) -> None:
    """Fix each free site whose other state would raise the bound by the gap.

    `opening` gets the rise from opening each site, which is 0 for one that is fixed or chosen.
    """
    for site in range(len(state)):
        opening[site] = 0.0
    for cover in range(len(problem.cover_need)):
        count, spare = list_closable_sites(problem, solution.reduced_cost, knapsack, state, cover)
        saving = solve_knapsack(knapsack, count, spare, NO_ITEM, 0.0)
        least_saving = saving - _ENOUGH_GAPS * gap
        for site in range(len(state)):
            if problem.cover_of[site] != cover or state[site] != FREE:
                continue
            item = _item_labelled(knapsack.label, count, site)
            if solution.chosen[site]:
                site_saving = solution.reduced_cost[site]
                spare_after = spare - problem.cover_size[site]
                other_saving = solve_knapsack(knapsack, count, spare_after, item, least_saving - site_saving)
                if saving - site_saving - other_saving >= gap:
                    state[site] = OPEN
            else:
                opening[site] = max(saving - solve_knapsack(knapsack, count, spare, item, least_saving), 0.0)
                if opening[site] >= gap:
                    state[site] = CLOSED


@subroutine
def _item_labelled(labels: Ints, count: int, label: int) -> int:
    for item in range(count):
        if labels[item] == label:
            return item
    return NO_ITEM


@compiled
def fix_arcs(
    node: NodeProblem,
    knapsack: Knapsack,
    rises: Rises,
    most_flow: Floats,
    state: Ints,
    multipliers: Floats,
    gap: float,
    allowed: Bools,
) -> None:
    """Take each single source out of `allowed` that would raise the bound by the gap.

    The site must open and take the customer, and every other site must give that customer up. `state` is the one for
    which the relaxation was solved, and `fix_sites` must have filled `rises.opening`.
    """
    for row in range(len(multipliers)):
        rises.dropping_everywhere[row] = 0.0
    for site in range(len(state)):
        if state[site] != CLOSED:
            _find_arc_rises(node, knapsack, rises, most_flow, state, multipliers, gap, site)
    for site in range(len(state)):
        for arc in range(node.starts[site], node.starts[site + 1]):
            at_site = max(rises.taking[arc], 0.0) + rises.opening[site]
            rise = at_site + rises.dropping_everywhere[node.row[arc]] - rises.dropping[arc]
            allowed[node.original_arc[arc]] &= rise < gap


@subroutine
def _find_arc_rises(
    node: NodeProblem,
    knapsack: Knapsack,
    rises: Rises,
    most_flow: Floats,
    state: Ints,
    multipliers: Floats,
    gap: float,
    site: int,
) -> None:
    """Find what a site would lose by taking each customer that it left, or giving up each that it took."""
    capacity = node.capacity[site]
    count, _ = list_gaining_arcs(node, knapsack, most_flow, multipliers, site, 0.0)
    sort_items(knapsack.ratio, knapsack.weight, knapsack.label, count)
    gain = solve_knapsack(knapsack, count, capacity, NO_ITEM, 0.0)
    least_gain = gain - _ENOUGH_GAPS * gap

    # The calls below overwrite the knapsack's solution, so it is noted first.
    arcs = range(node.starts[site], node.starts[site + 1])
    for arc in arcs:
        rises.item_of_arc[arc] = NO_ITEM
        rises.taking[arc] = _NOT_TAKEN
        rises.dropping[arc] = 0.0
    for item in range(count):
        rises.item_of_arc[knapsack.label[item]] = item
        if knapsack.taken[item]:
            rises.taking[knapsack.label[item]] = 0.0

    for arc in arcs:
        row = node.row[arc]
        item = rises.item_of_arc[arc]
        if rises.taking[arc] == _NOT_TAKEN:
            arc_gain = (multipliers[row] - node.cost[arc]) * most_flow[row]
            other_gain = solve_knapsack(knapsack, count, capacity - most_flow[row], item, least_gain - arc_gain)
            rises.taking[arc] = gain - arc_gain - other_gain
        elif state[site] == OPEN:  # a free site might close instead, and lose less
            rises.dropping[arc] = max(gain - solve_knapsack(knapsack, count, capacity, item, least_gain), 0.0)
            rises.dropping_everywhere[row] += rises.dropping[arc]
