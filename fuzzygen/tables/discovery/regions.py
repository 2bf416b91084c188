"""Splits a sheet into the tables on it, be they stacked, side by side, or known to the spreadsheet by name.

Blank rows and columns are common inside a table too, so a gap divides two only if a new table starts beyond it.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice, pairwise

from fuzzygen.tables.cells.grid import Cell, CellRange, Grid, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.table import PREVIEW_COLUMNS, PREVIEW_ROWS
from fuzzygen.tables.vocabulary import keywords, plain

SAMPLE_COLUMNS = 200
"""The start of a row is enough to tell what kind of row it is."""

HEADING_ROWS = 5
"""A table's headings are expected within so many rows that are not blank."""

_SAMPLE_ROWS = 60  # in which a table shows its shape
_ROWS_AFTER_GAP = 8  # enough for a title, the headings and the first row of data
_MOST_TITLE_ROWS = 3
_MOST_GAPS = 500  # each takes time to judge, and a sheet with more was not laid out by hand


def split_into_tables(grid: Grid, specs: Sequence[TableSpec], sheet_spec: TableSpec | None = None) -> list[Grid]:
    """Return the parts of a sheet that each hold one table. `own` is the table that the sheet is named for, if any."""
    splitter = _SheetSplitter(specs, sheet_spec)
    named_boxes = grid.source.marks.tables
    if len(named_boxes) > 1:
        named_tables = [grid.part(box, name) for name, box in named_boxes.items()]
        return [*named_tables, *splitter.split(_blanked(grid, named_boxes.values()))]
    parts = list(splitter.split(grid))
    if len(parts) > 1:
        return parts
    only_name = next(iter(named_boxes), "")
    return [grid.part(grid.box, only_name)]


def _blanked(grid: Grid, boxes: Iterable[CellRange]) -> Grid:
    """Return a grid of the same shape, with the cells in some boxes made blank."""
    rows = [list(row) for row in grid.rows]
    for box in boxes:
        for row in rows[box.top : box.bottom]:
            row[box.left : box.right] = [""] * len(row[box.left : box.right])
    return Grid(grid.source, rows)


def filled_cells(row: Sequence[Cell]) -> list[Cell]:
    """Return the cells that are not blank among the first `SAMPLE_COLUMNS` of a row."""
    return [cell for cell in row[:SAMPLE_COLUMNS] if text_of(cell)]


def top_rows(grid: Grid, most: int = _SAMPLE_ROWS) -> Iterator[tuple[int, list[Cell]]]:
    """Yield the number and the filled cells of each of the first rows that are not blank."""
    # Counting the empty cells is far quicker than reading them.
    candidates = ((row, filled_cells(cells)) for row, cells in enumerate(grid.rows) if cells.count("") != len(cells))
    return islice(((row, cells) for row, cells in candidates if cells), most)


def is_blank(grid: Grid) -> bool:
    """Return whether a grid has no row with anything in it."""
    return next(top_rows(grid), None) is None


def preview_of(grid: Grid) -> list[list[str]]:
    """Return the texts of the first few rows and columns that are filled, to show beside a question."""
    top = grid.head(_SAMPLE_ROWS)
    left = (used_box(top) or top.box).left
    rows = []
    for row, _ in top_rows(top, 1 + PREVIEW_ROWS):
        rows.append([text_of(cell) for cell in grid.rows[row][left : left + PREVIEW_COLUMNS]])
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


def used_box(grid: Grid) -> CellRange | None:
    """Return the rectangle within a grid's empty margins, or None if the grid is blank."""
    rows = [row for row, cells in enumerate(grid.rows) if cells.count("") != len(cells)]
    columns = [column for column in range(grid.box.right) if not _is_blank_column(grid, column)]
    if not rows or not columns:
        return None
    return CellRange(top=rows[0], left=columns[0], bottom=rows[-1] + 1, right=columns[-1] + 1)


def runs_of(flags: Iterable[bool]) -> list[range]:
    """Return the positions of each unbroken run of true flags."""
    runs = []
    start = 0
    for flag, run in groupby(flags):
        stop = start + len(list(run))
        if flag:
            runs.append(range(start, stop))
        start = stop
    return runs


def runs_of_filled_columns(grid: Grid) -> list[range]:
    """Return the groups of neighbouring columns that blank columns divide a grid into."""
    return runs_of(not _is_blank_column(grid, column) for column in range(grid.box.right))


def _is_blank_column(grid: Grid, column: int) -> bool:
    return not any(column < len(row) and row[column] != "" and text_of(row[column]) for row in grid.rows)


def _is_word(cell: Cell) -> bool:
    """Return whether a cell is text that could not stand in a column of figures."""
    if is_figure(cell):
        return False
    words = plain(text_of(cell))
    return bool(words) and words not in keywords("unlimited", "no_entry")


def _filled_rows(grid: Grid, most: int) -> list[list[Cell]]:
    return [cells for _, cells in top_rows(grid, most)]


def _starts_with_labels(grid: Grid, box: CellRange) -> bool:
    """Return whether the first column in a box holds labels below its heading, and not figures."""
    rows = grid.rows[box.top + 1 : box.top + _SAMPLE_ROWS]
    cells = filled_cells([row[box.left] for row in rows if len(row) > box.left])
    # The first two may be further rows of headings.
    return not any(map(is_figure, cells)) or any(map(_is_word, cells[2:]))


class _SheetSplitter:
    """A splitter judges each gap in a sheet by whether what lies beyond it looks like the start of a table."""

    def __init__(self, specs: Sequence[TableSpec], sheet_spec: TableSpec | None) -> None:
        self._specs = specs
        self._sheet_spec = sheet_spec

    def split(self, grid: Grid) -> Iterator[Grid]:
        """Yield the tables in a grid. It is cut at columns, or else at rows, and so is each part in its turn."""
        parts = self._side_by_side(grid)
        if len(parts) == 1:
            parts = self._stacked(grid)
        if len(parts) == 1:
            yield grid
            return
        for part in parts:
            yield from self.split(part)

    def _side_by_side(self, grid: Grid) -> list[Grid]:
        starts = [0]
        for before, after in pairwise(runs_of_filled_columns(grid)[:_MOST_GAPS]):
            left = grid.columns_between(starts[-1], before.stop)
            right = grid.columns_between(after.start, after.stop)
            if self._is_new_table_beside(left, right):
                starts.append(after.start)
        return [grid.columns_between(start, stop) for start, stop in pairwise([*starts, grid.box.right])]

    def _is_new_table_beside(self, left: Grid, right: Grid) -> bool:
        left_box = used_box(left)
        right_box = used_box(right)
        assert left_box is not None
        assert right_box is not None
        if left_box.bottom <= right_box.top and left_box.height <= _MOST_TITLE_ROWS:
            return False  # a title, above and to the left
        first_row, *next_rows = _filled_rows(right, HEADING_ROWS)
        if self._is_title_of_other_table(first_row) and next_rows and not is_figure(next_rows[0][0]):
            return True
        if right_box.bottom > left_box.bottom or right_box.top < left_box.top:
            return True
        return not self._adds_columns(left, first_row) and _starts_with_labels(right, right_box)

    def _adds_columns(self, left: Grid, headings: list[Cell]) -> bool:
        """Return whether some headings name further fields of the sheet's own table, which is to their left."""
        spec = self._sheet_spec
        if spec is None:
            return False
        present = spec.fields_named_by(text_of(cell) for cells in _filled_rows(left, HEADING_ROWS) for cell in cells)
        fields = [spec.field_for(text_of(heading)) for heading in headings]
        new_fields = [field for field in fields if field and field.name not in present]
        if not new_fields:
            return False
        if fields[0] is new_fields[0]:
            return True
        first_heading = text_of(headings[0])
        starts_with_key = any(other.field_for(first_heading) in other.keys for other in self._specs)
        return not starts_with_key and any(field.kind == "number" for field in new_fields)

    def _stacked(self, grid: Grid) -> list[Grid]:
        height = grid.box.bottom
        # Looking at the first cell spares most rows the count.
        gaps = {
            row
            for row, cells in enumerate(grid.rows)
            if not cells or (cells[0] == "" and cells.count("") == len(cells))
        }
        rows_after_gaps = [gap + 1 for gap in sorted(gaps) if gap + 1 not in gaps and gap + 1 < height]
        starts = [0]
        for start in rows_after_gaps[:_MOST_GAPS]:
            stop = min(start, starts[-1] + _SAMPLE_ROWS)
            above = _filled_rows(Grid(grid.source, grid.rows[starts[-1] : stop]), _SAMPLE_ROWS)
            below = [cells for cells in map(filled_cells, grid.rows[start : start + _ROWS_AFTER_GAP]) if cells]
            if self._is_new_table_below(above, below):
                starts.append(start)
        return [grid.rows_between(start, stop) for start, stop in pairwise([*starts, height])]

    def _is_new_table_below(self, above: list[list[Cell]], below: list[list[Cell]]) -> bool:
        """Return whether a gap divides two tables, given the filled cells of the rows on either side of it."""
        has_figures_above = any(is_figure(cell) for cells in above[1:] for cell in cells)
        if len(below) < 2 or not (has_figures_above or self._is_table_of_labels(above)):
            return False
        if self._is_title_of_other_table(below[0]):
            return True
        title_rows = self._count_title_rows(below)
        if title_rows > _MOST_TITLE_ROWS or len(below) < title_rows + 2:
            return False
        headings = below[title_rows]
        has_title = title_rows > 0
        if headings in above:
            return has_title  # with no title, it is the same table on a new page
        return self._are_headings(headings, below[title_rows + 1], has_title=has_title)

    def _count_title_rows(self, rows: list[list[Cell]]) -> int:
        for position, cells in enumerate(rows):
            if len(cells) > 1 or self._names_a_field(cells[0]):
                return position
        return len(rows)

    def _are_headings(self, cells: list[Cell], next_cells: list[Cell], *, has_title: bool) -> bool:
        """Return whether a row is all words or years, and names fields or stands over figures."""
        if not all(_is_word(cell) or re.fullmatch(r"(19|20)\d\d", text_of(cell)) for cell in cells):
            return False
        fields = sum(map(self._names_a_field, cells))
        if fields > 1:
            return True
        return any(map(is_figure, next_cells)) and (fields > 0 or len(cells) > 2 or has_title)

    def _is_table_of_labels(self, rows: list[list[Cell]]) -> bool:
        """Return whether rows with no figures are a table. A title over a line such as "Source: Finance" is none."""
        if not rows:
            return False
        *earlier_rows, last_row = rows
        if len(last_row) == 1 and ": " in text_of(last_row[0]):
            return False
        return any(all(map(self._names_a_field, cells)) and len(cells) == len(last_row) for cells in earlier_rows)

    def _is_title_of_other_table(self, cells: list[Cell]) -> bool:
        if len(cells) != 1:
            return False
        spec = spec_for(text_of(cells[0]), self._specs, loosely=True)
        return spec is not None and spec is not self._sheet_spec

    def _names_a_field(self, cell: Cell) -> bool:
        return isinstance(cell, str) and any(spec.field_for(cell) for spec in self._specs)
