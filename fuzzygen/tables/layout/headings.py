"""Finds a table's headings, which may take two rows, or run down its side."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise, zip_longest
from operator import add

from fuzzygen.support.wording import folded
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import Box, Grid, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import is_year, looks_like_period
from fuzzygen.tables.discovery.regions import top_rows
from fuzzygen.tables.layout import pivots
from fuzzygen.tables.spec import TableSpec, misspelt
from fuzzygen.tables.vocabulary import marks, plain

_MOST_TITLE_ROWS = 50


@dataclass(frozen=True)
class Headings:
    texts: list[str]
    first_row: int
    last_row: int


def upright(grid: Grid, spec: TableSpec) -> Grid:
    """The grid, turned over if its headings run down the side."""

    def named(cells: Sequence[object]) -> int:
        return len({field.name for cell in cells if isinstance(cell, str) and (field := spec.field_for(cell))})

    tops = list(top_rows(grid, 30))
    if len(tops) == 30 or spec.name == "settings" or any(named(cells) > 1 for _, cells in tops):
        return grid
    rows = [(at, spec.field_for(text_of(cells[0]))) for at, cells in tops if len(cells) > 1]
    figures = [field for _, field in rows[1:] if field and field.kind == "number"]
    has_blank_corner = bool(rows) and rows[0][1] is None and _is_below_a_blank_corner(grid, rows)
    if (
        figures
        and (rows[0][1] in spec.keys or (has_blank_corner and spec.keys[0].required))
        and 2 * len(figures) >= len(rows) - 2
    ):
        return grid.part(Box(rows[0][0], 0, *grid.box[2:])).turned()
    return grid


def _is_below_a_blank_corner(grid: Grid, rows: Sequence[tuple[int, object]]) -> bool:
    """Whether the first of these rows starts further to the right than the second."""
    starts = []
    for row, _ in rows[:2]:
        starts.append(next(column for column, cell in enumerate(grid.rows[row]) if text_of(cell)))
    return starts[0] > starts[-1]


def row_with(grid: Grid, expected: Collection[str]) -> Headings | None:
    """Return the first row that has all the expected headings, if some are expected."""
    wanted = set(map(folded, expected))
    for row, cells in top_rows(grid, _MOST_TITLE_ROWS):
        if wanted and wanted <= {folded(text_of(cell)) for cell in cells}:
            return Headings([*map(text_of, grid.rows[row])], row, row)
    return None


def find(grid: Grid, spec: TableSpec, known: pivots.Known) -> Headings | None:
    if (row := heading_row(grid, spec, known)) is None:
        return None
    above, own, below = (
        [*map(text_of, grid.rows[at])] if 0 <= at < len(grid.rows) else [] for at in (row - 1, row, row + 1)
    )
    if _is_second_row(own, below, spec) or _has_split_words(own, below, spec):
        return Headings(_joined(own, below, spec), row, row + 1)
    if _is_first_row(above, own, spec) or _has_split_words(above, own, spec):
        return Headings(_joined(above, own, spec), row - 1, row)
    return Headings(own, row, row)


def heading_row(grid: Grid, spec: TableSpec, known: pivots.Known) -> int | None:
    """The first row that names fields, or labels across a matrix, and is not a title that happens to."""
    top = [[text_of(cell) for cell in row[:200]] for row in grid.rows[:_MOST_TITLE_ROWS]]
    filled = [(row, [cell for cell in cells if cell]) for row, cells in enumerate(top) if any(cells)]
    named = [len({field.name for cell in cells if (field := spec.field_for(cell))}) for _, cells in filled]
    named = [
        fields + (plain(cells[0]) in marks("row_labels")) * 2 for fields, (_, cells) in zip(named, filled, strict=True)
    ]
    across = [pivots.labels_across(spec, top[row], known) for row, _ in filled]
    shapes = [(len(cells), fits) for (_, cells), fits in zip(filled, map(add, named, across), strict=True)]
    for position, (row, cells) in enumerate(filled):
        below = shapes[position + 1 : position + 6]
        # A title has fewer cells than the headings below it, or is the table's name above its only heading.
        outdone = len(cells) <= 2 and any(
            width > len(cells) and fits >= max(shapes[position][1], 1) for width, fits in below
        )
        outdone |= len(cells) <= 2 and named[position] == 1 and not spec.wide and any(n > 1 for n in named[position:])
        next_cells = filled[position + 1][1] if len(below) > 1 else []
        outdone |= len(cells) == 1 and [*map(plain, next_cells)] == [spec.fields[0].name]
        # A row such as "S101, Low forecast, 315, 400" names a field, but is data under the row before it.
        before = filled[position - 1][1] if position else []
        is_data = len(before) >= len(cells) > 2 and not any(map(is_figure, before)) and not across[position]
        if is_data and any(is_figure(cell) and not is_year(cell) for cell in cells) and named[position] == 1:
            return filled[position - 1][0]
        if (across[position] and not top[row][0]) or (named[position] + across[position] and not outdone):
            return row
    if spec.matrix and (over := pivots.unknown_matrix(spec, top, known)) is not None:
        return over
    for (row, cells), (_, next_cells) in pairwise(filled):
        is_over_figures = len(cells) > 1 and not any(map(is_figure, cells)) and any(map(is_figure, next_cells))
        if is_over_figures and not spec.advanced:
            return row
    return next((row for row, cells in filled if any(misspelt(cell, spec.fields) for cell in cells[:9])), None)


def _is_unit(text: str) -> bool:
    unit = units.read(text)
    return (
        bool(unit) and unit.is_whole_text and not re.fullmatch(r"[\d.,\s$€£%]*[1-9][\d.,\s$€£%]*", text)
    ) or text in ("-", "°")


def _is_second_row(upper: Sequence[str], lower: Sequence[str], spec: TableSpec) -> bool:
    """Below the headings: units, or what divides each of them, and no data."""
    pairs = [(top, low) for top, low in zip_longest(upper, lower, fillvalue="") if low and low != top]
    pairs = (
        pairs[1:]
        if pairs and lower[0] and (plain(lower[0]) in ("unit", "units") or spec.field_for(lower[0]) in spec.keys)
        else pairs
    )
    keys = [low for top, low in pairs if (field := spec.field_for(top)) and field.kind != "number"]

    def divides(text: str) -> bool:
        return not is_figure(text) and (
            spec.field_for(text) is not None or (bool(spec.wide) and looks_like_period(text))
        )

    is_under_a_corner = not lower or not lower[0] or len(pairs) < len([*filter(None, lower)])
    return bool(pairs) and not keys and all(_is_unit(low) or (is_under_a_corner and divides(low)) for _, low in pairs)


def _has_split_words(upper: Sequence[str], lower: Sequence[str], spec: TableSpec) -> bool:
    """Whether the headings end on the lower row, as in "Fixed" over "Cost"."""
    pairs = [(top, low) for top, low in zip_longest(upper, lower, fillvalue="") if low]
    split = [f"{top} {low}" for top, low in pairs if top]
    is_title = len([*filter(None, upper)]) == 1 and bool(upper[0])
    if is_title or not split or any(map(is_figure, lower)):
        return False
    return all(_is_spelling(text, spec) for text in split)


def _is_spelling(text: str, spec: TableSpec) -> bool:
    return any(plain(text).replace(" ", "") in field.spellings for field in spec.fields)


def _is_first_row(upper: Sequence[str], lower: Sequence[str], spec: TableSpec) -> bool:
    """Above the headings: years over months, periods over low and high, or headings that the lower row lacks."""
    pairs = [(top, low) for top, low in zip_longest(upper, lower, fillvalue="") if top]
    fills = [top for top, low in pairs if not low and spec.field_for(top)]
    over = [(top, low) for top, low in pairs if low and top != low]
    repeats = len({*filter(None, lower)}) < len([*filter(None, lower)])

    def groups(top: str, low: str) -> bool:
        if looks_like_period(low):
            return (is_year(top) and not any(map(is_year, re.findall(r"\d+", low)))) or (repeats and not is_figure(top))
        return spec.field_for(low) not in spec.keys and (
            repeats or spec.field_for(_join(top, low, spec)) not in (None, spec.field_for(low))
        )

    if upper and upper[0] and lower[0] and upper[0] != lower[0] and len(pairs) == 1:
        return False  # a title
    return (bool(fills) and len(pairs) > 1) or (
        bool(over) and all(groups(*pair) for pair in over if pair[1] != lower[0]) and over[-1][1] != lower[0]
    )


def _joined(upper: Sequence[str], lower: Sequence[str], spec: TableSpec) -> list[str]:
    """A cell of the upper row stands over the blanks to its right, as merged cells do."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    spread = accumulate(
        ((top, low) for top, low in pairs),
        lambda left, own: (own[0] or (left[0] if own[1] and left[1] else ""), own[1]),
    )
    return [_join(top, low, spec) for top, low in spread]


def _join(top: str, low: str, spec: TableSpec) -> str:
    if not top or not low or top == low or (plain(low) in ("unit", "units", "") and spec.field_for(top) in spec.keys):
        return top or low
    if _is_unit(low) and (spec.field_for(top) or not spec.field_for(low)):
        return f"{top} ({low})"
    if is_year(top):
        return low if spec.field_for(low) in spec.keys else f"{top}-{low:0>2}" if low.isdigit() else f"{low} {top}"
    both = (joined for joined in (f"{top} {low}", f"{low} {top}") if spec.field_for(joined))
    if spec.field_for(low) in spec.keys or (spec.field_for(top) and spec.field_for(low)):
        return next(both, low)
    return next(both, f"{top} {low}")
