"""Which rows below the headings are data, and which look like data but may not be meant as such."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import count, quoted
from fuzzygen.tables.cells.column import Column, group_numbers
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.layout.pivots import Known
from fuzzygen.tables.layout.totals import closing_rows, statistics
from fuzzygen.tables.sheet import Sheet


def drop_repeated_headings(sheet: Sheet) -> None:
    """Drop the rows that repeat the headings, as a report does on each page."""
    pairs = list(zip(sheet.body, sheet.headings, strict=True))
    if sum(map(bool, sheet.headings)) > 1 and all(heading in column.texts for column, heading in pairs):
        same = [column.where_text(heading.__eq__) for column, heading in pairs]
        sheet.leave_out(np.all(same, axis=0), "the headings again")


def is_sentence(text: str) -> bool:
    """Whether a text reads like a note, and not like a name."""
    return len(text.split()) > 4 or text.startswith(("*", "(")) or ": " in text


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
        is_foot = record > last_data and (apart[record] or notes[record - 1]) and len(text.split()) > 2
        notes[record] = not is_figure(text) and len(text) > 1 and (is_sentence(text) or is_foot)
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
        question = Question(
            about=sheet.about(f"row {first.text(record)}"),
            where=sheet.where_is(record),
            doubt=f"{quoted(first.text(record))} looks like the {what} of the other rows. Is it data?",
            choices={"use": "it is data", "unused": "it is left out"},
            assumed="use",
            cure="If it is not, delete it.",
            preview=sheet.preview([*keys, *values], [record]),
        )
        dropped[record] |= sheet.findings.ask(question) == "unused"
    sheet.leave_out(dropped, "averages and the like")


def ask_about_repeated_orders(sheet: Sheet) -> None:
    """Ask about order lines that are the same in every cell, the order's number included."""
    spec = sheet.table.spec
    orders = [
        column
        for column, heading in enumerate(sheet.headings)
        if spec.has("order") and spec.field_for(heading) is spec["order"]
    ]
    if not orders or len(sheet.body[orders[0]].cells) == len(sheet):
        return
    groups = group_numbers((column.codes for column in sheet.body), len(sheet))
    is_repeat = ~sheet.body[orders[0]].blank
    is_repeat[np.unique(groups, return_index=True)[1]] = False
    records = np.flatnonzero(is_repeat).tolist()
    if not records:
        return
    question = Question(
        about=sheet.about("order lines that repeat"),
        where=sheet.where_is(records[0]),
        doubt=f"{count(len(records), 'row is', 'rows are')} the same as an earlier one in every cell. "
        "Should each count?",
        choices={"use": "each of them counts", "once": "such rows count once"},
        assumed="use",
        cure="If they were exported twice, delete them.",
        preview=sheet.preview(range(len(sheet.body)), records),
    )
    if sheet.findings.ask(question) == "once":
        sheet.leave_out(is_repeat, "order lines that repeat")


def is_written_once(column: Column) -> bool:
    """Whether a column has blanks, and names a label only where it changes, as a pivot table's outer keys do."""
    blank = column.blank
    if not blank.any() or blank[0]:
        return False
    return not (~blank[1:] & (column.codes[1:] == column.codes[:-1])).any()


def fill_column(sheet: Sheet, position: int, records: Bools) -> None:
    """Give each blank cell of some records the label above it."""
    column = sheet.body[position]
    own = np.arange(len(column))
    above = np.maximum.accumulate(np.where(column.blank, 0, own))
    sheet.body[position] = replace(column.take(np.where(records, above, own)), rows=column.rows)
    note = f"a blank {quoted(sheet.headings[position])} is the one above"
    if note not in sheet.table.notes:
        sheet.table.notes.append(note)


def fill_down(sheet: Sheet, keys: Sequence[int], records: Bools) -> None:
    """Fill in the outer keys of some records, if the sheet is a pivot table."""
    for key in sorted(keys)[:-1]:
        field = sheet.table.spec.field_for(sheet.headings[key])
        optional = ("mode", "product", "technology") if sheet.table.is_advanced else ("mode",)
        may_be_blank = field is not None and not field.required and field.name in optional
        if not may_be_blank and is_written_once(sheet.body[key]):
            fill_column(sheet, key, records)
