"""Drops the rows below the headings that are not data, and fills in the labels that a pivot table leaves blank."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import format_count, quoted
from fuzzygen.tables import domain
from fuzzygen.tables.cells.column import Column, group_numbers, last_marked
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.layout.pivots import KnownLabels
from fuzzygen.tables.layout.totals import find_statistics, find_totals
from fuzzygen.tables.sheet import Sheet

_MOST_WORDS_IN_NAME = 4
_MOST_WORDS_IN_NAME_AT_FOOT = 2  # below the data, and set apart from it, a note is likelier
_MOST_NOTES = 1000  # each is examined by itself


def drop_repeated_headings(sheet: Sheet) -> None:
    """Drop the rows that repeat the headings, as a report does on each page."""
    if sum(map(bool, sheet.headings)) < 2:
        return  # a single heading may well be a label too
    columns = list(zip(sheet.body, sheet.headings, strict=True))
    if all(heading in column.texts for column, heading in columns):
        repeats_heading = [column.where_text(heading.__eq__) for column, heading in columns]
        sheet.leave_out(np.all(repeats_heading, axis=0), "the headings again")


def is_sentence(text: str) -> bool:
    """Return whether a text reads like a note, and not like a name."""
    return len(text.split()) > _MOST_WORDS_IN_NAME or text.startswith(("*", "(")) or ": " in text


def drop_notes(sheet: Sheet, values: Sequence[int]) -> None:
    """Drop each text that is alone in its row, if it reads like a sentence or is set apart below the data.

    Nothing is dropped unless most rows fill one of the columns of `values`, since a lone label may otherwise be data.
    """
    if len(sheet.body) < 2 or not len(sheet):
        return
    is_filled = np.array([~column.blank for column in sheet.body])
    is_alone = is_filled.sum(axis=0) == 1
    if not is_alone.any() or not any(is_filled[column].mean() > 0.5 for column in values):
        return
    follows_gap = sheet.follows_gap()
    last_data = int(np.flatnonzero(~is_alone).max(initial=-1))
    is_note = np.zeros(len(sheet), bool)
    for record in np.flatnonzero(is_alone)[:_MOST_NOTES].tolist():
        column = int(is_filled[:, record].argmax())
        text = sheet.body[column].text(record)
        is_at_foot = record > last_data and (follows_gap[record] or is_note[record - 1])
        is_footnote = is_at_foot and len(text.split()) > _MOST_WORDS_IN_NAME_AT_FOOT
        is_note[record] = not is_figure(text) and len(text) > 1 and (is_sentence(text) or is_footnote)
    sheet.leave_out(is_note, "notes")


def drop_totals(sheet: Sheet, keys: Sequence[int], values: Sequence[int], known: KnownLabels) -> None:
    """Drop the totals and footnotes, and report as an error each row that may or may not be a total."""
    totals = find_totals(_columns(sheet, keys), _columns(sheet, values), known)
    for record in totals.doubtful:
        sheet.error(
            "doubtful total",
            f"{sheet.where_is_record(record)}: this looks like a total, but is not clearly one. "
            "Delete the row; or, if that is a real name, change it or move the row up.",
        )
    sheet.leave_out(totals.is_certain, "totals or notes")


def drop_statistics(sheet: Sheet, keys: Sequence[int], values: Sequence[int], known: KnownLabels) -> None:
    """Drop rows such as "Average", and ask about each row that may or may not be one."""
    is_dropped, suspects = find_statistics(_columns(sheet, keys), _columns(sheet, values), known)
    for record, statistic in suspects:
        label = sheet.body[keys[0]].text(record)
        question = Question(
            about=sheet.question_id(f"row {label}"),
            where=sheet.where_is_record(record),
            doubt=f"{quoted(label)} looks like the {statistic} of the other rows. Is it data?",
            choices={"use": "it is data", "unused": "it is left out"},
            assumed="use",
            cure="If it is not, delete it.",
            preview=sheet.preview([*keys, *values], [record]),
        )
        if sheet.findings.ask(question) == "unused":
            is_dropped[record] = True
    sheet.leave_out(is_dropped, "averages and the like")


def _columns(sheet: Sheet, positions: Sequence[int]) -> list[Column]:
    return [sheet.body[position] for position in positions]


def ask_about_repeated_orders(sheet: Sheet) -> None:
    """Ask about order lines that are the same in every cell, the order's number included."""
    orders = _order_numbers(sheet)
    if orders is None or len(orders.cells) == len(sheet):
        return
    groups = group_numbers((column.codes for column in sheet.body), len(sheet))
    _, first_of_each_group = np.unique(groups, return_index=True)
    is_repeat = ~orders.blank
    is_repeat[first_of_each_group] = False
    records = np.flatnonzero(is_repeat).tolist()
    if not records:
        return
    question = Question(
        about=sheet.question_id("order lines that repeat"),
        where=sheet.where_is_record(records[0]),
        doubt=f"{format_count(len(records), 'row is', 'rows are')} the same as an earlier one in every cell. "
        "Should each count?",
        choices={"use": "each of them counts", "once": "such rows count once"},
        assumed="use",
        cure="If they were exported twice, delete them.",
        preview=sheet.preview(range(len(sheet.body)), records),
    )
    if sheet.findings.ask(question) == "once":
        sheet.leave_out(is_repeat, "order lines that repeat")


def _order_numbers(sheet: Sheet) -> Column | None:
    """Return the first column whose heading names the order, even if a mapping does not use it."""
    spec = sheet.table.spec
    if spec.has(domain.ORDER):
        for heading, column in zip(sheet.headings, sheet.body, strict=True):
            if spec.field_for(heading) is spec[domain.ORDER]:
                return column
    return None


def is_written_once(column: Column) -> bool:
    """Return whether a column has blanks, and gives a label only where it changes, as a pivot table's outer keys do."""
    if not column.blank.any() or column.blank[0]:
        return False
    repeats_label_above = ~column.blank[1:] & (column.codes[1:] == column.codes[:-1])
    return not repeats_label_above.any()


def fill_column(sheet: Sheet, position: int, records: Bools) -> None:
    """Give each blank cell of some records the label above it."""
    column = sheet.body[position]
    origins = np.where(records, last_marked(~column.blank), np.arange(len(column)))
    sheet.body[position] = replace(column.take(origins), rows=column.rows)
    note = f"a blank {quoted(sheet.headings[position])} is the one above"
    if note not in sheet.table.notes:
        sheet.table.notes.append(note)


def fill_down(sheet: Sheet, keys: Sequence[int], records: Bools) -> None:
    """Fill in the outer keys of some records, if the sheet is a pivot table. The key furthest right is the inner."""
    table = sheet.table
    optional_keys = domain.KEYS_THAT_MAY_BE_BLANK_IF_ADVANCED if table.is_advanced else domain.KEYS_THAT_MAY_BE_BLANK
    for key in sorted(keys)[:-1]:
        field = table.spec.field_for(sheet.headings[key])
        may_be_blank = field is not None and not field.required and field.name in optional_keys
        if not may_be_blank and is_written_once(sheet.body[key]):
            fill_column(sheet, key, records)
