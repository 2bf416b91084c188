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

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, Ints

# The rows have length 1 and the costs are near 1, so these are absolute. They cost time if wrong, but never a bound.
_FEASIBLE = 1e-9
_PIVOT = 1e-9
_NUDGE = 1e-10  # slightly different costs keep the method from cycling among ties
_TIE = 1e-11  # favours a large pivot among near ties
BEYOND_CUTOFF = 1e-4  # so that the bound still exceeds the cutoff once it is proved
_PIVOTS_A_VARIABLE = 30
_BATCH_CELLS = 100_000  # in the basis inverses of one batch, which should fit the processor's cache
_SECONDS_A_TERM = 2e-10


@dataclass(frozen=True, eq=False)
class Solved:
    """A row for each LP. `bound` is infinite where there is no solution."""

    bound: Floats
    x: Floats
    reduced_costs: Floats
    basis: Ints
    work: float  # in the units of `solve/patience.py`


def nudged(cost: Floats) -> Floats:
    """The costs, each raised by a different trace."""
    return cost + _NUDGE * (1 + np.arange(len(cost)) / len(cost))


def of_unit_length(rows: Floats, limits: Floats) -> tuple[Floats, Floats]:
    """The same constraints, scaled so that each normal has length 1."""
    length = np.linalg.norm(rows, axis=1)
    length[length == 0] = 1
    return rows / length[:, None], limits / length


class BatchLp:
    """Minimise `cost · x` subject to `lower ≤ (x, sums · x) ≤ upper` and `rows · x ≤ limits`. No cost is negative.

    A basis lists the constraints that are tight, numbered: the upper bounds, the lower bounds, then the rows.
    """

    def __init__(self, cost: Floats, sums: Floats) -> None:
        self._cost, self._size = cost, len(cost)
        self._bounded = np.concatenate([np.eye(self._size), sums])
        self._normals = np.concatenate([self._bounded, -self._bounded])
        self._limits = np.zeros(len(self._normals))
        self.first_basis = len(self._bounded) + np.arange(self._size)
        self.batch_size = max(_BATCH_CELLS // self._size**2, 2)
        self._nudged = nudged(cost)

    def add_rows(self, rows: Floats, limits: Floats) -> None:
        rows, limits = of_unit_length(rows, limits)
        self._normals = np.concatenate([self._normals, rows])
        self._limits = np.concatenate([self._limits, limits])

    def solve(self, bases: Ints, start: Ints, lower: Floats, upper: Floats, cutoff: float) -> Solved:
        """LP `i` starts from `bases[start[i]]`, and is given up once its bound reaches the cutoff."""
        count, bounds = len(start), np.concatenate([upper, -lower], axis=1)
        bases, inverses = self._inverted(bases)
        basis, inverse = bases[start], inverses[start]
        x = np.matmul(inverse, self._sides(basis, bounds)[:, :, None])[:, :, 0]
        weights = np.maximum(-self._nudged @ inverse, 0)
        final_x, final_basis = np.empty_like(x), np.empty((count, self._size + 1), np.int64)
        multipliers, is_ray = np.zeros(final_basis.shape), np.zeros(count, bool)
        active, own, most = np.arange(count), bounds, _PIVOTS_A_VARIABLE * self._size
        for pivots in range(most + 1):
            each = np.arange(len(active))
            excess = x @ self._normals.T
            excess -= self._limits
            excess[:, : own.shape[1]] -= own
            entering = excess.argmax(axis=1)
            worst = excess[each, entering]
            along = np.matmul(self._normals[entering][:, None, :], inverse)[:, 0]
            usable = along > _PIVOT
            leaving = np.where(usable, (weights + _TIE) / np.maximum(along, _PIVOT), np.inf).argmin(axis=1)
            feasible, blocked = worst <= _FEASIBLE, ~usable[each, leaving]
            done = feasible | blocked | (x @ self._cost >= cutoff * (1 + BEYOND_CUTOFF)) | (pivots == most)
            if done.any():
                ray, lps = (blocked & ~feasible)[done], active[done]
                final_x[lps], is_ray[lps] = x[done], ray
                final_basis[lps, :-1], final_basis[lps, -1] = basis[done], entering[done]
                multipliers[lps, :-1] = np.where(
                    ray[:, None], np.maximum(-along[done], 0), np.maximum(-self._cost @ inverse[done], 0)
                )
                multipliers[lps, -1] = ray
                if done.all():
                    break
                state = active, own, basis, inverse, x, weights, entering, leaving, worst, along
                active, own, basis, inverse, x, weights, entering, leaving, worst, along = (a[~done] for a in state)
                each = each[: len(active)]
            pivot = along[each, leaving]
            edge, step = inverse[each, :, leaving] / pivot[:, None], weights[each, leaving] / pivot
            inverse -= np.einsum("bi,bj->bij", edge, along)
            x -= edge * worst[:, None]
            weights = np.maximum(weights - step[:, None] * along, 0)
            inverse[each, :, leaving], weights[each, leaving], basis[each, leaving] = edge, step, entering
        work = _SECONDS_A_TERM * count * (pivots + 1) * self._normals.size
        bound, reduced = self._proved(final_basis, np.nan_to_num(multipliers), is_ray, bounds)
        return Solved(bound, np.nan_to_num(final_x), reduced, final_basis[:, :-1], work)

    def _inverted(self, bases: Ints) -> tuple[Ints, Floats]:
        try:
            return bases, np.linalg.inv(self._normals[bases])
        except np.linalg.LinAlgError:
            return self._inverted(np.tile(self.first_basis, (len(bases), 1)))

    def _sides(self, basis: Ints, bounds: Floats) -> Floats:
        own = np.take_along_axis(bounds, np.minimum(basis, bounds.shape[1] - 1), axis=1)
        return np.where(basis < bounds.shape[1], own, self._limits[basis])

    def _proved(self, basis: Ints, multipliers: Floats, is_ray: Bools, bounds: Floats) -> tuple[Floats, Floats]:
        """The Lagrangian bound over the box of the variables. A ray proves only that there is no solution."""
        sides = len(self._bounded)
        multipliers = np.where((basis < 2 * sides) & (basis % sides < self._size), 0, multipliers)
        reduced = np.matmul(multipliers[:, None, :], self._normals[basis])[:, 0] + np.outer(~is_ray, self._cost)
        upper, lower = bounds[:, : self._size], -bounds[:, sides : sides + self._size]
        bound = np.minimum(reduced * lower, reduced * upper).sum(axis=1) - (
            multipliers * self._sides(basis, bounds)
        ).sum(axis=1)
        return np.where(is_ray, np.where(bound > _FEASIBLE / 2, np.inf, -np.inf), bound), reduced * ~is_ray[:, None]
