"""The dual simplex method on many tiny dense LPs at once, which differ only in their bounds.

A search tree needs thousands of them. HiGHS spends most of a millisecond on each, nearly all of it setting up; here a
pivot is a few array operations shared by a whole batch.

Every constraint, bounds included, is written as a_k · x ≤ b_k. With n variables, a basis B is n constraints held tight:

    x = A_B⁻¹ b_B            the vertex
    w = −c A_B⁻¹ ≥ 0         its multipliers, so that c · x is a lower bound

The first basis is the lower bounds, where w = c, which is why no cost may be negative. Changing a bound moves x but not
w, so a child starts from its parent's basis. One pivot is:

1. The constraint e that x breaks most enters. If none is broken, x is optimal.
2. Write a_e = t A_B. Giving e the multiplier θ leaves w − θ t for the others, so the one with the least w_k / t_k,
   over t_k > 0, reaches 0 first and leaves. If no t_k is positive, θ can grow for ever, and the LP has no solution.
3. x moves along that constraint's column of A_B⁻¹ until e is tight, and A_B⁻¹ gets the update of rank one.

Nothing rests on this code's precision. For any w ≥ 0, the least of c · x + w · (A x − b) over the box of the
variables is a lower bound, and that is what is returned.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, Ints

# The rows have length 1 and the costs are near 1, so these are absolute. They cost time if wrong, but never a bound.
_FEASIBLE = 1e-9
_PIVOT = 1e-9
_PERTURBATION = 1e-10  # slightly different costs keep the method from cycling among ties
_TIE = 1e-11  # favours a large pivot among near ties
BEYOND_CUTOFF = 1e-4  # so that the bound still exceeds the cutoff once it is proved
_PIVOTS_A_VARIABLE = 30
_BATCH_CELLS = 100_000  # in the basis inverses of one batch, which should fit the processor's cache
_SECONDS_A_TERM = 2e-10


@dataclass(frozen=True, eq=False)
class BatchSolution:
    """The outcome of a batch of LPs, with a row for each.

    Attributes:
        bound: A proved lower bound on its cost, which is infinite if it has no solution.
        x: Its last vertex, which is optimal unless the LP was infeasible or given up.
        reduced_costs: Those that go with the bound.
        basis: Its last basis.
        work: What the whole batch took, in the units of `solve/patience.py`.
    """

    bound: Floats
    x: Floats
    reduced_costs: Floats
    basis: Ints
    work: float


def perturbed(cost: Floats) -> Floats:
    """Return the costs, each raised by a different trace."""
    return cost + _PERTURBATION * (1 + np.arange(len(cost)) / len(cost))


def scaled_to_unit_length(rows: Floats, limits: Floats) -> tuple[Floats, Floats]:
    """Return the same constraints, scaled so that each normal has length 1."""
    length = np.linalg.norm(rows, axis=1)
    length[length == 0] = 1
    return rows / length[:, None], limits / length


class _Unfinished(NamedTuple):
    """The LPs of a batch that still pivot, with a row for each.

    Attributes:
        member: Its position in the batch.
        bounds: The right-hand sides of its bounds, as `≤` constraints.
        basis: Its tight constraints.
        inverse: A_B⁻¹.
        x: Its vertex.
        multipliers: w, for the perturbed costs.
    """

    member: Ints
    bounds: Floats
    basis: Ints
    inverse: Floats
    x: Floats
    multipliers: Floats


class _Pivots(NamedTuple):
    """The next pivot of each unfinished LP.

    Attributes:
        entering: The constraint e that is broken most.
        excess: By how much it is broken.
        along: t, which is that constraint in terms of the basis.
        leaving: The place in the basis that it takes. Where no t_k is positive, this means nothing.
    """

    entering: Ints
    excess: Floats
    along: Floats
    leaving: Ints


class _Finished(NamedTuple):
    """How each LP of a batch ended.

    Attributes:
        x: Its last vertex.
        constraints: Its last basis, and then the constraint that would have entered.
        multipliers: Those of these constraints.
        is_ray: Whether the multipliers are a ray, which would show that there is no solution.
    """

    x: Floats
    constraints: Ints
    multipliers: Floats
    is_ray: Bools


class BatchLp:
    """Minimise `cost · x` subject to `lower ≤ (x, sums · x) ≤ upper` and `rows · x ≤ limits`. No cost is negative.

    A basis lists the constraints that are tight, numbered: the upper bounds, the lower bounds, then the rows.

    Attributes:
        first_basis: A basis that any LP can start from.
        batch_size: How many nodes are best branched on at once.
    """

    def __init__(self, cost: Floats, sums: Floats) -> None:
        self._cost = cost
        self._perturbed_cost = perturbed(cost)
        self._size = len(cost)
        bounded = np.concatenate([np.eye(self._size), sums])
        self._bounded_count = len(bounded)
        self._normals = np.concatenate([bounded, -bounded])
        self._limits = np.zeros(len(self._normals))  # 0 for the bounds, which each LP brings
        self.first_basis = self._bounded_count + np.arange(self._size)
        self.batch_size = max(_BATCH_CELLS // self._size**2, 2)

    def add_rows(self, rows: Floats, limits: Floats) -> None:
        """Add the constraints `rows · x ≤ limits` to every LP. The bases so far stay usable."""
        rows, limits = scaled_to_unit_length(rows, limits)
        self._normals = np.concatenate([self._normals, rows])
        self._limits = np.concatenate([self._limits, limits])

    def solve(self, bases: Ints, start: Ints, lower: Floats, upper: Floats, cutoff: float) -> BatchSolution:
        """Solve an LP for each row of the bounds, or give it up once its bound reaches the cutoff.

        LP `i` starts from `bases[start[i]]`.
        """
        count = len(start)
        bounds = np.concatenate([upper, -lower], axis=1)
        lps = self._start(bases, start, bounds)
        finished = _Finished(
            x=np.empty((count, self._size)),
            constraints=np.empty((count, self._size + 1), np.int64),
            multipliers=np.zeros((count, self._size + 1)),
            is_ray=np.zeros(count, bool),
        )
        most_pivots = _PIVOTS_A_VARIABLE * self._size
        for pivot_count in range(most_pivots + 1):
            pivots = self._choose_pivots(lps)
            is_feasible = pivots.excess <= _FEASIBLE
            is_blocked = ~(pivots.along[np.arange(len(lps.x)), pivots.leaving] > _PIVOT)
            is_cut_off = lps.x @ self._cost >= cutoff * (1 + BEYOND_CUTOFF)
            is_done = is_feasible | is_blocked | is_cut_off | (pivot_count == most_pivots)
            if is_done.any():
                self._record(finished, lps, pivots, is_done, is_blocked & ~is_feasible)
                if is_done.all():
                    break
                goes_on = ~is_done
                lps = _Unfinished._make(array[goes_on] for array in lps)
                pivots = _Pivots._make(array[goes_on] for array in pivots)
            _pivot(lps, pivots)
        work = _SECONDS_A_TERM * count * (pivot_count + 1) * self._normals.size
        bound, reduced_costs = self._proved_bounds(finished, bounds)
        return BatchSolution(bound, np.nan_to_num(finished.x), reduced_costs, finished.constraints[:, :-1], work)

    def _start(self, bases: Ints, start: Ints, bounds: Floats) -> _Unfinished:
        """Set each LP up at its basis. If one of the bases is singular, they all start from the first basis."""
        try:
            inverses = np.linalg.inv(self._normals[bases])
        except np.linalg.LinAlgError:
            bases = np.tile(self.first_basis, (len(bases), 1))
            inverses = np.linalg.inv(self._normals[bases])
        basis = bases[start]
        inverse = inverses[start]
        x = np.matmul(inverse, self._right_hand_sides(basis, bounds)[:, :, None])[:, :, 0]
        multipliers = np.maximum(-self._perturbed_cost @ inverse, 0)
        return _Unfinished(np.arange(len(start)), bounds, basis, inverse, x, multipliers)

    def _choose_pivots(self, lps: _Unfinished) -> _Pivots:
        """Do steps 1 and 2 of the method."""
        excess = lps.x @ self._normals.T
        excess -= self._limits
        excess[:, : lps.bounds.shape[1]] -= lps.bounds
        entering = excess.argmax(axis=1)
        along = np.matmul(self._normals[entering][:, None, :], lps.inverse)[:, 0]
        ratios = np.where(along > _PIVOT, (lps.multipliers + _TIE) / np.maximum(along, _PIVOT), np.inf)
        return _Pivots(entering, excess[np.arange(len(entering)), entering], along, ratios.argmin(axis=1))

    def _record(self, finished: _Finished, lps: _Unfinished, pivots: _Pivots, is_done: Bools, is_ray: Bools) -> None:
        """Copy the LPs that are done into `finished`, with a ray or else the multipliers of the true costs."""
        members = lps.member[is_done]
        is_ray = is_ray[is_done]
        finished.x[members] = lps.x[is_done]
        finished.is_ray[members] = is_ray
        finished.constraints[members, :-1] = lps.basis[is_done]
        finished.constraints[members, -1] = pivots.entering[is_done]
        of_basis = np.where(is_ray[:, None], -pivots.along[is_done], -self._cost @ lps.inverse[is_done])
        finished.multipliers[members, :-1] = np.maximum(of_basis, 0)
        finished.multipliers[members, -1] = is_ray

    def _right_hand_sides(self, constraints: Ints, bounds: Floats) -> Floats:
        """Return b for some constraints of each LP."""
        bound_count = bounds.shape[1]
        of_bounds = np.take_along_axis(bounds, np.minimum(constraints, bound_count - 1), axis=1)
        return np.where(constraints < bound_count, of_bounds, self._limits[constraints])

    def _proved_bounds(self, finished: _Finished, bounds: Floats) -> tuple[Floats, Floats]:
        """Return each LP's Lagrangian bound over the box of its variables, and the reduced costs.

        A ray gives an infinite bound if it holds up, and otherwise proves nothing.
        """
        constraints = finished.constraints
        is_ray = finished.is_ray
        bounded_count = self._bounded_count
        is_side_of_box = (constraints < 2 * bounded_count) & (constraints % bounded_count < self._size)
        multipliers = np.where(is_side_of_box, 0, np.nan_to_num(finished.multipliers))
        reduced = np.matmul(multipliers[:, None, :], self._normals[constraints])[:, 0] + np.outer(~is_ray, self._cost)
        upper = bounds[:, : self._size]
        lower = -bounds[:, bounded_count : bounded_count + self._size]
        least_over_box = np.minimum(reduced * lower, reduced * upper).sum(axis=1)
        bound = least_over_box - (multipliers * self._right_hand_sides(constraints, bounds)).sum(axis=1)
        bound_of_ray = np.where(bound > _FEASIBLE / 2, np.inf, -np.inf)
        return np.where(is_ray, bound_of_ray, bound), reduced * ~is_ray[:, None]


def _pivot(lps: _Unfinished, pivots: _Pivots) -> None:
    """Do step 3 of the method, in place."""
    _, _, basis, inverse, x, multipliers = lps
    entering, excess, along, leaving = pivots
    each = np.arange(len(x))
    pivot = along[each, leaving]
    edge = inverse[each, :, leaving] / pivot[:, None]
    step = multipliers[each, leaving] / pivot
    inverse -= np.einsum("bi,bj->bij", edge, along)
    inverse[each, :, leaving] = edge
    x -= edge * excess[:, None]
    np.maximum(multipliers - step[:, None] * along, 0, out=multipliers)
    multipliers[each, leaving] = step
    basis[each, leaving] = entering
