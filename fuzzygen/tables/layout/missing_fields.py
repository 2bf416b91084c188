"""Finds the columns for fields that no heading names, by what the columns hold. Each such guess is a question."""

import re
from collections.abc import Sequence

import numpy as np

from fuzzygen.support.questions import Question
from fuzzygen.tables.cells.column import count_distinct
from fuzzygen.tables.cells.periods import looks_like_period
from fuzzygen.tables.dates import SPANS, are_dates
from fuzzygen.tables.layout.field_columns import Claims
from fuzzygen.tables.layout.pivots import Known
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.layout.unused_columns import UNUSED, holds_figures, is_flag, name_of
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import Field, misspelt
from fuzzygen.tables.vocabulary import hints_at, marks, mentions, plain


def find_first_key(sheet: Sheet, claims: Claims) -> None:
    """Find the column that names the rows of a table that must have one."""
    key = sheet.table.spec.keys[0]
    if not key.required or key.name in claims.given or sheet.table.spec.matrix:
        return
    places = [column for name, column in claims.fields.items() if name in ("city", "state", "country")]
    candidates = [column for column in sorted({*_spare(sheet, claims), *places}) if not holds_figures(sheet, column)]
    candidates = [column for column in candidates if not are_dates(sheet.body[column])]
    if not candidates:
        return
    candidates.sort(key=lambda column: not hints_at(sheet.headings[column], key.name))
    is_corner = candidates[0] == 0 and not sheet.headings[0]
    claims.fields[key.name] = 0 if is_corner else _ask_which_column(sheet, key, candidates)


def find_other_keys(sheet: Sheet, claims: Claims, known: Known) -> None:
    """Find columns of labels that other tables declare, or that tell apart rows which would otherwise clash."""
    spec = sheet.table.spec
    for column in _spare(sheet, claims):
        if not sheet.headings[column] or holds_figures(sheet, column) or is_flag(sheet, column):
            continue
        if spec.name == "demand" and "period" not in claims.given and are_dates(sheet.body[column]):
            _ask_about_dates(sheet, claims, column)
            continue
        declared = _declared_key(sheet, claims, column, known)
        if declared and _has_figures(sheet, claims):
            is_needed = _rows_clash(sheet, claims, [])
            _ask_if_key(sheet, claims, column, [declared], declared if is_needed else UNUSED)
    if not _rows_clash(sheet, claims, []):
        return
    for column in _spare(sheet, claims):
        if sheet.headings[column] and not holds_figures(sheet, column) and not _rows_clash(sheet, claims, [column]):
            meanings = _undeclared_keys(sheet, claims, column)
            if meanings:
                _ask_if_key(sheet, claims, column, meanings, meanings[0])
                return


def find_figures(sheet: Sheet, claims: Claims) -> None:
    """Find the column of the figure that a table cannot do without."""
    spec = sheet.table.spec
    needed = [field for field in spec.fields if field.required and field.kind == "number"]
    if spec.name == "demand" and not claims.given & {"low", "high", "likely"}:
        needed.append(spec["demand"])
    for field in needed:
        candidates = [column for column in _spare(sheet, claims) if holds_figures(sheet, column)]
        if candidates and not claims.given & {field.name, field.unless}:
            candidates.sort(key=lambda column: not hints_at(sheet.headings[column], field.name))
            claims.fields[field.name] = _ask_which_column(sheet, field, candidates)


def find_names(sheet: Sheet, claims: Claims) -> None:
    """Find a column such as "Description" that gives people a name for each of a key's codes."""
    spec = sheet.table.spec
    for column in claims.spare():
        words = plain(sheet.headings[column]).split()
        subject = " ".join(word for word in words if word not in marks("name") and not word.isdigit())
        key = spec.field_for(subject) if subject else spec.keys[0]
        if not mentions(sheet.headings[column], "name") or key is None or key.name not in claims.keys:
            continue
        codes = sheet.body[claims.fields[key.name]]
        names = sheet.body[column]
        are_codes = all(re.search(r"\d", text) for text in codes.texts if text and not is_total(text))
        has_one_name_each = count_distinct([codes, names], np.ones(len(sheet), bool)) == len(codes.cells)
        if are_codes and has_one_name_each and key.name not in sheet.aliases and codes.labels.isdisjoint(names.labels):
            sheet.aliases[key.name] = column
            sheet.table.named.add(key.name)
            claims.absorbed.add(column)


def _spare(sheet: Sheet, claims: Claims) -> list[int]:
    """Return the columns that nothing has claimed, and whose headings are not misspellings."""
    absent = [field for field in sheet.table.spec.fields if field.name not in claims.given]
    return [column for column in claims.spare() if not misspelt(sheet.headings[column], absent)]


def _has_figures(sheet: Sheet, claims: Claims) -> bool:
    """A table of lanes with no column of figures is a matrix, whose own headings name the other end."""
    spec = sheet.table.spec
    return not spec.matrix or sum(column.is_numeric for column in sheet.body) == 1 or spec.matrix[2] in claims.given


def _ask_which_column(sheet: Sheet, field: Field, candidates: Sequence[int]) -> int:
    columns = {sheet.headings[column] or name_of(sheet, column): column for column in candidates[:5]}
    question = Question(
        about=sheet.about(f"the column for {field.name}"),
        where=sheet.where(candidates[0]),
        doubt=f'no column is called "{field.name}". Which one holds it?',
        choices={answer: f"it is {name_of(sheet, column)}" for answer, column in columns.items()},
        assumed=next(iter(columns)),
        cure=f'Rename that column to "{field.name}".',
        preview=sheet.preview(list(columns.values())),
    )
    return columns[str(sheet.findings.ask(question))]


def _declared_key(sheet: Sheet, claims: Claims, column: int, known: Known) -> str:
    """Return the absent key whose known labels fill most of a column, if there is one."""
    labels = sheet.body[column].labels - {"*"}
    for key in sheet.table.spec.keys:
        is_absent = key.name not in claims.given and key.name != "technology"
        if is_absent and 2 * len(labels.intersection(known.get(key.name, ()))) > len(labels):
            return key.name
    return ""


def _undeclared_keys(sheet: Sheet, claims: Claims, column: int) -> list[str]:
    """Return what a column that tells rows apart may be, the likeliest first."""
    spec = sheet.table.spec
    texts = [text for text in sheet.body[column].texts[:50] if text]
    is_time = all(map(looks_like_period, texts)) or mentions(sheet.headings[column], "calendar")
    if spec.name == "demand":
        is_case = all(plain(text) in spec["case"].choices for text in texts)
        meanings = ["case"] if is_case else ["product", "period"]
        if is_time:
            meanings.reverse()
    elif is_time:
        meanings = []
    elif spec.matrix:
        meanings = ["mode"] if _has_figures(sheet, claims) else []
    else:
        meanings = ["technology"] if spec.keys[0].required else []
    return [name for name in meanings if spec.has(name) and name not in claims.given]


def _rows_clash(sheet: Sheet, claims: Claims, more: Sequence[int]) -> bool:
    """Whether some rows have the same labels, in the keys and in `more` columns, in a way that would be refused."""
    spec = sheet.table.spec
    if "order" in claims.given or claims.combines_rows:
        return False
    labelling = [*claims.keys.values(), *more]
    labelling += [column for name, column in claims.fields.items() if name in ("case", "type")]
    keys = [sheet.body[column] for column in labelling]
    labelled = ~np.any([np.zeros(len(sheet), bool), *(key.blank for key in keys)], axis=0)
    distinct = count_distinct(keys, labelled)
    if spec.keys[0].required and not spec.matrix:
        return distinct < int(labelled.sum())
    figures = [column for column in sheet.body if column.is_numeric]
    return distinct < count_distinct([*keys, *figures], labelled)


def _ask_if_key(sheet: Sheet, claims: Claims, column: int, meanings: Sequence[str], assumed: str) -> None:
    name = name_of(sheet, column)
    answers = {meaning: f"it names the {meaning} of each row" for meaning in meanings}
    question = Question(
        about=sheet.about(f"column {sheet.headings[column]}"),
        where=sheet.where(column),
        doubt=f"what do the labels in the column {name} name?",
        choices=answers | {UNUSED: "the column is not used"},
        assumed=assumed,
        cure=f'If it is the {meanings[0]}, rename the column to "{meanings[0]}".',
        preview=sheet.preview([*claims.keys.values(), column]),
    )
    _obey(sheet, claims, column, str(sheet.findings.ask(question)))


def _ask_about_dates(sheet: Sheet, claims: Claims, column: int) -> None:
    """Rows with dates are order lines. Dates that no two rows need to tell them apart only describe."""
    if "order" not in claims.given and not _rows_clash(sheet, claims, []):
        return
    answers = {span: f"the rows are added up for each {span}" for span in SPANS}
    answers[UNUSED] = "the dates are not used, so all the rows are added up as one period"
    question = Question(
        about=sheet.about(f"column {sheet.headings[column]}"),
        where=sheet.where(column),
        doubt=f"the column {name_of(sheet, column)} gives each row a date. How long is a period of the plan?",
        choices=answers,
        assumed=UNUSED if "order" in claims.given and claims.given & {"demand", "low"} else "month",
        cure="To say so, add a column period, or set `dates` in a mapping.",
        preview=sheet.preview([*claims.keys.values(), column]),
    )
    span = str(sheet.findings.ask(question))
    claims.adds_rows = True
    if span == UNUSED:
        _obey(sheet, claims, column, UNUSED)
    else:
        claims.fields["period"] = column
        claims.span = span


def _obey(sheet: Sheet, claims: Claims, column: int, answer: str) -> None:
    if answer == UNUSED:
        claims.absorbed.add(column)
        sheet.leave_out_column(column, f"the column {name_of(sheet, column)}")
    else:
        claims.fields[answer] = column
