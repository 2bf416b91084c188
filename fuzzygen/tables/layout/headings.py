"""Finds a table's headings, which may stand below titles, take two rows, or run down its side."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import NamedTuple

from fuzzygen.support.wording import fold_label
from fuzzygen.tables import domain
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import Cell, Grid, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import is_year, looks_like_period
from fuzzygen.tables.discovery.regions import SAMPLE_COLUMNS, top_rows
from fuzzygen.tables.layout import matrices
from fuzzygen.tables.layout.pivots import KnownLabels
from fuzzygen.tables.spec import TableSpec, intended_name
from fuzzygen.tables.vocabulary import keywords, plain, spelling_of

_MOST_TITLE_ROWS = 50
_MOST_CELLS_IN_TITLE = 2
_ROWS_BELOW_TITLE = 5  # within which a better row of headings shows a row to be a title
_TOO_MANY_ROWS_FOR_FIELDS = 30  # no table has so many fields, so these rows are records
_ROW_LABELS_WEIGHT = 2  # a pivot table's corner, "Row Labels", is as sure a sign of headings as two fields
_CELLS_CHECKED_FOR_MISSPELLING = 9  # in each row, since that check is slow

_AMOUNT = re.compile(r"[\d.,\s$€£%]*[1-9][\d.,\s$€£%]*")  # such as $1,000, where $000 would be a unit
_WORDS_FOR_UNIT = ("unit", "units")


@dataclass(frozen=True)
class Headings:
    """The text above each column, with the first and the last row of the grid that it was taken from."""

    texts: list[str]
    first_row: int
    last_row: int


class _TopRow(NamedTuple):
    """A row near the top of a grid that is not blank, with the evidence that it holds the headings."""

    row: int
    texts: list[str]  # without the blanks
    fields: int  # how many fields it names
    labels: int  # how many of its cells could head the columns of a matrix or a wide table
    has_blank_corner: bool

    @property
    def evidence(self) -> int:
        """The number of cells that look like headings."""
        return self.fields + self.labels


def upright(grid: Grid, spec: TableSpec) -> Grid:
    """Return the grid, transposed if its headings run down the side."""
    top = list(top_rows(grid, _TOO_MANY_ROWS_FOR_FIELDS))
    if len(top) == _TOO_MANY_ROWS_FOR_FIELDS or spec.name == domain.SETTINGS_TABLE:
        return grid
    if any(_count_fields(cells, spec) > 1 for _, cells in top):
        return grid
    first_cells = {row: text_of(cells[0]) for row, cells in top if len(cells) > 1}
    if len(first_cells) < 2:
        return grid
    first_row, second_row, *_ = first_cells
    corner, *side = map(spec.field_for, first_cells.values())
    figures = sum(field is not None and field.kind == "number" for field in side)
    has_blank_corner = corner is None and _indent(grid.rows[first_row]) > _indent(grid.rows[second_row])
    has_labels_across = corner in spec.keys or (has_blank_corner and spec.keys[0].required)
    # About half of the rows, or more, must be named for a field of numbers.
    if has_labels_across and figures > 0 and 2 * figures + 1 >= len(side):
        return grid.rows_between(first_row, grid.box.bottom).transposed()
    return grid


def _count_fields(cells: Sequence[Cell], spec: TableSpec) -> int:
    return len(spec.fields_named_by(cell for cell in cells if isinstance(cell, str)))


def _indent(cells: Sequence[Cell]) -> int:
    """Return the number of blank cells at the start of a row that is not blank."""
    return next(column for column, cell in enumerate(cells) if text_of(cell))


def find_expected(grid: Grid, expected: Collection[str]) -> Headings | None:
    """Return the first row that has all the expected headings. With none expected, or no such row, return None."""
    if not expected:
        return None
    wanted = set(map(fold_label, expected))
    for row, cells in top_rows(grid, _MOST_TITLE_ROWS):
        if wanted <= {fold_label(text_of(cell)) for cell in cells}:
            return Headings(_texts_of_row(grid, row), row, row)
    return None


def find(grid: Grid, spec: TableSpec, known: KnownLabels) -> Headings | None:
    """Return a table's headings, joined if they take two rows, or None if no row looks like headings."""
    row = heading_row(grid, spec, known)
    if row is None:
        return None
    above = _texts_of_row(grid, row - 1)
    texts = _texts_of_row(grid, row)
    below = _texts_of_row(grid, row + 1)
    if _lower_row_continues(texts, below, spec) or _has_split_words(texts, below, spec):
        return Headings(_joined_rows(texts, below, spec), row, row + 1)
    if _upper_row_groups(above, texts, spec) or _has_split_words(above, texts, spec):
        return Headings(_joined_rows(above, texts, spec), row - 1, row)
    return Headings(texts, row, row)


def _texts_of_row(grid: Grid, row: int) -> list[str]:
    """Return a row's cells as text. A row beyond the grid has none."""
    if not 0 <= row < len(grid.rows):
        return []
    return [text_of(cell) for cell in grid.rows[row]]


def _filled(texts: Sequence[str]) -> list[str]:
    return [text for text in texts if text]


# The main row of headings


def heading_row(grid: Grid, spec: TableSpec, known: KnownLabels) -> int | None:
    """Return the first row that names fields or labels and is no title, or else the likeliest row, or None."""
    top = [list(map(text_of, cells[:SAMPLE_COLUMNS])) for cells in grid.rows[:_MOST_TITLE_ROWS]]
    rows = [_top_row(row, texts, spec, known) for row, texts in enumerate(top) if any(texts)]
    for position, candidate in enumerate(rows):
        if position > 0 and _is_data_under(rows[position - 1], candidate):
            return rows[position - 1].row
        if candidate.labels and candidate.has_blank_corner:
            return candidate.row
        if candidate.evidence and not _is_title(candidate, rows[position + 1 :], spec):
            return candidate.row
    row_of_labels = matrices.row_above_known_labels(spec, top, known)
    if row_of_labels is not None:
        return row_of_labels
    return _row_of_unknown_headings(rows, spec)


def _top_row(row: int, texts: list[str], spec: TableSpec, known: KnownLabels) -> _TopRow:
    filled = _filled(texts)
    fields = len(spec.fields_named_by(filled))
    if plain(filled[0]) in keywords("row_labels"):
        fields += _ROW_LABELS_WEIGHT
    has_blank_corner = not texts[0]
    labels = 0
    if spec.matrix:
        labels = sum(matrices.is_known_end(text, spec, known) for text in texts[1:])
    elif spec.wide and has_blank_corner:
        labels = sum(map(looks_like_period, texts[1:]))
    return _TopRow(row, filled, fields, labels, has_blank_corner)


def _is_data_under(above: _TopRow, candidate: _TopRow) -> bool:
    """Return whether a row such as "S101, Low forecast, 315, 400" is data, though it happens to name a field."""
    if candidate.fields != 1 or candidate.labels:
        return False
    if not _MOST_CELLS_IN_TITLE < len(candidate.texts) <= len(above.texts):
        return False
    has_amount = any(is_figure(text) and not is_year(text) for text in candidate.texts)
    return has_amount and not any(map(is_figure, above.texts))


def _is_title(candidate: _TopRow, later_rows: Sequence[_TopRow], spec: TableSpec) -> bool:
    """Return whether a short row that names a field is a title, because better headings follow it."""
    width = len(candidate.texts)
    if width > _MOST_CELLS_IN_TITLE:
        return False
    if any(len(row.texts) > width and row.evidence >= candidate.evidence for row in later_rows[:_ROWS_BELOW_TITLE]):
        return True
    if candidate.fields == 1 and not spec.wide and any(row.fields > 1 for row in later_rows):
        return True
    # The table's name may stand above its only heading, which has data below it.
    if width > 1 or len(later_rows) < 2:
        return False
    return [plain(text) for text in later_rows[0].texts] == [spec.fields[0].name]


def _row_of_unknown_headings(rows: Sequence[_TopRow], spec: TableSpec) -> int | None:
    """Return the first row of words over figures, or else the first with a misspelt heading, if any."""
    if not spec.advanced:
        for upper, lower in pairwise(rows):
            if len(upper.texts) > 1 and not any(map(is_figure, upper.texts)) and any(map(is_figure, lower.texts)):
                return upper.row
    for candidate in rows:
        if any(intended_name(text, spec.fields) for text in candidate.texts[:_CELLS_CHECKED_FOR_MISSPELLING]):
            return candidate.row
    return None


# Headings in two rows


def _pairs(upper: Sequence[str], lower: Sequence[str]) -> list[tuple[str, str]]:
    """Return the top and the bottom text of each column."""
    return list(zip_longest(upper, lower, fillvalue=""))


def _is_unit(text: str) -> bool:
    """Return whether a cell holds nothing but a unit, or the dash that says that a column has none."""
    if text in ("-", "°"):
        return True
    unit = units.read(text)
    return bool(unit) and unit.is_whole_text and not _AMOUNT.fullmatch(text)


def _names_key(text: str, spec: TableSpec) -> bool:
    return spec.field_for(text) in spec.keys


def _lower_row_continues(upper: Sequence[str], lower: Sequence[str], spec: TableSpec) -> bool:
    """Return whether the row below the headings holds no data, but their units or their subdivisions."""
    pairs = [(top, bottom) for top, bottom in _pairs(upper, lower) if bottom and bottom != top]
    if not pairs:
        return False
    corner = lower[0]
    if corner and (plain(corner) in _WORDS_FOR_UNIT or _names_key(corner, spec)):
        del pairs[0]  # the first cell only says what the row is
    fields_above = [spec.field_for(top) for top, _ in pairs]
    if not pairs or any(field and field.kind != "number" for field in fields_above):
        return False

    def is_subdivision(text: str) -> bool:
        if is_figure(text):
            return False
        return spec.field_for(text) is not None or (bool(spec.wide) and looks_like_period(text))

    # A row of data would have a label of its own.
    lacks_label = not corner or len(pairs) < len(_filled(lower))
    return all(_is_unit(bottom) or (lacks_label and is_subdivision(bottom)) for _, bottom in pairs)


def _has_split_words(upper: Sequence[str], lower: Sequence[str], spec: TableSpec) -> bool:
    """Return whether the headings start on the upper row and end on the lower, as in "Fixed" over "Cost"."""
    is_title = len(_filled(upper)) == 1 and bool(upper[0])
    joined = [f"{top} {bottom}" for top, bottom in _pairs(upper, lower) if top and bottom]
    if is_title or not joined or any(map(is_figure, lower)):
        return False
    spellings = {spelling for field in spec.fields for spelling in field.spellings}
    return all(spelling_of(text) in spellings for text in joined)


def _upper_row_groups(upper: Sequence[str], lower: Sequence[str], spec: TableSpec) -> bool:
    """Return whether the row above the headings belongs to them.

    It may hold years over months, periods over low and high, or headings that the lower row lacks.
    """
    pairs = [(top, bottom) for top, bottom in _pairs(upper, lower) if top]
    corner = lower[0]
    if len(pairs) == 1 and upper[0] and corner and upper[0] != corner:
        return False  # a title
    if len(pairs) > 1 and any(not bottom and spec.field_for(top) for top, bottom in pairs):
        return True
    stacked = [(top, bottom) for top, bottom in pairs if bottom and top != bottom]
    if not stacked or stacked[-1][1] == corner:
        return False
    has_repeats = len(set(_filled(lower))) < len(_filled(lower))
    return all(_is_group(top, bottom, spec, has_repeats=has_repeats) for top, bottom in stacked if bottom != corner)


def _is_group(top: str, bottom: str, spec: TableSpec, *, has_repeats: bool) -> bool:
    """Return whether a cell adds to the heading below it. If the headings repeat, they need something added."""
    if looks_like_period(bottom):
        has_year = any(map(is_year, re.findall(r"\d+", bottom)))
        return (is_year(top) and not has_year) or (has_repeats and not is_figure(top))
    if _names_key(bottom, spec):
        return False
    if has_repeats:
        return True
    joined_field = spec.field_for(_joined(top, bottom, spec))
    return joined_field is not None and joined_field is not spec.field_for(bottom)


def _joined_rows(upper: Sequence[str], lower: Sequence[str], spec: TableSpec) -> list[str]:
    """Return one heading for each column. An upper cell stands over the blanks to its right, as a merged cell does."""
    headings = []
    group = ""
    for top, bottom in _pairs(upper, lower):
        if top or not bottom:
            group = top
        headings.append(_joined(group, bottom, spec))
        if not bottom:
            group = ""  # it has no subdivisions, so it reaches no further
    return headings


def _joined(top: str, bottom: str, spec: TableSpec) -> str:
    """Return one heading for the two cells above a column."""
    if not top or not bottom or top == bottom:
        return top or bottom
    top_field = spec.field_for(top)
    bottom_field = spec.field_for(bottom)
    if top_field in spec.keys and plain(bottom) in (*_WORDS_FOR_UNIT, ""):
        return top
    if _is_unit(bottom) and (top_field or not bottom_field):
        return f"{top} ({bottom})"
    if is_year(top):
        return _joined_with_year(top, bottom, spec)
    for heading in f"{top} {bottom}", f"{bottom} {top}":
        if spec.field_for(heading):
            return heading
    bottom_suffices = bottom_field in spec.keys or (top_field and bottom_field)
    return bottom if bottom_suffices else f"{top} {bottom}"


def _joined_with_year(year: str, bottom: str, spec: TableSpec) -> str:
    if _names_key(bottom, spec):
        return bottom
    return f"{year}-{bottom:0>2}" if bottom.isdigit() else f"{bottom} {year}"
