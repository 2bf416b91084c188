"""Brings a model's numbers into the range that solvers' absolute tolerances assume.

Column j is measured in a unit u_j, row i is divided by r_i and the objective by m, so a_ij becomes a_ij · u_j / r_i.
All are powers of two, which lose no digit. Integer columns keep the unit 1. The factors are found in three steps.

1. *Equilibrate.* `equilibrate.py` sets the continuous columns' units against each other, so that the scaled matrix is
   the same whatever units the rows and columns came in.
2. *Size.* That leaves one free factor for each block of columns that rows tie together. It decides how large the values
   are, which only the block's limits can tell: right-hand sides, bounds, and the coefficients of integers.
3. *Price.* The objective's unit brings the costs to a moderate size.

Where limits span many orders, no one size suits them all, and which of them bind is not known before solving. A limit
below the solver's tolerance can give a wrong answer that looks right, while one that is too large mostly ends in a
failure that shows. So the first scaling favours the small limits, and `Scalings` offers others for when it fails.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzygen.model.equilibrate import equilibrated
from fuzzygen.model.linear import EQUAL, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import MIP_FEASIBILITY
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, starts_of, sum_by, whole

# Sizes in the scaled model, as exponents of two.
_COEFFICIENTS = (-6, 10)  # what needs no scaling
_USUAL_LIMITS = (0, 14)
_TYPICAL_LIMIT, _SMALLEST_LIMIT = 7, -4
_LARGEST_VALUE = 24  # a double has no room for a tolerance of 1e-8 beside a larger one
# Of a value that is sure to occur. With sums of a million, HiGHS was seen to cut off a plan that met a limit exactly.
_LARGEST_FORCED, _MILD_FORCED = 15, 22
_TYPICAL_COST, _SMALLEST_COST, _LARGEST_COST = 5, -6, 32
_LONE_COST = 14  # one objective term, such as α, spreads thinly over the reduced costs of everything else
_DUST = -44  # this far below the largest, a figure is the residue of someone's subtraction
_RUNG = 14  # between one scaling and the next
_MILD_UNITS, _MILD_MONEY = (-7, 13), (-10, 24)  # factors that solvers manage without


@dataclass(frozen=True)
class Scaled:
    """The true values are `units` times the scaled model's, and the true objective is `money` times its."""

    model: Model
    units: Floats
    money: float
    row_units: Floats


class Scalings:
    """The scalings of a model that are worth trying, the best first. Most models have one."""

    def __init__(
        self, model: Model, money: float | None = None, *, near: Floats | None = None, equilibrate: bool = True
    ) -> None:
        """`money` fixes the objective's unit. `near` are values like the optimum's, which tell what size matters.

        Without `equilibrate`, step 1 is left out, and all the quantities share one unit.
        """
        self.model, self._money = model, money
        self._is_quantity = ~model.integer & (model.lower != model.upper)
        self._shape = shape = _Shape.of(model, self._is_quantity, equilibrate)
        self._sizes = shape.sizes()
        if near is not None:
            reached = max_by(shape.block, np.abs(near) * np.exp2(-shape.columns) * self._is_quantity, len(self._sizes))
            self._sizes = np.maximum(self._sizes, np.round(np.log2(reached + math.ulp(0))) - _USUAL_LIMITS[1])
        self.first = self._scaled(self._sizes)

    def __iter__(self) -> Iterator[Scaled]:
        yield self.first
        yield from self._others

    @cached_property
    def _others(self) -> list[Scaled]:
        others = [self._scaled(sizes) for sizes in self._shape.other_sizes(self._sizes)]
        return [*others, unscaled(self.model)] if self.is_reshaped else others

    @property
    def is_reshaped(self) -> bool:
        """Whether the columns' units differ by much, which rests on a guess at which entries matter."""
        return (
            bool(np.ptp(np.log2(self.first.units[self._is_quantity])) > _TYPICAL_LIMIT)
            if self._is_quantity.any()
            else False
        )

    @property
    def has_large_values(self) -> bool:
        return bool((self._shape.forced > _LARGEST_FORCED + 1).any())

    @property
    def is_wide(self) -> bool:
        """Whether the values might turn out too large for a search among integers, which unlike an LP may hide that."""
        return bool((self._shape.largest - self._sizes > _USUAL_LIMITS[1] + _TYPICAL_LIMIT).any())

    @cached_property
    def is_mild(self) -> bool:
        """Whether a solver can be trusted with the model as it is."""
        first = self.first
        has_quantity = sum_by(
            self.model.matrix.rows, self._is_quantity[self.model.matrix.columns], len(first.row_units)
        )
        rows = np.log2(np.where(has_quantity > 0, first.row_units, np.minimum(first.row_units, 1)))
        in_range = _within(np.log2(first.units), _MILD_UNITS) and _within(rows, _MILD_UNITS)
        in_range &= bool((self._shape.forced <= _MILD_FORCED).all())
        return in_range and _within(np.log2([first.money]), _MILD_MONEY) and not self._shape.loses_a_limit(self._sizes)

    def magnitudes(self, values: Floats) -> Floats:
        """The size of each value, against which errors are judged. A quantity at 0 counts as the least that matters."""
        units = self.first.units
        # Rounding spreads from the largest value to all the others.
        least = max(2.0**_SMALLEST_LIMIT, MIP_FEASIBILITY * np.abs(values / units)[self._is_quantity].max(initial=0))
        return np.where(self._is_quantity, np.maximum(np.abs(values), least * units), np.abs(values))

    def row_sizes(self, matrix: Matrix, values: Floats, has_limit: Bools) -> Floats:
        """The size of each row's terms. A limit is too small to matter only if it is so in the given units as well."""
        sizes = self.magnitudes(values)
        cautious = np.maximum(np.abs(values), np.minimum(sizes, 2.0**_SMALLEST_LIMIT))
        return np.where(has_limit, matrix.magnitudes(cautious), matrix.magnitudes(sizes))

    def error(self, values: Floats, level: float) -> float:
        """The most by which a row of the model as given fails, relative to its terms. No unit changes this."""
        model = self.model
        rhs = model.rhs(level)
        excess = model.matrix.dot(values) - rhs
        missed = np.where(model.sense == EQUAL, np.abs(excess), -model.sense * excess)
        size = np.maximum(self.row_sizes(model.matrix, values, rhs != 0), np.abs(rhs))
        return float((missed[missed > 0] / size[missed > 0]).max(initial=0))

    def _scaled(self, sizes: Floats) -> Scaled:
        model, shape = self.model, self._shape
        fixed_at = np.where(~model.integer & ~self._is_quantity & (model.lower != 0), np.abs(model.lower), 1.0)
        units = _power(np.where(self._is_quantity, shape.columns + sizes[shape.block], np.log2(fixed_at)))
        # A block with no limits has no size of its own, so it takes the one that makes its costs typical.
        is_free = self._is_quantity & np.isnan(shape.median)[shape.block]
        money = self._money or objective_unit((model.objective * units)[~is_free & (model.lower != model.upper)])
        dearest = max_by(shape.block[is_free], np.abs(model.objective * units)[is_free], len(sizes))[shape.block]
        priced = is_free & (dearest > 0)
        units[priced] *= _power(np.log2(money / dearest[priced]) + _TYPICAL_COST)
        return rescaled(model, units, self._row_units(units), money)

    def _row_units(self, units: Floats) -> Floats:
        """A row's largest term on a quantity comes near 1, unless its smallest would then be lost."""
        matrix = self.model.matrix
        terms = np.abs(matrix.values) * units[matrix.columns]
        on_quantity = self._is_quantity[matrix.columns] & ~self._shape.negligible
        leads = (on_quantity | (sum_by(matrix.rows, on_quantity, matrix.height) == 0)[matrix.rows]) & (terms > 0)
        leads &= (
            ~self._shape.negligible | (sum_by(matrix.rows, ~self._shape.negligible, matrix.height) == 0)[matrix.rows]
        )
        rows, logs = matrix.rows[leads], np.log2(terms[leads])
        smallest, largest = _extremes(rows, logs, matrix.height)
        wanted = np.maximum(np.minimum(largest, smallest + _COEFFICIENTS[1]), largest - _LARGEST_VALUE)
        rhs = np.maximum(np.abs(self.model.loose), np.abs(self.model.strict))
        limit = np.maximum(rhs, max_by(matrix.rows, terms * ~self._is_quantity[matrix.columns], matrix.height))
        # Large terms add up to a large limit, beside which a solver's absolute tolerance is lost in rounding.
        most = np.where(limit > 2.0**_LARGEST_FORCED, 0, _COEFFICIENTS[1])
        has_quantity = sum_by(matrix.rows, on_quantity, matrix.height) > 0
        is_fine = (largest >= _COEFFICIENTS[0]) & (largest <= np.where(has_quantity, most, _COEFFICIENTS[1]))
        # A row with no terms holds or not by the sign of its limit, however small.
        return _power(np.where(np.isinf(largest), np.log2(np.where(rhs > 0, rhs, 1)), np.where(is_fine, 0, wanted)))


def rescaled(model: Model, units: Floats, row_units: Floats, money: float) -> Scaled:
    matrix = model.matrix
    upper_bounds = model.upper_bounds and replace(
        model.upper_bounds, loose=model.upper_bounds.loose / units, strict=model.upper_bounds.strict / units
    )
    changed = replace(
        model,
        objective=model.objective * units / money,
        lower=model.lower / units,
        upper=model.upper / units,
        matrix=replace(matrix, values=matrix.values * units[matrix.columns] / row_units[matrix.rows]),
        loose=model.loose / row_units,
        strict=model.strict / row_units,
        upper_bounds=upper_bounds,
    )
    return Scaled(changed, units, money, row_units)


def unscaled(model: Model) -> Scaled:
    return Scaled(model, np.ones(model.matrix.width), 1.0, np.ones(model.matrix.height))


def objective_unit(objective: Floats) -> float:
    costs = np.log2(np.abs(objective[objective != 0]))
    if len(costs) < 2:
        return float(_power(costs - _LONE_COST)[0]) if len(costs) else 1.0
    smallest = costs[costs > costs.max() + _DUST].min()
    wanted = min(float(np.median(costs)) - _TYPICAL_COST, smallest - _SMALLEST_COST)
    return float(_power(np.array(max(wanted, costs.max() - _LARGEST_COST))))


@dataclass(frozen=True)
class _Shape:
    """Steps 1 and 2, all in exponents of two. The last four are of each block's limits."""

    columns: Floats
    block: Ints
    negligible: Bools  # terms
    smallest: Floats
    median: Floats  # nan if it has none
    largest: Floats
    forced: Floats  # the largest limit that 0 does not meet, so that some value is at least about this large

    @classmethod
    def of(cls, model: Model, is_quantity: Bools, equilibrate: bool) -> "_Shape":
        matrix = model.matrix
        plain = cls._measured(
            model, is_quantity, np.zeros(matrix.width), np.zeros(matrix.width, np.int64), matrix.values == 0
        )
        if not equilibrate:
            return plain
        kept = is_quantity[matrix.columns] & (matrix.values != 0)
        row = matrix.rows[kept]
        column = matrix.columns[kept]
        logs = np.log2(np.abs(matrix.values[kept]))
        spread = max_by(row, _extremes(row, logs, matrix.height)[1][row] - logs, matrix.height).max(initial=0)
        if spread <= _COEFFICIENTS[1] and (plain.largest - plain.smallest <= _LARGEST_VALUE - _RUNG / 2).all():
            is_tied = np.bincount(column, minlength=matrix.width) > 0
            if (is_tied | ~is_quantity | (model.objective == 0)).all():
                return plain
        return cls._measured(model, is_quantity, *equilibrated(model, is_quantity))

    @classmethod
    def _measured(cls, model: Model, is_quantity: Bools, columns: Floats, block: Ints, negligible: Bools) -> "_Shape":
        matrix, blocks = model.matrix, int(block.max(initial=0)) + 1
        on_quantity = is_quantity[matrix.columns] & ~negligible
        leading = max_by(
            matrix.rows, np.abs(matrix.values) * np.exp2(columns)[matrix.columns] * on_quantity, matrix.height
        )
        row_block = np.zeros(matrix.height, np.int64)
        row_block[matrix.rows[on_quantity]] = block[matrix.columns[on_quantity]]
        per_row = 1 / np.where(leading > 0, leading, np.inf)
        others = np.flatnonzero(~is_quantity[matrix.columns] & ~negligible)
        # A term on an integer or a fixed column is a limit too, once moved to the right-hand side.
        moved = -matrix.values[others] * np.where(model.integer, 1, model.lower)[matrix.columns[others]]
        moved[np.abs(moved) < 2.0**-_LARGEST_VALUE * np.abs(model.strict)[matrix.rows[others]]] = 0
        every_row, per_column = np.arange(matrix.height), np.exp2(-columns) * is_quantity
        parts = [
            (row_block[row], rhs * per_row[row], model.sense[row] * rhs >= 0)
            for row, rhs in ((every_row, model.loose), (every_row, model.strict), (matrix.rows[others], moved))
        ] + [
            (block, np.nan_to_num(side, posinf=0, neginf=0) * per_column, sign * side > 0)
            for sign, side in ((1, model.lower), (-1, model.upper))
        ]
        owner, limit, forces = (np.concatenate([part[at][part[1] != 0] for part in parts]) for at in range(3))
        logs = np.log2(np.abs(limit))
        forced = _extremes(owner[forces], logs[forces], blocks)[1]
        matters = logs > forced[owner] + _DUST
        owner, logs = owner[matters], logs[matters]
        counts = np.bincount(owner, minlength=blocks)
        ranked = np.append(logs[np.lexsort((logs, owner))], np.nan)
        median = ranked[np.where(counts > 0, starts_of(counts)[:-1] + counts // 2, -1)]
        smallest, largest = _extremes(owner, logs, blocks)
        return cls(columns, block, negligible, smallest, median, largest, forced)

    def sizes(self) -> Floats:
        is_usual = np.isnan(self.median) | ((self.median >= _USUAL_LIMITS[0]) & (self.median <= _USUAL_LIMITS[1]))
        wanted = np.minimum(np.where(is_usual, 0, self.median - _TYPICAL_LIMIT), self.smallest - _SMALLEST_LIMIT)
        return whole(np.maximum(wanted, self.forced - _LARGEST_FORCED))

    def loses_a_limit(self, sizes: Floats) -> bool:
        return bool((self.smallest - sizes < _SMALLEST_LIMIT - _TYPICAL_LIMIT).any())

    def other_sizes(self, sizes: Floats) -> Iterator[Floats]:
        if self.loses_a_limit(sizes):
            yield np.minimum(sizes, np.round(self.smallest - _SMALLEST_LIMIT))
        rungs = np.ceil(np.maximum(self.largest - sizes - _LARGEST_VALUE, 0) / _RUNG)
        for rung in range(1, int(rungs.max()) + 1):
            yield sizes + _RUNG * np.minimum(rungs, rung)


def _extremes(group: Ints, values: Floats, size: int) -> tuple[Floats, Floats]:
    smallest, largest = np.full(size, np.inf), np.full(size, -np.inf)
    np.minimum.at(smallest, group, values)
    np.maximum.at(largest, group, values)
    return smallest, largest


def _within(values: Floats, span: tuple[int, int]) -> bool:
    return bool(((values >= span[0]) & (values <= span[1])).all())


def _power(exponents: Floats) -> Floats:
    power: Floats = np.exp2(np.round(exponents))
    return power
