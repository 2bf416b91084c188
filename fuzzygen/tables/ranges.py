"""Cells that hold more than one number: 4..7, 4..5..7 and 4..5..6..7; and for demand also 4-7 and 5 ± 10%."""

import math
import re
from dataclasses import replace

import numpy as np

from fuzzygen.support.arrays import Floats, Ints, tidy
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.spec import Field
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values

_DOTS = re.compile(r"\s*(?:\.\.|…)\s*")
_DASH = re.compile(r"(?i)(?<=[\d€])\s*(?:[-–—]|to|a|à|bis)\s*(?=[\d$£])")
_EITHER_WAY = re.compile(r"(.+?)\s*(?:±|\+/?-)\s*(.+?)\s*(%?)")
_CORNERS = {1: (0, 0, 0, 0), 2: (0, 0, 1, 1), 3: (0, 1, 1, 2), 4: (0, 1, 2, 3)}


def read_corners(
    values: Values, table: Table, name: str, field: Field, findings: Findings, *, loosely: bool = False
) -> Floats | None:
    """Record × 4, rising; a plain range has nan between its ends. None if every cell is one number."""
    column = table.columns.get(name)
    if column is None:
        return None
    unread = [code for code, (point, comma) in enumerate(column.readings) if math.isnan(point) and math.isnan(comma)]
    split = {
        code: found
        for code in unread
        if column.texts[code] and len((found := _split(column.texts[code], loosely))[0]) > 1
    }
    if not split:
        return None
    counts = np.array([len(split[code][0]) if code in split else 1 for code in range(len(column.cells))])
    cells = [part for code, cell in enumerate(column.cells) for part in (split[code][0] if code in split else [cell])]
    if name in table.settled:
        cells = [float(cell) if cell not in ("", "unlimited") else cell for cell in cells]
    first, count = (np.cumsum(counts) - counts)[column.codes], counts[column.codes]
    record = np.repeat(np.arange(len(count)), count)
    starts = np.cumsum(count) - count
    codes = first[record] + np.arange(len(record)) - starts[record]
    parts = Column(cells, codes, column.rows[record], column.columns[record], column.source)
    numbers = values.read_parts(table, name, parts, field)
    corners = numbers[starts[:, None] + np.array([_CORNERS[size] for size in range(1, 5)])[np.minimum(count, 4) - 1]]
    form = np.array([split[code][1] if code in split else "" for code in range(len(column.cells))])[column.codes]
    width = np.where(
        form == "%",
        corners[:, 0] * corners[:, 3] / 100 / table.pending.get(name, 1),
        corners[:, 3],
    )
    with np.errstate(invalid="ignore"):  # an unlimited capacity may stand among the ranges
        around = tidy(corners[:, :1] + width[:, None] * np.array([-1, -1, 1, 1]))
    corners = np.where(np.isin(form, ["%", "±"])[:, None], around, corners)
    has_gap = column.each([code in split and "" in split[code][0] for code in range(len(column.cells))])
    with np.errstate(invalid="ignore"):
        falls = (np.diff(corners) < 0).any(axis=1)
    for faulty, fault in (
        (
            (count > 4) | has_gap,
            "is not a range, a triangle or a trapezoid. Write two, three or four numbers, as in 4..5..7.",
        ),
        (falls & (count <= 4), "does not rise. Write the smallest number first, as in 4..7."),
        ((corners[:, 0] < field.span[0]) & ~falls, "goes below 0. Narrow it."),
        ((count > 1) & np.isinf(corners).any(axis=1), "has no end. Write a number for each corner."),
    ):
        _report(table, name, np.flatnonzero(faulty), fault, findings)
    corners[count == 2, 1:3] = np.nan
    return corners


def _report(table: Table, name: str, records: Ints, fault: str, findings: Findings) -> None:
    findings.errors.add_each(
        table.source.name,
        f"{name}: bad range",
        records,
        lambda record: f"{table.where(record, name)}: {name} {quoted(table.columns[name].text(record))} {fault}",
    )


def _split(text: str, loosely: bool) -> tuple[list[str], str]:
    """The numbers, and whether the second is how far to go either way: "±", or "%"."""
    if loosely and (found := _EITHER_WAY.fullmatch(text)):
        return [found[1], found[2]], found[3] or "±"
    parts = _DOTS.split(text)
    if loosely and len(parts) == 1 and len(dashed := _DASH.split(text)) == 2:
        return dashed, ""
    return (parts, "") if "..." not in text else ([text], "")


def read_shares(values: Values, table: Table, name: str) -> tuple[Floats, bool]:
    """Numbers of either sign, and whether their cells or their heading call them percentages."""
    column = table.columns[name]
    bare = [re.sub(r"^(±|\+/-)\s*|\s*%$", "", cell.strip()) if isinstance(cell, str) else cell for cell in column.cells]
    is_percent = any(text.endswith("%") for text in column.texts) or units.read(table.headings.get(name, "")).is_percent
    field = replace(table.spec[name], span=(-1e15, 1e15))
    return values.read_parts(table, name, replace(column, cells=bare), field), is_percent
