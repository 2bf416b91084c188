"""The demand table, in each of the ways that it may give a range. It declares labels, and so has no wildcards."""

from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.membership.numbers import is_shaped
from fuzzygen.network.data.levels import HOPEFUL, LIKELY
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray
from fuzzygen.network.input.reading.matching import report_repeats
from fuzzygen.network.input.reading.reader import Reader
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by, tidy
from fuzzygen.support.wording import listing, quoted
from fuzzygen.tables.ranges import read_corners, read_shares
from fuzzygen.tables.stack import Stack
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import plain

_ENDS = ("low", "high")
_FIGURES = dict(zip((*_ENDS, *LIKELY, *HOPEFUL), (0, 2, 1, 1, 0, 2), strict=True))
"""What a record gives, and the case of the row that gives each, where there is a row a case."""


def read_demand(reader: Reader) -> dict[str, FigureArray]:
    stack, axes = reader.stacks["demand"], [reader.axes[kind] for kind in ("customer", "product", "period")]
    shape = [len(axis) for axis in axes]
    reader.limits.check_columns(stack.name, int(np.prod(shape, dtype=float)))
    keys = [reader.keys(stack, axis, wild=False) for axis in axes]
    for table in stack.tables:
        for axis in (axis for axis in axes[1:] if axis.name not in table.columns and len(axis) > 1):
            message = (
                f"{table.source.name} has no {axis.name} column, but other tables name {axis.name}s. Add the column."
            )
            reader.findings.errors.add(table.source.name, "missing column", message)
    case = stack.each(lambda table: _cases(reader, table))
    are_lines = stack.each(lambda table: np.full(len(table), "order" in table.columns))
    cure = (
        "Keep one of the two. If they are order lines, a column order will add them up, as repeats does in a mapping."
    )
    report_repeats(stack, [*keys, case + 1, are_lines * np.arange(len(stack))], reader.findings, cure)
    ends = stack.each(lambda table: _range(reader, table))
    sound = np.all([key >= 0 for key in keys], axis=0)
    cell = np.ravel_multi_index([np.maximum(key, 0) for key in keys], np.maximum(shape, 1))
    values, size = dict[str, Floats](), int(np.prod(shape))
    for position, (name, own_case) in enumerate(_FIGURES.items()):
        speaks = sound & np.isin(case, (-1, own_case))
        values[name] = sum_by(cell[speaks], ends[speaks, position], size).reshape(shape)
        if name in _ENDS and (case >= 0).any():
            _require_case(reader, stack, sound & ~np.isin(cell, cell[speaks]), name)
        if name in LIKELY:
            values[name].flat[np.setdiff1d(cell[sound], cell[speaks])] = np.nan
    if are_lines.any():
        values = {name: tidy(figures) for name, figures in values.items()}
    is_type_2 = any((values[own] != values[end]).any() for own, end in zip(HOPEFUL, _ENDS, strict=True))
    has_likely = bool((~np.isnan(values[LIKELY[0]]) & (values["low"] < values["high"])).any())
    outside = (values[LIKELY[0]] < values["low"]) | (values[LIKELY[1]] > values["high"])
    reader.findings.errors.add_each(
        stack.name,
        "likely outside",
        np.flatnonzero(sound & (np.abs(case) == 1) & np.isin(cell, np.flatnonzero(outside))),
        lambda record: (
            f"{stack.where(record, 'likely')}: the likely demand is not between low and high. Correct one of the three."
        ),
    )
    values = {
        name: figures
        for name, figures in values.items()
        if name in _ENDS or (has_likely if name in LIKELY else is_type_2)
    }
    _require_rising(reader, stack, sound & (case == 0) & np.isin(cell, np.flatnonzero(values["low"] > values["high"])))
    given = reader.numbers(stack, "shortage_cost")
    priced = np.flatnonzero(sound & ~np.isnan(given.crisp))
    prices = given.take(priced).scatter(tuple(key[priced] for key in keys), shape, np.nan)
    return {name: FigureArray(figures) for name, figures in values.items()} | {"cell_shortage_cost": prices}


def _cases(reader: Reader, table: Table) -> Ints:
    """For each record: 0, 1 or 2 if it gives only the low, the likely or the high, and otherwise -1."""
    if "case" in table.columns:
        # The low and the high figures may each have a sheet of their own.
        columns = [other.columns["case"] for other in reader.stacks["demand"].tables if "case" in other.columns]
        named = {table.spec["case"].choices.get(plain(text)) for column in columns for text in column.texts}
        if {0, 2} <= named and not table.columns.keys() & set(_ENDS):
            return np.nan_to_num(reader.column(table, "case"), nan=1).astype(np.int64)
        _not_used(reader, table, ["case"], "does not say low and high")
    return np.full(len(table), -1)


def _require_case(reader: Reader, stack: Stack, lacking: Bools, name: str) -> None:
    reader.findings.errors.add_each(
        stack.name,
        "lacking case",
        np.flatnonzero(lacking),
        lambda record: f"{stack.where(record)} has no row for {name} to go with it. Add one.",
    )


def _require_rising(reader: Reader, stack: Stack, falling: Bools) -> None:
    reader.findings.errors.add_each(
        stack.name,
        "low above high",
        np.flatnonzero(falling),
        lambda record: f"{stack.where(record)}: this low is above its high. Swap them, or correct one.",
    )


def _not_used(reader: Reader, table: Table, names: list[str], why: str) -> None:
    for name in (name for name in names if name in table.columns):
        heading = quoted(table.headings.get(name, name))
        reader.findings.confirm(
            f"demand: column {table.headings.get(name, name)}",
            table.source.name,
            f"this table {why}, so what is its column {heading} for?",
            "it is not used",
            'If it is the best guess, rename it to "likely".'
            if name == "demand"
            else "If it matters, work it into the demand.",
        )
        table.left_out.append(f"the column {heading}")


def _range(reader: Reader, table: Table) -> Floats:
    """Record × figure."""
    given, findings = table.columns.keys(), reader.findings
    middle = next((name for name in ("demand", "likely") if name in given), None)
    if middle and not given & set(_ENDS):
        return _around(reader, table, middle)
    if lacking := [f'"{name}"' for name in _ENDS if name not in given]:
        message = (
            f'{table.source.name} has no column {listing(lacking)}. Give low and high, or one column "demand". '
            "If there is a column a period, list their names in a periods table."
        )
        findings.errors.add(table.source.name, "missing column", message)
        return np.zeros((len(table), len(_FIGURES)))
    if middle and "%" in table.headings.get("low", "") + table.columns["low"].text(0):
        return _plain(_in_percent(reader, table, middle))
    _not_used(reader, table, ["demand", "spread"], "has low and high")
    (least_low, low), (least_high, high) = (_opinions(reader, table, end) for end in _ENDS)
    likely = reader.column(table, "likely", replace(table.spec["likely"], blank_ok=True, default=np.nan))
    findings.errors.add_each(
        table.source.name,
        "likely beside type-2",
        np.flatnonzero(~np.isnan(likely))[: int(((least_low < low) | (least_high < high)).any())],
        lambda record: f"{table.where(record, 'likely')}: likely has no meaning beside type-2 ranges. Take one out.",
    )
    findings.errors.add_each(
        table.source.name,
        "low above high",
        np.flatnonzero((low > high) | (least_low > least_high)),
        lambda record: (
            f"{table.where(record, 'low')}: low ({table.columns['low'].text(record)}) is above high "
            f"({table.columns['high'].text(record)}). Swap them, or correct one."
        ),
    )
    return np.column_stack([low, high, likely, likely, least_low, least_high])


def _opinions(reader: Reader, table: Table, end: str) -> tuple[Floats, Floats]:
    """The smallest and the largest."""
    if (corners := read_corners(reader.values, table, end, table.spec[end], reader.findings)) is None:
        return reader.column(table, end), reader.column(table, end)
    reader.findings.errors.add_each(
        table.source.name,
        f"{end}: not a range",
        np.flatnonzero(is_shaped(corners)),
        lambda record: f"{table.where(record, end)}: {end} may be a range of opinions, but no more. Write two numbers.",
    )
    return corners[:, 0], corners[:, 3]


def _plain(ends: Floats) -> Floats:
    return np.column_stack([ends, np.full(ends.shape, np.nan), ends])


def _around(reader: Reader, table: Table, name: str) -> Floats:
    corners = read_corners(reader.values, table, name, table.spec[name], reader.findings, loosely=True)
    if corners is not None:
        _not_used(reader, table, ["spread"], "has ranges in its cells")
        return corners[:, [0, 3, 1, 2, 0, 3]]
    middle = reader.column(table, name)[:, None]
    if "spread" not in table.columns:
        return middle.repeat(len(_FIGURES), axis=1)
    width, is_percent = read_shares(reader.values, table, "spread")
    if (are_small := 0 < np.nanmax(np.abs(width), initial=0) < 1) and not table.columns["spread"].text(0).endswith("%"):
        doubt = "every spread is below 1. Is each a share of the demand?"
        reader.findings.confirm(
            "demand: spread", table.source.name, doubt, "0.1 is 10 percent", "To be sure, write 10%."
        )
        width, is_percent = 100 * width, are_small
    width = np.abs(width)[:, None] * (middle / 100 if is_percent else 1)
    return _plain(tidy(np.maximum(middle + width * np.array([-1, 1]), 0)))


def _in_percent(reader: Reader, table: Table, name: str) -> Floats:
    (low, _), (high, _) = (read_shares(reader.values, table, end) for end in _ENDS)
    are_of_it = bool((high >= 100).all() and (low <= 100).all() and (low >= 0).all())
    example = "90 and 110" if are_of_it else "10 and 10"
    doubt = f"are low and high percentages of {quoted(table.headings.get(name, name))}?"
    assumption = f"they are, so {example} mean 10% either way"
    reader.findings.confirm("demand: percentages", table.source.name, doubt, assumption, "If not, write them in units.")
    shares = np.column_stack([low, high] if are_of_it else [100 - np.abs(low), 100 + np.abs(high)]) / 100
    return tidy(np.maximum(reader.column(table, name)[:, None] * shares, 0))
