"""Judges the columns that no field has claimed.

One that could change the answer becomes a question. The others are only listed in the account.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import format_amount, format_list, quoted
from fuzzygen.tables import domain
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import is_year
from fuzzygen.tables.dates import are_dates
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.remarks import changes_figures
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import Field, intended_name
from fuzzygen.tables.values import numbers_in
from fuzzygen.tables.vocabulary import choices, hints_at, keywords, mentions, plain

UNUSED = "unused"
"""The answer that says that a column is to have no effect."""

_INSTEAD = "only "  # before a field's name, the answer that replaces the field's column, and does not add to it

_YES_OR_NO = choices(yes=1, no=0)
_TICKS = {"✓": 1, "✔": 1, "☑": 1, "✗": 0, "✘": 0, "☐": 0, "": 0}
_AMOUNT_WITH_WORDS = re.compile(r"(?:[$€£] ?|[A-Z]{3} )?\d[\d.,]* ?[^\d]{0,20}")  # such as $500/month, or 5k

# These count distinct cells.
_SAMPLE_CELLS = 200
_SAMPLE_CURRENCIES = 20
_MOST_SPELLINGS_OF_FLAG = 6

# These keep a question short.
_FIELDS_OFFERED = 4
_UNITS_NAMED = 5
_WORDS_NAMED = 3
_WORDS_IN_SUBJECT = 8  # these are part of the name of a question, which users' mappings hold


class _MarkedRows(NamedTuple):
    """The records that one answer would drop, with what their cells say."""

    answer: str
    records: Bools
    words: str


def name_of(sheet: Sheet, column: int) -> str:
    """Return a column's heading in quotes, or its letters if it has none."""
    heading = sheet.headings[column]
    return quoted(heading) if heading else sheet.source.letters_of(column)


def leave_out(sheet: Sheet, column: int) -> None:
    """Note in the account that a column is not used."""
    sheet.leave_out_column(column, f"the column {name_of(sheet, column)}")


def report_misspellings(sheet: Sheet, assignment: ColumnAssignment) -> list[int]:
    """Report the spare columns whose headings are misspellings of absent fields, and return the other spare ones."""
    absent = assignment.absent_fields()
    others = []
    for column in assignment.unassigned_columns():
        heading = sheet.headings[column]
        meant = None if sheet.table.spec.field_for(heading) else intended_name(heading, absent)
        if meant:
            place = sheet.where_is_heading(column)
            message = f'{place}: there is no column {quoted(heading)}. Did you mean "{meant}"? Rename it.'
            sheet.error("misspelt column", message)
        else:
            others.append(column)
    return others


def settle_spare_columns(sheet: Sheet, assignment: ColumnAssignment, *, can_be_fields: bool) -> list[int]:
    """Ask about each spare column of amounts, and leave out those that are not used. Return the columns of words.

    The words are for `ask_about_words` to examine, once the rows that are not data are gone.
    """
    word_columns = []
    for column in report_misspellings(sheet, assignment):
        if holds_figures(sheet, column) and not is_flag(sheet, column):
            _ask_about_figures(assignment, column, can_be_field=can_be_fields)
        else:
            leave_out(sheet, column)
            word_columns.append(column)
    return word_columns


# What a column holds


def holds_figures(sheet: Sheet, column: int) -> bool:
    """Return whether a column holds amounts, and not codes, years or other numbers that only describe."""
    heading = sheet.headings[column]
    cells = sheet.body[column]
    sample = cells.cells[:_SAMPLE_CELLS]
    texts = [text_of(cell) for cell in sample]
    if only_describes(heading, texts):
        return False
    has_amounts = any(map(_AMOUNT_WITH_WORDS.fullmatch, texts))
    if has_amounts and any(hints_at(heading, name) for name in domain.AMOUNTS_WITH_WORDS):
        return True
    if cells.is_numeric:
        return True
    return _names_an_amount(heading) and (has_amounts or any(map(is_figure, sample)))


def only_describes(heading: str, texts: Sequence[str]) -> bool:
    """Return whether the numbers under a heading are codes, years or the like, which no model could use."""
    if plain(heading).startswith(("cost center", "cost centre")):
        return True
    if mentions(heading, "descriptive", "id") and not _names_an_amount(heading):
        return True
    are_years = bool(texts) and all(is_year(text) or not text for text in texts)
    return are_years and mentions(heading, "time", "since")


def is_flag(sheet: Sheet, column: int) -> bool:
    """Return whether a column says only yes and no. Ones and zeros do so only under a heading such as "Active"."""
    cells = sheet.body[column]
    heading = sheet.headings[column]
    if len(cells.cells) > _MOST_SPELLINGS_OF_FLAG:
        return False
    is_called_flag = (mentions(heading, "flag") or heading.endswith("?")) and not _names_an_amount(heading)
    if cells.is_numeric and not is_called_flag:
        return False
    return bool(cells.labels) and all(_truth_of(text) is not None for text in cells.texts)


def could_rule_out_rows(sheet: Sheet, column: int) -> bool:
    """Return whether a column that a mapping leaves out must still be looked at, since it says what the rows are."""
    heading = sheet.headings[column]
    return _heads_units(heading) or mentions(heading, "flag") or plain(heading).endswith(("status", "state"))


def _names_an_amount(heading: str) -> bool:
    is_count = plain(heading).startswith(("no of", "number of"))
    return is_count or bool(units.read(heading)) or mentions(heading, "money")


def _heads_units(heading: str) -> bool:
    """Return whether a heading, such as "UoM" or "Currency", says that its column gives each row's unit."""
    return plain(heading) in keywords("unit_column") or mentions(heading, "of_a_unit")


def _truth_of(text: str) -> float | None:
    """Return 1 for a yes or a tick, 0 for a no, a cross or a blank, and None for anything else."""
    return _TICKS.get(text, _YES_OR_NO.get(plain(text)))


# Columns of figures


def _ask_about_figures(assignment: ColumnAssignment, column: int, *, can_be_field: bool) -> None:
    """Ask what a column of numbers is. Give it to the field that the answer names, or else leave it out."""
    sheet = assignment.sheet
    name = name_of(sheet, column)
    answers = {UNUSED: _effect_of_not_using(assignment)}
    if can_be_field:
        for field in _likely_fields(assignment, column):
            answers |= _answers_for_field(assignment, field, column)
    question = Question(
        about=sheet.question_id(f"column {sheet.headings[column] or name}"),
        where=sheet.where_is_heading(column),
        doubt=f"what do the numbers in the column {name} mean?",
        choices=answers,
        assumed=UNUSED,
        cure=f"If they matter, rename the column to one that the {sheet.table.spec.name} table has.",
        preview=sheet.preview([column]),
    )
    answer = str(sheet.findings.ask(question))
    if answer == UNUSED:
        leave_out(sheet, column)
    elif answer.startswith(_INSTEAD):
        field_name = answer.removeprefix(_INSTEAD)
        leave_out(sheet, assignment.fields[field_name])
        assignment.fields[field_name] = column
    elif answer in assignment.fields:
        _add_column(sheet, column, to=assignment.fields[answer])
    else:
        assignment.fields[answer] = column


def _effect_of_not_using(assignment: ColumnAssignment) -> str:
    """Return a clause on which of the main figures are then missing, since the column may have been meant for one."""
    defaults = []
    for field in assignment.absent_fields():
        if field.name in domain.MAIN_FIGURES and not field.advanced:
            size = format_amount(field.default) if field.default else "no"
            defaults.append(f"{size} {field.name.replace('_', ' ')}")
    if not defaults:
        return "it is not used"
    noun = assignment.sheet.table.spec.keys[0].name
    return f"it is not used, so every {noun} has {format_list(defaults)}"


def _likely_fields(assignment: ColumnAssignment, column: int) -> list[Field]:
    """Return all the fields of numbers that a heading hints at, and then the usual ones as far as there is room."""
    heading = assignment.sheet.headings[column]
    spec = assignment.sheet.table.spec
    hinted = []
    usual = []
    for field in spec.fields:
        if field.kind != "number" or field.name in assignment.given_elsewhere:
            continue
        if field is spec.field_for(heading) or hints_at(heading, field.name):
            hinted.append(field)
        elif not field.advanced and field.least == 0 and field.name not in domain.RARE_FIGURES:
            usual.append(field)
    room = max(_FIELDS_OFFERED - len(hinted), 0)
    return hinted + usual[:room]


def _answers_for_field(assignment: ColumnAssignment, field: Field, column: int) -> dict[str, str]:
    """Return the ways in which a column could serve a field: as its column, added to that, or in place of it."""
    sheet = assignment.sheet
    meaning = domain.FIELDS_IN_WORDS.get(field.name, field.name.replace("_", " "))
    present = assignment.fields.get(field.name)
    if present is None:
        return {field.name: f"it is the {meaning}"}
    answers = {}
    if domain.COST in field.name and _have_same_scale_and_time(sheet.headings[present], sheet.headings[column]):
        answers[field.name] = f"it is added to {name_of(sheet, present)}"
    answers[_INSTEAD + field.name] = f"it is the {meaning}, in place of {name_of(sheet, present)}"
    return answers


def _have_same_scale_and_time(first_heading: str, second_heading: str) -> bool:
    first = units.read(first_heading)
    second = units.read(second_heading)
    return first.above.get("scale") == second.above.get("scale") and first.below.get("time") == second.below.get("time")


def _add_column(sheet: Sheet, column: int, *, to: int) -> None:
    """Add a column's numbers to those of another. A sum is blank only if both its parts are."""
    parts = np.array([numbers_in(sheet, to), numbers_in(sheet, column)])
    sums = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    sheet.body[to] = sheet.body[to].with_numbers(sums)
    sheet.table.notes.append(f"{name_of(sheet, column)} is added to {name_of(sheet, to)}")
    sheet.table.tallies[0].sum_up(sheet.headings[column], [column])


# Columns of words


def ask_about_words(sheet: Sheet, assignment: ColumnAssignment, column: int) -> None:
    """Ask about a column of words that gives the rows' units, marks some as not wanted, or remarks on their figures."""
    heading = sheet.headings[column]
    cells = sheet.body[column]
    if _heads_units(heading) or (cells.labels and all(map(units.is_currency, cells.texts[:_SAMPLE_CURRENCIES]))):
        _check_units(sheet, column)
    elif is_flag(sheet, column):
        _ask_about_flag(assignment, column)
    elif are_dates(cells):
        _ask_about_validity(sheet, column)
    elif not mentions(heading, "name", "descriptive"):
        texts = cells.texts[:_SAMPLE_CELLS]
        statuses = [text for text in texts if mentions(text, "left_aside", "cancelled")]
        if statuses:
            _ask_about_statuses(assignment, column, statuses)
        _ask_about_remarks(sheet, column, [text for text in texts if text not in statuses])


def _check_units(sheet: Sheet, column: int) -> None:
    """Note the unit that a column names for every row, or ask if it names several."""
    # A sign such as € has no plain form.
    by_plain_form = {plain(text) or text: text for text in sheet.body[column].texts if text}
    names = list(by_plain_form.values())
    if len(names) <= 1:
        sheet.table.units_named.extend(names)
        return
    noun = "currency" if all(map(units.is_currency, names)) else "unit"
    quoted_names = [quoted(name) for name in names]
    question = Question(
        about=sheet.question_id(f"column {sheet.headings[column]}"),
        where=sheet.where_is_heading(column),
        doubt=f"the rows are in more than one {noun}: {format_list(quoted_names, _UNITS_NAMED)}.",
        choices={"yes": "nothing is to be converted, so the numbers are used as typed"},
        assumed="yes",
        cure=f"Convert them to one {noun}, in the file or with `calculate` in a mapping.",
        preview=sheet.preview([column]),
    )
    sheet.findings.ask(question)


def _ask_about_flag(assignment: ColumnAssignment, column: int) -> None:
    sheet = assignment.sheet
    is_yes = sheet.body[column].where_text(_truth_of)
    if is_yes.all() or not is_yes.any():
        return
    options = [_MarkedRows("drop no", ~is_yes, "no"), _MarkedRows("drop yes", is_yes, "yes")]
    if mentions(sheet.headings[column], "against"):
        options.reverse()  # under a heading such as "Excluded", it is a yes that rules a row out
    _ask_which_rows(assignment, column, options)


def _ask_about_statuses(assignment: ColumnAssignment, column: int, statuses: list[str]) -> None:
    """Ask about the rows that say "cancelled" or the like."""
    is_marked = assignment.sheet.body[column].where_text(lambda text: text in statuses)
    words = format_list([quoted(status) for status in statuses], _WORDS_NAMED, last="or")
    # The words are in the question's name, so that one which is new next month is asked about again.
    scope = f" with {format_list(sorted(statuses), _WORDS_IN_SUBJECT)}"
    _ask_which_rows(assignment, column, [_MarkedRows("drop marked", is_marked, words)], scope)


def _ask_which_rows(assignment: ColumnAssignment, column: int, options: Sequence[_MarkedRows], scope: str = "") -> None:
    """Ask whether to drop one of some sets of rows, the likeliest first. `scope` ends the name of the question."""
    sheet = assignment.sheet
    name = name_of(sheet, column)
    likeliest = options[0]
    answers = {UNUSED: "the column has no effect, so every row is used"}
    answers |= {option.answer: f"the rows that say {option.words} are left out" for option in options}
    question = Question(
        about=sheet.question_id(f"column {sheet.headings[column] or name}{scope}"),
        where=sheet.where_is_heading(column),
        doubt=f"the column {name} says {likeliest.words} on some rows. Should every row count?",
        choices=answers,
        assumed=UNUSED,
        cure="If some should not, delete those rows.",
        preview=sheet.preview([column], np.flatnonzero(likeliest.records).tolist()),
    )
    answer = sheet.findings.ask(question)
    for option in options:
        if option.answer == answer:
            sheet.leave_out_by_choice(option.records, f"rows marked in {name}", assignment.keys)


def _ask_about_validity(sheet: Sheet, column: int) -> None:
    """Ask about a column of dates that say when each row holds, if they differ."""
    heading = sheet.headings[column]
    is_expiry_of_lane = sheet.table.spec.matrix and mentions(heading, "since")
    if len(sheet.body[column].cells) > 1 and (mentions(heading, "validity") or is_expiry_of_lane):
        question = Question(
            about=sheet.question_id("dates of validity"),
            where=sheet.where_is_heading(column),
            doubt=f"by {quoted(heading)}, the rows hold at different times. Do they all hold during the plan?",
            choices={"yes": "every row holds in every period"},
            assumed="yes",
            cure="Delete those that do not, or drop them in a mapping.",
            preview=sheet.preview([column]),
        )
        sheet.findings.ask(question)


def _ask_about_remarks(sheet: Sheet, column: int, texts: Sequence[str]) -> None:
    """Ask about each remark in a column that gives its row's figures a scale, changes them, or states a rule."""
    for text in texts:
        # "In 000s" is a scale, but "sold 2 million" is an amount.
        has_scale = mentions(text, "large_scale") and not re.search(r"\d", text.replace("000", ""))
        if has_scale or changes_figures(text) or mentions(text, "states_a_rule"):
            record = int(sheet.body[column].where_text(text.__eq__).argmax())
            sheet.findings.confirm(
                sheet.question_id(f"remark {text}"),
                sheet.where_is_record(record),
                f"does the remark {quoted(text)} change its row?",
                "the row is used as typed",
                "If it does, work it into the figures or the status.",
            )
