"""Tells a table's totals and footnotes from its data."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import folded
from fuzzygen.tables.table import Column

TOTAL = re.compile(r"(?i)(grand |gran |sub-?)?(totals?|totales|sum|suma)( general)?\s*:?")
_SUBTOTAL = re.compile(r"(?i)(.*\W)?(sub)?total(s|es)?(\W.*)?|all|todos|todas", re.DOTALL)
_FOOTNOTE = re.compile(r"(?i)(notes?|notas?|sources?|fuentes?)\s*:.*", re.DOTALL)
_EVERYTHING = re.compile(r"(?i)|all|todos|todas|[-–*]")
_MOST_CHECKED = 2000


def closing_rows(
    keys: Sequence[Column], values: Sequence[Column], known: Mapping[str, Collection[str]]
) -> tuple[Bools, list[int]]:
    """The records to leave out, and those called Total that may be data after all."""

    def called(pattern: re.Pattern[str]) -> Bools:
        """Key × record."""

        def matches(text: str) -> bool:
            return bool(pattern.fullmatch(text)) and not any(folded(text) in labels for labels in known.values())

        return np.array([key.each([matches(text) for text in key.texts]) for key in keys])

    total, lone_key = called(TOTAL), np.sum([~key.blank for key in keys], axis=0) == 1
    dropped = called(_FOOTNOTE).any(axis=0) & lone_key & np.all([value.blank for value in values], axis=0)
    if len(keys) > 1:
        dropped |= (total | called(_SUBTOTAL)).any(axis=0) & lone_key
    suspects = np.flatnonzero(total.any(axis=0) & ~dropped).tolist()
    hinted = called(_SUBTOTAL)[0] & ~total.any(axis=0) & ~dropped
    if not suspects and not hinted.any():
        return dropped, []
    numbers = np.array([np.array(value.readings)[value.codes] for value in values]).reshape(
        len(values), len(dropped), 2
    )
    specific, is_data = ~total & ~called(_EVERYTHING), ~total.any(axis=0) & ~dropped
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
