"""The blocks of cells in files that we have never seen, and the shape of each."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path

from fuzzygen.support.wording import folded
from fuzzygen.tables.grid import Box, Cell, Grid, column_letters, text_of
from fuzzygen.tables.numbers import is_figure
from fuzzygen.tables.periods import grouped_by, is_year
from fuzzygen.tables.pivots import is_no_entry
from fuzzygen.tables.regions import filled, used_box
from fuzzygen.tables.totals import is_total

_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Block:
    path: Path
    sheet: str
    grid: Grid  # with its headings in the first row
    title: str
    is_alone: bool = False  # on its sheet, so that the names of the sheet and the file speak of it

    @cached_property
    def headings(self) -> list[str]:
        cells = [*map(text_of, self.grid.rows[0])]
        return cells + [""] * (self.grid.box.right - len(cells))

    @property
    def hints(self) -> list[str]:
        """The nearest first."""
        return [self.title, *([self.sheet, self.path.stem] if self.is_alone else [])]

    def cells(self, column: int, most: int | None = None) -> list[Cell]:
        return [
            row[column] for row in self.grid.rows[1:most] if column < len(row) and not is_no_entry(text_of(row[column]))
        ]

    def labels(self, column: int) -> set[str]:
        return {folded(text) for text in map(text_of, self.cells(column)) if not is_total(text)}

    @cached_property
    def numeric(self) -> list[int]:
        samples = ((column, self.cells(column, _SAMPLE)) for column in range(len(self.headings)))
        return [column for column, cells in samples if cells and 2 * sum(map(is_figure, cells)) > len(cells)]

    @cached_property
    def dated(self) -> list[int]:
        samples = ((column, [*map(text_of, self.cells(column, 20))]) for column in range(len(self.headings)))
        return [
            column
            for column, texts in samples
            if texts
            and column not in self.numeric
            and all(grouped_by(texts, "year", True)) | all(grouped_by(texts, "year", False))
        ]

    @cached_property
    def pairs(self) -> list[tuple[str, int, int]]:
        """If each row is a label and a number, with no headings: each label, and where its number is in the sheet."""
        rows = [
            (at, [(c, cell) for c, cell in enumerate(row) if text_of(cell)])
            for at, row in enumerate(self.grid.rows[:30])
        ]
        if not all(
            len(cells) in (2, 3)
            and not is_figure(cells[0][1])
            and [is_figure(c) for _, c in cells[1:]] in ([True], [True, False])
            for _, cells in rows
        ):
            return []
        said = [(" ".join(text_of(cell) for _, cell in cells[::2]), at, cells[1]) for at, cells in rows]
        return (
            []
            if is_year(text_of(said[0][2][1]))
            else [(label, *self.grid.source.place(at, cell[0])) for label, at, cell in said]
        )

    @cached_property
    def is_worked_out(self) -> bool:
        """Mostly formulas, or with no number but 0 and 1, as a solver's cells are."""
        source, rows = self.grid.source, range(1, min(len(self.grid.rows), _SAMPLE))
        places = [source.place(row, column) for row in rows for column in self.numeric]
        figures = {text_of(cell) for column in self.numeric for cell in self.cells(column, _SAMPLE)}
        return bool(places) and (
            2 * sum(place in source.marks.formulas for place in places) > len(places) or figures <= {"0"}
        )

    def name_of(self, column: int) -> str:
        heading = self.headings[column]
        return (
            heading
            if heading and self.headings.count(heading) == 1
            else column_letters(self.grid.source.place(0, column)[1])
        )

    @property
    def corner(self) -> str:
        return self.grid.source.extent(Box(0, 0, 1, 1))

    @property
    def place(self) -> str:
        return f"{self.grid.source.name}, {self.grid.source.extent(self.grid.box)}"


def blocks_of(path: Path, sheet: str, grid: Grid) -> list[Block]:
    found, titles = [], []
    for piece in sorted(_pieces(grid), key=lambda piece: piece.source.origin):
        lone = next(
            (at for at, row in enumerate(piece.rows) if len(filled(row)) != 1 or is_figure(filled(row)[0])),
            len(piece.rows),
        )
        top, left = piece.source.origin
        own = [text_of(filled(row)[0]) for row in piece.rows[:lone]]
        if lone == len(piece.rows):
            titles.append((top + lone, left, " ".join(own)))
            continue
        body = piece.part(Box(lone, 0, *piece.box[2:]))
        body = body.part(used_box(body) or body.box)
        above = [
            text
            for bottom, column, text in titles
            if 0 <= top - bottom <= 1 and left - 1 <= column < left + piece.box.right
        ]
        found.append((body, " ".join(own or above)))
    return [Block(path, sheet, body, title, sum(len(one.rows) > 2 for one, _ in found) <= 1) for body, title in found]


def _pieces(grid: Grid) -> Iterator[Grid]:
    """Cut at every blank row and column."""
    if (box := used_box(grid)) is None:
        return
    grid = grid.part(box)
    height, width = grid.box[2:]
    rows = [list(run) for is_filled, run in groupby(range(height), lambda at: bool(filled(grid.rows[at]))) if is_filled]
    columns = [
        list(run)
        for is_filled, run in groupby(
            range(width), lambda at: any(at < len(row) and text_of(row[at]) for row in grid.rows)
        )
        if is_filled
    ]
    if len(columns) > 1 and len(rows) == 1:
        boxes = [Box(0, run[0], height, run[-1] + 1) for run in columns]
    else:
        boxes = [Box(run[0], 0, run[-1] + 1, width) for run in rows]
    if len(boxes) == 1:
        yield grid
    for part in boxes if len(boxes) > 1 else ():
        yield from _pieces(grid.part(part))
