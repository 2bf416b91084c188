"""Puts the periods of the demand in the order of time.

A table of periods that lists them all decides. Otherwise the labels decide, if they are numbers, dates or the names
of months. Otherwise the order of the demand's rows does. The user is asked wherever that order looks doubtful.
"""

import re
from collections.abc import Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.input.labels import axes
from fuzzygen.support.arrays import Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label, format_list, quoted, shortened_label
from fuzzygen.tables.cells.periods import AmbiguousDatesError, in_time_order
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import month_of, plain

_ABOUT = "demand: order of the periods"
_MONTHS_IN_YEAR = 12
_LAST_NUMBERS_OF_YEAR = (12, 52, 53)  # of months and of weeks


def declare_periods(tables: Sequence[Table], findings: Findings) -> Axis:
    """Return the periods in order: as a table of periods lists them, or else as their labels or their rows show."""
    dated = [table for table in tables if "period" in table.columns]
    demand = [table for table in dated if table.spec.name == "demand"]
    period_tables = [table for table in dated if table.spec.name == "periods"]
    spelling_of = axes.spellings("period", [*demand, *period_tables])
    listed = [spelling_of[label] for label in _in_order_of_appearance(period_tables)]
    in_demand = [spelling_of[label] for label in _in_order_of_appearance(demand)]
    unlisted = [label for label in in_demand if label not in listed]

    if not unlisted:
        if listed:
            _ask_about_listed_order(listed, period_tables[0], findings)
        return axes.period_axis(listed)

    _ask_about_spellings(demand, in_demand, findings)
    typed_order = [*listed, *unlisted] if listed else _order_of_rows(demand[0], unlisted)
    by_label = _order_of_labels(typed_order, unlisted, demand, findings)
    if by_label:
        return axes.period_axis(_across_new_year(demand[0], typed_order, by_label, findings))
    if listed:
        fault = f"period {quoted(unlisted[0])} has no place in time. Add it to {period_tables[0].source.name}."
        findings.errors.add(demand[0].source.name, "unlisted period", f"{_where(demand, unlisted[0])}: {fault}")
        return axes.period_axis(typed_order)
    return axes.period_axis(_checked_order_of_rows(demand[0], typed_order, findings))


def _in_order_of_appearance(tables: Sequence[Table]) -> list[str]:
    """Return the folded periods in the order in which they first appear."""
    return list(dict.fromkeys(label for table in tables for label in axes.spellings("period", [table])))


def _ask_about_listed_order(listed: list[str], period_table: Table, findings: Findings) -> None:
    """Ask about a table of periods whose labels suggest another order than its rows have."""
    try:
        by_label = in_time_order(listed)
    except AmbiguousDatesError:
        return  # to settle that is what the table is for
    if by_label and by_label != listed:
        findings.confirm(
            about=_ABOUT,
            where=period_table.source.name,
            doubt=f"its labels suggest the order {_listing(by_label)}.",
            assumption="the order of its rows is right",
            cure="If not, sort them.",
        )


def _ask_about_spellings(demand: Sequence[Table], periods: list[str], findings: Findings) -> None:
    """Ask about periods that differ only in zeros that have no value, such as 1, 01 and 1.0."""
    first_spellings: dict[str, str] = {}
    for label in periods:
        without_zeros = re.sub(r"(?<![\d.])0+(?=\d)|\.0+$", "", fold_label(label))
        earlier = first_spellings.setdefault(without_zeros, label)
        if earlier != label:
            findings.confirm(
                about=f"demand: periods {earlier} and {label}",
                where=_where(demand, label),
                doubt=f"{quoted(earlier)} and {quoted(label)} look like one period.",
                assumption="they are two",
                cure="If they are one, spell them alike.",
            )


def _order_of_labels(
    periods: list[str], unlisted: list[str], demand: Sequence[Table], findings: Findings
) -> list[str] | None:
    """Return the periods in the order that their labels show, or None. Dates that allow two orders are an error."""
    try:
        return in_time_order(periods)
    except AmbiguousDatesError as error:
        label = error.label if error.label in unlisted else unlisted[0]
        findings.errors.add(
            demand[0].source.name,
            "ambiguous date",
            f"{_where(demand, label)}: period {quoted(label)} is ambiguous: the day or the month may come "
            "first, and the order of time depends on it. Write dates as 2026-04-03, or add a periods table.",
        )
        return None


def _across_new_year(demand: Table, typed_order: list[str], by_label: list[str], findings: Findings) -> list[str]:
    """Return the periods as their labels sort, unless they run over the end of a year, as W51, W52, W1 and W2 do.

    There are two signs of that: the numbers have one gap and reach the end of a year, and the rows stand in that order.
    With both signs it is taken as certain, and with one the user is asked.
    """
    starts_at_one = re.fullmatch(r"\D*0?1", by_label[0])
    if not starts_at_one or not all(re.fullmatch(r"\D*\d\d?", label) for label in by_label):
        return by_label
    numbers = [int(re.sub(r"\D", "", label)) for label in by_label]
    steps = np.diff(numbers)
    has_gap_sign = numbers[-1] in _LAST_NUMBERS_OF_YEAR and int((steps > 1).sum()) == 1
    start = int(np.argmax(steps)) + 1 if has_gap_sign else by_label.index(typed_order[0])
    rotated = by_label[start:] + by_label[:start]
    has_row_sign = start > 0 and typed_order == rotated
    if has_gap_sign and has_row_sign:
        return rotated
    if not has_gap_sign and not has_row_sign:
        return by_label
    question = Question(
        about=_ABOUT,
        where=demand.source.name,
        doubt=f"is {quoted(by_label[0])} in the year after {quoted(rotated[0])}?",
        choices={
            "no": f"{quoted(by_label[0])} comes before {quoted(rotated[0])}",
            "yes": f"the order is {_listing(rotated)}",
        },
        assumed="no",
        cure="If it is in the next year, add a periods table.",
    )
    return rotated if findings.ask(question) == "yes" else by_label


def _order_of_rows(demand: Table, periods: list[str]) -> list[str]:
    """Return the periods in an order with which the rows of every customer and product agree.

    That differs from the order of first appearance, which `periods` has, when the first customer lacks a period. It is
    found by a topological sort that prefers the earlier period. If the rows contradict each other, `periods` stands.
    """
    if len(periods) < 2 or all(re.search(r"\d", label) for label in periods):
        return periods
    successions = _successions(demand, periods)
    order: list[int] = []
    while len(order) < len(periods):
        must_wait = set(successions[:, 1].tolist())
        ready = set(range(len(periods))) - set(order) - must_wait
        if not ready:
            return periods
        order.append(min(ready))
        successions = successions[successions[:, 0] != order[-1]]
    return [periods[position] for position in order]


def _successions(demand: Table, periods: list[str]) -> Ints:
    """Return the distinct pairs of positions in `periods` that follow each other for some customer and product."""
    column = demand.columns["period"]
    position_of = {fold_label(label): position for position, label in enumerate(periods)}
    period = np.array([position_of.get(fold_label(text), axes.BAD) for text in column.texts])[column.codes]
    keys = [demand.columns[name].codes for name in ("customer", "product") if name in demand.columns]
    records = np.lexsort(keys)  # a stable sort, so each series keeps the order of its rows
    is_same_series = np.all([np.diff(key[records]) == 0 for key in keys], axis=0)
    earlier = period[records[:-1]]
    later = period[records[1:]]
    is_succession = is_same_series & (earlier != later) & (earlier >= 0) & (later >= 0)
    return np.unique(np.column_stack([earlier, later])[is_succession], axis=0)


def _checked_order_of_rows(demand: Table, order: list[str], findings: Findings) -> list[str]:
    """Return the order of the rows, or of the calendar if they are shuffled months. Ask if either looks doubtful."""
    if _are_shuffled_months(order):
        order = _by_calendar(order)
        doubt = "the months do not stand in the order of the calendar."
    elif _is_alphabetical(order):
        doubt = "the periods run from A to Z, as if they had been sorted."
    else:
        return order
    findings.confirm(
        about=_ABOUT,
        where=demand.source.name,
        doubt=doubt,
        assumption=f"their order is {_listing(order)}",
        cure="If that is wrong, add a periods table.",
    )
    return order


def _are_shuffled_months(periods: Sequence[str]) -> bool:
    """Return whether the periods are all months, and would span more than a year in this order."""
    months = [month_of(plain(label)) for label in periods]
    return all(months) and int((np.diff(months) % _MONTHS_IN_YEAR).sum()) >= _MONTHS_IN_YEAR


def _by_calendar(months: Sequence[str]) -> list[str]:
    """Return the months in the order of the calendar, starting after the longest gap between them."""
    ranked = sorted(months, key=lambda label: month_of(plain(label)))
    numbers = [month_of(plain(label)) for label in ranked]
    gaps = np.diff(numbers, prepend=numbers[-1] - _MONTHS_IN_YEAR)
    start = int(np.argmax(gaps))
    return ranked[start:] + ranked[:start]


def _is_alphabetical(periods: list[str]) -> bool:
    """Return whether three or more different words run from A to Z, as sorted months in an unknown language do."""
    words = [plain(label) for label in periods]
    beginnings = {word[:3] for word in words if len(word) >= 3}
    return len(beginnings) >= 3 and words == sorted(words)


def _listing(periods: Sequence[str]) -> str:
    return format_list([shortened_label(label) for label in periods], most=_MONTHS_IN_YEAR)


def _where(tables: Sequence[Table], period: str) -> str:
    """Return the place of the first cell that names a period."""
    label = fold_label(period)
    table = next(table for table in tables if label in table.columns["period"].labels)
    record = np.argmax(table.columns["period"].where_text(lambda text: fold_label(text) == label))
    return table.where(int(record), "period")
