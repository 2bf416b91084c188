"""The dual simplex method of `batch_simplex.py` as a compiled kernel, for masters with many binaries or many cuts.

The method is the same, and so is the proof of each bound. Two things make it quicker. Most constraints in a basis are
bounds, and the row of the inverse for a variable at its bound is a unit vector, so only the rows of the other, *free*
variables are stored and updated. And most cuts are far from tight, so the whole pool is checked only when a short list
of the nearest ones is satisfied.

The constraints are numbered: the variables' upper bounds, their lower bounds, and then the rows. The bounds on the sums
count as rows.
"""

import math
from typing import NamedTuple

from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.support.arrays import Floats, Ints

# These four are as in `batch_simplex.py`. Numba's cache would not notice a change in a constant imported from there.
_FEASIBLE = 1e-9
_PIVOT = 1e-9
_TIE = 1e-11
_PIVOTS_A_VARIABLE = 30

_WATCHED_AT_ONCE = 6  # rows that join the short list after each check of the whole pool
_NONE = -1


class DenseLp(NamedTuple):
    """The costs, and the rows `normals · x ≤ limits`. The first rows bound the sums, from above and then from below."""

    cost: Floats
    perturbed_cost: Floats
    normals: Floats
    by_variable: Floats  # the same, transposed. It may have room for more rows.
    limits: Floats
    sum_count: int


class SimplexArrays(NamedTuple):
    """The arrays for one LP at a time. A *place* is a position in the basis."""

    basis: Ints  # by place: the tight constraints
    place: Ints  # by variable: where its bound is in the basis, or _NONE if it is free
    inverse: Floats  # by variable and place
    multipliers: Floats  # by place
    along: Floats  # by place: the entering constraint in terms of the basis
    limits: Floats  # by row, for the LP in hand
    excess: Floats  # by row: how far it is broken
    watched: Ints  # the short list of rows


class LpBatch(NamedTuple):
    """The bounds and the results, with a row for each LP. `basis` holds the one to start from, and gets the last."""

    lower: Floats  # of the variables, and then of the sums
    upper: Floats
    basis: Ints
    bound: Floats
    x: Floats
    reduced_costs: Floats


@compiled
def solve_batch(lp: DenseLp, batch: LpBatch, cutoff: float, arrays: SimplexArrays) -> int:
    """Solve each LP, or give it up once its cost reaches the cutoff. Return how many pivots that took."""
    size = len(lp.cost)
    pivots = 0
    for row in range(len(lp.limits)):
        arrays.limits[row] = lp.limits[row]
    for member in range(len(batch.bound)):
        lower = batch.lower[member]
        upper = batch.upper[member]
        x = batch.x[member]
        for row in range(lp.sum_count):
            arrays.limits[row] = upper[size + row]
            arrays.limits[lp.sum_count + row] = -lower[size + row]
        _restore_basis(lp, arrays, batch.basis[member], lower, upper, x)
        blocked, count = _optimise(lp, arrays, lower, upper, x, cutoff)
        batch.bound[member] = _proved_bound(lp, arrays, blocked, lower, upper, batch.reduced_costs[member])
        pivots += count
        for place in range(size):
            batch.basis[member, place] = arrays.basis[place]
    return pivots


@subroutine
def _restore_basis(lp: DenseLp, arrays: SimplexArrays, basis: Ints, lower: Floats, upper: Floats, x: Floats) -> None:
    """Start from the bounds alone, and pivot each row of the basis in, in place of a bound that the basis lacks."""
    size = len(x)
    may_leave = arrays.excess  # borrowed, by place: 1 for a bound that the basis lacks, and otherwise 0
    for variable in range(size):
        arrays.basis[variable] = size + variable
        arrays.place[variable] = variable
        may_leave[variable] = 1.0
    for constraint in basis:
        if constraint < 2 * size:
            arrays.basis[constraint % size] = constraint
            may_leave[constraint % size] = 0.0
    for variable in range(size):
        is_at_upper = arrays.basis[variable] < size
        x[variable] = upper[variable] if is_at_upper else lower[variable]
        arrays.multipliers[variable] = -lp.perturbed_cost[variable] if is_at_upper else lp.perturbed_cost[variable]
    for constraint in basis:
        if constraint < 2 * size:
            continue
        _express_in_basis(lp, arrays, constraint)
        leaving = _largest_pivot(arrays.along, may_leave)
        if leaving != _NONE:
            may_leave[leaving] = 0.0
            _pivot(arrays, constraint, leaving, _row_excess(lp, arrays, constraint - 2 * size, x), x)
    for place in range(size):
        arrays.multipliers[place] = max(arrays.multipliers[place], 0.0)


@subroutine
def _largest_pivot(along: Floats, may_leave: Floats) -> int:
    """Return the place with the largest pivot among those that may leave, or `_NONE` if all are too small."""
    leaving = _NONE
    largest = _PIVOT
    for place in range(len(along)):
        if may_leave[place] and abs(along[place]) > largest:
            leaving = place
            largest = abs(along[place])
    return leaving


@subroutine
def _optimise(
    lp: DenseLp, arrays: SimplexArrays, lower: Floats, upper: Floats, x: Floats, cutoff: float
) -> tuple[int, int]:
    """Pivot until the LP ends. Return the constraint that cannot be met, or `_NONE`, and the number of pivots."""
    size = len(x)
    watched = 0
    pivots = 0
    while pivots < _PIVOTS_A_VARIABLE * size and _dot(lp.cost, x) < cutoff:
        entering, worst = _most_broken(lp, arrays, lower, upper, x, watched)
        if entering == _NONE:
            watched = _watch_broken_rows(lp, arrays, x, watched)
            entering, worst = _most_broken(lp, arrays, lower, upper, x, watched)
        if entering == _NONE:
            break
        _express_in_basis(lp, arrays, entering)
        leaving = _NONE
        least_ratio = math.inf
        for place in range(size):
            if (
                arrays.along[place] > _PIVOT
                and max(arrays.multipliers[place], 0.0) + _TIE < least_ratio * arrays.along[place]
            ):
                leaving = place
                least_ratio = (max(arrays.multipliers[place], 0.0) + _TIE) / arrays.along[place]
        if leaving == _NONE:
            return entering, pivots
        arrays.multipliers[leaving] = max(arrays.multipliers[leaving], 0.0)
        _pivot(arrays, entering, leaving, worst, x)
        pivots += 1
    return _NONE, pivots


@subroutine
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for index in range(len(second)):
        total += first[index] * second[index]
    return total


@subroutine
def _row_excess(lp: DenseLp, arrays: SimplexArrays, row: int, x: Floats) -> float:
    return _dot(lp.normals[row], x) - float(arrays.limits[row])


@subroutine
def _most_broken(
    lp: DenseLp, arrays: SimplexArrays, lower: Floats, upper: Floats, x: Floats, watched: int
) -> tuple[int, float]:
    """Return the bound or watched row that is broken most, or `_NONE`, and by how much."""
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
    for row in arrays.watched[:watched]:
        excess = _row_excess(lp, arrays, row, x)
        if excess > worst:
            entering = 2 * size + row
            worst = excess
    return entering, worst


@subroutine
def _watch_broken_rows(lp: DenseLp, arrays: SimplexArrays, x: Floats, watched: int) -> int:
    """Add the rows that are broken most to the short list, and return its length."""
    excess = arrays.excess[: len(lp.limits)]
    for row in range(len(excess)):
        excess[row] = -arrays.limits[row]
    for variable in range(len(x)):
        value = x[variable]
        if value != 0:
            terms = lp.by_variable[variable]
            for row in range(len(excess)):
                excess[row] += value * terms[row]
    if watched + _WATCHED_AT_ONCE > len(arrays.watched):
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
        arrays.watched[watched] = broken
        watched += 1
    return watched


@subroutine
def _express_in_basis(lp: DenseLp, arrays: SimplexArrays, constraint: int) -> None:
    """Set `along` to the constraint's normal times the inverse."""
    size = len(arrays.basis)
    along = arrays.along
    for place in range(size):
        along[place] = 0.0
    for variable in range(size):
        if constraint >= 2 * size:
            term = lp.normals[constraint - 2 * size, variable]
        elif constraint % size == variable:
            term = _sign(constraint, size)
        else:
            continue
        bound_place = arrays.place[variable]
        if bound_place != _NONE:
            along[bound_place] += term * _sign(arrays.basis[bound_place], size)
        elif term != 0:
            inverse = arrays.inverse[variable]
            for place in range(size):
                along[place] += term * inverse[place]


@subroutine
def _sign(bound: int, size: int) -> float:
    """Return the one term of a bound's normal."""
    return 1.0 if bound < size else -1.0


@subroutine
def _pivot(arrays: SimplexArrays, entering: int, leaving: int, excess: float, x: Floats) -> None:
    """Make a constraint tight in the place of another. `along` must hold it, and `excess` is how far it is broken."""
    size = len(x)
    along = arrays.along
    pivot = along[leaving]
    if arrays.basis[leaving] < 2 * size:
        freed = arrays.basis[leaving] % size
        arrays.place[freed] = _NONE
        for place in range(size):
            arrays.inverse[freed, place] = 0.0
        arrays.inverse[freed, leaving] = _sign(arrays.basis[leaving], size)
    for variable in range(size):
        if arrays.place[variable] == _NONE and arrays.inverse[variable, leaving] != 0:
            inverse = arrays.inverse[variable]
            edge = inverse[leaving] / pivot
            for place in range(size):
                inverse[place] -= edge * along[place]
            inverse[leaving] = edge
            x[variable] -= edge * excess
    step = arrays.multipliers[leaving] / pivot
    for place in range(size):
        arrays.multipliers[place] -= step * along[place]
    arrays.multipliers[leaving] = step
    arrays.basis[leaving] = entering
    if entering < 2 * size:
        arrays.place[entering % size] = leaving


@subroutine
def _proved_bound(
    lp: DenseLp, arrays: SimplexArrays, blocked: int, lower: Floats, upper: Floats, reduced: Floats
) -> float:
    """Return the Lagrangian bound over the box, and fill `reduced` with the reduced costs.

    With a `blocked` constraint the bound is infinite if the ray holds up, and otherwise proves nothing.
    """
    size = len(reduced)
    is_ray = blocked != _NONE
    bound = 0.0
    for variable in range(size):
        reduced[variable] = 0.0 if is_ray else lp.cost[variable]
    if blocked >= 2 * size:
        bound -= _add_row(lp, arrays, blocked - 2 * size, 1.0, reduced)
    for place in range(size):
        multiplier = -arrays.along[place] if is_ray else arrays.multipliers[place]
        if arrays.basis[place] >= 2 * size and multiplier > 0:
            bound -= _add_row(lp, arrays, arrays.basis[place] - 2 * size, multiplier, reduced)
    for variable in range(size):
        bound += min(reduced[variable] * lower[variable], reduced[variable] * upper[variable])
        if is_ray:
            reduced[variable] = 0.0
    if is_ray:
        return math.inf if bound > _FEASIBLE / 2 else -math.inf
    return bound


@subroutine
def _add_row(lp: DenseLp, arrays: SimplexArrays, row: int, multiplier: float, reduced: Floats) -> float:
    """Add a multiple of a row to the reduced costs, and return that multiple of its limit."""
    for variable in range(len(reduced)):
        reduced[variable] += multiplier * lp.normals[row, variable]
    return multiplier * float(arrays.limits[row])
