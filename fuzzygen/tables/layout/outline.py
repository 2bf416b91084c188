"""Finds the rows that give a table its outline and are not data: section titles, and totals that no word marks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label, format_list, quoted
from fuzzygen.tables import domain
from fuzzygen.tables.cells.column import last_marked
from fuzzygen.tables.layout.data_rows import is_sentence
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.pivots import KnownLabels
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.vocabulary import mentions

_MOST_ROWS = 5000  # an outline is made by hand, and the search for one takes a pass for each group
_FEWEST_ROWS_FOR_SECTIONS = 3
_FEWEST_ROWS_FOR_GROUPS = 4
_FEWEST_ROWS_FOR_LONE_SUM = 5  # among fewer, one round number is often the sum of the others by chance
_LABELS_NAMED = 4


def drop_unlabelled_totals(sheet: Sheet, keys: Sequence[int], values: Sequence[int]) -> None:
    """Drop rows with no label that hold formulas, or the sum of their section or of all the rows above."""
    is_unlabelled = np.all([sheet.body[key].blank for key in keys], axis=0)
    if not values or not is_unlabelled.any():
        return
    numbers = _numbers(sheet, values)

    def sums_rows_from(first: int, record: int) -> bool:
        parts = numbers[first:record][~is_unlabelled[first:record]]
        is_sum = _is_sum(numbers[record], parts.sum(axis=0)) & (numbers[record] != 0)
        return len(parts) > 1 and bool(is_sum.any())

    is_total_row = np.zeros(len(sheet), bool)
    section_start = 0
    for record in np.flatnonzero(is_unlabelled)[:_MOST_ROWS].tolist():
        is_calculated = record > 0 and _holds_only_formulas(sheet, record, values)
        is_total_row[record] = is_calculated or sums_rows_from(section_start, record) or sums_rows_from(0, record)
        section_start = record
    sheet.leave_out(is_total_row, "totals with no label")


def _numbers(sheet: Sheet, values: Sequence[int]) -> Floats:
    """Return the numbers as record × column, with 0 where there is none."""
    return np.nan_to_num(np.column_stack([sheet.body[column].numbers() for column in values]))


def _is_sum(stated: Floats, total: Floats) -> Bools:
    return np.asarray(np.isclose(total, stated, rtol=SHOWN_SUM, atol=0))


def _holds_only_formulas(sheet: Sheet, record: int, values: Sequence[int]) -> bool:
    source = sheet.source
    row = int(sheet.rows[record])
    filled = [source.sheet_position(row, column) for column in values if not sheet.body[column].blank[record]]
    return bool(filled) and source.marks.formulas.issuperset(filled)


def drop_sections(sheet: Sheet, assignment: ColumnAssignment, values: Sequence[int], known: KnownLabels) -> None:
    """Drop the titles of sections, and ask about the rows under one that is set apart or says "closed" or the like."""
    if not values or 0 in values or not _FEWEST_ROWS_FOR_SECTIONS <= len(sheet) <= _MOST_ROWS:
        return
    is_title = _possible_titles(sheet, known)
    if not is_title.any():
        return
    is_all_in_sections = bool(is_title[0]) and int(is_title.sum()) > 1
    if not is_all_in_sections:
        is_title &= sheet.follows_gap()
    # Where every figure may be blank, a name by itself may as well be a row of data.
    spec = sheet.table.spec
    needs_figure = any(not spec[name].blank_ok for name, column in assignment.fields.items() if column in values)
    section_of_record = np.cumsum(is_title)
    is_unwanted = np.zeros(len(sheet), bool)
    for title in np.flatnonzero(is_title).tolist():
        says_unwanted = mentions(sheet.body[0].text(title), "left_aside", "past", "cancelled")
        if is_all_in_sections and not says_unwanted:
            continue
        in_section = section_of_record == section_of_record[title]
        seems_unwanted = says_unwanted and needs_figure
        if not _ask_if_section_is_wanted(sheet, title, in_section & ~is_title, seems_unwanted=seems_unwanted):
            is_unwanted |= in_section
    sheet.leave_out_by_choice(is_unwanted, "a section that is not wanted", assignment.keys)
    if needs_figure:
        sheet.leave_out(is_title[~is_unwanted], "titles of sections")


def _possible_titles(sheet: Sheet, known: KnownLabels) -> Bools:
    """Return whether each record is only a text in the first column, which is no known label, over a fuller row."""
    first_column = sheet.body[0]
    is_alone = np.sum([~column.blank for column in sheet.body], axis=0) == 1
    is_over_fuller_row = np.append(~is_alone[1:], values=False)
    declared = {label for labels in known.values() for label in labels}
    is_declared = first_column.where_text(lambda text: fold_label(text) in declared)
    return np.asarray(is_alone & ~first_column.blank & is_over_fuller_row & ~is_declared)


def _ask_if_section_is_wanted(sheet: Sheet, title: int, members: Bools, *, seems_unwanted: bool) -> bool:
    text = sheet.body[0].text(title)
    question = Question(
        about=sheet.question_id(f"section {text}"),
        where=sheet.where_is_record(title),
        doubt=f"do the rows under {quoted(text)} belong to the {sheet.table.spec.name} table?",
        choices={"use": "they are used", "unused": "they are left out"},
        assumed="unused" if seems_unwanted and not is_sentence(text) else "use",
        cure="If they do, delete that title. If not, move them to another sheet.",
        preview=sheet.preview(range(len(sheet.body)), np.flatnonzero(members).tolist()),
    )
    return sheet.findings.ask(question) == "use"


def ask_about_group_totals(
    sheet: Sheet, assignment: ColumnAssignment, keys: Sequence[int], values: Sequence[int]
) -> list[int]:
    """Ask about rows of demand, such as regions, that each hold the sum of the rows next to them.

    They may be the customers of a compact pivot table, which has the products below them in the same column. The
    products then get a column of their own. Return the columns of keys that were added, which is that one or none.
    """
    is_demand = sheet.table.spec.name == domain.DEMAND_TABLE
    if not is_demand or not values or not _FEWEST_ROWS_FOR_GROUPS <= len(sheet) <= _MOST_ROWS:
        return []
    labels = sheet.body[keys[0]]
    records = np.flatnonzero(~labels.where_text(is_total))
    numbers = _numbers(sheet, values)[records]
    is_group_total = np.zeros(len(sheet), bool)
    is_leading = _leading_totals(numbers)
    if is_leading.any():
        is_group_total[records] = is_leading
        members = labels.codes[records][~is_leading]
        members_repeat = len(np.unique(members)) < len(members)
        may_be_pivot = members_repeat and len(keys) == 1 and domain.PRODUCT not in assignment.given
    else:
        is_group_total[records] = _trailing_totals(numbers)
        may_be_pivot = False

    totals = np.flatnonzero(is_group_total).tolist()
    # Totals that are called so are dropped later, without a question.
    if not totals or any(mentions(sheet.body[key].text(totals[0]), "total") for key in keys):
        return []
    answer = _ask_what_totals_are(sheet, totals, keys, values, may_be_pivot=may_be_pivot)
    if answer == "data":
        return []
    new_keys = []
    if answer == "customers":
        assignment.fields[domain.PRODUCT] = _move_inner_labels(sheet, keys[0], is_group_total)
        new_keys.append(assignment.fields[domain.PRODUCT])
    sheet.leave_out(is_group_total, "subtotals")
    return new_keys


def _leading_totals(numbers: Floats) -> Bools:
    """Mark the first row of each group, if the rows fall wholly into groups whose first row sums the others.

    `numbers` is record × column. No row is marked if that could well be chance.
    """
    rows, columns = numbers.shape
    is_group_total = np.zeros(rows, bool)
    first = 0
    while first < rows:
        running_sums = np.cumsum(numbers[first + 1 :], axis=0)
        fitting_sizes = 1 + np.flatnonzero(_is_sum(numbers[first], running_sums).all(axis=1))
        if not len(fitting_sizes) or not numbers[first].any():
            return np.zeros(rows, bool)
        is_group_total[first] = True
        first += 1 + int(fitting_sizes[-1])  # the largest group takes in any rows of zeros
    groups = int(is_group_total.sum())
    some_group_has_several_members = rows > 2 * groups
    is_beyond_chance = groups > 1 or columns > 1 or rows >= _FEWEST_ROWS_FOR_LONE_SUM
    if some_group_has_several_members and is_beyond_chance:
        return is_group_total
    return np.zeros(rows, bool)


def _trailing_totals(numbers: Floats) -> Bools:
    """Mark the last row of each group, if the rows fall wholly into several groups whose last row sums the others."""
    is_group_total = _leading_totals(numbers[::-1])[::-1]
    if is_group_total.sum() == 1:
        return np.zeros(len(numbers), bool)  # a last row that sums all the others has a question of its own
    return is_group_total


def _ask_what_totals_are(
    sheet: Sheet, totals: list[int], keys: Sequence[int], values: Sequence[int], *, may_be_pivot: bool
) -> str:
    names = [quoted(sheet.label_of(record, keys)) for record in totals]
    answers = {"data": "they are demand like the others", "totals": "they are subtotals, and are left out"}
    if may_be_pivot:
        answers["customers"] = "this is a pivot table in which they are customers, with their products below"
    question = Question(
        about=sheet.question_id("rows that add up others"),
        where=sheet.where_is_record(totals[0]),
        doubt=f"{format_list(names, _LABELS_NAMED)} each hold the sum of the rows next to them. Are they subtotals?",
        choices=answers,
        assumed="customers" if may_be_pivot else "data",
        cure="If they are, delete them, and give each row all its labels in columns of their own.",
        preview=sheet.preview([keys[0], *values]),
    )
    return str(sheet.findings.ask(question))


def _move_inner_labels(sheet: Sheet, key: int, is_outer: Bools) -> int:
    """Move the inner labels of a compact pivot table to a new column, and return that. The outer are filled down."""
    labels = sheet.body[key]
    outer_record = last_marked(is_outer | labels.where_text(is_total))
    sheet.body[key] = replace(labels.take(outer_record), rows=labels.rows)
    sheet.body.append(labels.renamed(["" if is_total(text) else text for text in labels.texts]))
    sheet.headings.append(sheet.headings[key])
    return len(sheet.body) - 1
