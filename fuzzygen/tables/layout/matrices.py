"""Recognises a matrix of lanes, which has one end of each lane down its side and the other across its top."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label
from fuzzygen.tables import domain
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.layout.totals import is_summary_heading
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import TableSpec, intended_name
from fuzzygen.tables.vocabulary import plain

_SAMPLE_SIZE = 50  # rows and columns, which are enough to tell whether a matrix is symmetric


class LaneMatrix(NamedTuple):
    """The layout of a matrix of lanes."""

    down: str  # the end of a lane that runs down the side
    across: str  # the end that runs across the top
    value: str  # the field that the cells hold
    side: int  # the column of the labels down the side, whose heading is the corner
    columns: list[int]  # those under the labels across the top
    totals: list[int]  # the columns that only sum up the others


class _KnownLabels(NamedTuple):
    """How many labels of a matrix are known, if it is read one way round."""

    down_side: int
    across_top: int

    @property
    def total(self) -> int:
        """The number on both edges."""
        return self.down_side + self.across_top


def is_known_end(text: str, spec: TableSpec, known: Mapping[str, Collection[str]]) -> bool:
    """Return whether a text is a known label for either end of a table's lanes."""
    return any(fold_label(text) in known.get(end, ()) for end in spec.matrix_ends)


def row_above_known_labels(
    spec: TableSpec, rows: Sequence[Sequence[str]], known: Mapping[str, Collection[str]]
) -> int | None:
    """Return the row of words just above the first row that starts with a known end of a lane, if there is one.

    It heads a matrix whose labels across the top are not known.
    """
    first_row = next((row for row, texts in enumerate(rows) if texts and is_known_end(texts[0], spec, known)), 0)
    if first_row == 0:
        return None
    headings = [text for text in rows[first_row - 1][1:] if text]
    return first_row - 1 if headings and not any(map(is_figure, headings)) else None


def find(sheet: Sheet, columns: Sequence[int], known: Mapping[str, Collection[str]]) -> LaneMatrix | None:
    """Return the matrix that some columns of a sheet form, or None if their labels do not bear that out.

    It is read the way round in which more of its labels are known. The corner settles a tie, or else the user does.
    """
    if len(columns) < 2:
        return None
    spec = sheet.table.spec
    side, *others = columns
    totals = [column for column in others if is_summary_heading(sheet.headings[column], known)]
    top = [column for column in others if column not in totals]

    def known_labels(down: str, across: str) -> _KnownLabels:
        down_side = sum(fold_label(label) in known.get(down, ()) for label in sheet.body[side].texts)
        across_top = sum(fold_label(sheet.headings[column]) in known.get(across, ()) for column in top)
        return _KnownLabels(down_side, across_top)

    end_in_corner = _end_named_by(sheet.headings[side], spec)
    down, across = spec.matrix_ends
    if end_in_corner == across:
        down, across = across, down
    fit = known_labels(down, across)
    other_fit = known_labels(across, down)
    if other_fit.total > fit.total:
        down, across = across, down
        fit, other_fit = other_fit, fit

    if not fit.across_top and not (fit.down_side and _could_be_labels(sheet, top)):
        return None
    is_in_doubt = not end_in_corner and fit == other_fit and _direction_matters(sheet, side, top)
    if is_in_doubt and _ask_which_end_is_down(sheet, side, top, down, across) == across:
        down, across = across, down
    return LaneMatrix(down, across, _field_of_cells(sheet, side), side, top, totals)


def _end_named_by(corner: str, spec: TableSpec) -> str:
    """Return the end of a lane that a corner names for the rows, or "". "Customer / warehouse" names the rows first."""
    first_part = re.split(r"[\\/|]", corner)[0]
    words = [domain.END_OF_LANE_FOR_WORD.get(word, word) for word in plain(first_part).split()]
    for text in [first_part, *words]:
        field = spec.field_for(text)
        if field and field.name in spec.matrix_ends:
            return field.name
    return ""


def _could_be_labels(sheet: Sheet, columns: Sequence[int]) -> bool:
    """Return whether there are columns, and none of their headings names a field, even with a misspelling."""
    spec = sheet.table.spec
    headings = [sheet.headings[column] for column in columns]
    return bool(headings) and not any(
        spec.field_for(heading) or intended_name(heading, spec.fields) for heading in headings
    )


def _direction_matters(sheet: Sheet, side: int, top: Sequence[int]) -> bool:
    """Return whether a matrix would give other values if it were read the other way round."""
    if sheet.table.spec.name == domain.DISTANCES_TABLE:
        return False
    labels = sheet.body[side]
    cells = {}
    for column in top[:_SAMPLE_SIZE]:
        for record in range(min(len(sheet), _SAMPLE_SIZE)):
            cells[fold_label(labels.text(record)), fold_label(sheet.headings[column])] = sheet.body[column].text(record)
    return any(cells.get((across, down), text) != text for (down, across), text in cells.items())


def _ask_which_end_is_down(sheet: Sheet, side: int, top: Sequence[int], assumed: str, other: str) -> str:
    question = Question(
        about=sheet.question_id("which way round"),
        where=sheet.where_is_heading(side),
        doubt="the same names fit either way round. Is each row an origin or a destination?",
        choices={end: f'each row is the "{end}" of its lanes' for end in (assumed, other)},
        assumed=assumed,
        cure=f'Write "{assumed}" or "{other}" in this cell.',
        preview=sheet.preview([side, *top]),
    )
    return str(sheet.findings.ask(question))


def _field_of_cells(sheet: Sheet, side: int) -> str:
    """Return the field that a matrix holds: the usual one, unless the corner names the one that may replace it."""
    spec = sheet.table.spec
    usual = spec[spec.matrix_value]
    in_corner = spec.field_for(sheet.headings[side])
    if in_corner is None:
        return usual.name
    if in_corner.name in (usual.name, usual.unless):
        return in_corner.name
    if in_corner.name == domain.KM:
        sheet.findings.confirm(
            sheet.question_id("distances as costs"),
            sheet.where_is_heading(side),
            "these figures look like distances.",
            "each is the cost of moving one unit",
            "If they are distances, put them in the distances table, and give the lanes a cost_per_km.",
        )
    return usual.name
