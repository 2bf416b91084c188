"""Tells a table's totals and footnotes from its data."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from fuzzygen.arrays import Bools
from fuzzygen.tables.table import Column
from fuzzygen.words import folded

TOTAL = re.compile(r"(?i)(grand |gran |sub-?)?(totals?|totales|sum|suma)( general)?\s*:?")
_SUBTOTAL = re.compile(r"(?i)(sub)?total .*|.* total")
_FOOTNOTE = re.compile(r"(?i)(notes?|notas?|sources?|fuentes?)\s*:.*", re.DOTALL)


def closing_rows(
    keys: Sequence[Column], values: Sequence[Column], known: Mapping[str, Collection[str]]
) -> tuple[Bools, list[int]]:
    """The records to leave out, and those called Total that may be data after all."""

    def called(pattern: re.Pattern[str]) -> Bools:
        def matches(text: str) -> bool:
            return bool(pattern.fullmatch(text)) and not any(folded(text) in labels for labels in known.values())

        found: Bools = np.any([key.each([matches(text) for text in key.texts]) for key in keys], axis=0)
        return found

    filled_keys = np.sum([~key.blank for key in keys], axis=0)
    dropped = called(_FOOTNOTE) & (filled_keys == 1) & np.all([value.blank for value in values], axis=0)
    if len(keys) > 1:
        return dropped | ((called(TOTAL) | called(_SUBTOTAL)) & (filled_keys == 1)), []
    doubtful = []
    for record in np.flatnonzero(called(TOTAL))[:100].tolist():
        if record and _adds_up(record, values, dropped):
            dropped[record] = True
        elif record and dropped[record + 1 :].all():
            doubtful.append(record)
    return dropped, doubtful


def _adds_up(record: int, values: Sequence[Column], dropped: Bools) -> bool:
    """Whether the record holds no number, or one that is the sum of those above it."""
    has_number = False
    for value in values:
        numbers = np.array(value.readings)[value.codes[: record + 1]]
        sums, stated = np.nansum(numbers[:-1][~dropped[:record]], axis=0), numbers[-1]
        has_number |= bool(np.isfinite(stated).any())
        # The rows may show fewer decimals than the sum was taken from.
        if (np.isclose(sums, stated, rtol=1e-3) & (stated != 0)).any():
            return True
    return not has_number
