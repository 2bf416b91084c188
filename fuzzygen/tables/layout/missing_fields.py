"""Finds the columns for fields that no heading names, by what the columns hold.

A guess that could change the answer is a question.
"""

import re
from collections.abc import Sequence

import numpy as np

from fuzzygen.support.questions import Question
from fuzzygen.tables import domain
from fuzzygen.tables.cells.column import Column, count_distinct
from fuzzygen.tables.cells.periods import looks_like_period
from fuzzygen.tables.dates import SPANS, are_dates
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.pivots import KnownLabels
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.layout.unused_columns import UNUSED, holds_figures, is_flag, leave_out, name_of
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import Field, TableSpec, intended_name
from fuzzygen.tables.vocabulary import hints_at, keywords, mentions, plain

_COLUMNS_OFFERED = 5  # as the answers to one question
_SAMPLE_CELLS = 50  # enough to tell what kind of labels a column holds


def find_first_key(sheet: Sheet, assignment: ColumnAssignment) -> None:
    """Find the column that names the rows of a table that must have one."""
    spec = sheet.table.spec
    key = spec.keys[0]
    if not key.required or key.name in assignment.given or spec.matrix:
        return
    columns = sorted({*_unclaimed(assignment), *assignment.columns_of(domain.PLACE_NAMES)})
    labels = [column for column in columns if not holds_figures(sheet, column) and not are_dates(sheet.body[column])]
    if not labels:
        return
    candidates = _likeliest_first(sheet, labels, key)
    is_below_blank_corner = candidates[0] == 0 and not sheet.headings[0]
    assignment.fields[key.name] = 0 if is_below_blank_corner else _ask_which_column(sheet, key, candidates)


def find_names(sheet: Sheet, assignment: ColumnAssignment) -> None:
    """Find a column such as "Description" that gives people a name for each of a key's codes."""
    for column in assignment.unassigned_columns():
        key = _key_named_by(sheet.headings[column], sheet.table.spec)
        if key is None or key.name not in assignment.keys or key.name in sheet.aliases:
            continue
        if _are_names_of_codes(sheet.body[column], sheet.body[assignment.fields[key.name]]):
            sheet.aliases[key.name] = column
            sheet.table.keys_with_names.add(key.name)
            assignment.accounted_for.add(column)


def find_other_keys(sheet: Sheet, assignment: ColumnAssignment, known: KnownLabels) -> None:
    """Find columns of dates, of labels that other tables declare, or that tell apart rows which would clash."""
    is_demand = sheet.table.spec.name == domain.DEMAND_TABLE
    for column in _unclaimed(assignment):
        if not sheet.headings[column] or holds_figures(sheet, column) or is_flag(sheet, column):
            continue
        if is_demand and domain.PERIOD not in assignment.given and are_dates(sheet.body[column]):
            _ask_about_dates(assignment, column)
            continue
        key = _key_with_these_labels(assignment, column, known)
        if key and not _may_be_matrix(assignment):
            _ask_if_key(assignment, column, [key], assumed=key if _rows_clash(assignment) else UNUSED)
    if _rows_clash(assignment):
        _find_key_that_ends_clash(assignment)


def find_figures(sheet: Sheet, assignment: ColumnAssignment) -> None:
    """Find the column of each number that a table cannot do without."""
    spec = sheet.table.spec
    needed = [field for field in spec.fields if field.required and field.kind == "number"]
    if spec.name == domain.DEMAND_TABLE and assignment.given.isdisjoint(domain.FORECASTS):
        needed.append(spec[domain.DEMAND])
    for field in needed:
        if field.name in assignment.given or field.unless in assignment.given:
            continue
        figures = [column for column in _unclaimed(assignment) if holds_figures(sheet, column)]
        if figures:
            assignment.fields[field.name] = _ask_which_column(sheet, field, _likeliest_first(sheet, figures, field))


def _unclaimed(assignment: ColumnAssignment) -> list[int]:
    """Return the columns that nothing has claimed, and whose headings are not misspellings."""
    absent = assignment.absent_fields()
    return [
        column
        for column in assignment.unassigned_columns()
        if not intended_name(assignment.sheet.headings[column], absent)
    ]


def _likeliest_first(sheet: Sheet, columns: Sequence[int], field: Field) -> list[int]:
    """Return some columns, starting with those whose headings hint at a field."""
    return sorted(columns, key=lambda column: not hints_at(sheet.headings[column], field.name))


def _key_named_by(heading: str, spec: TableSpec) -> Field | None:
    """Return the field whose names a heading such as "Item description" offers. "Description" is the first key's."""
    if not mentions(heading, "name"):
        return None
    subject = " ".join(word for word in plain(heading).split() if word not in keywords("name") and not word.isdigit())
    return spec.field_for(subject) if subject else spec.keys[0]


def _are_names_of_codes(names: Column, codes: Column) -> bool:
    """Return whether every code has a digit and just one name, and no name is a code."""
    have_digits = all(re.search(r"\d", text) for text in codes.texts if text and not is_total(text))
    have_one_name_each = count_distinct([codes, names], np.ones(len(codes), bool)) == len(codes.cells)
    return have_digits and have_one_name_each and codes.labels.isdisjoint(names.labels)


def _may_be_matrix(assignment: ColumnAssignment) -> bool:
    """Return whether a table of lanes lacks a single column of figures, so that its headings may name the other end."""
    sheet = assignment.sheet
    spec = sheet.table.spec
    if not spec.matrix or spec.matrix_value in assignment.given:
        return False
    return sum(column.is_numeric for column in sheet.body) != 1


def _key_with_these_labels(assignment: ColumnAssignment, column: int, known: KnownLabels) -> str:
    """Return the absent key whose known labels fill most of a column, or "" if there is none."""
    sheet = assignment.sheet
    labels = sheet.body[column].labels - {domain.WILDCARD}
    for key in sheet.table.spec.keys:
        if key.name in assignment.given or key.name == domain.TECHNOLOGY:
            continue
        if 2 * len(labels.intersection(known.get(key.name, ()))) > len(labels):
            return key.name
    return ""


def _find_key_that_ends_clash(assignment: ColumnAssignment) -> None:
    """Ask about the first column that tells the rows apart, and that could be an absent key."""
    sheet = assignment.sheet
    for column in _unclaimed(assignment):
        if not sheet.headings[column] or holds_figures(sheet, column) or _rows_clash(assignment, also=[column]):
            continue
        meanings = _possible_meanings(assignment, column)
        keys = [name for name in meanings if sheet.table.spec.has(name) and name not in assignment.given]
        if keys:
            _ask_if_key(assignment, column, keys, assumed=keys[0])
            return


def _possible_meanings(assignment: ColumnAssignment, column: int) -> list[str]:
    """Return the fields that a column which tells rows apart may be, the likeliest first."""
    sheet = assignment.sheet
    spec = sheet.table.spec
    texts = [text for text in sheet.body[column].texts[:_SAMPLE_CELLS] if text]
    is_time = all(map(looks_like_period, texts)) or mentions(sheet.headings[column], "calendar")
    if spec.name == domain.DEMAND_TABLE:
        if all(plain(text) in spec[domain.CASE].choices for text in texts):
            return [domain.CASE]
        return [domain.PERIOD, domain.PRODUCT] if is_time else [domain.PRODUCT, domain.PERIOD]
    if is_time:
        return []
    if spec.matrix:
        return [] if _may_be_matrix(assignment) else [domain.MODE]
    return [domain.TECHNOLOGY] if spec.keys[0].required else []


def _rows_clash(assignment: ColumnAssignment, also: Sequence[int] = ()) -> bool:
    """Return whether rows share their labels, in the keys and `also` in some columns, in a way that is refused."""
    sheet = assignment.sheet
    spec = sheet.table.spec
    if domain.ORDER in assignment.given or assignment.combines_rows:
        return False
    label_columns = [*assignment.keys.values(), *also, *assignment.columns_of([domain.CASE, domain.TYPE])]
    labels = [sheet.body[column] for column in label_columns]
    is_labelled = np.ones(len(sheet), bool)
    for column in labels:
        is_labelled &= ~column.blank
    distinct = count_distinct(labels, is_labelled)
    if spec.keys[0].required and not spec.matrix:
        return distinct < int(is_labelled.sum())
    # In the other tables a row may be repeated, as long as its figures are the same.
    figures = [column for column in sheet.body if column.is_numeric]
    return distinct < count_distinct([*labels, *figures], is_labelled)


def _ask_which_column(sheet: Sheet, field: Field, candidates: Sequence[int]) -> int:
    """Return the column that holds a field. The first candidate is assumed."""
    columns = {sheet.headings[column] or name_of(sheet, column): column for column in candidates[:_COLUMNS_OFFERED]}
    question = Question(
        about=sheet.question_id(f"the column for {field.name}"),
        where=sheet.where_is_heading(candidates[0]),
        doubt=f'no column is called "{field.name}". Which one holds it?',
        choices={answer: f"it is {name_of(sheet, column)}" for answer, column in columns.items()},
        assumed=next(iter(columns)),
        cure=f'Rename that column to "{field.name}".',
        preview=sheet.preview(list(columns.values())),
    )
    return columns[str(sheet.findings.ask(question))]


def _ask_if_key(assignment: ColumnAssignment, column: int, keys: Sequence[str], assumed: str) -> None:
    """Ask which of some keys a column is, if any, and act on the answer."""
    sheet = assignment.sheet
    answers = {key: f"it names the {key} of each row" for key in keys}
    answers[UNUSED] = "the column is not used"
    question = Question(
        about=sheet.question_id(f"column {sheet.headings[column]}"),
        where=sheet.where_is_heading(column),
        doubt=f"what do the labels in the column {name_of(sheet, column)} name?",
        choices=answers,
        assumed=assumed,
        cure=f'If it is the {keys[0]}, rename the column to "{keys[0]}".',
        preview=sheet.preview([*assignment.keys.values(), column]),
    )
    answer = str(sheet.findings.ask(question))
    if answer == UNUSED:
        _set_aside(assignment, column)
    else:
        assignment.fields[answer] = column


def _ask_about_dates(assignment: ColumnAssignment, column: int) -> None:
    """Ask how to group dated rows, which are order lines. Dates that no two rows need to differ only describe."""
    sheet = assignment.sheet
    has_orders = domain.ORDER in assignment.given
    if not has_orders and not _rows_clash(assignment):
        return
    is_complete_without_dates = has_orders and not assignment.given.isdisjoint([domain.DEMAND, domain.LOW])
    answers = {span: f"the rows are added up for each {span}" for span in SPANS}
    answers[UNUSED] = "the dates are not used, so all the rows are added up as one period"
    question = Question(
        about=sheet.question_id(f"column {sheet.headings[column]}"),
        where=sheet.where_is_heading(column),
        doubt=f"the column {name_of(sheet, column)} gives each row a date. How long is a period of the plan?",
        choices=answers,
        assumed=UNUSED if is_complete_without_dates else "month",
        cure="To say so, add a column period, or set `dates` in a mapping.",
        preview=sheet.preview([*assignment.keys.values(), column]),
    )
    answer = str(sheet.findings.ask(question))
    assignment.adds_rows = True
    if answer == UNUSED:
        _set_aside(assignment, column)
    else:
        assignment.fields[domain.PERIOD] = column
        assignment.span = answer


def _set_aside(assignment: ColumnAssignment, column: int) -> None:
    """Leave a column out, so that no later step asks about it."""
    assignment.accounted_for.add(column)
    leave_out(assignment.sheet, column)
