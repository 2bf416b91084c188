"""Tells a table's totals, averages and footnotes from its data.

Counting a total as data doubles a figure, and dropping a customer who is called Total loses one. So a name alone is
rarely enough: a row is dropped if its figures, or the blanks among its labels, bear the name out. If the evidence is
mixed, a total is *doubtful*, and the input is refused. A statistic is then only a *suspect*, which the user is asked
about. A label that an earlier table has declared is only ever a name.

Here `keys` are a table's columns of labels, and `values` are its columns of figures. For each key, such as "customer",
`known` has the folded labels that earlier tables have declared.

The decimal mark is not known yet, so every sum is tried with both. Arrays of numbers are column × record × mark.
"""

import re
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import fold_label
from fuzzygen.tables import domain
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.vocabulary import keywords, mentions, plain

# Checking a row takes a pass over the table.
_MOST_TOTALS_CHECKED = 2000
_MOST_STATISTICS_CHECKED = 20

# In a table with one key, the last row may be a sum or an average under any name. That is checked in a table that is
# small enough to have been made by hand, or that has a row which is named as a statistic.
_FEWEST_ROWS_FOR_LAST_ROW = 4
_MOST_ROWS_FOR_LAST_ROW = 2000
_FEW_ROWS = 5  # among so few, round numbers often add up by chance, so one more column must agree

_SHOWN_STATISTIC = 5 * SHOWN_SUM  # relative; an average is usually rounded further than a sum
_ALSO_IN_NAMES = {"sum", "suma", "soma", "overall"}  # these mark a total only if they are the whole label

_Statistic = Callable[..., Any]
_AVERAGES: Sequence[_Statistic] = (np.nanmean,)
_OTHER_STATISTICS: Sequence[_Statistic] = (np.nanmin, np.nanmax, np.nanmedian)


class TotalRows(NamedTuple):
    """The rows that are totals or footnotes, and those that are called totals but may be data."""

    is_certain: Bools
    doubtful: list[int]


class SuspectRow(NamedTuple):
    """A record that may be a statistic of the others, with a word for it, such as "average"."""

    record: int
    statistic: str


def is_total(text: str) -> bool:
    """Return whether a label is nothing but a word for a total."""
    return plain(text) in keywords("total")


def is_summary_heading(heading: str, known: Mapping[str, Collection[str]]) -> bool:
    """Return whether a heading, such as "Total" or "Full year", says that its column sums up the others."""
    says_so = mentions(heading, "word_for_total") or is_only_a_summary_word(heading)
    return says_so and not _is_declared(heading, known)


def is_only_a_summary_word(heading: str) -> bool:
    """Return whether a heading is nothing but a word for a summary. "Total Care" is more, and may be a name."""
    return plain(heading) in keywords("total", "average", "whole_year")


def _is_declared(text: str, known: Mapping[str, Collection[str]]) -> bool:
    return any(fold_label(text) in labels for labels in known.values())


def _is_subtotal(text: str) -> bool:
    """Return whether a label is "All", or contains a word for a total, as "North Total" does."""
    return plain(text) in keywords("all") or _word_for_total().search(plain(text)) is not None


@cache
def _word_for_total() -> re.Pattern[str]:
    words = "|".join(keywords("total") - _ALSO_IN_NAMES)
    return re.compile(rf"\b({words})\b")


def _is_footnote(text: str) -> bool:
    """Return whether a text starts as "Note:" or "Source:" does."""
    lead, colon, _ = text.partition(":")
    return bool(colon) and plain(lead) in keywords("note")


def _means_every_label(text: str) -> bool:
    return plain(text) in keywords("all") or text in ("", "-", "–", domain.WILDCARD)


def _names_statistic(text: str) -> bool:
    return plain(text) in keywords("average", "extreme") or mentions(text, "average")


def _labels_that(test: Callable[[str], bool], keys: Sequence[Column], known: Mapping[str, Collection[str]]) -> Bools:
    """Return as key × record whether each label passes a test, and is not declared by another table."""

    def passes(text: str) -> bool:
        return test(text) and not _is_declared(text, known)

    return np.array([key.where_text(passes) for key in keys])


def _numbers(values: Sequence[Column], records: int) -> Floats:
    """Return the numbers as column × record × decimal mark, with nan where there is none."""
    return np.array([value.both_readings[value.codes] for value in values]).reshape(len(values), records, 2)


def find_totals(keys: Sequence[Column], values: Sequence[Column], known: Mapping[str, Collection[str]]) -> TotalRows:
    """Return the records that are totals, subtotals or footnotes, and those that may be."""
    says_total = _labels_that(is_total, keys, known)
    says_subtotal = _labels_that(_is_subtotal, keys, known)
    is_called_total = says_total.any(axis=0)

    # Some rows are known by their blanks alone.
    has_one_label = np.sum([~key.blank for key in keys], axis=0) == 1
    has_no_value = np.all([value.blank for value in values], axis=0)
    is_dropped = _labels_that(_is_footnote, keys, known).any(axis=0) & has_one_label & has_no_value
    if len(keys) > 1:
        is_dropped |= (says_total | says_subtotal).any(axis=0) & has_one_label

    # The figures decide the rest. A row that is called just "Total" needs one column that adds up, since its other
    # columns may hold rates. A row such as "North Total" could well be a name, so all its figures must add up.
    totals = np.flatnonzero(is_called_total & ~is_dropped).tolist()
    is_data = ~is_called_total & ~is_dropped
    first_key_says_subtotal = says_subtotal[0]  # a pivot table names its subtotals in the outermost key
    may_be_subtotal = first_key_says_subtotal & is_data
    if not totals and not may_be_subtotal.any():
        return TotalRows(is_dropped, doubtful=[])
    numbers = _numbers(values, len(is_dropped))
    doubtful = totals[_MOST_TOTALS_CHECKED:]  # these are not checked, so they cannot be dropped

    subtotals = np.flatnonzero(may_be_subtotal)[:_MOST_TOTALS_CHECKED].tolist()
    for record, parts in _subtotals_that_add_up(subtotals, numbers, is_data & ~may_be_subtotal):
        is_data[record] = False
        if parts > 1:
            is_dropped[record] = True
        elif parts == 1:
            doubtful.append(record)  # it only equals the row above

    is_specific = ~says_total & ~_labels_that(_means_every_label, keys, known)
    for record in totals[:_MOST_TOTALS_CHECKED]:
        is_part = is_data & _share_labels(keys, record, is_specific[:, record])
        is_grand_total = not is_data[record:].any() and not is_specific[:, record].any()
        has_several_parts = is_part.sum() > 1 and bool(values)
        adds_up = _is_empty_or_sums_a_column(numbers[:, record], numbers[:, is_part])
        if adds_up and (is_grand_total or has_several_parts):
            is_dropped[record] = True
        elif (is_grand_total and is_data.any()) or says_total[1:, record].any():
            # Only in the first key, and among the data, is Total likely to be someone's name.
            doubtful.append(record)
    return TotalRows(is_dropped, doubtful)


def _share_labels(keys: Sequence[Column], record: int, is_compared: Bools) -> Bools:
    """Return which records have the same labels as one of them, in the keys that are compared."""
    is_same = np.ones(len(keys[0]), bool)
    for key, compared in zip(keys, is_compared, strict=True):
        if compared:
            is_same &= key.codes == key.codes[record]
    return is_same


def _subtotals_that_add_up(records: list[int], numbers: Floats, is_data: Bools) -> Iterator[tuple[int, int]]:
    """Yield each record whose every number sums its section or all the data above, with the count of those rows."""
    section_start = 0
    for record in records:
        stated = numbers[:, record]
        has_no_number = np.isnan(stated).all(axis=1)
        for first in section_start, 0:
            parts = numbers[:, first:record][:, is_data[first:record]]
            is_sum = _agrees(np.nansum, parts, stated, SHOWN_SUM)
            if (is_sum | has_no_number).all() and (stated > 0).any():
                section_start = record
                yield record, parts.shape[1]
                break


def _is_empty_or_sums_a_column(stated: Floats, parts: Floats) -> bool:
    """Return whether a row holds no number, or some number other than 0 that is the sum of its parts."""
    is_sum = np.isclose(np.nansum(parts, axis=1), stated, rtol=SHOWN_SUM) & (stated != 0)
    return bool(is_sum.any()) or not np.isfinite(stated).any()


def _agrees(statistic: _Statistic, parts: Floats, stated: Floats, tolerance: float) -> Bools:
    """Return for each column whether a stated number is a statistic of its parts, with either decimal mark."""
    return np.asarray(np.isclose(statistic(parts, axis=1), stated, rtol=tolerance).any(axis=1))


def find_statistics(
    keys: Sequence[Column], values: Sequence[Column], known: Mapping[str, Collection[str]]
) -> tuple[Bools, list[SuspectRow]]:
    """Return which records are surely statistics, such as an average, and those that may be.

    It is sure if the row is at the foot, is named so, and has the right figures. An average needs them in one column.
    A minimum, a maximum or a median needs them in all, since it agrees with some row of the data too easily.
    The totals must have been dropped before this is called.
    """
    size = len(keys[0])
    is_named = np.asarray(_labels_that(_names_statistic, keys, known).any(axis=0))
    is_dropped = np.zeros(size, bool)
    suspects: list[SuspectRow] = []
    is_small = _FEWEST_ROWS_FOR_LAST_ROW <= size <= _MOST_ROWS_FOR_LAST_ROW
    if not values or is_named.all() or not (is_named.any() or is_small):
        return is_dropped, suspects
    numbers = _numbers(values, size)
    with warnings.catch_warnings(action="ignore"):  # NumPy warns of each column with no number
        for record in np.flatnonzero(is_named)[:_MOST_STATISTICS_CHECKED].tolist():
            is_average = any(mentions(key.text(record), "average") for key in keys)
            statistics = _AVERAGES if is_average else _OTHER_STATISTICS
            parts = numbers[:, ~is_named]
            stated = numbers[:, record]
            # This is statistic × column.
            agrees = np.array([_agrees(statistic, parts, stated, _SHOWN_STATISTIC) for statistic in statistics])
            is_borne_out = agrees.any() if is_average else agrees.all(axis=1).any()
            is_at_foot = is_named[record:].all()
            if is_at_foot and is_borne_out:
                is_dropped[record] = True
            elif is_average:
                suspects.append(SuspectRow(record, "average"))
            elif is_at_foot and len(keys) == 1 and agrees.any():
                suspects.append(SuspectRow(record, "summary"))
        if len(keys) == 1 and not is_named[-1] and not _is_declared(keys[0].text(-1), known):
            suspects += _suspicions_of_last_row(numbers)
    return is_dropped, suspects


def _suspicions_of_last_row(numbers: Floats) -> list[SuspectRow]:
    """Return the last record as a suspect for each of the sum and the average that its figures are."""
    size = numbers.shape[1]
    if size < _FEWEST_ROWS_FOR_LAST_ROW:
        return []
    above = numbers[:, :-1]
    last = numbers[:, -1]
    # A column of zeros, or of equal numbers, agrees too easily to be evidence.
    is_evidence = np.asarray(((last > 0) & (np.nanstd(above, axis=1) > 0)).any(axis=1))
    columns = int(is_evidence.sum())
    if size <= _FEW_ROWS:
        columns -= 1
    suspects = []
    if columns >= 1 and _agrees(np.nansum, above, last, SHOWN_SUM)[is_evidence].all():
        suspects.append(SuspectRow(size - 1, "sum"))
    if columns >= 2 and _agrees(np.nanmean, above, last, SHOWN_SUM)[is_evidence].all():
        suspects.append(SuspectRow(size - 1, "average"))
    return suspects
