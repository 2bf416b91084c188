"""Gives one spelling to what the tables call by two: a code and a name, or a period written two ways."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.kinds import NODE_KINDS
from fuzzygen.support.wording import folded, quoted
from fuzzygen.tables.periods import identity
from fuzzygen.tables.table import Table

_PLACES = (*NODE_KINDS, "site", "from", "to")


def _rename(table: Table, name: str, new: Mapping[str, str]) -> None:
    column = table.columns[name]
    if any(folded(text) in new for text in column.texts):
        table.columns[name] = column.renamed([new.get(folded(text), text) for text in column.texts])


def by_aliases(tables: Sequence[Table]) -> None:
    """Where two tables show the same thing under different labels, the first has its way."""
    meant: dict[str, dict[str, str]] = {}
    for table in tables:
        for name, alias in table.aliases.items():
            shown, own = table.columns[name], meant.setdefault(name, {})
            for record in np.unique(alias.codes, return_index=True)[1].tolist():
                both = [folded(text) for text in (shown.text(record), alias.text(record)) if text]
                label = next((own[text] for text in both if text in own), shown.text(record))
                own |= {text: label for text in both if text not in own and label}
    for table in tables if meant else ():
        for name in table.columns:
            kinds = (
                _PLACES
                if name in ("site", "from", "to")
                else (name, "site")
                if name in NODE_KINDS
                else ("product",)
                if name == "part"
                else (name,)
            )
            _rename(
                table,
                name,
                {code: label for kind in kinds for code, label in meant.get(kind, {}).items() if code != folded(label)},
            )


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
    for table in dated:
        for text in sorted(table.columns["period"].texts):
            spellings.setdefault(identity(text), {}).setdefault(folded(text), text)
    new = {other: next(iter(same.values())) for same in spellings.values() for other in list(same)[1:] if other != "*"}
    if not new or any(_clashes(table, new) for table in dated):
        return
    for table in dated:
        if found := [text for text in table.columns["period"].texts if folded(text) in new]:
            table.notes.append(f"period {quoted(found[0])} is {quoted(new[folded(found[0])])}, and others alike")
            _rename(table, "period", new)


def _clashes(table: Table, new: Mapping[str, str]) -> bool:
    periods = table.columns["period"]
    others = [
        table.columns[key.name].codes for key in table.spec.keys if key.name in table.columns and key.name != "period"
    ]
    merged = periods.renamed([new.get(folded(text), text) for text in periods.texts])
    before, after = (np.unique(np.column_stack([*others, column.codes]), axis=0) for column in (periods, merged))
    return len(after) < len(before)
