"""Cuts cells that belong to no known table into blocks, and describes the shape of each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from fuzzygen.support.wording import folded
from fuzzygen.tables.cells.grid import Box, Cell, Grid, column_letters, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import is_date, is_year
from fuzzygen.tables.discovery.regions import filled, is_blank_column, used_box
from fuzzygen.tables.layout.pivots import is_no_entry
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.layout.unused_columns import only_describes

_SAMPLE = 200  # rows, which are enough to tell what a column holds
_MOST_BLOCKS = 200


@dataclass(frozen=True)
class Figure:
    """A number that stands by itself, beside its label."""

    label: str
    row: int
    column: int


@dataclass(frozen=True, eq=False)
class Block:
    """Cells with blank rows and columns all round them."""

    grid: Grid  # with its headings in the first row
    title: str

    @cached_property
    def headings(self) -> list[str]:
        """The first row's texts."""
        cells = [*map(text_of, self.grid.rows[0])]
        return cells + [""] * (self.grid.box.right - len(cells))

    @property
    def name(self) -> str:
        """The title, or else the first heading."""
        return self.title or next(filter(None, self.headings))

    @property
    def range(self) -> str:
        """The block as a mapping points to it. Open ends let next month's export be longer, and a matrix wider."""
        corner = self.grid.source.extent(Box(0, 0, 1, 1))
        last_column = re.sub(r"\d", "", self.grid.source.extent(self.grid.box).rpartition(":")[2])
        return corner if all(self.headings[1:]) else f"{corner}:{last_column}"

    def cells(self, column: int, most: int | None = None) -> list[Cell]:
        """Return the filled cells below a heading."""
        cells = (row[column] for row in self.grid.rows[1:most] if column < len(row))
        return [cell for cell in cells if not is_no_entry(text_of(cell))]

    def labels(self, column: int) -> set[str]:
        """Return the folded labels below a heading, other than totals."""
        texts = set(map(text_of, self.cells(column, 100 * _SAMPLE)))
        return {folded(text) for text in texts if not is_total(text)}

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold mostly figures."""
        samples = [self.cells(column, _SAMPLE) for column in range(len(self.headings))]
        return [column for column, cells in enumerate(samples) if 2 * sum(map(is_figure, cells)) > len(cells)]

    @cached_property
    def dated(self) -> list[int]:
        """The columns that hold dates."""
        samples = [self.cells(column, 20) for column in range(len(self.headings))]
        return [column for column, cells in enumerate(samples) if cells and all(map(is_date, map(text_of, cells)))]

    @cached_property
    def figures(self) -> list[Figure]:
        """The labelled numbers, if each row is a label and a number and there are no headings."""
        figures = []
        for row, cells in enumerate(self.grid.rows[:30]):
            own = [(column, cell) for column, cell in enumerate(cells) if text_of(cell)]
            if [is_figure(cell) for _, cell in own] not in ([False, True], [False, True, False]):
                return []
            if row == 0 and is_year(text_of(own[1][1])):
                return []
            label = " ".join(text_of(cell) for _, cell in own[::2])
            figures.append(Figure(label, *self.grid.source.place(row, own[1][0])))
        return figures

    @property
    def lacks_headings(self) -> bool:
        """Whether the first row is data like the rest, as it is where a table goes on after a blank row."""
        figures = [heading for heading in self.headings[1:] if heading and is_figure(heading)]
        return bool(figures) and bool(self.headings[0]) and not all(map(str.isdigit, figures))

    def words(self) -> set[str]:
        """Return the folded headings, and the labels below them."""
        columns = range(len(self.headings))
        return {*map(folded, self.headings)}.union(*map(self.labels, columns))

    @property
    def has_amounts(self) -> bool:
        """Whether the block holds numbers other than codes, years and the like."""
        if self.figures:
            return not all(only_describes(figure.label, []) for figure in self.figures)
        for column, heading in enumerate(self.headings):
            texts = [heading, *map(text_of, self.cells(column, _SAMPLE))]
            if any(map(is_figure, texts)) and not only_describes(heading, texts[1:]):
                return True
        return False

    @cached_property
    def is_worked_out(self) -> bool:
        """Whether it is mostly formulas, or has no number but 0, as a solver's cells are."""
        source = self.grid.source
        places = []
        is_zero = True
        for row, cells in enumerate(self.grid.rows[:_SAMPLE]):
            columns = [column for column, cell in enumerate(cells) if cell != "" and is_figure(cell)]
            places += [source.place(row, column) for column in columns]
            is_zero = is_zero and all(text_of(cells[column]) == "0" for column in columns)
        return is_zero or 2 * len(source.marks.formulas.intersection(places)) > len(places)

    def count_figures(self) -> int:
        """Return how many cells hold numbers."""
        return sum(sum(map(is_figure, filled(row))) for row in self.grid.rows)

    def name_of(self, column: int) -> str:
        """Return how a mapping names a column: by its heading, or by its letters if that would not do."""
        heading = self.headings[column]
        if heading and self.headings.count(heading) == 1:
            return heading
        return column_letters(self.grid.source.place(0, column)[1])


def without(grid: Grid, boxes: Sequence[Box]) -> Grid:
    """Return a grid with the cells in some boxes made blank."""
    rows = list(grid.rows)
    for box in boxes:
        is_whole_width = box.left == 0 and box.right >= grid.box.right
        for row in range(box.top, min(box.bottom, len(rows))):
            cells = [] if is_whole_width else list(rows[row])
            cells[box.left : box.right] = [""] * len(cells[box.left : box.right])
            rows[row] = cells
    return Grid(grid.source, rows)


def blocks_of(grid: Grid) -> list[Block]:
    """Return the blocks of a grid, each with the lines of text that stand just above it as its title."""
    blocks = []
    loose_titles: list[tuple[Box, str]] = []
    for piece in sorted(_pieces(grid), key=lambda piece: piece.source.origin)[:_MOST_BLOCKS]:
        title_rows = next((at for at, row in enumerate(piece.rows) if not _is_title(row)), len(piece.rows))
        title = " ".join(text_of(filled(row)[0]) for row in piece.rows[:title_rows])
        top, left = piece.source.origin
        if title_rows == len(piece.rows):
            loose_titles.append((Box(top, left, top + title_rows, left + 1), title))
            continue
        body = piece.part(Box(title_rows + _is_over_headings(piece.rows[title_rows:]), 0, *piece.box[2:]))
        above = [
            text for box, text in loose_titles if 0 <= top - box.bottom <= 1 and -1 <= box.left - left < piece.box.right
        ]
        blocks.append(Block(body.part(used_box(body) or body.box), title or " ".join(above)))
    return blocks


def _is_over_headings(rows: Sequence[Sequence[Cell]]) -> bool:
    """Whether the first row only groups the headings in the second, as merged cells do."""
    if len(rows) < 3 or any(map(is_figure, [*filled(rows[0]), *filled(rows[1])])):
        return False
    return len(filled(rows[0])) < len(filled(rows[1])) and any(map(is_figure, filled(rows[2])))


def _is_title(row: Sequence[Cell]) -> bool:
    cells = filled(row)
    return len(cells) == 1 and not is_figure(cells[0])


def _runs(is_filled: Sequence[bool]) -> list[list[int]]:
    return [list(run) for is_kept, run in groupby(range(len(is_filled)), is_filled.__getitem__) if is_kept]


def _pieces(grid: Grid) -> Iterator[Grid]:
    """Cut at every blank row and column."""
    box = used_box(grid)
    if box is None:
        return
    grid = grid.part(box)
    height, width = grid.box[2:]
    is_filled = [any(map(text_of, row)) for row in grid.rows]
    boxes = [Box(run[0], 0, run[-1] + 1, width) for run in _runs(is_filled)]
    if len(boxes) == 1:
        has_cells = [not is_blank_column(grid, column) for column in range(width)]
        boxes = [Box(0, run[0], height, run[-1] + 1) for run in _runs(has_cells)]
    if len(boxes) == 1 and boxes[0] == grid.box:
        yield grid
        return
    for part in boxes[:_MOST_BLOCKS]:
        yield from _pieces(grid.part(part))
