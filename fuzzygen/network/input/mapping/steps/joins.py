"""Puts the columns of another source beside those of a sheet: `lookup`, `join` and `cross`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from fuzzygen.network.input.mapping.document import Entry, Join
from fuzzygen.network.input.mapping.steps.naming import column_called
from fuzzygen.support.arrays import Bools, Ints, concatenated_ranges
from fuzzygen.support.limits import BYTES_PER_CELL, Limits
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label, format_count, format_list, quoted
from fuzzygen.tables.cells.column import group_numbers, label_codes
from fuzzygen.tables.layout import hidden_cells
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.sheet import Sheet


def join_to(entry: Entry, sheet: Sheet, join: Join, other: Sheet, limits: Limits) -> set[int]:
    """Repeat each row of `sheet` for each row of `other` that matches it. Return the columns that were matched on."""
    other.leave_out(other.body[0].where_text(is_total), "totals")
    keys = [column_called(entry, sheet, heading) for heading in join.on]
    other_keys = [column_called(entry, other, heading) for heading in join.on.values()]
    hidden_cells.ask_about_marks(other, {}, range(len(other.body)))
    sheet.leave_out(sheet.body[0].where_text(is_total), "totals")

    # Rows match if they are in one group. With no keys, as in `cross`, all rows are.
    key_pairs = zip(keys, other_keys, strict=True)
    codes = (label_codes([sheet.body[key], other.body[other_key]]) for key, other_key in key_pairs)
    groups = group_numbers(codes, len(sheet) + len(other))
    sheet_group, other_group = np.split(groups, [len(sheet)])

    # The matches of row r are the records `by_group[first[r] : first[r] + counts[r]]` of the other source.
    by_group = np.argsort(other_group, kind="stable")
    first = np.searchsorted(other_group[by_group], sheet_group)
    counts = np.searchsorted(other_group[by_group], sheet_group, side="right") - first

    cells = int(counts.sum()) * (len(sheet.body) + len(other.body))
    limits.check_unpacked(f"{entry.place}: the {join.kind} with {other.source.name}", cells * BYTES_PER_CELL)
    if join.kind == "lookup" and (counts > 1).any():
        start = first[np.argmax(counts > 1)]
        raise entry.error(_ambiguous_lookup_message(other, other_keys, by_group[start : start + 2]))

    _drop_unmatched(sheet, other, keys, counts == 0)
    other.table.tallies[0].drop(other.body[0].rows, ~np.isin(other_group, sheet_group), "rows that nothing matches")
    sheet.table.tallies += other.table.tallies
    repeated_records = np.repeat(np.arange(len(sheet)), counts[counts > 0])
    sheet.body = [column.take(repeated_records) for column in sheet.body]
    _add_columns(sheet, join, other, other_keys, by_group[concatenated_ranges(first, counts)])
    return set(keys)


def ask_about_ambiguous_names(entry: Entry, sheet: Sheet, names: Iterable[str]) -> None:
    """Ask about a name that fits a column of the entry's own source and a joined one, as a new column may make it."""
    for name in names:
        for column, where in sheet.joined.items():
            if fold_label(sheet.headings[column]).endswith(f".{fold_label(name)}"):
                sheet.findings.confirm(
                    sheet.question_id(f"two columns {name}"),
                    entry.place,
                    f"{sheet.source.name} and {where} both have {quoted(name)}. Which is meant?",
                    f"it is that of {sheet.source.name}",
                    f"For the other, write {sheet.headings[column]}.",
                )


def _ambiguous_lookup_message(other: Sheet, keys: list[int], records: Ints) -> str:
    label = format_list([quoted(other.body[key].text(int(records[0]))) for key in keys])
    places = format_list([other.where_is_record(record) for record in records.tolist()])
    return (
        f"a lookup needs one row for {label}, but there are {places}. Delete one, or use join to keep a row for each."
    )


def _drop_unmatched(sheet: Sheet, other: Sheet, keys: list[int], unmatched: Bools) -> None:
    records = np.flatnonzero(unmatched).tolist()
    if not records:
        return
    labels = sorted({sheet.label_of(record, keys) for record in records})
    names = format_list([quoted(label) for label in labels], 5)
    question = Question(
        about=sheet.question_id(f"no match in {other.source.name} for {format_list(labels, 5)}"),
        where=sheet.where_is_record(records[0]),
        doubt=f"{other.source.name} has no row for {names}, which {format_count(len(records), 'row')} here would need.",
        choices={"yes": "they are left out"},
        assumed="yes",
        cure="If they matter, add the rows there, or correct the labels.",
        preview=sheet.preview(keys, records),
    )
    sheet.findings.ask(question)
    sheet.leave_out(unmatched, f"rows with no match in {other.source.name}")


def _add_columns(sheet: Sheet, join: Join, other: Sheet, keys: list[int], records: Ints) -> None:
    """Add the other source's columns to the sheet, with the given record of that source beside each row.

    A heading that the sheet already has gets the other source's name in front, as in `sizes.Capacity`.
    """
    prefix = join.origin.sheet or PurePath(join.origin.file).stem
    for column, heading in enumerate(other.headings):
        is_taken = fold_label(heading) in map(fold_label, sheet.headings)
        if heading and not (is_taken and column in keys):
            sheet.joined[len(sheet.body)] = other.where_is_heading(column)
            sheet.headings.append(f"{prefix}.{heading}" if is_taken else heading)
            sheet.body.append(replace(other.body[column].take(records), source=other.source))
    sheet.table.notes.append(f"{join.kind} with {other.source.name}, which gives {format_count(len(records), 'row')}")
