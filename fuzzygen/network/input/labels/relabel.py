"""Gives one label to a thing that the tables call by two: a code and a name, or a period written in two ways."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.support.wording import fold_label, quoted
from fuzzygen.tables.cells.column import Column, group_numbers
from fuzzygen.tables.cells.periods import canonical_period, is_date, month_named_by
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import month_of, plain

_Renaming = dict[str, str]
"""The label to use for each folded spelling."""

_PeriodIdentity = tuple[str, ...]
"""What all the spellings of one period have in common, such as its year and its month."""


def unify_aliases(tables: Sequence[Table]) -> None:
    """Give one label, in place, to each thing that has both a code and a name. The first table's label is kept."""
    renamings: dict[str, _Renaming] = {}
    for table in tables:
        for kind, aliases in table.aliases.items():
            renaming = renamings.setdefault(kind, {})
            _add_aliases(renaming, table.columns[kind], aliases, are_names=kind in table.keys_with_names)
    if not renamings:
        return
    has_parts = any(table.spec.name in ("recipes", "suppliers") for table in tables)
    for table in tables:
        for column in table.columns:
            kinds = _kinds_in(table, column, has_parts=has_parts)
            _rename(table, column, _unambiguous([renamings.get(kind, {}) for kind in kinds]))


def _add_aliases(renaming: _Renaming, labels: Column, aliases: Column, *, are_names: bool) -> None:
    """Note the label for each spelling in two columns. A name that two codes share stands for neither."""
    pair_of_record = group_numbers([labels.codes, aliases.codes], len(labels))
    _, first_records = np.unique(pair_of_record, return_index=True)
    labels_per_alias = np.bincount(aliases.codes[first_records])
    for record in first_records.tolist():
        texts = [labels.text(record)]
        is_shared_name = are_names and labels_per_alias[aliases.codes[record]] > 1
        if not is_shared_name:
            texts.append(aliases.text(record))
        spellings = [fold_label(text) for text in texts if text]
        earlier_labels = [renaming[spelling] for spelling in spellings if spelling in renaming]
        label = earlier_labels[0] if earlier_labels else labels.text(record)
        if label:
            for spelling in spellings:
                renaming.setdefault(spelling, label)


def _unambiguous(renamings: Sequence[_Renaming]) -> _Renaming:
    """Return the changes on which the renamings of several kinds agree.

    A code that a plant and a warehouse share is left as it is, so that it is refused and not mistaken.
    """
    candidates: dict[str, set[str]] = {}
    for renaming in renamings:
        for spelling, label in renaming.items():
            candidates.setdefault(spelling, set()).add(label)
    agreed = {spelling: labels.pop() for spelling, labels in candidates.items() if len(labels) == 1}
    return {spelling: label for spelling, label in agreed.items() if spelling != fold_label(label)}


def _kinds_in(table: Table, column: str, *, has_parts: bool) -> list[str]:
    """Return the kinds of thing that a column's labels may be. A table of sites may declare any kind of place."""
    if column in NODE_KINDS:
        return [column, "site"]
    if column == "site" and table.spec.name != "sites":
        kinds = [kind.name for kind in NODE_KINDS.values() if kind.product_table == table.spec.name]
        return [*kinds, "site"]
    if column in ("from", "to"):
        return [*_kinds_at_end(table, column, has_parts=has_parts), "site"]
    return ["product"] if column == "part" else [column]


def _kinds_at_end(table: Table, end: str, *, has_parts: bool) -> Collection[str]:
    """Return the kinds of place that may stand under `from` or `to`. Only parts are sent to a plant."""
    if table.spec.name != "lanes":
        return NODE_KINDS
    if end == "from":
        return SITE_KINDS
    return ("plant", "warehouse", "customer") if has_parts else ("warehouse", "customer")


def _rename(table: Table, name: str, renaming: Mapping[str, str]) -> None:
    if any(fold_label(text) in renaming for text in table.columns[name].texts):
        table.columns[name] = _renamed(table.columns[name], renaming)


def _renamed(column: Column, renaming: Mapping[str, str]) -> Column:
    return column.renamed([renaming.get(fold_label(text), text) for text in column.texts])


def with_names(axis: Axis, tables: Sequence[Table]) -> Axis:
    """Return the axis with the names that some table gives beside its labels, if those are codes."""
    keys = {axis.name, "site"} if axis.name in NODE_KINDS else {axis.name}
    name_of: dict[str, str] = {}
    for table in tables:
        for key in table.keys_with_names & keys:
            if key not in table.columns or key not in table.aliases:
                continue
            labels = table.columns[key]
            _, first_records = np.unique(labels.codes, return_index=True)
            for record in first_records.tolist():
                name_of.setdefault(fold_label(labels.text(record)), table.aliases[key].text(record))
    names = tuple(name_of.get(fold_label(label)) or label for label in axis.labels)
    return axis if names == axis.labels else replace(axis, names=names)


def unify_periods(tables: Sequence[Table]) -> None:
    """Give one label, in place, to each period that is spelt in several ways, such as "Feb-26" and "2026-02".

    The demand's spelling is kept. Nothing changes if one series has both spellings, which are then two periods.
    """
    dated = [table for table in tables if "period" in table.columns]
    dated.sort(key=lambda table: table.spec.name != "demand")
    renaming = _period_renaming(dated)
    if not renaming or any(_would_merge_rows(table, renaming) for table in dated):
        return
    for table in dated:
        changed = [text for text in table.columns["period"].texts if fold_label(text) in renaming]
        if changed:
            example = changed[0]
            table.notes.append(f"period {quoted(example)} is {quoted(renaming[fold_label(example)])}, and others alike")
            _rename(table, "period", renaming)


def _period_renaming(tables: Sequence[Table]) -> _Renaming:
    """Return the first spelling of each period, for each of its other spellings."""
    identities = _period_identities({text for table in tables for text in table.columns["period"].texts})
    first_spellings: dict[_PeriodIdentity, str] = {}
    renaming = {}
    for table in tables:
        for text in sorted(table.columns["period"].texts):
            first_spelling = first_spellings.setdefault(identities[text], text)
            if fold_label(text) not in (fold_label(first_spelling), "*"):
                renaming[fold_label(text)] = first_spelling
    return renaming


def _period_identities(texts: Collection[str]) -> dict[str, _PeriodIdentity]:
    """Return the identity of each text. A date stands for its month only if every date starts or ends a month."""
    months = {text: month_named_by(text) for text in texts}
    dates_are_months = all(month or not is_date(text) for text, month in months.items())
    identities = {text: canonical_period(text) for text in texts}
    for text, month in months.items():
        if month and (dates_are_months or not is_date(text)):
            identities[text] = tuple(map(str, month))
    # A month with no year is the one month of that name that has a year.
    dated_months = {identities[text] for text in texts if months[text] and len(identities[text]) == 2}
    for text in texts:
        same_month = [(year, number) for year, number in dated_months if number == str(month_of(plain(text)))]
        if len(same_month) == 1:
            identities[text] = same_month[0]
    return identities


def _would_merge_rows(table: Table, renaming: _Renaming) -> bool:
    """Return whether renaming the periods would give the same keys to two rows that differ."""
    other_keys = [key.name for key in table.spec.keys if key.name in table.columns and key.name != "period"]
    other_codes = [table.columns[name].codes for name in other_keys]

    def count_distinct_rows(periods: Column) -> int:
        return len(np.unique(np.column_stack([*other_codes, periods.codes]), axis=0))

    periods = table.columns["period"]
    return count_distinct_rows(_renamed(periods, renaming)) < count_distinct_rows(periods)
