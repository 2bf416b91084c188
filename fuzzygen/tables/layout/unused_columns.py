"""Judges the columns that no field has claimed. One that could change the answer is a question; the rest are quiet."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import amount, listing, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import column_letters, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import is_year
from fuzzygen.tables.dates import are_dates
from fuzzygen.tables.layout.field_columns import Claims
from fuzzygen.tables.layout.remarks import changes_figures
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import Field, misspelt
from fuzzygen.tables.values import numbers_in
from fuzzygen.tables.vocabulary import choices, hints_at, marks, mentions, plain

UNUSED = "unused"
_YES_OR_NO = choices(yes=1, no=0)
_AMOUNT_IN_WORDS = re.compile(r"(?:[$€£] ?|[A-Z]{3} )?\d[\d.,]* ?[^\d]{0,20}")  # such as $500/month, or 5k
_TICKS = {"✓": 1, "✔": 1, "☑": 1, "✗": 0, "✘": 0, "☐": 0, "": 0}
_FIELDS_OFFERED = 4
_MOST_STATES = 200  # distinct cells in a column whose words are examined


def name_of(sheet: Sheet, column: int) -> str:
    """Return a column's heading in quotes, or its letters if it has none."""
    heading = sheet.headings[column]
    return quoted(heading) if heading else column_letters(sheet.source.place(0, column)[1])


def report_slips(sheet: Sheet, claims: Claims, spare: Sequence[int]) -> list[int]:
    """Report the headings that are misspellings of absent fields, and return the other columns."""
    spec = sheet.table.spec
    absent = [field for field in spec.fields if field.name not in claims.given]
    others = []
    for column in spare:
        heading = sheet.headings[column]
        meant = None if spec.field_for(heading) else misspelt(heading, absent)
        if meant:
            message = f'{sheet.where(column)}: there is no column {quoted(heading)}. Did you mean "{meant}"? Rename it.'
            sheet.error("misspelt column", message)
        else:
            others.append(column)
    return others


def holds_figures(sheet: Sheet, column: int) -> bool:
    """Whether a column holds amounts, and not codes, years or other numbers that only describe."""
    heading = sheet.headings[column]
    cells = sheet.body[column]
    sample = cells.cells[:_MOST_STATES]
    if only_describes(heading, [*map(text_of, sample)]):
        return False
    has_amounts = any(_AMOUNT_IN_WORDS.fullmatch(text_of(cell)) for cell in sample)
    if has_amounts and any(hints_at(heading, name) for name in ("cost", "fixed_cost", "unit_cost", "capacity")):
        return True
    return cells.is_numeric or (_names_an_amount(heading) and (has_amounts or any(map(is_figure, sample))))


def _names_an_amount(heading: str) -> bool:
    is_count = plain(heading).startswith(("no of", "number of"))
    return is_count or bool(units.read(heading)) or mentions(heading, "money")


def only_describes(heading: str, texts: Sequence[str]) -> bool:
    """Whether the numbers under a heading are codes, years or the like, which no model could use."""
    is_account = plain(heading).startswith(("cost center", "cost centre"))
    if is_account or (mentions(heading, "descriptive", "id") and not _names_an_amount(heading)):
        return True
    are_years = all(is_year(text) or not text for text in texts)
    return bool(texts) and are_years and mentions(heading, "time", "since")


def is_flag(sheet: Sheet, column: int) -> bool:
    """Whether a column says only yes and no. Ones and zeros do so only under a heading such as "Active"."""
    cells = sheet.body[column]
    heading = sheet.headings[column]
    is_called_so = (mentions(heading, "flag") or heading.endswith("?")) and not _names_an_amount(heading)
    if len(cells.cells) > 6 or (cells.is_numeric and not is_called_so):
        return False
    return None not in map(_truth_of, cells.texts) and bool(cells.labels)


def _truth_of(text: str) -> float | None:
    return _TICKS.get(text, _YES_OR_NO.get(plain(text)))


def ask_about_figures(sheet: Sheet, claims: Claims, column: int, *, can_be_field: bool) -> bool:
    """Ask what a column of numbers is, and give it to the field that the answer names. Return whether it is used."""
    spec = sheet.table.spec
    name = name_of(sheet, column)
    answers = {UNUSED: "it is not used" + _consequence(spec.keys[0].name, spec.fields, claims.given)}
    offered = _likely_fields(sheet, claims, column) if can_be_field else []
    for field in offered:
        holder = claims.fields.get(field.name)
        if holder is None:
            answers[field.name] = f"it is the {_in_words(field)}"
            continue
        if "cost" in field.name and _have_one_unit(sheet.headings[holder], sheet.headings[column]):
            answers[field.name] = f"it is added to {name_of(sheet, holder)}"
        answers[f"only {field.name}"] = f"it is the {_in_words(field)}, in place of {name_of(sheet, holder)}"
    question = Question(
        about=sheet.about(f"column {sheet.headings[column] or name}"),
        where=sheet.where(column),
        doubt=f"what do the numbers in the column {name} mean?",
        choices=answers,
        assumed=UNUSED,
        cure=f"If they matter, rename the column to one that the {spec.name} table has.",
        preview=sheet.preview([column]),
    )
    answer = str(sheet.findings.ask(question))
    if answer == UNUSED:
        return False
    holder = claims.fields.get(answer.removeprefix("only "))
    if holder is not None and not answer.startswith("only "):
        _add_to(sheet, holder, column)
        return True
    if holder is not None:
        sheet.leave_out_column(holder, f"the column {name_of(sheet, holder)}")
    claims.fields[answer.removeprefix("only ")] = column
    return True


def _in_words(field: Field) -> str:
    explained = {"low": "low forecast", "high": "high forecast", "running_cost": "cost of each period that it is open"}
    return explained.get(field.name, field.name.replace("_", " "))


def _have_one_unit(first: str, second: str) -> bool:
    one = units.read(first)
    other = units.read(second)
    return one.above.get("scale") == other.above.get("scale") and one.below.get("time") == other.below.get("time")


def _add_to(sheet: Sheet, holder: int, column: int) -> None:
    parts = np.array([numbers_in(sheet, holder), numbers_in(sheet, column)])
    total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    sheet.body[holder] = sheet.body[holder].holding_numbers(total)
    sheet.table.notes.append(f"{name_of(sheet, column)} is added to {name_of(sheet, holder)}")
    sheet.table.tallies[0].sum_up(sheet.headings[column], [column])


def _likely_fields(sheet: Sheet, claims: Claims, column: int) -> list[Field]:
    """Return the fields that the heading hints at, and then the usual ones, those that are absent first."""
    heading = sheet.headings[column]
    spec = sheet.table.spec
    numeric = [field for field in spec.fields if field.kind == "number" and field.name not in claims.elsewhere]
    hinted = [field for field in numeric if field is spec.field_for(heading) or hints_at(heading, field.name)]
    usual = [field for field in numeric if not field.advanced and field.span[0] == 0 and field not in hinted]
    usual = [field for field in usual if field.name not in ("stretch", "storage")]
    return [*hinted, *usual][: max(_FIELDS_OFFERED, len(hinted))]


def _consequence(noun: str, fields: Sequence[Field], given: Collection[str]) -> str:
    """Say which of the figures that matter most are missing, since the column may have been meant for one."""
    facts = []
    for field in fields:
        if field.name in ("capacity", "fixed_cost", "unit_cost") and not field.advanced and field.name not in given:
            size = amount(field.default) if field.default else "no"
            facts.append(f"{size} {field.name.replace('_', ' ')}")
    return f", so every {noun} has {listing(facts)}" if facts else ""


def could_rule_out_rows(sheet: Sheet, column: int) -> bool:
    """Whether a column that a mapping leaves out must still be looked at, because it says what the rows are."""
    heading = sheet.headings[column]
    is_of_units = plain(heading) in marks("unit_column") or mentions(heading, "of_a_unit")
    return is_of_units or mentions(heading, "flag") or plain(heading).endswith(("status", "state"))


def ask_about_words(sheet: Sheet, claims: Claims, column: int) -> None:
    """Ask about a column of words that marks rows as not wanted, or that gives their unit."""
    heading = sheet.headings[column]
    cells = sheet.body[column]
    is_of_units = plain(heading) in marks("unit_column") or mentions(heading, "of_a_unit")
    if is_of_units or (cells.labels and all(map(units.is_currency, cells.texts[:20]))):
        _check_units(sheet, column)
    elif is_flag(sheet, column):
        _ask_about_flag(sheet, claims, column)
    elif are_dates(cells):
        _ask_about_validity(sheet, column)
    elif not mentions(heading, "name", "descriptive"):
        texts = cells.texts[:_MOST_STATES]
        marked = [text for text in texts if mentions(text, "left_aside", "cancelled")]
        if marked:
            words = listing([quoted(text) for text in marked], 3, "or")
            rows = {"drop marked": (cells.where_text(marked.__contains__), words)}
            _ask_which_rows(sheet, claims, column, rows, f" with {listing(sorted(marked), 8)}")
        _ask_about_remarks(sheet, column, [text for text in texts if text not in marked])


def _ask_about_validity(sheet: Sheet, column: int) -> None:
    heading = sheet.headings[column]
    expires = sheet.table.spec.matrix and mentions(heading, "since")
    if len(sheet.body[column].cells) > 1 and (mentions(heading, "validity") or expires):
        question = Question(
            about=sheet.about("dates of validity"),
            where=sheet.where(column),
            doubt=f"by {quoted(heading)}, the rows hold at different times. Do they all hold during the plan?",
            choices={"yes": "every row holds in every period"},
            assumed="yes",
            cure="Delete those that do not, or drop them in a mapping.",
            preview=sheet.preview([column]),
        )
        sheet.findings.ask(question)


def _ask_about_flag(sheet: Sheet, claims: Claims, column: int) -> None:
    is_yes = sheet.body[column].where_text(_truth_of)
    marked = {"drop no": (~is_yes, "no"), "drop yes": (is_yes, "yes")}
    if mentions(sheet.headings[column], "against"):
        marked = dict(reversed(marked.items()))
    if is_yes.any() and not is_yes.all():
        _ask_which_rows(sheet, claims, column, marked)


def _ask_which_rows(
    sheet: Sheet, claims: Claims, column: int, marked: dict[str, tuple[Bools, str]], scope: str = ""
) -> None:
    """`marked` holds, for each answer, the records that it would drop and what their cells say.

    `scope` narrows what the answer is about, so that a word which is new next month is asked about again.
    """
    name = name_of(sheet, column)
    answers = {UNUSED: "the column has no effect, so every row is used"}
    for answer, (_, words) in marked.items():
        answers[answer] = f"the rows that say {words} are left out"
    first_marked, words = next(iter(marked.values()))
    question = Question(
        about=sheet.about(f"column {sheet.headings[column] or name}{scope}"),
        where=sheet.where(column),
        doubt=f"the column {name} says {words} on some rows. Should every row count?",
        choices=answers,
        assumed=UNUSED,
        cure="If some should not, delete those rows.",
        preview=sheet.preview([column], np.flatnonzero(first_marked).tolist()),
    )
    answer = str(sheet.findings.ask(question))
    if answer in marked:
        sheet.leave_out_by_choice(marked[answer][0], f"rows marked in {name}", claims.keys)


def _ask_about_remarks(sheet: Sheet, column: int, texts: Sequence[str]) -> None:
    """A comment is quiet, unless it gives the row's figures another unit."""
    for text in texts:
        has_scale = mentions(text, "large_scale") and not re.search(r"\d", re.sub(r"0{3}", "", text))
        if has_scale or changes_figures(text) or mentions(text, "states_a_rule"):
            record = int(sheet.body[column].where_text(text.__eq__).argmax())
            sheet.findings.confirm(
                sheet.about(f"remark {text}"),
                sheet.where_is(record),
                f"does the remark {quoted(text)} change its row?",
                "the row is used as typed",
                "If it does, work it into the figures or the status.",
            )


def _check_units(sheet: Sheet, column: int) -> None:
    cells = sheet.body[column]
    named = list({plain(text) or text: text for text in cells.texts if text}.values())
    if len(named) == 1:
        sheet.table.units_named.append(named[0])
    elif named:
        noun = "currency" if all(map(units.is_currency, named)) else "unit"
        question = Question(
            about=sheet.about(f"column {sheet.headings[column]}"),
            where=sheet.where(column),
            doubt=f"the rows are in more than one {noun}: {listing([quoted(text) for text in named], 5)}.",
            choices={"yes": "nothing is to be converted, so the numbers are used as typed"},
            assumed="yes",
            cure=f"Convert them to one {noun}, in the file or with `calculate` in a mapping.",
            preview=sheet.preview([column]),
        )
        sheet.findings.ask(question)
