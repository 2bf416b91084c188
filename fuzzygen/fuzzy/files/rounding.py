"""Measures what a problem's files lose by rounding derived figures to twelve digits, and puts it back."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import LAST_BITS, MIP_FEASIBILITY
from fuzzygen.support.arrays import Floats


@dataclass(frozen=True)
class RoundingLoss:
    """A rounding loss is the exact model less the rounded one: its coefficients, and its two right-hand sides."""

    rounded: Model
    coefficients: Matrix
    loose: Floats
    strict: Floats

    @classmethod
    def of(cls, problem: Problem) -> "RoundingLoss":
        """Compare the problem's model with the same model before rounding."""
        rounded = problem.model
        exact = problem.unrounded()
        matrix = rounded.matrix
        if exact is rounded:
            return cls(rounded, Matrix.stacked([], matrix.width), np.zeros(0), np.zeros(0))
        lost = exact.matrix.values - matrix.values
        matters = np.abs(lost) > LAST_BITS * np.abs(matrix.values)
        shape = (matrix.height, matrix.width)
        coefficients = Matrix.from_terms(matrix.rows[matters], matrix.columns[matters], lost[matters], shape)
        return cls(rounded, coefficients, exact.loose - rounded.loose, exact.strict - rounded.strict)

    @property
    def is_negligible(self) -> bool:
        """Tell whether every loss is within a solver's tolerance. The twelfth digit of a million is not."""
        losses = np.concatenate([self.coefficients.values, self.loose, self.strict])
        return bool(np.abs(losses).max(initial=0) < MIP_FEASIBILITY)

    def added_to(self, model: Model) -> Model:
        """Put the loss back into a model that was read from the files.

        A template may have added rows at the end. If it changed the rows in any other way, they cannot be matched,
        and the model is returned as it is.
        """
        families = self.rounded.row_families
        if model.row_families[: len(families)] != families:
            return model
        matrix = model.matrix
        if len(self.coefficients.values):
            rows = np.append(matrix.rows, self.coefficients.rows)
            columns = np.append(matrix.columns, self.coefficients.columns)
            values = np.append(matrix.values, self.coefficients.values)
            matrix = Matrix.from_sums(rows, columns, values, (matrix.height, matrix.width))
        padding = (0, matrix.height - len(self.loose))
        loose = model.loose + np.pad(self.loose, padding)
        strict = model.strict + np.pad(self.strict, padding)
        return replace(model, matrix=matrix, loose=loose, strict=strict)
