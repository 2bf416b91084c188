"""The table that says which rows are soft, and by how much."""

import fnmatch
import math
import re
import sys
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.files.parsed import Parsed
from fuzzygen.fuzzy.membership.numbers import is_shaped
from fuzzygen.support.arrays import Floats, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, quoted
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values, check_labels

SOFT = TableSpec(
    "soft",
    "The soft rows of an LP or MPS model.",
    (
        Field("constraint", "label", "A row's name, or a pattern with * and ?.", True),
        Field("tolerance", "number", "A number, or a percentage of the right-hand side.", True, unless="value"),
        Field(
            "variable", "text", "Whose coefficient the value replaces; blank for the right-hand side.", advanced=True
        ),
        Field("value", "number", "A number, a range, a triangle or a trapezoid.", span=(-1e15, 1e15), advanced=True),
    ),
)


@dataclass(frozen=True)
class Tolerances:
    """For each row, how far its lower and its upper limit give way at level 0."""

    below: Floats
    above: Floats


def read_tolerances(table: Table, values: Values, parsed: Parsed, findings: Findings) -> list[Tolerances]:
    """The smallest; and, if some are ranges of opinion, the largest too."""
    rows = parsed.rows
    limits = np.array(parsed.row_lower), np.array(parsed.row_upper)
    if not len(table):
        return [Tolerances(np.zeros(len(rows)), np.zeros(len(rows)))]
    column = table.columns["tolerance"]
    percent = column.each([text.endswith("%") for text in column.texts])
    bare = [cell.replace("%", "").strip() or cell if isinstance(cell, str) else cell for cell in column.cells]
    table.columns["tolerance"] = replace(column, cells=bare)
    corners = read_corners(values, table, "tolerance", SOFT["tolerance"], findings)
    opinions = (
        [values.read_parts(table, "tolerance", table.columns["tolerance"], SOFT["tolerance"])]
        if corners is None
        else [corners[:, 0], corners[:, 3]]
    )
    findings.errors.add_each(
        table.source.name,
        "shaped tolerance",
        np.flatnonzero(is_shaped(corners)) if corners is not None else [],
        lambda record: (
            f"{table.where(record, 'tolerance')}: a tolerance may be a range, but no more. Write two numbers."
        ),
    )
    record = _records(table, parsed, list(zip(*(own.tolist() for own in (*opinions, percent)), strict=True)), findings)
    findings.raise_errors()
    soft, found = record >= 0, []
    for amounts in opinions:
        sizes = (np.where(np.isfinite(limit), np.abs(limit), 0) for limit in limits)
        given = (np.where(percent[record], amounts[record] * size / 100, amounts[record]) for size in sizes)
        found.append(
            Tolerances(
                *(np.where(soft & np.isfinite(limit), own, 0.0) for limit, own in zip(limits, given, strict=True))
            )
        )
    findings.warnings.add_each(
        table.source.name,
        "percentage of 0",
        np.flatnonzero(soft & percent[record] & (opinions[-1][record] > 0) & (found[-1].below + found[-1].above == 0)),
        lambda row: f"{table.where(record[row])}: {quoted(rows[row])} stays hard, as its right-hand side is 0.",
    )
    return found


class _RowFinder:
    """Finds the rows that a name or a pattern stands for."""

    def __init__(self, parsed: Parsed) -> None:
        self.names = parsed.names_in_file()
        self._position = {name: row for row, name in enumerate(parsed.rows)}
        self._repeated = parsed.repeated

    def find(self, text: str) -> tuple[list[int], float]:
        """Returns the rows, and a number that is larger the more specific the text is."""
        if text in self._position:
            return [self._position[text]], math.inf
        if text in self._repeated:
            return self._repeated[text], sys.float_info.max
        # Brackets are common in names, so only * and ? are wild.
        pattern = re.compile(fnmatch.translate(text.replace("[", "[[]")))
        rows = [row for row, name in enumerate(self.names) if pattern.fullmatch(name)]
        return rows, len(text.replace("*", ""))


def _records(table: Table, parsed: Parsed, tolerances: list[tuple[float, ...]], findings: Findings) -> Ints:
    """The record that speaks for each row, or -1. A name beats a pattern, and a longer pattern a shorter one."""
    patterns, sound = table.columns["constraint"], check_labels(table, "constraint", findings)
    rows = parsed.rows
    finder = _RowFinder(parsed)
    chosen, strength = np.full(len(rows), -1), np.full(len(rows), -1.0)
    clashes = []
    for record in np.flatnonzero(patterns.each(sound)).tolist():
        text = patterns.text(record)
        matched, specific = finder.find(text)
        if not matched:
            message = f"{table.where(record, 'constraint')}: {quoted(text)} matches no constraint of the model."
            findings.errors.add(table.source.name, "no match", message + did_you_mean(text, finder.names[:5000]))
        for row in matched:
            if specific > strength[row]:
                chosen[row], strength[row] = record, specific
            elif specific == strength[row] and tolerances[record] != tolerances[chosen[row]]:
                clashes.append((row, record, specific))
    for row, record, specific in clashes:
        if specific == strength[row]:
            message = f"{table.where(record)} and {table.spot(chosen[row])} give {quoted(rows[row])} two tolerances."
            findings.errors.add(
                table.source.name, "rows that disagree", f"{message} Keep one, or name that row itself."
            )
    return chosen
