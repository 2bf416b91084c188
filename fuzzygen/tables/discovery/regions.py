"""Splits a sheet into the tables on it, be they stacked, side by side, or known to the spreadsheet by name.

Blank rows and columns are common inside a table too, so a gap divides two only if a new table starts beyond it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise

from fuzzygen.tables.cells.grid import Box, Cell, Grid, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.vocabulary import marks, plain

_TOP = 60  # rows in which a table shows its shape
_MOST_GAPS = 500


def regions(grid: Grid, specs: Sequence[TableSpec], own: TableSpec | None = None) -> list[Grid]:
    """`own` is the table that the sheet is named for."""
    named = grid.source.marks.tables
    if len(named) < 2:
        found = list(_Splitter(specs, own).split(grid))
        return [found[0].part(found[0].box, *named)] if len(found) == 1 else found
    rest = [list(row) for row in grid.rows]
    for box in named.values():
        for row in rest[box.top : box.bottom]:
            row[box.left : box.right] = [""] * len(row[box.left : box.right])
    others = _Splitter(specs, own).split(Grid(grid.source, rest))
    return [*(grid.part(box, name) for name, box in named.items()), *others]


def filled(row: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in row[:200] if text_of(cell)]


def top_rows(grid: Grid, most: int = _TOP) -> Iterator[tuple[int, list[Cell]]]:
    """The first rows that are not blank, with their filled cells."""
    rows = ((at, filled(row)) for at, row in enumerate(grid.rows) if row.count("") != len(row))
    return islice((found for found in rows if found[1]), most)


def preview_of(grid: Grid) -> list[list[str]]:
    """Return the texts of the first few rows and columns that are filled, to show beside a question."""
    top = grid.head(_TOP)
    left = (used_box(top) or top.box).left
    rows = [[*map(text_of, grid.rows[row][left : left + 6])] for row, _ in top_rows(top, 5)]
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


def used_box(grid: Grid) -> Box | None:
    rows = [at for at, row in enumerate(grid.rows) if row.count("") != len(row)]
    columns = [column for column in range(grid.box.right) if not is_blank_column(grid, column)]
    return Box(rows[0], columns[0], rows[-1] + 1, columns[-1] + 1) if rows and columns else None


def is_blank_column(grid: Grid, column: int) -> bool:
    """Whether no row has anything in a column."""
    return not any(column < len(row) and row[column] != "" and text_of(row[column]) for row in grid.rows)


def _is_word(cell: Cell) -> bool:
    return not is_figure(cell) and plain(text_of(cell)) not in marks("unlimited", "no_entry") | {""}


class _Splitter:
    def __init__(self, specs: Sequence[TableSpec], own: TableSpec | None) -> None:
        self._specs, self._own = specs, own

    def split(self, grid: Grid) -> Iterator[Grid]:
        parts = self._beside(grid)
        parts = parts if len(parts) > 1 else self._stacked(grid)
        if len(parts) == 1:
            yield grid
        else:
            for part in parts:
                yield from self.split(part)

    def _beside(self, grid: Grid) -> list[Grid]:
        height, width = grid.box[2:]
        runs = [list(run) for blank, run in groupby(range(width), lambda at: is_blank_column(grid, at)) if not blank]
        starts = [0]
        for before, run in pairwise(runs[:_MOST_GAPS]):
            left, right = (
                grid.part(Box(0, a, height, b + 1)) for a, b in ((starts[-1], before[-1]), (run[0], run[-1]))
            )
            if self._stands_apart(left, right):
                starts.append(run[0])
        return [grid.part(Box(0, a, height, b)) for a, b in zip(starts, [*starts[1:], width], strict=True)]

    def _stands_apart(self, left: Grid, right: Grid) -> bool:
        before, after = used_box(left), used_box(right)
        assert before and after
        tops = [cells for _, cells in top_rows(right, 5)]
        if before.bottom <= after.top and len(left.rows[before.top : before.bottom]) < 4:
            return False  # a title, above and to the left
        is_titled = self._names_a_table(tops[0]) and len(tops) > 1 and not is_figure(tops[1][0])
        if is_titled or after.bottom > before.bottom or after.top < before.top:
            return True
        if self._own:
            cells = (cell for _, cells in top_rows(left, 5) for cell in cells)
            had = {field.name for cell in cells if (field := self._own.field_for(text_of(cell)))}
            fields = [self._own.field_for(text_of(cell)) for cell in tops[0]]
            new = [field for field in fields if field and field.name not in had]
            is_key = any(key is spec.field_for(text_of(tops[0][0])) for spec in self._specs for key in spec.keys)
            if new and (fields[0] is new[0] or (not is_key and any(field.kind == "number" for field in new))):
                return False
        down = [row[after.left] for row in right.rows[after.top + 1 : after.top + _TOP] if len(row) > after.left]
        return not any(map(is_figure, filled(down))) or any(map(_is_word, filled(down)[2:]))

    def _stacked(self, grid: Grid) -> list[Grid]:
        blank = [at for at, row in enumerate(grid.rows) if not row or (row[0] == "" and row.count("") == len(row))]
        gaps, (height, width) = set(blank), grid.box[2:]
        starts = [0]
        for start in [at + 1 for at in blank if at + 1 not in gaps and at + 1 < height][:_MOST_GAPS]:
            above = Grid(grid.source, grid.rows[starts[-1] : min(start, starts[-1] + _TOP)])
            if self._starts_anew([cells for _, cells in top_rows(above)], grid.rows[start : start + 8]):
                starts.append(start)
        return [grid.part(Box(a, 0, b, width)) for a, b in zip(starts, [*starts[1:], height], strict=True)]

    def _starts_anew(self, above: list[list[Cell]], rows: Sequence[Sequence[Cell]]) -> bool:
        below = [cells for row in rows if (cells := filled(row))]
        has_figures = any(is_figure(cell) for cells in above[1:] for cell in cells)
        if len(below) < 2 or not (has_figures or self._is_list(above)):
            return False
        if self._names_a_table(below[0]):
            return True
        titles = next((at for at, cells in enumerate(below) if len(cells) > 1 or self._is_field(cells[0])), len(below))
        if titles >= len(below) - 1 or titles > 3:
            return False
        heading, first = below[titles], below[titles + 1]
        if heading in above:
            return titles > 0  # with no title, it is the same table on a new page
        is_text = all(_is_word(cell) or re.fullmatch(r"(19|20)\d\d", text_of(cell)) for cell in heading)
        fields = sum(map(self._is_field, heading))
        return is_text and (
            fields > 1 or (any(map(is_figure, first)) and (fields > 0 or len(heading) > 2 or titles > 0))
        )

    def _is_list(self, rows: list[list[Cell]]) -> bool:
        """A table with no numbers. A title with a line such as "Source: Finance" under it is none."""
        if any(len(cells) == 1 and ": " in text_of(cells[0]) for cells in rows[-1:]):
            return False
        return any(all(map(self._is_field, cells)) and len(cells) == len(rows[-1]) for cells in rows[:-1])

    def _names_a_table(self, cells: list[Cell]) -> bool:
        spec = spec_for(text_of(cells[0]), self._specs, loosely=True) if len(cells) == 1 else None
        return spec is not None and spec is not self._own

    def _is_field(self, cell: Cell) -> bool:
        return isinstance(cell, str) and any(spec.field_for(cell) for spec in self._specs)
