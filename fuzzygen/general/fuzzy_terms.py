"""The coefficients and right-hand sides that the table of soft rows replaces."""

from dataclasses import dataclass, field

import numpy as np

from fuzzygen.files.parsed import Parsed
from fuzzygen.fuzzy.membership import numbers
from fuzzygen.general.soft import SOFT
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, quoted
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values

OBJECTIVE = RIGHT_HAND_SIDE = -1


@dataclass(frozen=True)
class FuzzyTerms:
    rows: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    columns: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    corners: Floats = field(default_factory=lambda: np.zeros((0, 4)))
    falling: Bools = field(default_factory=lambda: np.zeros(0, bool))  # where the largest corner is the favourable one

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def moves(self) -> Bools:
        """With the level."""
        return np.asarray((self.rows != OBJECTIVE) & (self.corners[:, 0] < self.corners[:, 3]))

    def at(self, level: float, measure: str) -> Floats:
        rising, falling = (numbers.at(self.corners, level, measure, falling=way) for way in (False, True))
        return np.where(self.rows == OBJECTIVE, numbers.expected(self.corners), np.where(self.falling, falling, rising))


def read_terms(table: Table, values: Values, parsed: Parsed, findings: Findings) -> FuzzyTerms:
    if not len(table):
        return FuzzyTerms()
    corners = read_corners(values, table, "value", SOFT["value"], findings)
    corners = values.read(table, "value")[:, None].repeat(4, axis=1) if corners is None else corners
    objective = parsed.objective_name or "objective"
    constraints = {name: row for row, name in enumerate(parsed.rows)}
    rows = constraints | {objective: OBJECTIVE}
    places: dict[tuple[int, int], int] = {}
    for record in range(len(table)):
        constraint = table.columns["constraint"].text(record)
        variable = table.columns["variable"].text(record) if "variable" in table.columns else ""
        place = rows.get(constraint, 0), parsed.columns.get(variable, RIGHT_HAND_SIDE)
        if constraint == objective and constraint in constraints:
            if variable:
                message = (
                    f"a row and the objective are both named {quoted(constraint)}. The value goes to the objective."
                )
                cure = "If it is for the row, rename the row."
                findings.warnings.add(table.source.name, "value", f"{table.where(record, 'value')}: {message} {cure}")
            else:
                place = constraints[constraint], RIGHT_HAND_SIDE
        if constraint in parsed.repeated:
            fault = _ambiguous(parsed, constraint)
        elif constraint not in rows:
            fault = f"there is no constraint or objective {quoted(constraint)}."
            fault += did_you_mean(constraint, list(rows)[:5000])
        elif variable and variable not in parsed.columns:
            fault = f"there is no variable {quoted(variable)}.{did_you_mean(variable, list(parsed.columns)[:5000])}"
        elif places.setdefault(place, record) != record:
            fault = f"{table.spot(places[place])} gives this value too. Keep one of the two."
        else:
            fault = _meaningless(parsed, *place, is_fuzzy=bool(corners[record, 0] < corners[record, 3]))
        if fault:
            findings.errors.add(table.source.name, "value", f"{table.where(record, 'value')}: {fault}")
    findings.raise_errors()
    row, column = np.array(list(places)).T
    is_cap = np.isfinite(np.append(parsed.row_upper, 0)[row])
    return FuzzyTerms(row, column, corners, is_cap == (column == RIGHT_HAND_SIDE))


def _ambiguous(parsed: Parsed, name: str) -> str:
    first, *_, last = (quoted(parsed.rows[row]) for row in parsed.repeated[name])
    return (
        f"{len(parsed.repeated[name]):,} rows of {parsed.source} are named {quoted(name)}, and a value is for one row. "
        f"Write {first} for the first of them, and so on up to {last}."
    )


def _meaningless(parsed: Parsed, row: int, column: int, *, is_fuzzy: bool) -> str:
    if row == OBJECTIVE and column == RIGHT_HAND_SIDE:
        return "the objective has no right-hand side. Name a variable."
    if row != OBJECTIVE and np.isfinite(parsed.row_lower[row]) == np.isfinite(parsed.row_upper[row]):
        kind = "an equality" if parsed.row_lower[row] == parsed.row_upper[row] else "a two-sided row"
        return f"{quoted(parsed.rows[row])} is {kind}, in which no value is the favourable one. Split it into two rows."
    if column != RIGHT_HAND_SIDE and is_fuzzy and parsed.lower[column] < 0:
        return "this variable may be negative, so its coefficient cannot be fuzzy. Split it into two that are not."
    return ""
