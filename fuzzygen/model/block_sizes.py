"""Chooses how large the values of a scaled model are. This is step 2 of `scaling.py`.

A *block* is a set of quantities that rows tie together. Multiplying all their units by one factor, and the units of
their rows likewise, changes none of their coefficients. So the matrix cannot tell what that factor should be. Only the
block's *limits* can: right-hand sides, bounds, and the coefficients of integers, such as the capacity in `x ≤ 500 · y`.
The factor is the block's *size*. It is chosen so that the limits come into a range that solvers handle well.

Sizes, limits and all the constants here are exponents of two.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzygen.model.equilibrate import Equilibration, equilibrated
from fuzzygen.model.linear import Model
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, min_by, round_to_whole, segment_starts

LARGEST_COEFFICIENT = 10
"""A coefficient up to this needs no scaling, and nor does such a ratio between two coefficients of a row."""
SMALLEST_LIMIT = -4
"""The smallest limit of a block is brought up to this, well clear of a solver's tolerance."""
TYPICAL_LIMIT = 7
"""The median limit of a block is brought to this, if it is outside the usual range."""
LARGEST_VALUE = 24
"""Beside a larger value, a double has no room for a tolerance of 1e-8."""
LARGEST_FORCED = 15
"""The most for a value that is sure to occur. With sums of a million, HiGHS has cut off a plan that was at a limit."""
DUST = -44
"""A number this far below the largest is the residue of someone's subtraction."""

_SMALLEST_USUAL_LIMIT = 0
_LARGEST_USUAL_LIMIT = 14
_STEP = 14  # between the sizes of one scaling and those of the next


@dataclass(frozen=True)
class ColumnBlocks:
    """The blocks of a model's columns, with a summary of each block's limits.

    Attributes:
        exponents: For each column, its unit relative to the size of its block.
        block: For each column, the number of its block.
        is_negligible: For each term of the matrix, whether it is too small to have a bearing on its row.
        smallest: Each block's smallest limit, or inf if it has none.
        median: Each block's median limit, or nan.
        largest: Each block's largest limit, or -inf.
        forced: Each block's largest limit that values of 0 do not meet, such as a demand, or -inf. In any solution,
            some value is at least about this large.
    """

    exponents: Floats
    block: Ints
    is_negligible: Bools
    smallest: Floats
    median: Floats
    largest: Floats
    forced: Floats

    @classmethod
    def of(cls, model: Model, is_quantity: Bools, *, equilibrate: bool) -> "ColumnBlocks":
        """Return the blocks of a model. Unless it needs equilibrating, all its columns are one block with one unit."""
        matrix = model.matrix
        one_unit = Equilibration(
            exponents=np.zeros(matrix.width),
            block=np.zeros(matrix.width, np.int64),
            is_negligible=matrix.values == 0,
        )
        one_block = cls._measured(model, is_quantity, one_unit)
        if not equilibrate or _one_unit_will_do(model, is_quantity, one_block):
            return one_block
        return cls._measured(model, is_quantity, equilibrated(model, is_quantity))

    @classmethod
    def _measured(cls, model: Model, is_quantity: Bools, units: Equilibration) -> "ColumnBlocks":
        """Return the blocks of an equilibration, with the summary of their limits."""
        block_count = int(units.block.max(initial=0)) + 1
        limits = _joined([*_row_limits(model, is_quantity, units), *_bound_limits(model, is_quantity, units)])
        logs = np.log2(np.abs(limits.value))
        _, forced = extremes_by(limits.block[limits.is_forcing], logs[limits.is_forcing], block_count)
        is_significant = logs > forced[limits.block] + DUST
        block = limits.block[is_significant]
        logs = logs[is_significant]
        smallest, largest = extremes_by(block, logs, block_count)
        median = _median_by(block, logs, block_count)
        return cls(units.exponents, units.block, units.is_negligible, smallest, median, largest, forced)

    @property
    def has_limits(self) -> Bools:
        """Which blocks have a limit other than 0."""
        return ~np.isnan(self.median)

    def best_sizes(self) -> Floats:
        """Return the size for each block.

        The median limit becomes typical, unless the smallest would then be too small. Above all, the forced values
        must not become too large.
        """
        is_usual = (self.median >= _SMALLEST_USUAL_LIMIT) & (self.median <= _LARGEST_USUAL_LIMIT)
        for_median = np.where(is_usual | ~self.has_limits, 0, self.median - TYPICAL_LIMIT)
        wanted = np.minimum(for_median, self.smallest - SMALLEST_LIMIT)
        return round_to_whole(np.maximum(wanted, self.forced - LARGEST_FORCED))

    def sizes_to_hold(self, values: Floats, is_quantity: Bools) -> Floats:
        """Return the least size for each block at which its quantities among these values are not unusually large."""
        in_block_units = np.abs(values) * np.exp2(-self.exponents) * is_quantity
        largest = max_by(self.block, in_block_units, len(self.median))
        logs: Floats = np.log2(largest + math.ulp(0))  # 0 has no logarithm
        return np.round(logs) - _LARGEST_USUAL_LIMIT

    def loses_a_limit(self, sizes: Floats) -> bool:
        """Return whether some limit is so small at these sizes that a solver might overlook it."""
        return bool((self.smallest - sizes < SMALLEST_LIMIT - TYPICAL_LIMIT).any())

    def has_vast_limit(self, sizes: Floats) -> bool:
        """Return whether some limit is far above the usual range at these sizes."""
        return bool((self.largest - sizes > _LARGEST_USUAL_LIMIT + TYPICAL_LIMIT).any())

    def other_sizes(self, sizes: Floats) -> Iterator[Floats]:
        """Yield the sizes to try if these fail: first for the smallest limits, then by steps up to the largest."""
        if self.loses_a_limit(sizes):
            yield np.minimum(sizes, np.round(self.smallest - SMALLEST_LIMIT))
        steps_needed = np.ceil(np.maximum(self.largest - sizes - LARGEST_VALUE, 0) / _STEP)
        for step in range(1, int(steps_needed.max()) + 1):
            yield sizes + _STEP * np.minimum(steps_needed, step)


def extremes_by(group: Ints, values: Floats, size: int) -> tuple[Floats, Floats]:
    """Return the smallest and the largest of the values in each of `size` groups. An empty one has inf and -inf."""
    largest = np.full(size, -np.inf)
    np.maximum.at(largest, group, values)
    return min_by(group, values, size), largest


def _median_by(group: Ints, values: Floats, size: int) -> Floats:
    """Return the upper median of the values in each of `size` groups, and nan for an empty group."""
    counts = np.bincount(group, minlength=size)
    middle = segment_starts(counts)[:-1] + counts // 2
    in_order = np.append(values[np.lexsort((values, group))], np.nan)
    return in_order[np.where(counts > 0, middle, -1)]


def _one_unit_will_do(model: Model, is_quantity: Bools, one_block: ColumnBlocks) -> bool:
    """Return whether the quantities can share one unit, which spares the time to equilibrate.

    They can if neither the coefficients of a row nor the limits are far apart, and each one with a cost is in a row.
    """
    matrix = model.matrix
    is_on_quantity = is_quantity[matrix.columns] & (matrix.values != 0)
    logs = np.log2(np.abs(matrix.values[is_on_quantity]))
    smallest, largest = extremes_by(matrix.rows[is_on_quantity], logs, matrix.height)
    are_coefficients_close = (largest - smallest).max(initial=0) <= LARGEST_COEFFICIENT
    are_limits_close = (one_block.largest - one_block.smallest <= LARGEST_VALUE - _STEP / 2).all()
    if not (are_coefficients_close and are_limits_close):
        return False
    is_in_a_row = np.bincount(matrix.columns[is_on_quantity], minlength=matrix.width) > 0
    has_cost = is_quantity & (model.objective != 0)
    return bool(is_in_a_row[has_cost].all())


class _BlockLimits(NamedTuple):
    """Some limits, as parallel arrays.

    Attributes:
        block: The block whose values each one limits.
        value: The limit, as a value of a column whose exponent is 0. It is a plain number, and not a logarithm.
        is_forcing: Whether values of 0 fail to meet it.
    """

    block: Ints
    value: Floats
    is_forcing: Bools


def _nonzero_limits(block: Ints, value: Floats, is_forcing: Bools) -> _BlockLimits:
    """Return the limits other than 0, which says nothing about a size."""
    is_kept = value != 0
    return _BlockLimits(block[is_kept], value[is_kept], is_forcing[is_kept])


def _joined(parts: list[_BlockLimits]) -> _BlockLimits:
    return _BlockLimits(
        block=np.concatenate([part.block for part in parts]),
        value=np.concatenate([part.value for part in parts]),
        is_forcing=np.concatenate([part.is_forcing for part in parts]),
    )


def _row_limits(model: Model, is_quantity: Bools, units: Equilibration) -> Iterator[_BlockLimits]:
    """Yield the limits that the rows set, each divided by its row's largest coefficient of a quantity."""
    matrix = model.matrix
    is_on_quantity = is_quantity[matrix.columns] & ~units.is_negligible
    leading = matrix.max_by_row(np.abs(matrix.values) * np.exp2(units.exponents)[matrix.columns] * is_on_quantity)
    per_leading = 1 / np.where(leading > 0, leading, np.inf)  # a row with no quantity limits none
    row_block = np.zeros(matrix.height, np.int64)
    row_block[matrix.rows[is_on_quantity]] = units.block[matrix.columns[is_on_quantity]]
    for rhs in model.loose, model.strict:
        yield _nonzero_limits(row_block, rhs * per_leading, model.sense * rhs >= 0)

    # A term on an integer or a fixed column is a limit too, once moved to the right-hand side.
    other_terms = np.flatnonzero(~is_quantity[matrix.columns] & ~units.is_negligible)
    rows = matrix.rows[other_terms]
    column_values = np.where(model.integer, 1, model.lower)
    moved = -matrix.values[other_terms] * column_values[matrix.columns[other_terms]]
    is_lost_in_rhs = np.abs(moved) < 2.0**-LARGEST_VALUE * np.abs(model.strict)[rows]
    moved[is_lost_in_rhs] = 0
    yield _nonzero_limits(row_block[rows], moved * per_leading[rows], model.sense[rows] * moved >= 0)


def _bound_limits(model: Model, is_quantity: Bools, units: Equilibration) -> Iterator[_BlockLimits]:
    """Yield the limits that the finite bounds of the quantities set."""
    per_unit = np.exp2(-units.exponents) * is_quantity
    for bound, is_forcing in (model.lower, model.lower > 0), (model.upper, model.upper < 0):
        finite_bound = np.nan_to_num(bound, posinf=0, neginf=0)
        yield _nonzero_limits(units.block, finite_bound * per_unit, is_forcing)
