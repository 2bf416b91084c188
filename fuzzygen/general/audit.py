"""Checks a solution against the rows and bounds of the user's file, and measures how far its soft rows gave way."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.general.crisp_data import CrispData
from fuzzygen.general.soft import Tolerances
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import AUDIT_TOLERANCE, NOISE
from fuzzygen.support.arrays import Bools, Floats


@dataclass(frozen=True)
class SoftRow:
    """How far a soft row gave way in a plan. For a row with two sides, it describes the one that binds more.

    Attributes:
        name: The row's name in the file.
        limit: Its right-hand side in the file.
        tolerance: How far it may give way at level 0.
        activity: The value of its left-hand side in the plan.
        gave: How far the activity is beyond the limit, or 0 if it is within.
    """

    name: str
    limit: float
    tolerance: float
    activity: float
    gave: float


class SolutionAudit:
    """A solution at one level, held against the user's file.

    Args:
        parsed: The file.
        crisp: Its numbers, with the values that the fuzzy terms have at this level.
        tolerances: How far each row may give way at level 0.
        scalings: Those of the model that was solved. They tell how small an amount is as good as 0.
        values: The solution. The file's columns come first in it.
        level: The level that the solution claims to meet.
    """

    def __init__(
        self,
        parsed: ParsedModel,
        crisp: CrispData,
        tolerances: Tolerances,
        scalings: Scalings,
        values: Floats,
        level: float,
    ) -> None:
        self._parsed = parsed
        self._limits = crisp.limits
        self._tolerances = tolerances
        self._level = level
        width = len(parsed.columns)
        self._values = values[:width]
        self._value_sizes = scalings.magnitudes(values)[:width]
        self._activity = crisp.matrix.dot(self._values)
        self._shortfall = crisp.limits.lower - self._activity
        self._excess = self._activity - crisp.limits.upper
        loosened = crisp.limits.loosened(tolerances, level)
        has_limit = (loosened.lower != 0) & (loosened.upper != 0)
        self._allowed_error = AUDIT_TOLERANCE * scalings.row_sizes(crisp.matrix, values, has_limit)

    def first_violation(self) -> str | None:
        """Return the name of the first row that is violated, or else of the first such variable, or else None."""
        rows = np.flatnonzero(self._violated_rows())
        if len(rows):
            return self._parsed.rows[int(rows[0])]
        columns = np.flatnonzero(self._violated_columns())
        if len(columns):
            return list(self._parsed.columns)[int(columns[0])]
        return None

    def soft_rows(self) -> tuple[SoftRow, ...]:
        """Return how far each soft row gave way, in the order of the file."""
        return tuple(self._soft_row(row) for row in np.flatnonzero(self._tolerances.is_soft).tolist())

    def _violated_rows(self) -> Bools:
        may_give = 1 - self._level
        is_too_low = self._shortfall > may_give * self._tolerances.below + self._allowed_error
        is_too_high = self._excess > may_give * self._tolerances.above + self._allowed_error
        return is_too_low | is_too_high

    def _violated_columns(self) -> Bools:
        """Return which values are outside their bounds, or not whole when they should be. A nan is outside."""
        parsed = self._parsed
        values = self._values
        is_integer = np.array(parsed.integer)
        allowed_error = AUDIT_TOLERANCE * np.where(is_integer, 1, self._value_sizes)
        lower = np.array(parsed.lower) - allowed_error
        upper = np.array(parsed.upper) + allowed_error
        is_within = (values >= lower) & (values <= upper)
        is_fractional = is_integer & (np.abs(values - np.round(values)) > AUDIT_TOLERANCE)
        is_violated: Bools = ~is_within | is_fractional
        return is_violated

    def _soft_row(self, row: int) -> SoftRow:
        if self._shortfall[row] > self._excess[row]:
            beyond_limit = self._shortfall[row]
            limit = self._limits.lower[row]
            tolerance = self._tolerances.below[row]
        else:
            beyond_limit = self._excess[row]
            limit = self._limits.upper[row]
            tolerance = self._tolerances.above[row]
        noise = NOISE / AUDIT_TOLERANCE * self._allowed_error[row]
        return SoftRow(
            name=self._parsed.rows[row],
            limit=float(limit),
            tolerance=float(tolerance),
            activity=float(self._activity[row]),
            gave=float(beyond_limit) if beyond_limit > noise else 0.0,
        )
