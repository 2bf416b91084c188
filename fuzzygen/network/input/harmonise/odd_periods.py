"""Finds the periods that are unlike the rest, such as a total for the quarter or last year's figure.

Each label has a kind: its length in years if the label tells that, and otherwise its pattern. A period that is not of
the usual kind is left out if its figures are the sum of a run of the usual periods. If it is only longer than those,
or if its name suggests a total or the past, the user is asked.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.network.input.labels import axes
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.periods import length_of_period, pattern_of
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import mentions

_MOST_PERIODS = 400  # among thousands of numbered periods, some only look like years
_MOST_FIGURES = 5_000_000  # a larger table is not searched for totals, to save memory
_MOST_ROUNDING = 0.02  # the largest share of a total that may be put down to the rounding of its parts
_SUMMED_COLUMNS = ("low", "high", "demand", "likely", "capacity")
_YEAR = re.compile(r"(?:19|20)\d\d")

_PeriodKind = float | tuple[str, ...]


def drop_odd_periods(tables: Sequence[Table], findings: Findings) -> None:
    """Leave out the periods that are totals or history. One in a table of periods stays, whatever it looks like."""
    listed = axes.spellings("period", [table for table in tables if table.spec.name == "periods"])
    for table in tables:
        if table.spec.wide and "period" in table.columns and len(table):
            _drop_from_table(table, listed, findings)


def _drop_from_table(table: Table, listed: Collection[str], findings: Findings) -> None:
    labels = _labels_in_order(table.columns["period"])
    kinds = {label: length_of_period(label) or pattern_of(label) for label in labels if label not in ("", "*")}
    if len(set(kinds.values())) < 2 or len(kinds) > _MOST_PERIODS:
        return
    usual_kind = _usual_kind(kinds.values())
    usual = [label for label, kind in kinds.items() if kind == usual_kind]
    unusual = [label for label, kind in kinds.items() if kind != usual_kind and fold_label(label) not in listed]
    usual_positions = [labels.index(label) for label in usual]
    figures = _figures_by_period(table, labels)

    for label in unusual:
        is_in_period = table.columns["period"].where_text(label.__eq__)
        if figures is not None and _is_sum_of_run(figures[labels.index(label)], figures[usual_positions]):
            table.leave_out(is_in_period, f"the period {quoted(label)}, which is a total of others")
            continue
        is_longer = isinstance(kinds[label], float) and isinstance(usual_kind, float)
        if is_longer or mentions(label, "past", "total", "average", "whole_year"):
            is_past = is_longer and _is_in_earlier_year(label, usual)
            _ask_about_period(table, label, is_in_period, findings, is_past=is_past)


def _labels_in_order(column: Column) -> list[str]:
    """Return the distinct texts of a column, in the order in which they first appear."""
    _, first_records = np.unique(column.codes, return_index=True)
    codes = column.codes[np.sort(first_records)]
    return list(dict.fromkeys(column.texts[code] for code in codes))


def _usual_kind(kinds: Collection[_PeriodKind]) -> _PeriodKind:
    """Return the shortest length if most labels tell their length, and otherwise the most common kind."""
    lengths = [kind for kind in kinds if isinstance(kind, float)]
    if 2 * len(lengths) > len(kinds):
        return min(lengths)
    most_common, _ = Counter(kinds).most_common(1)[0]
    return most_common


def _is_in_earlier_year(label: str, others: Sequence[str]) -> bool:
    year = _YEAR.search(label)
    other_years = [int(other_year) for other in others for other_year in _YEAR.findall(other)]
    if year is None or not other_years:
        return False
    return int(year[0]) < min(other_years)


def _ask_about_period(table: Table, label: str, is_in_period: Bools, findings: Findings, *, is_past: bool) -> None:
    """Ask whether a period is part of the plan, and leave out its rows if it is not."""
    comparison = "earlier and longer than" if is_past else "unlike"
    question = Question(
        about=f"{table.spec.name}: period {label}",
        where=table.where(int(is_in_period.argmax()), "period"),
        doubt=f"period {quoted(label)} is {comparison} the others. Is it part of the plan?",
        choices={"use": "it is one more period", "unused": "it is to be taken as history and not used"},
        assumed="unused" if is_past else "use",
        cure="Delete it, or list it in a periods table.",
    )
    if findings.ask(question) != "use":
        table.leave_out(is_in_period, f"the period {quoted(label)}, which is past")


def _figures_by_period(table: Table, labels: list[str]) -> Floats | None:
    """Return period × series × number format, or None if that is too large.

    A series is one column of figures for one combination of the other labels. The number format is not settled yet, so
    each cell is read both with a decimal point and with a decimal comma.
    """
    periods = table.columns["period"]
    other_keys = [
        column.codes for name, column in table.columns.items() if name != "period" and table.spec[name].kind != "number"
    ]
    keys = np.column_stack([np.zeros(len(table), np.int64), *other_keys])  # the zeros serve a table with no other key
    distinct_keys, key_of_record = np.unique(keys, axis=0, return_inverse=True)
    columns = [column for name, column in table.columns.items() if name in _SUMMED_COLUMNS]
    if len(labels) * len(distinct_keys) * len(columns) > _MOST_FIGURES:
        return None
    period_of_cell = np.array([labels.index(text) if text in labels else 0 for text in periods.texts])
    period_of_record = period_of_cell[periods.codes]
    figures = np.zeros((len(labels), len(distinct_keys), len(columns), 2))
    for position, column in enumerate(columns):
        figures[period_of_record, key_of_record.ravel(), position] = column.both_readings[column.codes]
    return figures.reshape(len(labels), -1, 2)


def _is_sum_of_run(total: Floats, parts: Floats) -> bool:
    """Return whether one run of two or more consecutive `parts` adds up to `total` in every series that has a total.

    `total` is series × number format, and `parts` has such an array for each period. A series may agree in either
    format. Each part may have been rounded to a whole number.
    """
    has_total = (total > 0).any(axis=1)
    if not has_total.any():
        return False
    running_sums = np.cumsum(np.nan_to_num(np.concatenate([np.zeros_like(parts[:1]), parts])), axis=0)
    for length in range(2, len(parts) + 1):
        sums_of_runs = running_sums[length:] - running_sums[:-length]
        tolerance = SHOWN_SUM * total + np.minimum(length / 2, _MOST_ROUNDING * total)
        agrees = (np.abs(sums_of_runs - total) <= tolerance).any(axis=2)  # run × series
        if agrees[:, has_total].all(axis=1).any():
            return True
    return False
