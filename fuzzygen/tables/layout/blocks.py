"""Cuts cells that belong to no known table into blocks, and describes the shape of each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from fuzzygen.support.wording import fold_label
from fuzzygen.tables.cells.grid import Cell, CellRange, Grid, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import is_date, is_year
from fuzzygen.tables.discovery.regions import filled_cells, runs_of, runs_of_filled_columns, used_box
from fuzzygen.tables.layout.pivots import is_no_entry
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.layout.unused_columns import only_describes

# So many rows are enough to tell what a column holds.
_ROWS_FOR_DATES = 20
_ROWS_FOR_FIGURES = 200
_ROWS_FOR_LABELS = 20_000

# What is laid out by hand stays within these.
_MOST_LABELLED_NUMBERS = 30
_MOST_BLOCKS = 200


@dataclass(frozen=True)
class LabelledNumber:
    """A number that stands by itself beside its label. The row and column are the number's, in the whole sheet."""

    label: str
    row: int
    column: int


@dataclass(frozen=True, eq=False)
class Block:
    """A block is a rectangle of cells with blank rows and columns all round it."""

    grid: Grid  # with its headings in the first row
    title: str

    @cached_property
    def headings(self) -> list[str]:
        """The texts of the first row, one for each column."""
        texts = [text_of(cell) for cell in self.grid.rows[0]]
        return texts + [""] * (self.grid.box.right - len(texts))

    @property
    def name(self) -> str:
        """The title, or else the first heading."""
        return self.title or next(heading for heading in self.headings if heading)

    @property
    def range(self) -> str:
        """The block as a mapping points to it. Open ends let next month's export be longer, and a matrix wider."""
        source = self.grid.source
        first_cell = source.extent(CellRange(top=0, left=0, bottom=1, right=1))
        if all(self.headings[1:]):
            return first_cell
        last_cell = source.extent(self.grid.box).rpartition(":")[2]
        last_column = re.sub(r"\d", "", last_cell)
        return f"{first_cell}:{last_column}"

    def cells(self, column: int, most: int | None = None) -> list[Cell]:
        """Return the cells below a heading, within the first `most` rows, other than blanks, dashes and the like."""
        cells = (row[column] for row in self.grid.rows[1:most] if column < len(row))
        return [cell for cell in cells if not is_no_entry(text_of(cell))]

    def labels(self, column: int) -> set[str]:
        """Return the folded labels below a heading, other than totals."""
        texts = set(map(text_of, self.cells(column, _ROWS_FOR_LABELS)))
        return {fold_label(text) for text in texts if not is_total(text)}

    @cached_property
    def numeric_columns(self) -> list[int]:
        """The columns that hold mostly figures."""
        samples = [self.cells(column, _ROWS_FOR_FIGURES) for column in range(len(self.headings))]
        return [column for column, cells in enumerate(samples) if 2 * sum(map(is_figure, cells)) > len(cells)]

    @cached_property
    def date_columns(self) -> list[int]:
        """The columns that hold dates."""
        samples = [self.cells(column, _ROWS_FOR_DATES) for column in range(len(self.headings))]
        return [column for column, cells in enumerate(samples) if cells and all(map(is_date, map(text_of, cells)))]

    @cached_property
    def labelled_numbers(self) -> list[LabelledNumber]:
        """The labelled numbers, if each row is a label, a number and perhaps a unit. Otherwise there are none."""
        figures = []
        for row, cells in enumerate(self.grid.rows[:_MOST_LABELLED_NUMBERS]):
            columns = [column for column, cell in enumerate(cells) if text_of(cell)]
            if [is_figure(cells[column]) for column in columns] not in ([False, True], [False, True, False]):
                return []
            number_column = columns.pop(1)
            if row == 0 and is_year(text_of(cells[number_column])):
                return []  # that is a heading
            label = " ".join(text_of(cells[column]) for column in columns)
            figures.append(LabelledNumber(label, *self.grid.source.sheet_position(row, number_column)))
        return figures

    @property
    def lacks_headings(self) -> bool:
        """Whether the first row is data like the rest, as it is where a table goes on after a blank row."""
        first, *others = self.headings
        # Whole numbers may well be headings, such as years or the numbers of weeks.
        return bool(first) and any(is_figure(text) and not text.isdigit() for text in others)

    def words(self) -> set[str]:
        """Return the folded headings, and the labels below them."""
        words = {fold_label(heading) for heading in self.headings}
        for column in range(len(self.headings)):
            words |= self.labels(column)
        return words

    @property
    def has_amounts(self) -> bool:
        """Whether the block holds numbers other than codes, years and the like."""
        if self.labelled_numbers:
            return not all(only_describes(figure.label, []) for figure in self.labelled_numbers)
        for column, heading in enumerate(self.headings):
            texts = [text_of(cell) for cell in self.cells(column, _ROWS_FOR_FIGURES)]
            if any(map(is_figure, [heading, *texts])) and not only_describes(heading, texts):
                return True
        return False

    @cached_property
    def is_calculated(self) -> bool:
        """Whether its numbers are mostly formulas, or are all 0, as a solver's cells are before it has run."""
        source = self.grid.source
        positions = []
        are_all_zero = True
        for row, cells in enumerate(self.grid.rows[:_ROWS_FOR_FIGURES]):
            for column, cell in enumerate(cells):
                if cell != "" and is_figure(cell):
                    positions.append(source.sheet_position(row, column))
                    are_all_zero = are_all_zero and text_of(cell) == "0"
        formulas = source.marks.formulas.intersection(positions)
        return are_all_zero or 2 * len(formulas) > len(positions)

    def count_figures(self) -> int:
        """Return how many cells hold numbers."""
        return sum(is_figure(cell) for row in self.grid.rows for cell in filled_cells(row))

    def name_of(self, column: int) -> str:
        """Return how a mapping names a column: by its heading, or by its letters if that is blank or repeated."""
        heading = self.headings[column]
        if heading and self.headings.count(heading) == 1:
            return heading
        return self.grid.source.letters_of(column)


class _LooseTitle(NamedTuple):
    """Lines of text with no table attached, which may be the title of one below them."""

    text: str
    left: int
    bottom: int  # the row of the sheet just below them

    def is_above(self, piece: Grid) -> bool:
        """Return whether a piece starts just below, with at most one blank row between, or one column of indent."""
        top, left = piece.source.origin
        return 0 <= top - self.bottom <= 1 and left - 1 <= self.left < left + piece.box.width


def with_blanked_ranges(grid: Grid, boxes: Sequence[CellRange]) -> Grid:
    """Return a grid with the cells in some boxes made blank. A row that is wholly blanked is not copied."""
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
    loose_titles = []
    pieces = sorted(_pieces(grid), key=lambda piece: piece.source.origin)
    for piece in pieces[:_MOST_BLOCKS]:
        title_rows = list(takewhile(_is_title, piece.rows))
        title = " ".join(text_of(filled_cells(row)[0]) for row in title_rows)
        if len(title_rows) == len(piece.rows):
            top, left = piece.source.origin
            loose_titles.append(_LooseTitle(title, left, bottom=top + len(title_rows)))
            continue
        if not title:
            title = " ".join(loose.text for loose in loose_titles if loose.is_above(piece))
        heading_row = len(title_rows)
        if _starts_with_group_headings(piece.rows[heading_row:]):
            heading_row += 1
        body = piece.rows_between(heading_row, piece.box.bottom)
        blocks.append(Block(body.part(used_box(body) or body.box), title))
    return blocks


def _is_title(row: Sequence[Cell]) -> bool:
    cells = filled_cells(row)
    return len(cells) == 1 and not is_figure(cells[0])


def _starts_with_group_headings(rows: Sequence[Sequence[Cell]]) -> bool:
    """Return whether the first row only groups the headings in the second, as merged cells do."""
    if len(rows) < 3:
        return False
    groups, headings, first_data = map(filled_cells, rows[:3])
    if any(map(is_figure, groups + headings)):
        return False
    return len(groups) < len(headings) and any(map(is_figure, first_data))


def _pieces(grid: Grid) -> Iterator[Grid]:
    """Yield the parts that are left when a grid is cut at every blank row and column, and each part in its turn."""
    box = used_box(grid)
    if box is None:
        return
    grid = grid.part(box)
    runs_of_rows = runs_of(any(map(text_of, row)) for row in grid.rows)
    if len(runs_of_rows) == 1:
        boxes = [grid.box._replace(left=run.start, right=run.stop) for run in runs_of_filled_columns(grid)]
    else:
        boxes = [grid.box._replace(top=run.start, bottom=run.stop) for run in runs_of_rows]
    if boxes == [grid.box]:
        yield grid
        return
    for part in boxes[:_MOST_BLOCKS]:
        yield from _pieces(grid.part(part))
