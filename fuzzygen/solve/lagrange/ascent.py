"""Raises the Lagrangian bound by a deflected subgradient method.

Each step solves the relaxation, raises the multipliers of the rows that got too little, and lowers those of the rows
that got too much. Plain subgradients zigzag, so the direction keeps most of the last one. The length of a step is
Polyak's: that at which the bound would reach a target if it were linear. Each row is scaled by its size, so that small
customers' multipliers move as fast as large ones'.

The bound holds at any multipliers in the node's box, so nothing rests on convergence. A weighted average of the
relaxation's solutions nears a solution of its LP, which guides the branching and the heuristics.
"""

import math
from typing import NamedTuple

import numpy as np

from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.solve.lagrange.knapsack import Knapsack
from fuzzygen.solve.lagrange.level_problem import LevelProblem
from fuzzygen.solve.lagrange.node_problem import NodeProblem
from fuzzygen.solve.lagrange.relaxation import RelaxedSolution, relax
from fuzzygen.support.arrays import Floats, Ints

_DEFLECTION = 0.7  # how much of its last direction each step keeps
_DECISIVE_WEIGHT = 1e30  # of a solution that meets every row, which is optimal and so replaces the averages


class StepSchedule(NamedTuple):
    """How long an ascent goes on, and how bold its steps are.

    Attributes:
        steps: The most steps to take.
        patience: After so many steps with no gain, the step size is halved.
        margin: The most by which a step's target is above the best bound so far.
    """

    steps: int
    patience: int
    margin: float

    def for_costs_near(self, cost: float) -> "StepSchedule":
        """Return the schedule with its margin, which was a share of the cost, in money."""
        return self._replace(margin=self.margin * float(cost))


class Ascent(NamedTuple):
    """The arrays of one ascent. Later steps weigh more in its sums.

    Attributes:
        multipliers: By row, the current multipliers, which need not be the best.
        direction: By row.
        site_weight: By site, the summed weight of the steps that opened it.
        arc_weight: By arc of the whole problem, the summed weight of the steps that used it. It is empty if demand may
            be split.
        total_weight: One number, the summed weight of all the steps.
    """

    multipliers: Floats
    direction: Floats
    site_weight: Floats
    arc_weight: Floats
    total_weight: Floats


def empty_ascent(problem: LevelProblem) -> Ascent:
    """Return the arrays for an ascent at any node of a problem."""
    rows = len(problem.demand)
    return Ascent(
        multipliers=np.zeros(rows),
        direction=np.zeros(rows),
        site_weight=np.zeros(len(problem.capacity)),
        arc_weight=np.zeros(len(problem.cost) if problem.is_single_sourced else 0),
        total_weight=np.zeros(1),
    )


def start_ascent(ascent: Ascent, node: NodeProblem, multipliers: Floats) -> None:
    """Clear an ascent, and let it start from these multipliers."""
    np.minimum(multipliers, node.most_multiplier, out=ascent.multipliers)
    for sums in ascent.direction, ascent.site_weight, ascent.arc_weight, ascent.total_weight:
        sums.fill(0.0)


@compiled
def ascend(
    problem: LevelProblem,
    node: NodeProblem,
    solution: RelaxedSolution,
    knapsack: Knapsack,
    ascent: Ascent,
    state: Ints,
    best_multipliers: Floats,
    target: float,
    cutoff: float,
    schedule: StepSchedule,
) -> float:
    """Step towards the target, and return the best bound. `best_multipliers` gets the multipliers that gave it.

    The ascent ends early if the bound reaches the cutoff, or cannot be raised.
    """
    best_bound = -math.inf
    step_size = 1.0
    idle_steps = 0
    for step in range(schedule.steps):
        bound = relax(problem, node, solution, knapsack, state, ascent.multipliers)
        idle_steps += 1
        if bound > best_bound:
            best_bound = bound
            idle_steps = 0
            for row in range(len(best_multipliers)):
                best_multipliers[row] = ascent.multipliers[row]
        if bound == math.inf:
            break

        is_optimal = _meets_every_row(solution.subgradient, ascent.multipliers, problem.demand)
        weight = _DECISIVE_WEIGHT if is_optimal else (step + 1.0) ** 2
        _add_to_averages(node, solution, ascent, weight)
        squared_length = _update_direction(node, ascent, solution.subgradient, problem.most_flow)
        if best_bound >= cutoff or is_optimal or squared_length == 0:
            break

        if idle_steps >= schedule.patience:
            step_size /= 2
            idle_steps = 0
        wanted_rise = min(target, best_bound + schedule.margin) - bound
        _move(node, ascent, problem.most_flow, step_size * (1 - _DEFLECTION) * wanted_rise / squared_length)
    return best_bound


@subroutine
def _meets_every_row(subgradient: Floats, multipliers: Floats, demand: Floats) -> bool:
    """Return whether each row is met exactly, or is a limit on the number of sites with slack and no multiplier."""
    for row in range(len(subgradient)):
        is_slack_limit = subgradient[row] < 0 and multipliers[row] == 0 and demand[row] < 0
        if subgradient[row] != 0 and not is_slack_limit:
            return False
    return True


@subroutine
def _add_to_averages(node: NodeProblem, solution: RelaxedSolution, ascent: Ascent, weight: float) -> None:
    ascent.total_weight[0] += weight
    for site in range(len(solution.chosen)):
        if not solution.chosen[site]:
            continue
        ascent.site_weight[site] += weight
        if len(ascent.arc_weight):
            start = node.starts[site]
            for place in range(start, start + solution.used_count[site]):
                ascent.arc_weight[node.original_arc[solution.used_arc[place]]] += weight


@subroutine
def _update_direction(node: NodeProblem, ascent: Ascent, subgradient: Floats, most_flow: Floats) -> float:
    """Mix the subgradient into the direction, drop the parts that leave the box, and return its squared length."""
    squared_length = 0.0
    for row in range(len(subgradient)):
        direction = _DEFLECTION * ascent.direction[row] + (1 - _DEFLECTION) * subgradient[row]
        side_ahead = node.least_multiplier[row] if direction < 0 else node.most_multiplier[row]
        if most_flow[row] == 0 or ascent.multipliers[row] == side_ahead:
            direction = 0.0
        else:
            squared_length += direction**2 / most_flow[row]
        ascent.direction[row] = direction
    return squared_length


@subroutine
def _move(node: NodeProblem, ascent: Ascent, most_flow: Floats, distance: float) -> None:
    """Move the multipliers along the direction, and keep them in the node's box."""
    for row in range(len(most_flow)):
        if ascent.direction[row] != 0:
            moved = ascent.multipliers[row] + distance * ascent.direction[row] / most_flow[row]
            ascent.multipliers[row] = min(max(moved, node.least_multiplier[row]), node.most_multiplier[row])
