"""Declares the table of soft rows, and reads its tolerances: how far each row may give way at level 0."""

import fnmatch
import math
import re
import sys
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.fuzzy.membership.numbers import is_shaped
from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import MOST_NAMES_TO_SEARCH, did_you_mean, quoted
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader, check_labels

SOFT = TableSpec(
    "soft",
    "The soft rows of an LP or MPS model.",
    (
        Field("constraint", "label", "A row's name, or a pattern with * and ?.", required=True),
        Field(
            "tolerance", "number", "A number, or a percentage of the right-hand side.", required=True, unless="value"
        ),
        Field(
            "variable", "text", "Whose coefficient the value replaces; blank for the right-hand side.", advanced=True
        ),
        Field(
            "value",
            "number",
            "A number, a range, a triangle or a trapezoid.",
            allowed_range=(-1e15, 1e15),
            advanced=True,
        ),
    ),
)

_NO_RECORD = -1
# How specific a name is. A pattern is as specific as its length without the stars, so any name beats it.
_UNIQUE_NAME = math.inf
_SHARED_NAME = sys.float_info.max


@dataclass(frozen=True)
class Tolerances:
    """How far the lower limit (`below`) and the upper limit (`above`) of each row of the file give way at level 0."""

    below: Floats
    above: Floats

    @property
    def is_soft(self) -> Bools:
        """Which rows may give way at all."""
        return self.below + self.above > 0


def read_tolerances(table: Table, values: ValueReader, parsed: ParsedModel, findings: Findings) -> list[Tolerances]:
    """Return the tolerances of the file's rows. Raise `InputError` for any fault in the table.

    If some are given as ranges, which are differences of opinion, the list has two entries: the smallest tolerances
    and then the largest. Otherwise it has one.
    """
    if not len(table):
        return [Tolerances(below=np.zeros(len(parsed.rows)), above=np.zeros(len(parsed.rows)))]
    is_percentage = _strip_percent_signs(table)
    opinions = _read_amounts(table, values, findings)
    # Two records agree if they have the same amounts and the same unit.
    meanings = list(zip(*(column.tolist() for column in (*opinions, is_percentage)), strict=True))
    record_of_row = _match_rows(table, parsed, meanings, findings)
    findings.raise_errors()

    has_record = record_of_row != _NO_RECORD
    has_percentage = has_record & is_percentage[record_of_row]
    tolerances = []
    for amounts in opinions:
        row_amounts = np.where(has_record, amounts[record_of_row], 0.0)
        below = _tolerances_of_limits(np.array(parsed.row_lower), row_amounts, has_percentage)
        above = _tolerances_of_limits(np.array(parsed.row_upper), row_amounts, has_percentage)
        tolerances.append(Tolerances(below, above))

    def stays_hard(row: int) -> str:
        return f"{table.where(record_of_row[row])}: {quoted(parsed.rows[row])} stays hard, as its right-hand side is 0."

    is_meant_to_be_soft = has_percentage & (opinions[-1][record_of_row] > 0)
    rows_left_hard = np.flatnonzero(is_meant_to_be_soft & ~tolerances[-1].is_soft)
    findings.warnings.add_each(table.source.name, "percentage of 0", rows_left_hard, stays_hard)
    return tolerances


def _strip_percent_signs(table: Table) -> Bools:
    """Take the percent signs out of the table's tolerances, and return which records had one."""
    column = table.columns["tolerance"]
    is_percentage = column.per_record([text.endswith("%") for text in column.texts])
    bare_cells = []
    for cell in column.cells:
        bare = cell.replace("%", "").strip() if isinstance(cell, str) else ""
        bare_cells.append(bare or cell)  # a lone % stays, so that it is reported as no number
    table.columns["tolerance"] = replace(column, cells=bare_cells)
    return is_percentage


def _read_amounts(table: Table, values: ValueReader, findings: Findings) -> list[Floats]:
    """Return each record's number. If any is a range, return the lower ends and then the upper ends."""
    field = SOFT["tolerance"]
    corners = read_corners(values, table, "tolerance", field, findings)
    if corners is None:
        return [values.read_parts(table, "tolerance", table.columns["tolerance"], field)]

    def too_many_corners(record: int) -> str:
        return f"{table.where(record, 'tolerance')}: a tolerance may be a range, but no more. Write two numbers."

    findings.errors.add_each(
        table.source.name, "shaped tolerance", np.flatnonzero(is_shaped(corners)), too_many_corners
    )
    return [corners[:, 0], corners[:, 3]]


def _tolerances_of_limits(limits: Floats, amounts: Floats, is_percentage: Bools) -> Floats:
    """Return the tolerance of one side of each row, in the row's own units. It is 0 where that side has no limit."""
    has_limit = np.isfinite(limits)
    sizes = np.where(has_limit, np.abs(limits), 0)
    tolerances = np.where(is_percentage, amounts * sizes / 100, amounts)
    return np.where(has_limit, tolerances, 0.0)


class _RowMatch(NamedTuple):
    """The rows that a text stands for, with a number that is larger the more specific the text is."""

    rows: list[int]
    specificity: float


class _RowFinder:
    """Finds the rows that a name or a pattern stands for."""

    def __init__(self, parsed: ParsedModel) -> None:
        self.names = parsed.row_names_in_file()
        self._position = {name: row for row, name in enumerate(parsed.rows)}
        self._repeated = parsed.repeated_rows

    def find(self, text: str) -> _RowMatch:
        """Return the rows with this name, or else those whose names match it as a pattern."""
        if text in self._position:
            return _RowMatch([self._position[text]], _UNIQUE_NAME)
        if text in self._repeated:
            return _RowMatch(self._repeated[text], _SHARED_NAME)
        # Brackets are common in names, so only * and ? are wild.
        pattern = re.compile(fnmatch.translate(text.replace("[", "[[]")))
        rows = [row for row, name in enumerate(self.names) if pattern.fullmatch(name)]
        return _RowMatch(rows, len(text.replace("*", "")))


def _match_rows(table: Table, parsed: ParsedModel, meanings: list[tuple[float, ...]], findings: Findings) -> Ints:
    """Return the most specific record that matches each row of the file, or `_NO_RECORD`.

    It is an error if two records are equally specific for a row, and differ in their `meanings`.
    """
    patterns = table.columns["constraint"]
    is_valid = patterns.per_record(check_labels(table, "constraint", findings))
    finder = _RowFinder(parsed)
    best_record = np.full(len(parsed.rows), _NO_RECORD)
    best_specificity = np.full(len(parsed.rows), -1.0)
    clashes = []
    for record in np.flatnonzero(is_valid).tolist():
        text = patterns.text(record)
        rows, specificity = finder.find(text)
        if not rows:
            message = f"{table.where(record, 'constraint')}: {quoted(text)} matches no constraint of the model."
            suggestion = did_you_mean(text, finder.names[:MOST_NAMES_TO_SEARCH])
            findings.errors.add(table.source.name, "no match", message + suggestion)
        for row in rows:
            if specificity > best_specificity[row]:
                best_record[row] = record
                best_specificity[row] = specificity
            elif specificity == best_specificity[row] and meanings[record] != meanings[best_record[row]]:
                clashes.append((row, record, specificity))
    for row, record, specificity in clashes:
        # A later record that is more specific settles a clash.
        if specificity == best_specificity[row]:
            message = (
                f"{table.where(record)} and {table.line_or_cell(best_record[row])} give {quoted(parsed.rows[row])} "
                "two tolerances. Keep one, or name that row itself."
            )
            findings.errors.add(table.source.name, "rows that disagree", message)
    return best_record
