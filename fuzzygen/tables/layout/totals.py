"""Tells a table's totals and footnotes from its data."""

import re
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import folded
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.vocabulary import marks, mentions, plain

_MOST_CHECKED = 2000


def is_total(text: str) -> bool:
    return plain(text) in marks("total")


def _is_subtotal(text: str) -> bool:
    return plain(text) in marks("all") or _subtotal().search(plain(text)) is not None


@cache
def _subtotal() -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(marks('total') - {'sum', 'suma', 'soma', 'overall'})})\b")


def _is_footnote(text: str) -> bool:
    return ":" in text and plain(text.partition(":")[0]) in marks("note")


def _is_everything(text: str) -> bool:
    return plain(text) in marks("all") or text in ("", "-", "–", "*")


def _called(keys: Sequence[Column], test: Callable[[str], bool], known: Mapping[str, Collection[str]]) -> Bools:
    """Key × record. A name that another table declares is only a name."""

    def matches(text: str) -> bool:
        return test(text) and not any(folded(text) in labels for labels in known.values())

    return np.array([key.each([matches(text) for text in key.texts]) for key in keys])


def _numbers(values: Sequence[Column], records: int) -> Floats:
    """Column × record × number format."""
    return np.array([value.both_readings[value.codes] for value in values]).reshape(len(values), records, 2)


def closing_rows(
    keys: Sequence[Column], values: Sequence[Column], known: Mapping[str, Collection[str]]
) -> tuple[Bools, list[int]]:
    """The records to leave out, and those called Total that may be data after all."""

    called = partial(_called, keys, known=known)
    total, lone_key = called(is_total), np.sum([~key.blank for key in keys], axis=0) == 1
    dropped = called(_is_footnote).any(axis=0) & lone_key & np.all([value.blank for value in values], axis=0)
    if len(keys) > 1:
        dropped |= (total | called(_is_subtotal)).any(axis=0) & lone_key
    suspects = np.flatnonzero(total.any(axis=0) & ~dropped).tolist()
    hinted = called(_is_subtotal)[0] & ~total.any(axis=0) & ~dropped
    if not suspects and not hinted.any():
        return dropped, []
    numbers = _numbers(values, len(dropped))
    specific, is_data = ~total & ~called(_is_everything), ~total.any(axis=0) & ~dropped
    doubtful = suspects[_MOST_CHECKED:]
    for record, parts in _subtotals(np.flatnonzero(hinted)[:_MOST_CHECKED].tolist(), numbers, is_data & ~hinted):
        dropped[record], is_data[record] = parts > 1, False
        if parts == 1:
            doubtful.append(record)
    for record in suspects[:_MOST_CHECKED]:
        summed = is_data.copy()
        for key, narrows in zip(keys, specific[:, record], strict=True):
            summed &= (key.codes == key.codes[record]) | ~narrows
        closes = not is_data[record:].any() and not specific[:, record].any()
        if _adds_up(numbers[:, record], numbers[:, summed]) and (closes or (summed.sum() > 1 and bool(values))):
            dropped[record] = True
        elif (closes and is_data.any()) or total[1:, record].any():
            # Only in the first key, and among the data, is Total likely to be someone's name.
            doubtful.append(record)
    return dropped, doubtful


def _subtotals(records: list[int], numbers: Floats, is_data: Bools) -> Iterator[tuple[int, int]]:
    """Of rows such as "North Total", those whose every number sums the block or the table above, and of how many."""
    start = 0
    for record in records:
        stated = numbers[:, record]
        for first in start, 0:
            parts = numbers[:, first:record][:, is_data[first:record]]
            fits = np.isclose(np.nansum(parts, axis=1), stated, rtol=SHOWN_SUM).any(axis=1) | np.isnan(stated).all(
                axis=1
            )
            if fits.all() and (stated > 0).any():
                start = record
                yield record, parts.shape[1]
                break


def _adds_up(stated: Floats, parts: Floats) -> bool:
    """Whether a row holds no number, or one that is the sum of its parts, in either number format."""
    # The parts may show fewer decimals than the sum was taken from.
    is_sum = np.isclose(np.nansum(parts, axis=1), stated, rtol=SHOWN_SUM) & (stated != 0)
    return bool(is_sum.any()) or not np.isfinite(stated).any()


def statistics(
    keys: Sequence[Column], values: Sequence[Column], known: Mapping[str, Collection[str]]
) -> tuple[Bools, list[tuple[int, str]]]:
    """Rows such as Average, whose figures bear the name out; and those that only their name or their figures betray."""
    count = len(keys[0].codes)
    named = _called(
        keys, lambda text: plain(text) in marks("average", "extreme") or mentions(text, "average"), known
    ).any(axis=0)
    named = np.asarray(named)
    dropped, suspects = np.zeros(count, bool), list[tuple[int, str]]()
    if not values or named.all() or not (named.any() or 4 <= count <= _MOST_CHECKED):
        return dropped, suspects
    numbers = _numbers(values, count)
    with warnings.catch_warnings(action="ignore"):  # of columns with no number
        for record in np.flatnonzero(named)[:20].tolist():
            is_mean = any(mentions(key.text(record), "average") for key in keys)
            measures = [np.nanmean] if is_mean else [np.nanmin, np.nanmax, np.nanmedian]
            fits = [_fits(measure, numbers[:, ~named], numbers[:, record], 5 * SHOWN_SUM) for measure in measures]
            at_foot = bool(named[record:].all())
            dropped[record] = at_foot and any(fit.any() if is_mean else fit.all() for fit in fits)
            if not dropped[record] and (is_mean or (at_foot and len(keys) == 1 and any(fit.any() for fit in fits))):
                suspects.append((record, "average" if is_mean else "summary"))
        above, last = numbers[:, :-1], numbers[:, -1]
        telling = np.asarray(((last > 0) & (np.nanstd(above, axis=1) > 0)).any(axis=1))
        is_known = named[-1] or any(folded(keys[0].text(-1)) in labels for labels in known.values())
        # Among few rows and columns, round numbers often add up by chance.
        for what, measure, least in ("sum", np.nansum, 1), ("average", np.nanmean, 2):
            is_sure = count >= 4 and telling.sum() >= least + (count < 6) and len(keys) == 1
            if is_sure and not is_known and _fits(measure, above, last, SHOWN_SUM)[telling].all():
                suspects.append((count - 1, what))
    return dropped, suspects


def _fits(measure: Any, parts: Floats, stated: Floats, tolerance: float) -> Bools:
    """For each column, in either number format."""
    return np.asarray(np.isclose(measure(parts, axis=1), stated, rtol=tolerance).any(axis=1))
