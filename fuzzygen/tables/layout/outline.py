"""Rows that give a table its outline and are not data: section titles, and totals that no word marks as such."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import folded, listing, quoted
from fuzzygen.tables.layout.data_rows import is_sentence
from fuzzygen.tables.layout.field_columns import Claims
from fuzzygen.tables.layout.pivots import Known
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.vocabulary import mentions

_MOST_ROWS = 5000  # an outline is made by hand, and the search for one takes a pass for each group


def _numbers(sheet: Sheet, values: Sequence[int]) -> Floats:
    """Return record × column, with 0 where there is no number."""
    return np.nan_to_num(np.column_stack([sheet.body[column].numbers() for column in values]))


def _is_sum(stated: Floats, total: Floats) -> Bools:
    return np.asarray(np.isclose(total, stated, rtol=SHOWN_SUM, atol=0))


def drop_unlabelled_totals(sheet: Sheet, keys: Sequence[int], values: Sequence[int]) -> None:
    """Drop rows with no label that hold formulas, or the sums of the rows above."""
    unlabelled = np.all([sheet.body[key].blank for key in keys], axis=0)
    if not values or not unlabelled.any():
        return
    numbers = _numbers(sheet, values)
    is_total_row = np.zeros(len(sheet), bool)
    start = 0
    for record in np.flatnonzero(unlabelled)[:_MOST_ROWS].tolist():
        row = int(sheet.body[0].rows[record])
        filled = [sheet.source.place(row, column) for column in values if not sheet.body[column].blank[record]]
        is_total_row[record] = bool(filled) and sheet.source.marks.formulas.issuperset(filled) and record > 0
        for first in start, 0:
            parts = numbers[first:record][~unlabelled[first:record]]
            fits = _is_sum(numbers[record], parts.sum(axis=0)) & (numbers[record] != 0)
            is_total_row[record] |= len(parts) > 1 and bool(fits.any())
        start = record
    sheet.leave_out(is_total_row, "totals with no label")


def drop_sections(sheet: Sheet, claims: Claims, values: Sequence[int], known: Known) -> None:
    """Drop the titles of sections, and ask about the rows under one that is set apart from the rest."""
    if not values or not 2 < len(sheet) <= _MOST_ROWS:
        return
    is_alone = np.sum([~column.blank for column in sheet.body], axis=0) == 1
    is_title = is_alone & ~sheet.body[0].blank & np.append(~is_alone[1:], False) & (0 not in values)
    declared = {label for labels in known.values() for label in labels}
    is_title &= ~sheet.body[0].where_text(lambda text: folded(text) in declared)
    if not is_title.any():
        return
    is_apart = np.diff(sheet.body[0].rows, prepend=sheet.heading_row) > 1
    is_outline = bool(is_title[0]) and int(is_title.sum()) > 1
    if not is_outline:
        is_title &= is_apart
    # Where every figure may be blank, a name by itself may as well be a row of data.
    spec = sheet.table.spec
    needs_figure = any(not spec[name].blank_ok for name, column in claims.fields.items() if column in values)
    section = np.cumsum(is_title)
    unwanted = np.zeros(len(sheet), bool)
    for record in np.flatnonzero(is_title).tolist():
        is_aside = mentions(sheet.body[0].text(record), "left_aside", "past", "cancelled")
        members = (section == section[record]) & ~is_title
        if (is_aside or not is_outline) and not _is_section_wanted(sheet, record, members, is_aside and needs_figure):
            unwanted |= members | (np.arange(len(sheet)) == record)
    sheet.leave_out_by_choice(unwanted, "a section that is not wanted", claims.keys)
    if needs_figure:
        sheet.leave_out(is_title[~unwanted], "titles of sections")


def _is_section_wanted(sheet: Sheet, title: int, members: Bools, seems_unwanted: bool) -> bool:
    text = sheet.body[0].text(title)
    question = Question(
        about=sheet.about(f"section {text}"),
        where=sheet.where_is(title),
        doubt=f"do the rows under {quoted(text)} belong to the {sheet.table.spec.name} table?",
        choices={"use": "they are used", "unused": "they are left out"},
        assumed="unused" if seems_unwanted and not is_sentence(text) else "use",
        cure="If they do, delete that title. If not, move them to another sheet.",
        preview=sheet.preview(range(len(sheet.body)), np.flatnonzero(members).tolist()),
    )
    return sheet.findings.ask(question) == "use"


def ask_about_group_totals(sheet: Sheet, claims: Claims, keys: Sequence[int], values: Sequence[int]) -> bool:
    """Ask about rows, such as regions, that each hold the sum of their neighbours. Return whether a key was added."""
    if sheet.table.spec.name != "demand" or not values or not 3 < len(sheet) <= _MOST_ROWS:
        return False
    labels = sheet.body[keys[0]]
    records = np.flatnonzero(~labels.where_text(is_total))
    is_head = np.zeros(len(sheet), bool)
    numbers = _numbers(sheet, values)[records]
    is_head[records] = _heads_of_groups(numbers)
    members = labels.codes[records][~is_head[records]]
    is_nested = is_head.any() and len(keys) == 1 and len(np.unique(members)) < len(members)
    is_nested = is_nested and "product" not in claims.given
    if not is_head.any():
        is_head[records] = _heads_of_groups(numbers[::-1])[::-1]
        # A last row that is the sum of all the others has a question of its own.
        is_head &= is_head.sum() > 1
    heads = np.flatnonzero(is_head).tolist()
    # Totals that are called so are dropped without a question.
    if not heads or any(mentions(sheet.body[key].text(heads[0]), "total") for key in keys):
        return False
    names = [quoted(sheet.label_of(record, keys)) for record in heads]
    answers = {"data": "they are demand like the others", "totals": "they are subtotals, and are left out"}
    if is_nested:
        answers["customers"] = "this is a pivot table in which they are customers, with their products below"
    question = Question(
        about=sheet.about("rows that add up others"),
        where=sheet.where_is(heads[0]),
        doubt=f"{listing(names, 4)} each hold the sum of the rows next to them. Are they subtotals?",
        choices=answers,
        assumed="customers" if is_nested else "data",
        cure="If they are, delete them, and give each row all its labels in columns of their own.",
        preview=sheet.preview([keys[0], *values]),
    )
    answer = sheet.findings.ask(question)
    if answer == "customers":
        _unnest(sheet, claims, keys[0], is_head)
    if answer != "data":
        sheet.leave_out(is_head, "subtotals")
    return bool(answer == "customers")


def _heads_of_groups(numbers: Floats) -> Bools:
    """If the rows fall wholly into groups whose first row is the sum of the others, mark those first rows."""
    is_head = np.zeros(len(numbers), bool)
    head = 0
    while head < len(numbers):
        running = np.cumsum(numbers[head + 1 :], axis=0)
        ends = np.flatnonzero(_is_sum(numbers[head], running).all(axis=1))
        if not len(ends) or not numbers[head].any():
            return np.zeros(len(numbers), bool)
        is_head[head] = True
        head += int(ends[-1]) + 2
    has_a_real_group = len(numbers) > 2 * int(is_head.sum())
    # One round number is often the sum of the others by chance.
    is_telling = is_head.sum() > 1 or numbers.shape[1] > 1 or len(numbers) > 4
    return is_head & has_a_real_group & is_telling


def _unnest(sheet: Sheet, claims: Claims, key: int, is_head: Bools) -> None:
    """Move the inner labels of a compact pivot table to a column of their own."""
    labels = sheet.body[key]
    is_closing = labels.where_text(is_total)
    head_above = np.maximum.accumulate(np.where(is_head | is_closing, np.arange(len(sheet)), 0))
    sheet.body[key] = replace(labels.take(head_above), rows=labels.rows)
    sheet.body.append(labels.renamed(["" if is_total(text) else text for text in labels.texts]))
    sheet.headings.append(sheet.headings[key])
    claims.fields["product"] = len(sheet.body) - 1
