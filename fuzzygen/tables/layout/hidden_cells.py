"""Asks about cells that a workbook hides or strikes out, since they may or may not be meant to count."""

from collections.abc import Collection

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import listing, quoted
from fuzzygen.tables.cells.grid import column_letters
from fuzzygen.tables.sheet import Sheet

_CURE = "If they are not meant to count, delete them."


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
    if not (marks.hidden_rows or marks.hidden_columns or marks.struck):
        return
    own = [column for column in used if column not in sheet.joined]
    hidden_across = marks.hidden_rows if source.transposed else marks.hidden_columns
    across = [source.place(0, column)[not source.transposed] for column in own]
    hidden = [place for place in across if place in hidden_across]
    if hidden:
        noun = "row" if source.transposed else "column"
        names = listing([str(place + 1) if source.transposed else column_letters(place) for place in sorted(hidden)])
        doubt = f"cells in {noun}{'s' if len(hidden) > 1 else ''} {names} are hidden. Should they count?"
        sheet.findings.confirm(f"{source.name}: hidden {noun} {names}", source.name, doubt, "they are used", _CURE)
    hidden_down = marks.hidden_columns if source.transposed else marks.hidden_rows
    down = sheet.body[0].rows + source.origin[source.transposed]
    _ask_about_rows(sheet, keys, np.isin(down, list(hidden_down)), "hidden", is_whole=True)
    if marks.struck and own:
        struck = {column: _struck(sheet, column) for column in own}
        is_marked = np.any(list(struck.values()), axis=0)
        has_struck_key = np.any([is_marked & False, *(struck[key] for key in keys.values() if key in own)], axis=0)
        _ask_about_rows(sheet, keys, is_marked, "struck out", is_whole=bool((has_struck_key == is_marked).all()))


def _struck(sheet: Sheet, column: int) -> Bools:
    cells = sheet.body[column]
    is_struck = [sheet.source.place(row, column) in sheet.source.marks.struck for row in cells.rows.tolist()]
    return np.logical_and(is_struck, ~cells.blank).astype(bool)


def _ask_about_rows(sheet: Sheet, keys: dict[str, int], is_marked: Bools, state: str, *, is_whole: bool) -> None:
    """Rows can be left out only if the mark is on the whole row, and not on one figure of several."""
    records = np.flatnonzero(is_marked).tolist()
    if not records:
        return
    labelling = list(keys.values()) or [0]
    labels = [sheet.label_of(record, labelling) for record in records]
    answers = {"use": "they are used"}
    if is_whole:
        answers["unused"] = "those rows are left out"
    question = Question(
        about=sheet.about(f"{state} {listing(labels, 5)}"),
        where=sheet.where_is(records[0]),
        doubt=f"cells for {listing([quoted(label) for label in labels], 5)} are {state}. Should they count?",
        choices=answers,
        assumed="use",
        cure=_CURE,
        preview=sheet.preview(range(len(sheet.body)), records),
    )
    if sheet.findings.ask(question) == "unused":
        sheet.leave_out_by_choice(is_marked, f"rows that are {state}", keys)
