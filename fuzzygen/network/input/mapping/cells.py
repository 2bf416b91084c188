"""Finds the cells that a mapping points to, and remembers which cells have been pointed to."""

import math
import re
from collections.abc import Sequence

from fuzzygen.network.input.mapping.document import Entry, Origin, Scalar
from fuzzygen.network.input.mapping.files import MappedFiles, Page
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import did_you_mean, fold_label, format_list, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import Cell, CellRange, Grid, column_of, text_of
from fuzzygen.tables.cells.numbers import is_figure, readings_of
from fuzzygen.tables.discovery.regions import filled_cells, top_rows, used_box
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.discovery.titles import likeliest_block, title_of
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.spec import TableSpec

_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6})(?::([A-Z]{1,3})([1-9]\d{0,6})?)?")
_CELL = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")


class CellLocator:
    """A locator finds the cells that entries point to, and records them so that the rest can be accounted for.

    Attributes:
        files: The files of the mapping.
        used: The ranges of each page that have been pointed to.
        searched: The pages on which a table's block was looked for.
    """

    def __init__(self, files: MappedFiles, findings: Findings) -> None:
        self.files = files
        self.used: dict[Page, list[CellRange]] = {}
        self.searched: set[Page] = set()
        self._findings = findings

    def release(self, page: Page) -> None:
        """Forget the block of a page that was last pointed to, since it turned out not to be used."""
        self.used[page].pop()
        if not self.used[page]:
            del self.used[page]

    def origin_of(self, page: Page, block: Grid, spec: TableSpec) -> Origin:
        """Return how a mapping points to a block, in a way that still holds when the sheet has more rows."""
        blocks = self.files.blocks(page)
        is_named = spec_for(page.name, TABLES, loosely=True) is spec
        if len(blocks) == 1 or (is_named and block is likeliest_block(blocks, spec, TABLES)):
            return Origin(page.file, page.sheet)
        titles = [fold_label(title_of(other)) for other in blocks]
        title = title_of(block)
        is_unique = bool(title) and titles.count(fold_label(title)) == 1
        return Origin(page.file, page.sheet, block=title if is_unique else blocks.index(block) + 1)

    def pages(self, entry: Entry, origin: Origin) -> list[Page]:
        """Return the page that an origin points to in each of its files."""
        files = self.files.matching(origin.file)
        if not files:
            folder = self.files.document.folder.resolve()
            raise entry.error(f"there is no file {quoted(origin.file)} in {folder}. Correct its name.")
        return [self._page(entry, file, origin.sheet) for file in files]

    def _page(self, entry: Entry, file: str, sheet: str | None) -> Page:
        """Return the named sheet of a file. With no name, the file must have just one page that is not empty."""
        pages = self.files.pages(file)
        name = self.files.path(file).name
        if sheet is None and len(pages) > 1:
            pages = [page for page in pages if next(top_rows(self.files.grid(page)), None)]
        sheets = [page.sheet or "" for page in pages]
        if sheet is None and len(pages) != 1:
            choices = format_list([quoted(title) for title in sheets], last="or") or "all are empty"
            raise entry.error(f"say which sheet of {name}: {choices}.")
        for page in pages:
            if sheet is None or fold_label(page.sheet or "") == fold_label(sheet):
                return page
        raise entry.error(f"{name} has no sheet {quoted(sheet or '')}.{did_you_mean(sheet or '', sheets)}")

    def block(self, entry: Entry, origin: Origin, page: Page, *, search: bool) -> Grid:
        """Return the cells that an origin points to on a page, and record that they are used.

        If the origin gives no range and no block, then `search` chooses between the block that is most like the entry's
        table and the whole page.
        """
        grid = self.files.grid(page)
        self.files.ask_about_encoding(page)
        if origin.range:
            block = grid.part(self._range(entry, grid, origin.range))
        elif origin.block or search:
            block = self._find_block(entry, page, origin.block)
        else:
            block = grid.part(used_box(grid) or grid.box)
        top, left = block.source.origin
        self.used.setdefault(page, []).append(CellRange(top, left, top + block.box.bottom, left + block.box.right))
        return block

    def _find_block(self, entry: Entry, page: Page, wanted: str | int) -> Grid:
        """Return the block with the wanted title or number, or the likeliest block if none is wanted."""
        blocks = self.files.blocks(page)
        self.searched.add(page)
        if not wanted:
            return likeliest_block(blocks, entry.spec, TABLES)
        titles = [title_of(block) for block in blocks]
        for number, title in enumerate(titles, 1):
            if wanted == number or fold_label(str(wanted)) == fold_label(title):
                return blocks[number - 1]
        raise entry.error(f"{page.shown} has no block {quoted(str(wanted))}.{did_you_mean(str(wanted), titles)}")

    def _range(self, entry: Entry, grid: Grid, text: str) -> CellRange:
        """Return the range that a text such as "A3:F" means. An open side runs to the first blank row or heading."""
        match = _match_range(text)
        if not match:
            raise entry.error(f'{quoted(text)} is no range. Write "A3", "A3:F" or "A3:F20".')
        first_column, first_row, last_column, last_row = match.groups()
        top = int(first_row) - 1
        left = column_of(first_column)
        heading = grid.rows[top] if top < len(grid.rows) else []
        blank_headings = (column for column in range(left + 1, len(heading)) if not text_of(heading[column]))
        right = column_of(last_column) + 1 if last_column else next(blank_headings, len(heading))
        bottom = int(last_row) if last_row else _next_blank_row(grid, top + 1, left, right)
        if not filled_cells(heading[left:right]) or bottom <= top:
            raise entry.error(f"{grid.source.name} has no headings at {text}. Correct the range.")
        return self._with_rows_below(entry, grid, CellRange(top, left, min(bottom, len(grid.rows)), right), text)

    def _with_rows_below(self, entry: Entry, grid: Grid, box: CellRange, text: str) -> CellRange:
        """Return the range, with the rows that go on below it if the user says that they belong to it.

        Next month's export may have such rows after a blank line.
        """
        first = _continuation(grid, box, box.bottom)
        if first is None or self._starts_an_entry(entry, first):
            return box
        bottom = box.bottom
        start: int | None = first
        while start is not None and not self._starts_an_entry(entry, start):
            bottom = _next_blank_row(grid, start, box.left, box.right)
            start = _continuation(grid, box, bottom)
        shown = [grid.rows[row][box.left : box.right] for row in (box.top, *range(first, bottom)[:4])]
        question = Question(
            about=f"{entry.spec.name}: rows below {text} in {grid.source.name}",
            where=grid.source.where(first),
            doubt=f"the rows go on below {grid.source.extent(box)}, where the range ends. Do they belong to it?",
            choices={"unused": "they are not used", "use": "they are used"},
            assumed="unused",
            cure=f"If they do, widen the range or leave it out ({entry.place}).",
            preview=[[*map(text_of, row[:6])] for row in shown],
        )
        return box._replace(bottom=bottom) if self._findings.ask(question) == "use" else box

    def _starts_an_entry(self, entry: Entry, row: int) -> bool:
        """Return whether another entry's range on the same sheet starts at this row, or just above it."""
        source = entry.source
        assert source
        for other in self.files.document.entries:
            origin = other.source
            if origin is None or origin == source or origin.file != source.file or origin.sheet != source.sheet:
                continue
            match = _match_range(origin.range)
            if match and int(match[2]) - 1 in (row, row - 1):
                return True
        return False

    def factor(self, entry: Entry, page: Page | None, given: Scalar) -> float:
        """Return the value of a factor: a number, "1/1000", a unit such as "miles", or a cell such as "Rates!B2"."""
        if not isinstance(given, str):
            return float(given)
        if given.startswith("1/"):
            divisor = self.factor(entry, page, given[2:])
            return 1 / divisor if divisor else math.inf
        sheet, _, place = given.rpartition("!")
        cell = _CELL.fullmatch(place)
        if page and cell:
            cell_page = self._page(entry, page.file, sheet.strip("'")) if sheet else page
            return self._number_at(entry, cell_page, int(cell[2]) - 1, column_of(cell[1]))
        unit = units.read(given)
        if unit.is_whole_text and unit and not unit.above.keys() - {"scale", "length"} and not unit.below:
            return math.prod(unit.above.values())
        return _number(entry, given, "the factor")

    def _number_at(self, entry: Entry, page: Page, row: int, column: int) -> float:
        grid = self.files.grid(page)
        self.used.setdefault(page, []).append(CellRange(row, column, row + 1, column + 1))
        is_inside = row < len(grid.rows) and column < len(grid.rows[row])
        return _number(entry, grid.rows[row][column] if is_inside else "", grid.source.where(row, column))


def _match_range(text: str) -> re.Match[str] | None:
    """Match a range. The groups are its first column and row, and then its last column and row, if it gives them."""
    return _RANGE.fullmatch(text.replace("$", "").upper())


def _next_blank_row(grid: Grid, start: int, left: int, right: int) -> int:
    for row in range(start, len(grid.rows)):
        if not any(map(text_of, grid.rows[row][left:right])):
            return row
    return len(grid.rows)


def _continuation(grid: Grid, box: CellRange, start: int) -> int | None:
    """Return the first row from `start` that is like the box's data, with only gaps, titles or its headings between."""
    heading = filled_cells(grid.rows[box.top][box.left : box.right])
    last = grid.rows[box.bottom - 1][box.left : box.right]
    below = grid.part(CellRange(start, box.left, len(grid.rows), box.right))
    for offset, cells in top_rows(below, 4):
        is_title = len(cells) == 1 and len(heading) > 1 and not is_figure(cells[0])
        if cells == heading or is_title:
            continue
        row = start + offset
        has_formula = any((row, column) in grid.source.marks.formulas for column in range(box.left, box.right))
        is_summary = is_total(text_of(cells[0])) or (has_formula and offset < 2)
        return row if _are_alike(last, below.rows[offset]) and not is_summary else None
    return None


def _are_alike(row: Sequence[Cell], other: Sequence[Cell]) -> bool:
    """Return whether two rows have figures in the same columns, wherever both are filled."""
    pairs = [(first, second) for first, second in zip(row, other, strict=False) if text_of(first) and text_of(second)]
    has_figures = any(is_figure(first) for first, _ in pairs) or not any(map(is_figure, filled_cells(row)))
    return bool(pairs) and has_figures and all(is_figure(first) == is_figure(second) for first, second in pairs)


def _number(entry: Entry, cell: Cell, where: str) -> float:
    """Return the number in a cell, or raise `InputError` if it is none or can be read in two ways."""
    readings = {reading for reading in readings_of(cell) if math.isfinite(reading)}
    if len(readings) != 1:
        raise entry.error(
            f"{where} is {quoted(text_of(cell))}, which is not clearly a number. Write one, such as 0.001."
        )
    return readings.pop()
