"""Brings a model's numbers into the range that solvers' absolute tolerances assume.

Column j is measured in a unit u_j, row i is divided by r_i and the objective by m, so a_ij becomes a_ij · u_j / r_i.
All are powers of two, which lose no digit, so any choice of them gives an equivalent model. Only the *quantities*,
which are the continuous columns that are not fixed, have a free choice of unit. Integer columns keep the unit 1. The
factors are found in three steps.

1. `equilibrate.py` sets the quantities' units against each other, so that the scaled matrix is the same whatever units
   the rows and columns came in.
2. That leaves one free factor for each block of columns that rows tie together. `block_sizes.py` chooses it.
3. This module chooses the units of the rows, and one for the objective that brings the costs to a moderate size.

Where limits span many orders, no one size suits them all, and which of them bind is not known before solving. A limit
below the solver's tolerance can give a wrong answer that looks right, while one that is too large mostly ends in a
failure that shows. So the first scaling favours the small limits, and `Scalings` offers others for when it fails.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzygen.model.block_sizes import (
    DUST,
    LARGEST_COEFFICIENT,
    LARGEST_FORCED,
    LARGEST_VALUE,
    SMALLEST_LIMIT,
    TYPICAL_LIMIT,
    ColumnBlocks,
    extremes_by,
)
from fuzzygen.model.linear import EQUAL, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import MIP_FEASIBILITY
from fuzzygen.support.arrays import Bools, Floats, max_by

# These are exponents of two. First come sizes in the scaled model.
_SMALLEST_LEADING_COEFFICIENT = -6  # a row whose largest coefficient is smaller is scaled up
_SMALLEST_COST = -6
_TYPICAL_COST = 5
_LARGEST_COST = 32
_LONE_COST = 14  # one objective term, such as α, spreads thinly over the reduced costs of everything else
# Solvers manage without factors in these ranges, and with forced values up to this size.
_MILD_UNITS = (-7, 13)
_MILD_OBJECTIVE_UNITS = (-10, 24)
_MILD_FORCED = 22


@dataclass(frozen=True)
class ScaledModel:
    """A scaled model, with the factors that turn its numbers back into those of the original.

    Attributes:
        model: The scaled model.
        column_units: For each column, the original's value is this times the scaled model's.
        objective_unit: The original's objective value is this times the scaled model's.
        row_units: For each row, the original's activity is this times the scaled model's.
    """

    model: Model
    column_units: Floats
    objective_unit: float
    row_units: Floats


class Scalings:
    """The scalings of a model that are worth trying. Iterating gives them, the best first. Most models have one.

    Args:
        model: The model to scale.
        money: The objective's unit, if it must be the same as another model's.
        near: Values like those of the optimum, such as the LP relaxation's. They tell which sizes matter.
        equilibrate: If False, step 1 is left out, and all the quantities share one unit.

    Attributes:
        model: The model as it was given.
        best: The best scaling.
    """

    def __init__(
        self, model: Model, money: float | None = None, *, near: Floats | None = None, equilibrate: bool = True
    ) -> None:
        self.model = model
        self._money = money
        self._is_quantity = ~model.integer & (model.lower != model.upper)
        self._blocks = ColumnBlocks.of(model, self._is_quantity, equilibrate=equilibrate)
        self._sizes = self._blocks.best_sizes()
        if near is not None:
            self._sizes = np.maximum(self._sizes, self._blocks.sizes_to_hold(near, self._is_quantity))
        self.best = self._scaled(self._sizes)

    def __iter__(self) -> Iterator[ScaledModel]:
        yield self.best
        yield from self._others

    @cached_property
    def _others(self) -> list[ScaledModel]:
        others = [self._scaled(sizes) for sizes in self._blocks.other_sizes(self._sizes)]
        if self.has_uneven_units:
            others.append(unscaled(self.model))
        return others

    @property
    def has_uneven_units(self) -> bool:
        """Whether the quantities' units differ by much. Such a scaling rests on a guess at which entries matter."""
        if not self._is_quantity.any():
            return False
        exponents = np.log2(self.best.column_units[self._is_quantity])
        return bool(np.ptp(exponents) > TYPICAL_LIMIT)

    @property
    def has_large_values(self) -> bool:
        """Whether every solution of the model as given has a value so large that a solver may misjudge a limit."""
        return bool((self._blocks.forced > LARGEST_FORCED + 1).any())

    @property
    def has_wide_range(self) -> bool:
        """Whether the values might turn out too large for a search among integers, which unlike an LP may hide that."""
        return self._blocks.has_vast_limit(self._sizes)

    @cached_property
    def is_solvable_unscaled(self) -> bool:
        """Whether a solver can be trusted with the model as it is, unscaled."""
        matrix = self.model.matrix
        best = self.best
        has_quantity = matrix.any_by_row(self._is_quantity[matrix.columns])
        # In a row of integers alone, large coefficients do not count against the model.
        row_units = np.where(has_quantity, best.row_units, np.minimum(best.row_units, 1))
        return (
            _are_within(best.column_units, _MILD_UNITS)
            and _are_within(row_units, _MILD_UNITS)
            and _are_within(np.array([best.objective_unit]), _MILD_OBJECTIVE_UNITS)
            and bool((self._blocks.forced <= _MILD_FORCED).all())
            and not self._blocks.loses_a_limit(self._sizes)
        )

    def magnitudes(self, values: Floats) -> Floats:
        """Return the size of each value, against which errors are judged.

        A quantity that is about 0 counts as the least amount that matters in its unit.
        """
        units = self.best.column_units
        largest_scaled = np.abs(values / units)[self._is_quantity].max(initial=0)
        # Rounding spreads from the largest value to all the others.
        least_scaled = max(2.0**SMALLEST_LIMIT, MIP_FEASIBILITY * largest_scaled)
        return np.where(self._is_quantity, np.maximum(np.abs(values), least_scaled * units), np.abs(values))

    def row_sizes(self, matrix: Matrix, values: Floats, has_limit: Bools) -> Floats:
        """Return the size of the terms in each row of a matrix on this model's columns, for judging its error.

        `has_limit` marks the rows whose right-hand side is not 0. They are judged more strictly: a limit is too small
        to matter only if it is so in the given units as well.
        """
        sizes = self.magnitudes(values)
        cautious_sizes = np.maximum(np.abs(values), np.minimum(sizes, 2.0**SMALLEST_LIMIT))
        return np.where(has_limit, matrix.magnitudes(cautious_sizes), matrix.magnitudes(sizes))

    def largest_violation(self, values: Floats, level: float) -> float:
        """Return the largest violation of a row of the model as given, relative to the size of the row's terms."""
        model = self.model
        rhs = model.rhs(level)
        excess = model.matrix.dot(values) - rhs
        violation = np.where(model.sense == EQUAL, np.abs(excess), -model.sense * excess)
        size = np.maximum(self.row_sizes(model.matrix, values, rhs != 0), np.abs(rhs))
        is_violated = violation > 0
        return float((violation[is_violated] / size[is_violated]).max(initial=0))

    def _scaled(self, sizes: Floats) -> ScaledModel:
        """Return the scaling in which the blocks have these sizes."""
        model = self.model
        blocks = self._blocks
        units = self._column_units(sizes)
        # A block with no limits has no size of its own, so it takes the one that makes its costs typical.
        is_unsized = self._is_quantity & ~blocks.has_limits[blocks.block]
        is_fixed = model.lower == model.upper
        money = self._money or objective_unit((model.objective * units)[~is_unsized & ~is_fixed])
        unsized_costs = np.abs(model.objective * units)[is_unsized]
        dearest_in_block = max_by(blocks.block[is_unsized], unsized_costs, len(sizes))[blocks.block]
        is_sized_by_cost = is_unsized & (dearest_in_block > 0)
        units[is_sized_by_cost] *= _power_of_two(np.log2(money / dearest_in_block[is_sized_by_cost]) + _TYPICAL_COST)
        return _rescaled(model, units, self._row_units(units), money)

    def _column_units(self, sizes: Floats) -> Floats:
        """Return each column's unit. A continuous column that is fixed gets the one in which its value is about 1."""
        model = self.model
        is_constant = ~model.integer & ~self._is_quantity & (model.lower != 0)
        other_exponents = np.log2(np.where(is_constant, np.abs(model.lower), 1.0))
        quantity_exponents = self._blocks.exponents + sizes[self._blocks.block]
        return _power_of_two(np.where(self._is_quantity, quantity_exponents, other_exponents))

    def _row_units(self, units: Floats) -> Floats:
        """Return each row's unit, given those of the columns.

        A row whose coefficients are moderate is left alone. In any other, the largest coefficient of a quantity comes
        near 1, unless the smallest would then be lost.
        """
        model = self.model
        matrix = model.matrix
        coefficients = np.abs(matrix.values) * units[matrix.columns]
        is_on_quantity = self._is_quantity[matrix.columns] & ~self._blocks.is_negligible
        has_quantity = matrix.any_by_row(is_on_quantity)
        is_deciding = self._deciding_terms(is_on_quantity, has_quantity) & (coefficients > 0)
        smallest, largest = extremes_by(matrix.rows[is_deciding], np.log2(coefficients[is_deciding]), matrix.height)
        wanted = np.maximum(np.minimum(largest, smallest + LARGEST_COEFFICIENT), largest - LARGEST_VALUE)

        rhs = np.maximum(np.abs(model.loose), np.abs(model.strict))
        limit = np.maximum(rhs, matrix.max_by_row(coefficients * ~self._is_quantity[matrix.columns]))
        # Large terms add up to a large limit, beside which a solver's absolute tolerance is lost in rounding.
        has_large_sum = has_quantity & (limit > 2.0**LARGEST_FORCED)
        largest_allowed = np.where(has_large_sum, 0, LARGEST_COEFFICIENT)
        is_moderate = (largest >= _SMALLEST_LEADING_COEFFICIENT) & (largest <= largest_allowed)
        exponents = np.where(is_moderate, 0, wanted)

        # A row with no terms holds or not by the sign of its limit, however small. So that limit is brought to 1.
        is_empty = np.isinf(largest)
        return _power_of_two(np.where(is_empty, np.log2(np.where(rhs > 0, rhs, 1)), exponents))

    def _deciding_terms(self, is_on_quantity: Bools, has_quantity: Bools) -> Bools:
        """Return which terms decide their row's unit.

        They are its terms on quantities, or else all its terms. A negligible term counts only in a row with no other.
        """
        matrix = self.model.matrix
        is_significant = ~self._blocks.is_negligible
        has_significant = matrix.any_by_row(is_significant)
        is_candidate = is_on_quantity | ~has_quantity[matrix.rows]
        return is_candidate & (is_significant | ~has_significant[matrix.rows])


def unscaled(model: Model) -> ScaledModel:
    """Return the scaling that leaves a model as it is."""
    return ScaledModel(
        model, column_units=np.ones(model.matrix.width), objective_unit=1.0, row_units=np.ones(model.matrix.height)
    )


def objective_unit(objective: Floats) -> float:
    """Return the power of two to divide some costs by, so that they have a moderate size.

    The median cost becomes typical, unless the smallest would then be too small. Above all, the largest must not
    become too large.
    """
    logs = np.log2(np.abs(objective[objective != 0]))
    if len(logs) == 0:
        return 1.0
    if len(logs) == 1:
        return float(_power_of_two(logs - _LONE_COST)[0])
    largest = logs.max()
    smallest = logs[logs > largest + DUST].min()
    wanted = min(float(np.median(logs)) - _TYPICAL_COST, smallest - _SMALLEST_COST)
    exponent = max(wanted, largest - _LARGEST_COST)
    return float(_power_of_two(np.array(exponent)))


def _rescaled(model: Model, units: Floats, row_units: Floats, money: float) -> ScaledModel:
    matrix = model.matrix
    upper_bounds = model.upper_bounds
    if upper_bounds is not None:
        upper_bounds = replace(upper_bounds, loose=upper_bounds.loose / units, strict=upper_bounds.strict / units)
    scaled_model = replace(
        model,
        objective=model.objective * units / money,
        lower=model.lower / units,
        upper=model.upper / units,
        matrix=replace(matrix, values=matrix.values * units[matrix.columns] / row_units[matrix.rows]),
        loose=model.loose / row_units,
        strict=model.strict / row_units,
        upper_bounds=upper_bounds,
    )
    return ScaledModel(scaled_model, units, money, row_units)


def _are_within(factors: Floats, exponent_range: tuple[int, int]) -> bool:
    least, most = exponent_range
    exponents = np.log2(factors)
    return bool(((exponents >= least) & (exponents <= most)).all())


def _power_of_two(exponents: Floats) -> Floats:
    """Return 2 to the power of each exponent, after rounding that to a whole number."""
    power: Floats = np.exp2(np.round(exponents))
    return power
