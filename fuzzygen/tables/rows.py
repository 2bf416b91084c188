"""Which rows below the headings are data, and which look like data but may not be meant as such."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.support.wording import listing, quoted
from fuzzygen.tables.grid import column_letters
from fuzzygen.tables.numbers import is_figure
from fuzzygen.tables.pivots import Known
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.totals import closing_rows, statistics


def drop_repeated_headings(sheet: Sheet) -> None:
    same = [
        column.each([text == heading for text in column.texts])
        for column, heading in zip(sheet.body, sheet.headings, strict=True)
    ]
    if sum(map(bool, sheet.headings)) > 1:
        sheet.leave_out(np.all(same, axis=0), "the headings again")


def drop_notes(sheet: Sheet, values: Sequence[int]) -> None:
    """A line of text by itself, which is set apart by a blank row or reads like a sentence."""
    filled, rows = np.array([~column.blank for column in sheet.body]), sheet.body[0].rows
    alone = filled.sum(axis=0) == 1
    needs_more = any((~sheet.body[value].blank).mean() > 0.5 for value in values) if len(rows) else False
    if not (alone.any() and needs_more and len(sheet.body) > 1):
        return
    notes, apart = np.zeros(len(rows), bool), np.diff(rows, prepend=sheet.heading_row) > 1
    last_data = int(np.flatnonzero(~alone).max(initial=-1))
    for record in np.flatnonzero(alone)[:1000].tolist():
        text = sheet.body[int(filled[:, record].argmax())].text(record)
        is_sentence = len(text.split()) > 4 or text.startswith(("*", "(")) or ": " in text
        is_foot = record > last_data and (apart[record] or notes[record - 1]) and len(text.split()) > 2
        notes[record] = not is_figure(text) and len(text) > 1 and (is_sentence or is_foot)
    sheet.leave_out(notes, "notes")


def drop_closing_rows(sheet: Sheet, keys: Sequence[int], values: Sequence[int], known: Known) -> None:
    if not keys:
        return
    source, rows = sheet.table.source, sheet.body[0].rows
    dropped, doubtful = closing_rows([sheet.body[key] for key in keys], [sheet.body[value] for value in values], known)
    for record in doubtful:
        sheet.error(
            "doubtful total",
            f"{source.where(int(rows[record]))}: this looks like a total, but is not clearly one. "
            "Delete the row; or, if that is a real name, change it or move the row up.",
        )
    sheet.leave_out(dropped, "totals or notes")
    first = sheet.body[keys[0]]
    dropped, suspects = statistics([sheet.body[key] for key in keys], [sheet.body[value] for value in values], known)
    for record, what in suspects:
        where = source.where(int(first.rows[record]))
        message = f"{where}: {quoted(first.text(record))} looks like the {what} of the other rows"
        sheet.warn("summary row", f"{message}, but is taken as data. If it is not, delete it.")
    sheet.leave_out(dropped, "averages and the like")


def fill_down(sheet: Sheet, keys: Sequence[int]) -> None:
    """A pivot table names an outer key only where it changes."""
    for key in sorted(keys)[:-1]:
        column = sheet.body[key]
        field, blank = sheet.table.spec.field_for(sheet.headings[key]), column.blank
        may_be_blank = (
            field
            and not field.required
            and (field.name == "mode" or (sheet.table.is_advanced and field.name in ("product", "technology")))
        )
        if may_be_blank or not blank.any() or blank[0] or (~blank[1:] & (column.codes[1:] == column.codes[:-1])).any():
            continue
        above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
        sheet.body[key] = replace(column.take(above), rows=column.rows)
        sheet.table.notes.append(f"a blank {quoted(sheet.headings[key])} is the one above")


def warn_of_marks(sheet: Sheet, used: Collection[int]) -> None:
    source = sheet.table.source
    marks, cure = source.marks, "If that is not meant, delete"
    if marks.hidden and len(sheet.body[0].rows):
        sheet.warn("hidden", f"{source.name} is hidden, but is used as the {sheet.table.spec.name} table. {cure} it.")
    if not (marks.hidden_rows or marks.hidden_columns or marks.struck):
        return
    cells = {
        source.place(row, column)
        for column in used
        for row in sheet.body[column].rows[~sheet.body[column].blank].tolist()
    }
    for state, noun, places in (
        ("hidden", "row", sorted({row for row, _ in cells} & marks.hidden_rows)),
        ("hidden", "column", sorted({column for _, column in cells} & marks.hidden_columns)),
        ("struck out", "row", sorted({row for row, _ in cells & marks.struck})),
    ):
        if places:
            names = listing([str(place + 1) if noun == "row" else column_letters(place) for place in places], 5)
            message = f"{source.name}: cells in {noun}{'s' * (len(places) > 1)} {names} are {state}, but are used."
            sheet.warn(state, f"{message} {cure} them.")
