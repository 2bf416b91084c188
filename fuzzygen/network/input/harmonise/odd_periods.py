"""Periods that are unlike the rest: a total for the quarter or the year, or last year's figure."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.support.arrays import Floats
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import folded, quoted
from fuzzygen.tables.cells.periods import pattern_of, size_of
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import mentions

_MOST_CELLS, _MOST_PERIODS = 5_000_000, 400


def sort_out(table: Table, listed: Collection[str], findings: Findings) -> None:
    """`listed` are those of the periods table, which are periods whatever they look like."""
    column = table.columns["period"]
    labels = list(
        dict.fromkeys(
            column.texts[code] for code in column.codes[np.sort(np.unique(column.codes, return_index=True)[1])]
        )
    )
    kinds = {label: size_of(label) or pattern_of(label) for label in labels if label not in ("", "*")}
    # Among thousands of numbered periods, some only look like years.
    if len(set(kinds.values())) < 2 or len(kinds) > _MOST_PERIODS:
        return
    sizes = [kind for kind in kinds.values() if isinstance(kind, float)]
    usual = min(sizes) if 2 * len(sizes) > len(kinds) else Counter(kinds.values()).most_common(1)[0][0]
    plain = [label for label, kind in kinds.items() if kind == usual]
    years = [int(year) for label in plain for year in re.findall(r"(?:19|20)\d\d", label)]
    figures = _by_period(table, labels)
    for label in (label for label in kinds if label not in plain and folded(label) not in listed):
        is_own = table.columns["period"].each([text == label for text in table.columns["period"].texts])
        where, is_longer = (
            table.where(int(is_own.argmax()), "period"),
            isinstance(kinds[label], float) and isinstance(usual, float),
        )
        own_year = re.search(r"(?:19|20)\d\d", label)
        is_sum = figures is not None and _is_a_sum(
            figures[labels.index(label)], figures[[labels.index(one) for one in plain]]
        )
        is_past = is_longer and own_year is not None and bool(years) and int(own_year[0]) < min(years)
        is_odd = not is_sum and (is_longer or mentions(label, "past", "total", "average", "whole_year"))
        if is_sum or (is_odd and not _is_wanted(table, label, where, findings, is_past=is_past)):
            table.leave_out(is_own, f"the period {quoted(label)}, which is {'a total of others' if is_sum else 'past'}")


def _is_wanted(table: Table, label: str, where: str, findings: Findings, *, is_past: bool) -> bool:
    unlike = "earlier and longer than" if is_past else "unlike"
    question = Question(
        about=f"{table.spec.name}: period {label}",
        where=where,
        doubt=f"period {quoted(label)} is {unlike} the others. Is it part of the plan?",
        choices={"use": "it is one more period", "unused": "it is to be taken as history and not used"},
        assumed="unused" if is_past else "use",
        cure="Delete it, or list it in a periods table.",
    )
    return findings.ask(question) == "use"


def _by_period(table: Table, labels: list[str]) -> Floats | None:
    """Period × series × number format."""
    column = table.columns["period"]
    keys = [
        cells.codes for name, cells in table.columns.items() if name != "period" and table.spec[name].kind != "number"
    ]
    series = np.unique(np.column_stack([0 * column.codes, *keys]), axis=0, return_inverse=True)[1].ravel()
    values = [cells for name, cells in table.columns.items() if name in ("low", "high", "demand", "likely", "capacity")]
    if len(labels) * (series.max() + 1) * len(values) > _MOST_CELLS:
        return None
    figures, period = (
        np.zeros((len(labels), series.max() + 1, len(values), 2)),
        np.array([labels.index(text) if text in labels else 0 for text in column.texts]),
    )
    for position, cells in enumerate(values):
        figures[period[column.codes], series, position] = cells.both_readings[cells.codes]
    return figures.reshape(len(labels), -1, 2)


def _is_a_sum(stated: Floats, parts: Floats) -> bool:
    """Of some run of the parts, in every series. Each part may have been rounded to a whole number."""
    running = np.cumsum(np.nan_to_num(np.concatenate([0 * parts[:1], parts])), axis=0)
    given = (stated > 0).any(axis=1)
    for length in range(2, len(parts) + 1) if given.any() else ():
        slack = SHOWN_SUM * stated + np.minimum(length / 2, 0.02 * stated)
        if (np.abs(running[length:] - running[:-length] - stated) <= slack).any(axis=2)[:, given].all(axis=1).any():
            return True
    return False
