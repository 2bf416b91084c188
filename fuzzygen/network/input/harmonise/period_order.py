"""Puts the periods of the demand in the order of time."""

import re
from collections.abc import Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.input.labels import axes
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import folded, listing, quoted, short
from fuzzygen.tables.cells.periods import AmbiguousDatesError, in_time_order
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import month_of, plain

_ABOUT = "demand: order of the periods"
_CURE = "If that is wrong, add a periods table."


def declare_periods(tables: Sequence[Table], findings: Findings) -> Axis:
    """Return the periods in order: as a table of periods lists them, or else as their labels or their rows show."""
    dated = [table for table in tables if "period" in table.columns]
    demand = [table for table in dated if table.spec.name == "demand"]
    lists = [table for table in dated if table.spec.name == "periods"]
    shown = axes.spellings("period", [*demand, *lists])
    listed = [shown[label] for label in _in_turn(lists)]
    unlisted = [shown[label] for label in _in_turn(demand) if shown[label] not in listed]
    if unlisted:
        _ask_about_spellings(demand, [shown[label] for label in _in_turn(demand)], findings)
    order = [*listed, *unlisted] if listed or not demand else _as_in_each_series(demand[0], unlisted)
    try:
        by_time = in_time_order(order)
    except AmbiguousDatesError as error:
        by_time = None
        if unlisted:
            _report_ambiguity(demand, error.label if error.label in unlisted else unlisted[0], findings)
    if unlisted and by_time:
        order = _sorted_or_as_typed(demand[0], order, by_time, findings)
    elif unlisted and listed:
        message = f"{_place_of(demand, unlisted[0])}: period {quoted(unlisted[0])} has no place in time."
        findings.errors.add(demand[0].source.name, "unlisted period", f"{message} Add it to {lists[0].source.name}.")
    elif listed and by_time and by_time != order:
        doubt = f"its labels suggest the order {_shown(by_time)}."
        findings.confirm(_ABOUT, lists[0].source.name, doubt, "the order of its rows is right", "If not, sort them.")
    elif unlisted and _months_out_of_turn(order):
        order = _by_calendar(order)
        doubt = "the months do not stand in the order of the calendar."
        findings.confirm(_ABOUT, demand[0].source.name, doubt, f"their order is {_shown(order)}", _CURE)
    elif unlisted and _is_by_alphabet(order):
        doubt = "the periods run from A to Z, as if they had been sorted."
        findings.confirm(_ABOUT, demand[0].source.name, doubt, f"their order is {_shown(order)}", _CURE)
    return axes.period_axis(order)


def _shown(order: Sequence[str]) -> str:
    return listing([*map(short, order)], 12)


def _in_turn(tables: Sequence[Table]) -> list[str]:
    """Return the folded periods in the order in which they first appear."""
    return list(dict.fromkeys(label for table in tables for label in axes.spellings("period", [table])))


def _report_ambiguity(demand: Sequence[Table], label: str, findings: Findings) -> None:
    findings.errors.add(
        demand[0].source.name,
        "ambiguous date",
        f"{_place_of(demand, label)}: period {quoted(label)} is ambiguous: the day or the month may come "
        "first, and the order of time depends on it. Write dates as 2026-04-03, or add a periods table.",
    )


def _sorted_or_as_typed(demand: Table, typed: list[str], by_time: list[str], findings: Findings) -> list[str]:
    """Labels such as W51, W52, W1 and W2 may run over the end of a year."""
    if not re.fullmatch(r"\D*0?1", by_time[0]) or not all(re.fullmatch(r"\D*\d\d?", label) for label in by_time):
        return by_time
    numbers = [int(re.sub(r"\D", "", label)) for label in by_time]
    steps = np.diff(numbers)
    has_one_gap = numbers[-1] in (12, 52, 53) and int((steps > 1).sum()) == 1
    turn = int(np.argmax(steps)) + 1 if has_one_gap else by_time.index(typed[0])
    wrapped = by_time[turn:] + by_time[:turn]
    if has_one_gap and typed == wrapped:
        return typed
    if not turn or not (has_one_gap or typed == wrapped):
        return by_time
    question = Question(
        about=_ABOUT,
        where=demand.source.name,
        doubt=f"is {quoted(by_time[0])} in the year after {quoted(wrapped[0])}?",
        choices={
            "no": f"{quoted(by_time[0])} comes before {quoted(wrapped[0])}",
            "yes": f"the order is {_shown(wrapped)}",
        },
        assumed="no",
        cure="If it is in the next year, add a periods table.",
    )
    return wrapped if findings.ask(question) == "yes" else by_time


def _ask_about_spellings(demand: Sequence[Table], periods: list[str], findings: Findings) -> None:
    first: dict[str, str] = {}
    for label in periods:
        other = first.setdefault(re.sub(r"(?<![\d.])0+(?=\d)|\.0+$", "", folded(label)), label)
        if other != label:
            findings.confirm(
                f"demand: periods {other} and {label}",
                _place_of(demand, label),
                f"{quoted(other)} and {quoted(label)} look like one period.",
                "they are two",
                "If they are one, spell them alike.",
            )


def _place_of(tables: Sequence[Table], label: str) -> str:
    table = next(table for table in tables if folded(label) in table.columns["period"].labels)
    record = np.argmax(table.columns["period"].where_text(lambda text: folded(text) == folded(label)))
    return table.where(int(record), "period")


def _is_by_alphabet(labels: list[str]) -> bool:
    """As a sorted sheet leaves the months of a language that is not known here."""
    words = [plain(label) for label in labels]
    return len(words) > 2 and words == sorted(words) and len({word[:3] for word in words if len(word) > 2}) > 2


def _months_out_of_turn(order: Sequence[str]) -> bool:
    months = [month_of(plain(label)) for label in order]
    return all(months) and int((np.diff(months) % 12).sum()) > 11


def _by_calendar(months: Sequence[str]) -> list[str]:
    """From the month after the longest gap."""
    ranked = sorted(months, key=lambda label: month_of(plain(label)))
    numbers = [month_of(plain(label)) for label in ranked]
    start = int(np.argmax(np.diff(numbers, prepend=numbers[-1] - 12)))
    return ranked[start:] + ranked[:start]


def _as_in_each_series(demand: Table, labels: list[str]) -> list[str]:
    """The order of first appearance, unless the rows of the customers agree on another, as when the first has a gap."""
    if len(labels) < 2 or all(re.search(r"\d", label) for label in labels):
        return labels
    column = demand.columns["period"]
    position = {folded(label): at for at, label in enumerate(labels)}
    period = np.array([position.get(folded(text), -1) for text in column.texts])[column.codes]
    keys = [demand.columns[name].codes for name in ("customer", "product") if name in demand.columns]
    rows = np.lexsort(keys)
    follows = np.all([np.diff(key[rows]) == 0 for key in keys], axis=0) & (np.diff(period[rows]) != 0)
    pairs = np.unique(np.column_stack([period[rows][:-1], period[rows][1:]])[follows], axis=0)
    pairs = pairs[(pairs >= 0).all(axis=1)]
    order: list[int] = []
    while ready := sorted(set(range(len(labels))) - set(order) - set(pairs[:, 1].tolist())):
        order.append(ready[0])
        pairs = pairs[pairs[:, 0] != ready[0]]
    return [labels[at] for at in order] if len(order) == len(labels) else labels
