"""Merges the sources of one table. A source with other fields fills in the earlier rows that have its labels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.steps.figures import corners_of, numeric_fields, store_figures
from fuzzygen.support.arrays import Bools, Ints, sum_by
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_count
from fuzzygen.tables.cells.column import group_numbers, label_codes
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader

_NO_MATCH = -1


def merge(
    entry: Entry, new: Sequence[Table], earlier: Sequence[Table], values: ValueReader, findings: Findings
) -> None:
    """Move what the `new` tables say of earlier rows into those rows. Their other rows stay, unless the entry adds."""
    reached = {target: np.zeros(len(target), bool) for target in earlier}
    for table in new:
        is_used = np.zeros(len(table), bool)
        for target in earlier:
            is_open = np.ones(len(target), bool) if entry.adds else _lacks_fields(target, table)
            if is_open.any() and set(_label_fields(table)) <= target.columns.keys():
                used, filled = _fill(target, is_open, table, values, findings, adds=entry.adds)
                is_used |= used
                reached[target] |= filled
        if entry.adds:
            table.account_for(~is_used, "rows that match no earlier row")
            table.keep(np.zeros(len(table), bool))
        else:
            table.keep(~is_used)
        if not len(table):
            table.notes.append("added to the rows above" if entry.adds else "joined to the rows above")
            table.columns = {}
    if entry.adds:
        _ask_about_missed_rows(entry, reached, findings)


def _label_fields(table: Table) -> list[str]:
    return [name for name in table.columns if table.spec[name].kind == "label"]


def _value_fields(table: Table) -> list[str]:
    """Return the fields other than labels that a table gives for some row."""
    names = [name for name in table.columns if table.spec[name].kind != "label"]
    return [name for name in names if not table.columns[name].blank.all()]


def _lacks_fields(target: Table, table: Table) -> Bools:
    """Return, for each record of `target`, whether it is blank in all the fields that `table` would give it."""
    lacks = np.ones(len(target), bool)
    for name in _value_fields(table):
        if name in target.columns and table.spec[name].kind != "place":
            lacks &= target.columns[name].blank
    return lacks


def _fill(
    target: Table, is_open: Bools, table: Table, values: ValueReader, findings: Findings, *, adds: bool
) -> tuple[Bools, Bools]:
    """Give each open record of `target` the values of the first record of `table` that has its labels.

    With `adds`, the figures of all such records are added to its figures instead. Return which records of `table` were
    used, and which records of `target` were filled.
    """
    codes = (label_codes([target.columns[name], table.columns[name]]) for name in _label_fields(table))
    groups = group_numbers(codes, len(target) + len(table))
    target_group, table_group = np.split(groups, [len(target)])
    first_of_group = np.full(len(groups), _NO_MATCH)
    first_of_group[table_group[::-1]] = np.arange(len(table))[::-1]  # reversed, since the last assignment stands
    match = np.where(is_open, first_of_group[target_group], _NO_MATCH)
    is_filled = match != _NO_MATCH
    if not is_filled.any():
        return np.zeros(len(table), bool), is_filled
    for name in _value_fields(table):
        if name not in numeric_fields(table):
            _copy_texts(target, name, table, match)
            continue
        given = corners_of(table, name, values, findings)
        is_given = ~np.isnan(given[:, 0])
        if adds:
            addition = sum_by(table_group[is_given], given[is_given], len(groups))[target_group]
            has_figure = is_filled & np.isin(target_group, table_group[is_given])
        else:
            addition = given[match]
            has_figure = is_filled & is_given[match]
        corners = corners_of(target, name, values, findings)
        before = np.where(np.isnan(corners[:, :1]), 0, corners)
        place = target.columns.get(name, list(target.columns.values())[-1])
        store_figures(target, name, np.where(has_figure[:, None], before + addition, corners), place)
    values.add(target)
    is_used = np.isin(table_group, target_group[is_filled]) if adds else np.isin(np.arange(len(table)), match)
    return is_used, is_filled


def _copy_texts(target: Table, name: str, table: Table, match: Ints) -> None:
    """Give each record of `target` the text of the record of `table` that `match` names for it, if any."""
    old = target.columns.get(name, list(target.columns.values())[-1].constant(""))
    new = table.columns[name]
    texts = [old.text(record) if other == _NO_MATCH else new.text(other) for record, other in enumerate(match.tolist())]
    target.columns[name] = replace(old.with_cells(texts), source=None)


def _ask_about_missed_rows(entry: Entry, reached: dict[Table, Bools], findings: Findings) -> None:
    missed = sum(int((~is_reached).sum()) for is_reached in reached.values())
    for target, is_reached in reached.items():
        if not is_reached.all():
            example = target.where(int(np.argmin(is_reached)))
            findings.confirm(
                f"{entry.spec.name}: rows that {entry.source.file if entry.source else 'a constant'} does not add to",
                entry.place,
                f"nothing is added to {format_count(missed, 'row')}, such as {example}.",
                "they need nothing",
                "Check that the labels match.",
            )
            return
