"""Gives one spelling to what the tables call by two: a code and a name, or a period written two ways."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.support.wording import folded, quoted
from fuzzygen.tables.cells.column import Column, group_numbers
from fuzzygen.tables.cells.periods import identity, is_date, month_named_by
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import month_of, plain


def _rename(table: Table, name: str, new: Mapping[str, str]) -> None:
    column = table.columns[name]
    if any(folded(text) in new for text in column.texts):
        table.columns[name] = column.renamed([new.get(folded(text), text) for text in column.texts])


def by_aliases(tables: Sequence[Table]) -> None:
    """Where two tables show the same thing under different labels, the first has its way."""
    meant: dict[str, dict[str, str]] = {}
    for table in tables:
        for name, alias in table.aliases.items():
            _learn_aliases(table.columns[name], alias, meant.setdefault(name, {}), are_names=name in table.named)
    if not meant:
        return
    has_parts = any(table.spec.name in ("recipes", "suppliers") for table in tables)
    for table in tables:
        for name in table.columns:
            labels_of: dict[str, set[str]] = {}
            for kind in _kinds_in(table, name, has_parts=has_parts):
                for code, label in meant.get(kind, {}).items():
                    labels_of.setdefault(code, set()).add(label)
            # A code that a plant and a warehouse share is left as it is, so that it is refused and not mistaken.
            unique = {code: next(iter(labels)) for code, labels in labels_of.items() if len(labels) == 1}
            _rename(table, name, {code: label for code, label in unique.items() if code != folded(label)})


def _learn_aliases(shown: Column, alias: Column, meant: dict[str, str], *, are_names: bool) -> None:
    """Note the label for each spelling. A name that two codes share stands for neither."""
    records = np.unique(group_numbers([shown.codes, alias.codes], len(shown)), return_index=True)[1]
    uses = np.bincount(alias.codes[records])
    for record in records.tolist():
        is_shared = are_names and uses[alias.codes[record]] > 1
        spellings = [shown.text(record)] if is_shared else [shown.text(record), alias.text(record)]
        both = [folded(text) for text in spellings if text]
        label = next((meant[text] for text in both if text in meant), shown.text(record))
        meant |= {text: label for text in both if text not in meant and label}


def _kinds_in(table: Table, name: str, *, has_parts: bool) -> tuple[str, ...]:
    """Return the kinds of thing that a column's labels may be."""
    if name in NODE_KINDS:
        return name, "site"
    if name == "site" and table.spec.name != "sites":
        return *(kind.name for kind in NODE_KINDS.values() if kind.work_table == table.spec.name), "site"
    if name == "from" and table.spec.name == "lanes":
        return *SITE_KINDS, "site"
    if name == "to" and table.spec.name == "lanes":
        return *(["plant"] if has_parts else []), "warehouse", "customer", "site"
    if name in ("from", "to"):
        return *NODE_KINDS, "site"
    return ("product",) if name == "part" else (name,)


def with_names(axis: Axis, tables: Sequence[Table]) -> Axis:
    """Return the axis with the names that some table gives beside its labels, if those are codes."""
    name_of: dict[str, str] = {}
    for table in tables:
        for key in table.named & {axis.name, "site" if axis.name in NODE_KINDS else axis.name}:
            if key not in table.columns or key not in table.aliases:
                continue
            codes = table.columns[key]
            for record in np.unique(codes.codes, return_index=True)[1].tolist():
                name_of.setdefault(folded(codes.text(record)), table.aliases[key].text(record))
    names = tuple(name_of.get(folded(label)) or label for label in axis.labels)
    return axis if names == axis.labels else replace(axis, names=names)


def by_periods(tables: Sequence[Table]) -> None:
    """Two spellings stay two periods if some series has both."""
    dated = sorted(
        (table for table in tables if "period" in table.columns), key=lambda table: table.spec.name != "demand"
    )
    spellings: dict[tuple[str, ...], dict[str, str]] = {}
    texts = {text for table in dated for text in table.columns["period"].texts}
    identities = _identities(texts)
    for table in dated:
        for text in sorted(table.columns["period"].texts):
            spellings.setdefault(identities[text], {}).setdefault(folded(text), text)
    new = {other: next(iter(same.values())) for same in spellings.values() for other in list(same)[1:] if other != "*"}
    if not new or any(_clashes(table, new) for table in dated):
        return
    for table in dated:
        if found := [text for text in table.columns["period"].texts if folded(text) in new]:
            table.notes.append(f"period {quoted(found[0])} is {quoted(new[folded(found[0])])}, and others alike")
            _rename(table, "period", new)


def _identities(texts: Collection[str]) -> dict[str, tuple[str, ...]]:
    """Return what the spellings of each period have in common. A date is its month only if every date is."""
    months = {text: month_named_by(text) for text in texts}
    are_monthly = all(month or not is_date(text) for text, month in months.items())
    identities = {text: identity(text) for text in texts}
    for text, month in months.items():
        if month and (are_monthly or not is_date(text)):
            identities[text] = tuple(map(str, month))
    # A month with no year is the one month of that name that has a year.
    with_year = {own for text, own in identities.items() if months[text] and len(own) == 2}
    for text in texts:
        same_month = [own for own in with_year if own[1] == str(month_of(plain(text)))]
        if len(same_month) == 1:
            identities[text] = same_month[0]
    return identities


def _clashes(table: Table, new: Mapping[str, str]) -> bool:
    periods = table.columns["period"]
    others = [
        table.columns[key.name].codes for key in table.spec.keys if key.name in table.columns and key.name != "period"
    ]
    merged = periods.renamed([new.get(folded(text), text) for text in periods.texts])
    before, after = (np.unique(np.column_stack([*others, column.codes]), axis=0) for column in (periods, merged))
    return len(after) < len(before)
