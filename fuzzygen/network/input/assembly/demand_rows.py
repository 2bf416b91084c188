"""Reads the range that each row of one demand table gives, in whichever of the allowed forms the table has.

The forms are a low and a high, a single figure, a range in one cell, a figure with a spread, and a figure with a low
and a high in percent.
"""

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum

import numpy as np

from fuzzygen.fuzzy.membership.numbers import is_shaped
from fuzzygen.network.data.levels import HOPEFUL_DEMAND_FIGURES, LIKELY_DEMAND_FIGURES
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.support.arrays import Floats, Ints, round_to_12_digits
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.ranges import read_corners, read_shares
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import plain


class Case(IntEnum):
    """Which of the figures of a demand a row gives. The numbers are those of the choices in the column "case"."""

    ALL = -1
    LOW = 0
    LIKELY = 1
    HIGH = 2


ENDS = ("low", "high")
FIGURES = {
    "low": Case.LOW,
    "high": Case.HIGH,
    LIKELY_DEMAND_FIGURES[0]: Case.LIKELY,
    LIKELY_DEMAND_FIGURES[1]: Case.LIKELY,
    HOPEFUL_DEMAND_FIGURES[0]: Case.LOW,
    HOPEFUL_DEMAND_FIGURES[1]: Case.HIGH,
}
"""The figures of a demand, each with the case that gives it where there is a row for each case.

The likely pair is the top of a trapezoid, and is nan for a plain range. Where low and high are themselves ranges of
opinions (type-2 demand), the hopeful pair has the smallest opinions, and "low" and "high" have the largest.
"""

_CORNER_OF_FIGURE = [0, 3, 1, 2, 0, 3]  # which corner of a fuzzy number gives each of the FIGURES


def read_cases(reader: ColumnReader, table: Table) -> Ints:
    """Return the `Case` of each record. A column of cases counts only if the demand has both low and high cases."""
    if "case" in table.columns:
        has_ends = any(end in table.columns for end in ENDS)
        if _has_low_and_high_cases(reader) and not has_ends:
            return np.nan_to_num(reader.numbers(table, "case"), nan=Case.LIKELY).astype(np.int64)
        _ask_about_unused(table, ["case"], "does not say low and high", reader.findings)
    return np.full(len(table), Case.ALL.value)


def _has_low_and_high_cases(reader: ColumnReader) -> bool:
    """Return whether the tables of demand name both cases between them, since each may have a sheet of its own."""
    cases: set[float | None] = set()
    for table in reader.stacks["demand"].tables:
        if "case" in table.columns:
            choices = table.spec["case"].choices
            cases.update(choices.get(plain(text)) for text in table.columns["case"].texts)
    return Case.LOW in cases and Case.HIGH in cases


def read_ranges(reader: ColumnReader, table: Table) -> Floats:
    """Return record × figure, with the figures in the order of `FIGURES`."""
    central = next((name for name in ("demand", "likely") if name in table.columns), None)
    missing_ends = [end for end in ENDS if end not in table.columns]
    if central and len(missing_ends) == len(ENDS):
        return _from_one_column(reader, table, central)
    if missing_ends:
        _report_missing_ends(table, missing_ends, reader.findings)
        return np.zeros((len(table), len(FIGURES)))
    if central and _has_low_in_percent(table):
        return _from_percentages(reader, table, central)
    return _from_low_and_high(reader, table)


def _has_low_in_percent(table: Table) -> bool:
    first_cell = table.columns["low"].text(0) if len(table) else ""
    return "%" in table.headings.get("low", "") or "%" in first_cell


def _report_missing_ends(table: Table, missing_ends: Sequence[str], findings: Findings) -> None:
    names = format_list([f'"{end}"' for end in missing_ends])
    message = (
        f'{table.source.name} has no column {names}. Give low and high, or one column "demand". '
        "If there is a column a period, list their names in a periods table."
    )
    findings.errors.add(table.source.name, "missing column", message)


def _from_low_and_high(reader: ColumnReader, table: Table) -> Floats:
    errors = reader.findings.errors
    _ask_about_unused(table, ["demand", "spread"], "has low and high", reader.findings)
    hopeful_low, low = _read_opinions(reader, table, "low")
    hopeful_high, high = _read_opinions(reader, table, "high")
    likely = reader.numbers(table, "likely", replace(table.spec["likely"], blank_ok=True, default=np.nan))

    is_type_2 = ((hopeful_low < low) | (hopeful_high < high)).any()
    with_likely = np.flatnonzero(~np.isnan(likely))
    if is_type_2 and len(with_likely):
        where = table.where(int(with_likely[0]), "likely")
        message = f"{where}: likely has no meaning beside type-2 ranges. Take one out."
        errors.add(table.source.name, "likely beside type-2", message)

    def describe_falling(record: int) -> str:
        low_text = table.columns["low"].text(record)
        high_text = table.columns["high"].text(record)
        fault = f"low ({low_text}) is above high ({high_text})"
        return f"{table.where(record, 'low')}: {fault}. Swap them, or correct one."

    falling = np.flatnonzero((low > high) | (hopeful_low > hopeful_high))
    errors.add_each(table.source.name, "low above high", falling, describe_falling)
    return np.column_stack([low, high, likely, likely, hopeful_low, hopeful_high])


def _read_opinions(reader: ColumnReader, table: Table, end: str) -> tuple[Floats, Floats]:
    """Return the smallest and the largest opinion on one end of each range. They are equal for a plain number."""
    corners = read_corners(reader.values, table, end, table.spec[end], reader.findings)
    if corners is None:
        numbers = reader.numbers(table, end)
        return numbers, numbers
    reader.findings.errors.add_each(
        table.source.name,
        f"{end}: not a range",
        np.flatnonzero(is_shaped(corners)),
        lambda record: f"{table.where(record, end)}: {end} may be a range of opinions, but no more. Write two numbers.",
    )
    return corners[:, 0], corners[:, 3]


def _from_one_column(reader: ColumnReader, table: Table, column: str) -> Floats:
    corners = read_corners(reader.values, table, column, table.spec[column], reader.findings, loosely=True)
    if corners is not None:
        _ask_about_unused(table, ["spread"], "has ranges in its cells", reader.findings)
        return corners[:, _CORNER_OF_FIGURE]
    central = reader.numbers(table, column)
    if "spread" not in table.columns:
        return central[:, None].repeat(len(FIGURES), axis=1)
    spread = _read_spreads(reader, table, central)
    return _plain_ranges(central - spread, central + spread)


def _read_spreads(reader: ColumnReader, table: Table, central: Floats) -> Floats:
    """Return how far each demand may be from its central figure, in units."""
    spread, is_percent = read_shares(reader.values, table, "spread")
    spread = np.abs(spread)
    are_all_below_one = 0 < np.nanmax(spread, initial=0) < 1
    if are_all_below_one and not table.columns["spread"].text(0).endswith("%"):
        reader.findings.confirm(
            about="demand: spread",
            where=table.source.name,
            doubt="every spread is below 1. Is each a share of the demand?",
            assumption="0.1 is 10 percent",
            cure="To be sure, write 10%.",
        )
        spread = 100 * spread
        is_percent = True
    return spread * (central / 100) if is_percent else spread


def _from_percentages(reader: ColumnReader, table: Table, column: str) -> Floats:
    """Read low and high as percentages: either of the figure (90 and 110), or as distances from it (10 and 10)."""
    low, _ = read_shares(reader.values, table, "low")
    high, _ = read_shares(reader.values, table, "high")
    are_distances = not ((low >= 0) & (low <= 100) & (high >= 100)).all()
    example = "10 and 10" if are_distances else "90 and 110"
    reader.findings.confirm(
        about="demand: percentages",
        where=table.source.name,
        doubt=f"are low and high percentages of {quoted(table.headings.get(column, column))}?",
        assumption=f"they are, so {example} mean 10% either way",
        cure="If not, write them in units.",
    )
    if are_distances:
        low = 100 - np.abs(low)
        high = 100 + np.abs(high)
    central = reader.numbers(table, column)
    return _plain_ranges(central * (low / 100), central * (high / 100))


def _plain_ranges(low: Floats, high: Floats) -> Floats:
    """Return the `FIGURES` of ranges whose ends were calculated. The ends are rounded, and are at least 0."""
    ends = round_to_12_digits(np.maximum(np.column_stack([low, high]), 0))
    no_likely = np.full(ends.shape, np.nan)
    return np.column_stack([ends, no_likely, ends])


def _ask_about_unused(table: Table, columns: Sequence[str], why: str, findings: Findings) -> None:
    """Ask about each of these columns that the table has, since its form of demand has no use for them."""
    for column in columns:
        if column not in table.columns:
            continue
        heading = table.headings.get(column, column)
        if column == "demand":
            cure = 'If it is the best guess, rename it to "likely".'
        else:
            cure = "If it matters, work it into the demand."
        findings.confirm(
            about=f"demand: column {heading}",
            where=table.source.name,
            doubt=f"this table {why}, so what is its column {quoted(heading)} for?",
            assumption="it is not used",
            cure=cure,
        )
        table.left_out.append(f"the column {quoted(heading)}")
