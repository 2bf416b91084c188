"""The dual simplex method of `batch_simplex.py` as a compiled kernel, for masters with many binaries or many cuts.

The method and the numbering of constraints are the same. Two things make it quicker. Most constraints in a basis are
bounds, and the row of the inverse for a variable at its bound is a unit vector, so only the rows of the other, *free*
variables are stored and updated. And most cuts are far from tight, so the whole pool is checked only when a short list
of the nearest ones is satisfied.
"""

import math
from typing import NamedTuple

from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.support.arrays import Floats, Ints

_FEASIBLE = 1e-9
_PIVOT = 1e-9
_TIE = 1e-11
_PIVOTS_A_VARIABLE = 30
_WATCHED_AT_ONCE = 6
_NONE = -1


class Constraints(NamedTuple):
    """The rows `normals · x ≤ limits`. The first ones bound the sums, from above and then from below."""

    cost: Floats
    nudged_cost: Floats
    normals: Floats
    by_variable: Floats  # the same, transposed. It may have room for more rows.
    limits: Floats
    sum_count: int


class Scratch(NamedTuple):
    """One thread's arrays."""

    basis: Ints  # the tight constraints. Below the number of variables is an upper bound, then come lower bounds.
    place: Ints  # by variable: where its bound is in the basis, or _NONE if it is free
    inverse: Floats  # by variable and place
    weights: Floats  # by place: the multipliers
    along: Floats  # by place: the entering constraint in terms of the basis
    limits: Floats
    excess: Floats
    watched: Ints  # the short list of rows


class Batch(NamedTuple):
    """A row for each LP. `basis` holds the one to start from, and gets the last."""

    lower: Floats  # of the variables, and then of the sums
    upper: Floats
    basis: Ints
    bound: Floats
    x: Floats
    reduced_costs: Floats


@compiled
def solve_batch(lp: Constraints, batch: Batch, cutoff: float, work: Scratch) -> int:
    """Solve each LP, or give it up once its cost reaches the cutoff. Returns how many pivots that took."""
    size = len(lp.cost)
    pivots = 0
    for row in range(len(lp.limits)):
        work.limits[row] = lp.limits[row]
    for member in range(len(batch.bound)):
        lower = batch.lower[member]
        upper = batch.upper[member]
        x = batch.x[member]
        for row in range(lp.sum_count):
            work.limits[row] = upper[size + row]
            work.limits[lp.sum_count + row] = -lower[size + row]
        _restore(lp, work, batch.basis[member], lower, upper, x)
        blocked, count = _optimise(lp, work, lower, upper, x, cutoff)
        batch.bound[member] = _proved(lp, work, blocked, lower, upper, batch.reduced_costs[member])
        pivots += count
        for place in range(size):
            batch.basis[member, place] = work.basis[place]
    return pivots


@subroutine
def _restore(lp: Constraints, work: Scratch, basis: Ints, lower: Floats, upper: Floats, x: Floats) -> None:
    """Start from the bounds alone, and pivot each row of the basis in, in place of a bound that the basis lacks."""
    size = len(x)
    for variable in range(size):
        work.basis[variable] = size + variable
        work.place[variable] = variable
        work.excess[variable] = 1.0  # marks the variables that are to be free
    for constraint in basis:
        if constraint < 2 * size:
            work.basis[constraint % size] = constraint
            work.excess[constraint % size] = 0.0
    for variable in range(size):
        is_at_upper = work.basis[variable] < size
        x[variable] = upper[variable] if is_at_upper else lower[variable]
        work.weights[variable] = -lp.nudged_cost[variable] if is_at_upper else lp.nudged_cost[variable]
    for constraint in basis:
        if constraint < 2 * size:
            continue
        _express(lp, work, constraint)
        leaving = 0
        largest = 0.0
        for place in range(size):
            if abs(work.along[place]) * work.excess[place] > largest:
                leaving = place
                largest = abs(work.along[place])
        if largest > _PIVOT:
            work.excess[leaving] = 0.0
            _pivot(work, constraint, leaving, _row_excess(lp, work, constraint - 2 * size, x), x)
    for place in range(size):
        work.weights[place] = max(work.weights[place], 0.0)


@subroutine
def _optimise(
    lp: Constraints, work: Scratch, lower: Floats, upper: Floats, x: Floats, cutoff: float
) -> tuple[int, int]:
    """Returns the constraint that cannot be met, or _NONE, and the number of pivots."""
    size = len(x)
    watched = 0
    pivots = 0
    while pivots < _PIVOTS_A_VARIABLE * size and _dot(lp.cost, x) < cutoff:
        entering, worst = _most_broken(lp, work, lower, upper, x, watched)
        if entering == _NONE:
            watched = _watch_broken_rows(lp, work, x, watched)
            entering, worst = _most_broken(lp, work, lower, upper, x, watched)
        if entering == _NONE:
            break
        _express(lp, work, entering)
        leaving = _NONE
        least = math.inf
        for place in range(size):
            if work.along[place] > _PIVOT and max(work.weights[place], 0.0) + _TIE < least * work.along[place]:
                leaving = place
                least = (max(work.weights[place], 0.0) + _TIE) / work.along[place]
        if leaving == _NONE:
            return entering, pivots
        work.weights[leaving] = max(work.weights[leaving], 0.0)
        _pivot(work, entering, leaving, worst, x)
        pivots += 1
    return _NONE, pivots


@subroutine
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for index in range(len(second)):
        total += first[index] * second[index]
    return total


@subroutine
def _row_excess(lp: Constraints, work: Scratch, row: int, x: Floats) -> float:
    return _dot(lp.normals[row], x) - float(work.limits[row])


@subroutine
def _most_broken(
    lp: Constraints, work: Scratch, lower: Floats, upper: Floats, x: Floats, watched: int
) -> tuple[int, float]:
    """Of the bounds and the watched rows, the one that is broken most, and by how much."""
    size = len(x)
    entering = _NONE
    worst = _FEASIBLE
    for variable in range(size):
        if x[variable] - upper[variable] > worst:
            entering = variable
            worst = x[variable] - upper[variable]
        if lower[variable] - x[variable] > worst:
            entering = size + variable
            worst = lower[variable] - x[variable]
    for row in work.watched[:watched]:
        excess = _row_excess(lp, work, row, x)
        if excess > worst:
            entering = 2 * size + row
            worst = excess
    return entering, worst


@subroutine
def _watch_broken_rows(lp: Constraints, work: Scratch, x: Floats, watched: int) -> int:
    """Add the rows that are broken most to the short list, and return its length."""
    excess = work.excess[: len(lp.limits)]
    for row in range(len(excess)):
        excess[row] = -work.limits[row]
    for variable in range(len(x)):
        value = x[variable]
        if value != 0:
            terms = lp.by_variable[variable]
            for row in range(len(excess)):
                excess[row] += value * terms[row]
    if watched + _WATCHED_AT_ONCE > len(work.watched):
        watched = 0
    for _ in range(_WATCHED_AT_ONCE):
        broken = _NONE
        worst = _FEASIBLE
        for row in range(len(excess)):
            if excess[row] > worst:
                broken = row
                worst = excess[row]
        if broken == _NONE:
            break
        excess[broken] = 0.0
        work.watched[watched] = broken
        watched += 1
    return watched


@subroutine
def _express(lp: Constraints, work: Scratch, constraint: int) -> None:
    """Set `along` to the constraint's normal times the inverse."""
    size = len(work.basis)
    along = work.along
    for place in range(size):
        along[place] = 0.0
    for variable in range(size):
        if constraint >= 2 * size:
            term = lp.normals[constraint - 2 * size, variable]
        elif constraint % size == variable:
            term = _sign(constraint, size)
        else:
            continue
        own_place = work.place[variable]
        if own_place != _NONE:
            along[own_place] += term * _sign(work.basis[own_place], size)
        elif term != 0:
            inverse = work.inverse[variable]
            for place in range(size):
                along[place] += term * inverse[place]


@subroutine
def _sign(bound: int, size: int) -> float:
    """The one term of a bound's normal."""
    return 1.0 if bound < size else -1.0


@subroutine
def _pivot(work: Scratch, entering: int, leaving: int, excess: float, x: Floats) -> None:
    """Make a constraint tight in the place of another. `along` must hold it, and `excess` is how far it is broken."""
    size = len(x)
    along = work.along
    pivot = along[leaving]
    if work.basis[leaving] < 2 * size:
        freed = work.basis[leaving] % size
        work.place[freed] = _NONE
        for place in range(size):
            work.inverse[freed, place] = 0.0
        work.inverse[freed, leaving] = _sign(work.basis[leaving], size)
    for variable in range(size):
        if work.place[variable] == _NONE and work.inverse[variable, leaving] != 0:
            inverse = work.inverse[variable]
            edge = inverse[leaving] / pivot
            for place in range(size):
                inverse[place] -= edge * along[place]
            inverse[leaving] = edge
            x[variable] -= edge * excess
    step = work.weights[leaving] / pivot
    for place in range(size):
        work.weights[place] -= step * along[place]
    work.weights[leaving] = step
    work.basis[leaving] = entering
    if entering < 2 * size:
        work.place[entering % size] = leaving


@subroutine
def _proved(lp: Constraints, work: Scratch, blocked: int, lower: Floats, upper: Floats, reduced: Floats) -> float:
    """The Lagrangian bound over the box. With a `blocked` constraint it is infinite, if the ray holds up."""
    size = len(reduced)
    is_ray = blocked != _NONE
    bound = 0.0
    for variable in range(size):
        reduced[variable] = 0.0 if is_ray else lp.cost[variable]
    if blocked >= 2 * size:
        bound -= _add_row(lp, work, blocked - 2 * size, 1.0, reduced)
    for place in range(size):
        multiplier = -work.along[place] if is_ray else work.weights[place]
        if work.basis[place] >= 2 * size and multiplier > 0:
            bound -= _add_row(lp, work, work.basis[place] - 2 * size, multiplier, reduced)
    for variable in range(size):
        bound += min(reduced[variable] * lower[variable], reduced[variable] * upper[variable])
        if is_ray:
            reduced[variable] = 0.0
    if is_ray:
        return math.inf if bound > _FEASIBLE / 2 else -math.inf
    return bound


@subroutine
def _add_row(lp: Constraints, work: Scratch, row: int, multiplier: float, reduced: Floats) -> float:
    """Add a multiple of a row to the reduced costs, and return that multiple of its limit."""
    for variable in range(len(reduced)):
        reduced[variable] += multiplier * lp.normals[row, variable]
    return multiplier * float(work.limits[row])
