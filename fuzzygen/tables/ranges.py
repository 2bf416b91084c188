"""Reads cells that hold a fuzzy number: a range 4..7, a triangle 4..5..7 or a trapezoid 4..5..6..7.

Read loosely, as demand is, a range may also be written 4-7, 5 ± 2 or 5 ± 10%. Each cell is split into its parts, and
the parts are read as one column, so that they get the same checks and the same decimal mark as any other number.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, Ints, round_to_12_digits
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import UNLIMITED, Cell
from fuzzygen.tables.spec import EITHER_SIGN, Field
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader

_DOTS = re.compile(r"\s*(?:\.\.|…)\s*")
_DASH = re.compile(r"(?i)(?<=[\d€])\s*(?:[-–—]|to|a|à|bis)\s*(?=[\d$£])")
_PLUS_MINUS = re.compile(r"(?P<centre>.+?)\s*(?:±|\+/?-)\s*(?P<spread>.+?)\s*(?P<percent>%?)")
_SIGNS_OF_A_SHARE = re.compile(r"^(±|\+/-)\s*|\s*%$")

_CORNERS = 4
_PART_AT_CORNER = np.array(
    [
        (0, 0, 0, 0),  # one number
        (0, 0, 1, 1),  # a range
        (0, 1, 1, 2),  # a triangle
        (0, 1, 2, 3),  # a trapezoid
    ]
)


class _SplitCell(NamedTuple):
    """The parts of one cell. With a spread, there are two: a centre, and how far to go to either side of it."""

    parts: Sequence[Cell]
    has_spread: bool = False
    is_percent: bool = False  # whether the spread is a percentage of the centre


def read_corners(
    values: ValueReader, table: Table, name: str, field: Field, findings: Findings, *, loosely: bool = False
) -> Floats | None:
    """Return the corners of each record's trapezoid in rising order, as record × 4, and report any faulty cells.

    A single number fills all four corners. A plain range has nan for the two in the middle, since it does not say
    what is likely. The result is None if the column is absent, or if no cell holds more than one number.
    """
    column = table.columns.get(name)
    if column is None:
        return None
    split_cells = _split_cells(column, loosely=loosely)
    if not split_cells:
        return None

    sizes = np.ones(len(column.cells), np.int64)
    sizes[list(split_cells)] = [len(cell.parts) for cell in split_cells.values()]
    counts = sizes[column.codes]
    parts = _column_of_parts(column, split_cells, sizes, is_settled=name in table.calculated_fields)
    numbers = values.read_parts(table, name, parts, field)
    first_parts = np.cumsum(counts) - counts
    corners = numbers[first_parts[:, None] + _PART_AT_CORNER[np.minimum(counts, _CORNERS) - 1]]

    corners = _with_spreads(corners, column, split_cells, table.pending_factors.get(name, 1))
    has_gap = _records_with(column, [code for code, cell in split_cells.items() if "" in cell.parts])
    _report_faults(table, name, field, corners, counts, has_gap, findings)
    corners[counts == 2, 1:3] = np.nan
    return corners


def read_shares(values: ValueReader, table: Table, name: str) -> tuple[Floats, bool]:
    """Return a column's numbers, of either sign, and whether its cells or its heading call them percentages."""
    column = table.columns[name]
    bare_cells = [_SIGNS_OF_A_SHARE.sub("", cell.strip()) if isinstance(cell, str) else cell for cell in column.cells]
    has_percent_sign = any(text.endswith("%") for text in column.texts)
    is_percent = has_percent_sign or units.read(table.headings.get(name, "")).is_percent
    field = replace(table.spec[name], allowed_range=EITHER_SIGN)
    return values.read_parts(table, name, replace(column, cells=bare_cells), field), is_percent


def _split_cells(column: Column, *, loosely: bool) -> dict[int, _SplitCell]:
    """Return the distinct cells that have several parts, by their codes."""
    split_cells = {}
    for code, (point, comma) in enumerate(column.readings):
        if math.isnan(point) and math.isnan(comma):
            cell = _split(column.texts[code], loosely=loosely)
            if len(cell.parts) > 1:
                split_cells[code] = cell
    return split_cells


def _split(text: str, *, loosely: bool) -> _SplitCell:
    if loosely:
        match = _PLUS_MINUS.fullmatch(text)
        if match:
            return _SplitCell([match["centre"], match["spread"]], has_spread=True, is_percent=bool(match["percent"]))
    if "..." in text:
        return _SplitCell([text])  # 4...7 could end at 7 or at .7
    parts = _DOTS.split(text)
    if loosely and len(parts) == 1:
        ends = _DASH.split(text)
        if len(ends) == 2:
            return _SplitCell(ends)
    return _SplitCell(parts)


def _column_of_parts(column: Column, split_cells: dict[int, _SplitCell], sizes: Ints, *, is_settled: bool) -> Column:
    """Return a column with a record for each part of each record. `sizes` counts the parts of each distinct cell."""
    cells: list[Cell] = []
    for code, cell in enumerate(column.cells):
        cells += split_cells[code].parts if code in split_cells else [cell]
    if is_settled:
        # This program wrote the cells, with decimal points, so the file's own decimal mark must not be applied.
        cells = [cell if cell in ("", UNLIMITED) else float(cell) for cell in cells]

    counts = sizes[column.codes]
    record_of_part = np.repeat(np.arange(len(counts)), counts)
    first_parts = np.cumsum(counts) - counts
    place_in_record = np.arange(len(record_of_part)) - first_parts[record_of_part]
    first_codes = (np.cumsum(sizes) - sizes)[column.codes]
    codes = first_codes[record_of_part] + place_in_record
    return Column(cells, codes, column.rows[record_of_part], column.columns[record_of_part], column.source)


def _records_with(column: Column, codes: list[int]) -> Bools:
    """Return for each record whether it holds one of some distinct cells."""
    return np.isin(column.codes, codes)


def _with_spreads(corners: Floats, column: Column, split_cells: dict[int, _SplitCell], factor: float) -> Floats:
    """Return the corners with each pair of a centre and a spread turned into the range that it stands for.

    Every part has been multiplied by `factor` for its unit. That must be undone for a percentage.
    """
    has_spread = _records_with(column, [code for code, cell in split_cells.items() if cell.has_spread])
    is_percent = _records_with(column, [code for code, cell in split_cells.items() if cell.is_percent])
    centre = corners[:, 0]
    spread = corners[:, -1]
    half_width = np.where(is_percent, centre * spread / 100 / factor, spread)
    with np.errstate(invalid="ignore"):  # an unlimited capacity may stand among the ranges
        around_centre = round_to_12_digits(centre[:, None] + half_width[:, None] * np.array([-1, -1, 1, 1]))
    return np.where(has_spread[:, None], around_centre, corners)


def _report_faults(
    table: Table, name: str, field: Field, corners: Floats, counts: Ints, has_gap: Bools, findings: Findings
) -> None:
    """Report the records that are no fuzzy number. Each has `counts` parts, and `has_gap` if one of them is blank."""

    def report(is_faulty: Bools, fault: str) -> None:
        findings.errors.add_each(
            table.source.name,
            f"{name}: bad range",
            np.flatnonzero(is_faulty),
            lambda record: f"{table.where(record, name)}: {name} {quoted(table.columns[name].text(record))} {fault}",
        )

    with np.errstate(invalid="ignore"):
        falls = (np.diff(corners) < 0).any(axis=1)
    report(
        (counts > _CORNERS) | has_gap,
        "is not a range, a triangle or a trapezoid. Write two, three or four numbers, as in 4..5..7.",
    )
    report(falls & (counts <= _CORNERS), "does not rise. Write the smallest number first, as in 4..7.")
    report((corners[:, 0] < field.least) & ~falls, "goes below 0. Narrow it.")
    report((counts > 1) & np.isinf(corners).any(axis=1), "has no end. Write a number for each corner.")
