"""Reads the column `value` of the table of soft rows, which replaces coefficients and right-hand sides of the file."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.fuzzy.membership import numbers
from fuzzygen.general.soft import SOFT
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import MOST_NAMES_TO_SEARCH, did_you_mean, quoted
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader

OBJECTIVE = -1
"""The row of a term that is in the objective."""
RIGHT_HAND_SIDE = -1
"""The column of a term that is a right-hand side."""


@dataclass(frozen=True)
class FuzzyTerms:
    """The coefficients and right-hand sides that the user has replaced, as parallel arrays. Some may be crisp.

    Attributes:
        rows: Each term's row in the file, or `OBJECTIVE`.
        columns: Each term's column in the file, or `RIGHT_HAND_SIDE`.
        corners: The four corners of each term's fuzzy number, in rising order.
        falling: Whether the largest corner is the favourable one, so that the value falls as the level rises.
    """

    rows: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    columns: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    corners: Floats = field(default_factory=lambda: np.zeros((0, 4)))
    falling: Bools = field(default_factory=lambda: np.zeros(0, bool))

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def depends_on_level(self) -> Bools:
        """Which terms change with the level. One in the objective does not, as it counts at its expected value."""
        is_fuzzy = self.corners[:, 0] < self.corners[:, 3]
        return np.asarray(is_fuzzy & (self.rows != OBJECTIVE))

    def at(self, level: float, measure: str) -> Floats:
        """Return the crisp value of each term at a level."""
        if_rising = numbers.crisp_value_at(self.corners, level, measure)
        if_falling = numbers.crisp_value_at(self.corners, level, measure, falling=True)
        in_constraint = np.where(self.falling, if_falling, if_rising)
        return np.where(self.rows == OBJECTIVE, numbers.expected_value(self.corners), in_constraint)


class _TermPosition(NamedTuple):
    """Where a term is in the file's model."""

    row: int
    column: int


def objective_name(parsed: ParsedModel) -> str:
    """Return the name by which the user's tables refer to the objective."""
    return parsed.objective_name or "objective"


def read_terms(table: Table, values: ValueReader, parsed: ParsedModel, findings: Findings) -> FuzzyTerms:
    """Return a term for each record of the table, which must all have a value. Raise `InputError` for any fault."""
    if not len(table):
        return FuzzyTerms()
    corners = read_corners(values, table, "value", SOFT["value"], findings)
    if corners is None:
        corners = values.read(table, "value")[:, None].repeat(4, axis=1)
    locator = _TermLocator(table, parsed, findings)
    for record in range(len(table)):
        fault = locator.locate(record, is_fuzzy=bool(corners[record, 0] < corners[record, 3]))
        if fault:
            findings.errors.add(table.source.name, "value", f"{table.where(record, 'value')}: {fault}")
    findings.raise_errors()
    rows, columns = np.array(list(locator.record_at)).T
    # A ≤ row is eased by a large right-hand side or a small coefficient, and a ≥ row by the opposite.
    is_at_most = np.isfinite(np.append(parsed.row_upper, 0)[rows])  # `OBJECTIVE` reads the 0 that is appended
    return FuzzyTerms(rows, columns, corners, falling=is_at_most == (columns == RIGHT_HAND_SIDE))


class _TermLocator:
    """Finds the term that each record of the table replaces.

    Attributes:
        record_at: The record for each term that has been found, in the order of the records.
    """

    def __init__(self, table: Table, parsed: ParsedModel, findings: Findings) -> None:
        self._table = table
        self._parsed = parsed
        self._findings = findings
        self._constraint_rows = {name: row for row, name in enumerate(parsed.rows)}
        self._rows = self._constraint_rows | {objective_name(parsed): OBJECTIVE}
        self.record_at: dict[_TermPosition, int] = {}

    def locate(self, record: int, *, is_fuzzy: bool) -> str:
        """Add a record's term to `record_at`. Return what is wrong with the record, or "" if nothing is."""
        table = self._table
        parsed = self._parsed
        constraint = table.columns["constraint"].text(record)
        variable = table.columns["variable"].text(record) if "variable" in table.columns else ""
        names_both = constraint == objective_name(parsed) and constraint in self._constraint_rows
        if names_both and variable:
            self._warn_of_shared_name(record, constraint)
        if fault := self._fault_in_names(constraint, variable):
            return fault
        # The objective has no right-hand side, so with no variable a shared name can only mean the row.
        row = self._constraint_rows[constraint] if names_both and not variable else self._rows[constraint]
        position = _TermPosition(row, parsed.columns.get(variable, RIGHT_HAND_SIDE))
        if position in self.record_at:
            return f"{table.line_or_cell(self.record_at[position])} gives this value too. Keep one of the two."
        self.record_at[position] = record
        return _why_meaningless(parsed, position, is_fuzzy=is_fuzzy)

    def _warn_of_shared_name(self, record: int, name: str) -> None:
        message = (
            f"{self._table.where(record, 'value')}: a row and the objective are both named {quoted(name)}. "
            "The value goes to the objective. If it is for the row, rename the row."
        )
        self._findings.warnings.add(self._table.source.name, "value", message)

    def _fault_in_names(self, constraint: str, variable: str) -> str:
        parsed = self._parsed
        if constraint in parsed.repeated_rows:
            return _repeated_name_fault(parsed, constraint)
        if constraint not in self._rows:
            suggestion = did_you_mean(constraint, list(self._rows)[:MOST_NAMES_TO_SEARCH])
            return f"there is no constraint or objective {quoted(constraint)}.{suggestion}"
        if variable and variable not in parsed.columns:
            suggestion = did_you_mean(variable, list(parsed.columns)[:MOST_NAMES_TO_SEARCH])
            return f"there is no variable {quoted(variable)}.{suggestion}"
        return ""


def _repeated_name_fault(parsed: ParsedModel, name: str) -> str:
    rows = parsed.repeated_rows[name]
    first = quoted(parsed.rows[rows[0]])
    last = quoted(parsed.rows[rows[-1]])
    return (
        f"{len(rows):,} rows of {parsed.source} are named {quoted(name)}, and a value is for one row. "
        f"Write {first} for the first of them, and so on up to {last}."
    )


def _why_meaningless(parsed: ParsedModel, position: _TermPosition, *, is_fuzzy: bool) -> str:
    """Return why a value can have no meaning at a position, or "" if it can have one."""
    row, column = position
    if row == OBJECTIVE and column == RIGHT_HAND_SIDE:
        return "the objective has no right-hand side. Name a variable."
    if row != OBJECTIVE and np.isfinite(parsed.row_lower[row]) == np.isfinite(parsed.row_upper[row]):
        kind = "an equality" if parsed.row_lower[row] == parsed.row_upper[row] else "a two-sided row"
        return f"{quoted(parsed.rows[row])} is {kind}, in which no value is the favourable one. Split it into two rows."
    if column != RIGHT_HAND_SIDE and is_fuzzy and parsed.lower[column] < 0:
        return "this variable may be negative, so its coefficient cannot be fuzzy. Split it into two that are not."
    return ""
