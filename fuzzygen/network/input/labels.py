"""Declares each kind of label, and turns the labels in a table into positions."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.kinds import SITE_KINDS
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, folded, listing, natural_order, quoted, short
from fuzzygen.tables.grid import fault_in
from fuzzygen.tables.periods import AmbiguousDatesError, in_time_order
from fuzzygen.tables.table import Column, Table
from fuzzygen.tables.values import check_labels
from fuzzygen.tables.vocabulary import month_of, plain

ALL, BAD = -1, -2
_WIDTHS = {"product": 16, "technology": 12, "period": 12, "mode": 12}  # a site has 24
_HOMES = {"technology": "its site's table", "group": "the group column of any site"}


def spellings(name: str, tables: Sequence[Table | None]) -> dict[str, str]:
    """The labels that the tables declare, folded, each with the spelling to show. The first table's spelling wins."""
    shown: dict[str, str] = {}
    for table in tables:
        if table and name in table.columns:
            own: dict[str, str] = {}
            for text in table.columns[name].texts:
                if text not in ("", "*") and not fault_in(text):
                    # Of two spellings in one table, row order must not decide; mixed case is the likelier to be meant.
                    own[folded(text)] = min(own.get(folded(text), text), text, key=_plainness)
            shown = own | shown
    return shown


def _plainness(text: str) -> tuple[bool, str]:
    return text.isupper(), text


def declare(name: str, shown: Iterable[str], *, blank: bool = False) -> Axis:
    """The axis of a kind of label. A kind that the tables may leave out then has one label, the empty one."""
    labels = sorted(shown, key=natural_order)
    if name in _WIDTHS and (blank or not labels):
        labels.insert(0, "")
    return Axis(name, tuple(labels), _WIDTHS.get(name, 24), optional=name == "mode")


def declare_periods(demand: Table | None, periods: Table | None, findings: Findings) -> Axis:
    labels = list(spellings("period", [demand]).values())
    listed = list(spellings("period", [periods]))
    shown = spellings("period", [demand, periods])
    unlisted = [label for label in labels if folded(label) not in listed]
    order = [shown[label] for label in listed] + (
        _as_in_each_series(demand, unlisted) if demand and not listed else unlisted
    )
    try:
        by_time = in_time_order(order)
    except AmbiguousDatesError as doubt:
        by_time = None
        if demand and unlisted:
            label = doubt.label if doubt.label in labels else unlisted[0]
            findings.errors.add(
                demand.source.name,
                "ambiguous date",
                f"{_place_of(demand, label)}: period {quoted(label)} is ambiguous: the day or the month may come "
                "first, and the order of time depends on it. Write dates as 2026-04-03, or add a periods table.",
            )
    if demand and unlisted:
        _check_spellings(demand, labels, findings)
    if demand and unlisted and by_time:
        if _wraps_round(order, by_time):
            message = (
                f"{demand.source.name}: periods are sorted, so {quoted(by_time[0])} comes before {quoted(order[0])}."
            )
            cure = "If it is in the next year, add a periods table."
            findings.warnings.add(demand.source.name, "order of time", f"{message} {cure}")
        order = by_time
    elif periods and listed and by_time and by_time != order:
        message = f"{periods.source.name} is followed, though its labels suggest {listing([*map(short, by_time)], 4)}."
        findings.warnings.add(periods.source.name, "order of time", message)
    elif demand and periods and listed and unlisted:
        message = f"{_place_of(demand, unlisted[0])}: period {quoted(unlisted[0])} has no place in time."
        findings.errors.add(demand.source.name, "unlisted period", f"{message} Add it to {periods.source.name}.")
    elif demand and unlisted and _months_out_of_turn(order):
        order = _by_calendar(order)
        message = f"{demand.source.name}: periods are taken in the order {listing([*map(short, order)], 12)}."
        findings.warnings.add(demand.source.name, "order of time", f"{message} If that is wrong, add a periods table.")
    elif demand and unlisted and _is_by_alphabet(order):
        message = f"{demand.source.name}: periods are taken as typed, from A to Z: {listing([*map(short, order)], 12)}."
        findings.warnings.add(demand.source.name, "order of time", f"{message} If that is wrong, add a periods table.")
    return Axis("period", tuple(order) or ("",), _WIDTHS["period"])


def _is_by_alphabet(labels: list[str]) -> bool:
    """As a sorted sheet leaves the months of a language that is not known here."""
    words = [plain(label) for label in labels]
    return len(words) > 2 and words == sorted(words) and len({word[:3] for word in words if len(word) > 2}) > 2


def _wraps_round(typed: list[str], by_time: list[str]) -> bool:
    """Whether the labels run like W51, W52, W1, W2."""
    turn = typed.index(by_time[0])
    return turn > 0 and typed[turn:] + typed[:turn] == by_time and re.fullmatch(r"\D*0?1", by_time[0]) is not None


def _check_spellings(demand: Table, labels: list[str], findings: Findings) -> None:
    first: dict[str, str] = {}
    for label in labels:
        other = first.setdefault(re.sub(r"(?<![\d.])0+(?=\d)|\.0+$", "", folded(label)), label)
        if other != label:
            message = f"{_place_of(demand, label)}: periods {quoted(other)} and {quoted(label)} are taken as two."
            findings.warnings.add(demand.source.name, "same period", f"{message} If they are one, spell them alike.")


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
    column, position = demand.columns["period"], {folded(label): at for at, label in enumerate(labels)}
    period = np.array([position.get(folded(text), -1) for text in column.texts])[column.codes]
    keys = [demand.columns[name].codes for name in ("customer", "product") if name in demand.columns]
    rows = np.lexsort(keys)
    follows = np.all([np.diff(key[rows]) == 0 for key in keys], axis=0) & (np.diff(period[rows]) != 0)
    pairs = np.unique(np.column_stack([period[rows][:-1], period[rows][1:]])[follows], axis=0)
    pairs, order = pairs[(pairs >= 0).all(axis=1)], list[int]()
    while ready := sorted(set(range(len(labels))) - set(order) - set(pairs[:, 1].tolist())):
        order.append(ready[0])
        pairs = pairs[pairs[:, 0] != ready[0]]
    return [labels[at] for at in order] if len(order) == len(labels) else labels


def _place_of(table: Table, label: str) -> str:
    column = table.columns["period"]
    return table.where(int(np.argmax(column.each([folded(text) == folded(label) for text in column.texts]))), "period")


def lookup(column: Column, axis: Axis, wild: Collection[str] = ()) -> Ints:
    """Each record's position on the axis: ALL for one of the `wild` texts, BAD for a label that is not there."""
    known = {folded(label): position for position, label in enumerate(axis.labels)} | dict.fromkeys(wild, ALL)
    return np.array([known.get(folded(text), BAD) for text in column.texts], dtype=np.int64)[column.codes]


def positions(table: Table, name: str, axis: Axis, findings: Findings, *, wild: bool, blank: bool = False) -> Ints:
    """As `lookup`, but each fault is reported. A column left out, or a cell that may be `blank`, is like `*`."""
    if name not in table.columns:
        return np.full(len(table), ALL if wild else 0)
    found = lookup(table.columns[name], axis, {"*", "" if blank else "*"} if wild else ())
    if not blank:
        found[table.columns[name].blank] = BAD
    home = _HOMES.get(axis.name, f"{axis.name}s" if axis.name in SITE_KINDS else "demand")
    report_unknown(table, name, found == BAD, axis.labels, home, findings, blank=blank)
    return found


def report_unknown(
    table: Table, name: str, unknown: Bools, known: Sequence[str], home: str, findings: Findings, *, blank: bool = False
) -> None:
    column, noun = table.columns[name], "place" if name in ("from", "to") else name

    def describe(record: int) -> str:
        text, where = column.text(record), table.where(record, name)
        if text == "*":
            return f"{where}: * cannot stand for a {noun} here, where they are declared. Write a row for each."
        cure = did_you_mean(text, known) or f" No {noun} is named there: name one, or remove this column."
        return f"{where}: {name} {quoted(text)} is not in {home}.{cure}"

    records = np.flatnonzero(unknown & column.each(check_labels(table, name, findings, blank_ok=blank)))
    # Each unknown label is named before any is named twice.
    first = np.zeros(len(records), bool)
    first[np.unique(column.codes[records], return_index=True)[1]] = True
    findings.errors.add_each(table.source.name, f"unknown {name}", records[first], describe)
    findings.errors.count_more(table.source.name, f"unknown {name}", int((~first).sum()))
