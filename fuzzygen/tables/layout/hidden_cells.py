"""Asks about cells that a workbook hides or strikes out, since they may or may not be meant to count."""

from collections.abc import Collection

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells.grid import column_letters
from fuzzygen.tables.sheet import Sheet

_CURE = "If they are not meant to count, delete them."
_LABELS_NAMED = 5  # these are part of the name of a question, which users' mappings hold


def ask_about_marks(sheet: Sheet, keys: dict[str, int], used: Collection[int]) -> None:
    """Ask about a hidden sheet, and about hidden or struck-out cells in the `used` columns."""
    source = sheet.source
    marks = source.marks
    if marks.hidden and len(sheet):
        sheet.findings.confirm(
            f"{source.name}: hidden",
            source.name,
            "this sheet is hidden. Should it count?",
            f"it is used as the {sheet.table.spec.name} table",
            "Show the sheet, or delete it.",
        )
    columns = [column for column in used if column not in sheet.joined]
    if marks.hidden_rows or marks.hidden_columns:
        _ask_about_hidden_columns(sheet, columns)
        _ask_about_records(sheet, keys, _are_hidden(sheet), "hidden", can_be_dropped=True)
    if marks.struck and columns:
        _ask_about_struck_cells(sheet, keys, columns)


def _ask_about_hidden_columns(sheet: Sheet, columns: list[int]) -> None:
    """Ask about those of a table's columns that are hidden. If it is transposed, the user sees them as rows."""
    source = sheet.source
    positions = sorted(source.sheet_position(0, column) for column in columns)
    if source.transposed:
        noun = "row"
        hidden = [str(row + 1) for row, _ in positions if row in source.marks.hidden_rows]
    else:
        noun = "column"
        hidden = [column_letters(column) for _, column in positions if column in source.marks.hidden_columns]
    if not hidden:
        return
    names = format_list(hidden)
    nouns = noun if len(hidden) == 1 else f"{noun}s"
    doubt = f"cells in {nouns} {names} are hidden. Should they count?"
    sheet.findings.confirm(f"{source.name}: hidden {noun} {names}", source.name, doubt, "they are used", _CURE)


def _are_hidden(sheet: Sheet) -> Bools:
    """Return whether each record is hidden."""
    source = sheet.source
    top, left = source.origin
    if source.transposed:
        return np.isin(sheet.rows + left, list(source.marks.hidden_columns))
    return np.isin(sheet.rows + top, list(source.marks.hidden_rows))


def _ask_about_struck_cells(sheet: Sheet, keys: dict[str, int], columns: list[int]) -> None:
    has_struck_cell = np.zeros(len(sheet), bool)
    has_struck_label = np.zeros(len(sheet), bool)
    for column in columns:
        is_struck = _are_struck(sheet, column)
        has_struck_cell |= is_struck
        if column in keys.values():
            has_struck_label |= is_struck
    # A line through one figure of several says nothing against the rest of its row.
    can_be_dropped = np.array_equal(has_struck_label, has_struck_cell)
    _ask_about_records(sheet, keys, has_struck_cell, "struck out", can_be_dropped=can_be_dropped)


def _are_struck(sheet: Sheet, column: int) -> Bools:
    """Return whether each record's cell in a column is filled and struck out."""
    source = sheet.source
    cells = sheet.body[column]
    has_line = [source.sheet_position(row, column) in source.marks.struck for row in cells.rows.tolist()]
    is_struck: Bools = np.array(has_line, dtype=bool) & ~cells.blank
    return is_struck


def _ask_about_records(
    sheet: Sheet, keys: dict[str, int], is_marked: Bools, state: str, *, can_be_dropped: bool
) -> None:
    """Ask whether the records that are in some `state`, such as "hidden", should count."""
    records = np.flatnonzero(is_marked).tolist()
    if not records:
        return
    label_columns = list(keys.values()) or [0]
    labels = [sheet.label_of(record, label_columns) for record in records]
    quoted_labels = [quoted(label) for label in labels]
    answers = {"use": "they are used"}
    if can_be_dropped:
        answers["unused"] = "those rows are left out"
    question = Question(
        about=sheet.question_id(f"{state} {format_list(labels, _LABELS_NAMED)}"),
        where=sheet.where_is_record(records[0]),
        doubt=f"cells for {format_list(quoted_labels, _LABELS_NAMED)} are {state}. Should they count?",
        choices=answers,
        assumed="use",
        cure=_CURE,
        preview=sheet.preview(range(len(sheet.body)), records),
    )
    if sheet.findings.ask(question) == "unused":
        sheet.leave_out_by_choice(is_marked, f"rows that are {state}", keys)
