"""What a workbook says about a sheet beyond its values, in one form for every format.

The library that reads the values gives a blank for an error, 0.2 for 20%, and nothing for all but the first cell of a
merged range. Each of these could be read as a wrong number, so the file is asked about them separately.
"""

import re
from dataclasses import dataclass, field

from fuzzygen.support.limits import BYTES_PER_CELL, Limits
from fuzzygen.tables.cells.grid import Cell, CellRange, Grid, Position, SheetMarks, Source, describe_formula_error

MOST_COLUMNS = 16_384
"""The width of a sheet in Excel, whose last column is XFD."""

BUILT_IN_PERCENT_FORMATS = (9, 10)
"""The numbers of Excel's formats 0% and 0.00%, which a file need not define."""

UNKNOWN_ERROR = "#ERROR!"

# Text in quotes, a character that is escaped or is padding, and a colour or a condition in brackets.
_LITERALS_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[.*?\]')


@dataclass
class SheetFacts:
    """The facts about one sheet that its values do not show."""

    faults: dict[Position, str] = field(default_factory=dict)  # the text of each error and unsaved formula
    merges: list[CellRange] = field(default_factory=list)
    percentages: list[Position] = field(default_factory=list)
    marks: SheetMarks = field(default_factory=SheetMarks)
    height: int = 0  # as far as the last filled cell, so that the size is known before the values are read
    width: int = 0


def is_percent_format(code: str) -> bool:
    """Return whether a number format multiplies by 100 and shows a percent sign."""
    return "%" in _LITERALS_IN_FORMAT.sub("", code)


def as_percentage(cell: Cell) -> Cell:
    """Return a number that is shown as 20% as that text, as it would be in a CSV file, and not as 0.2."""
    return cell if isinstance(cell, str) else f"{100 * cell:.12g}%"


def error_text(shown: str) -> str:
    """Return the text for a cell that holds an error, such that `describe_formula_error` is sure to recognise it."""
    return shown if describe_formula_error(shown) else UNKNOWN_ERROR


def check_sizes(name: str, cells_of_sheet: dict[str, int], limits: Limits) -> None:
    """Refuse a workbook with too many cells. One stray cell far away makes a small file a vast rectangle."""
    for sheet, cells in cells_of_sheet.items():
        limits.check_unpacked(f"{name}, sheet {sheet},", cells * BYTES_PER_CELL)
    limits.check_unpacked(name, sum(cells_of_sheet.values()) * BYTES_PER_CELL)


def sheet_grid(workbook: str, sheet: str, rows: list[list[Cell]], facts: SheetFacts) -> Grid:
    """Write a sheet's percentages, errors and merged cells into its rows, and return them as a grid."""
    for row, column in facts.percentages:
        if _has_cell(rows, row, column):
            rows[row][column] = as_percentage(rows[row][column])
    for (row, column), text in facts.faults.items():
        # A fault may lie beyond the last value.
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    for merge in facts.merges:
        if _has_cell(rows, merge.top, merge.left):
            _repeat_merged_cell(rows, merge)
    return Grid(Source(f"{workbook}, sheet {sheet}", "sheet", marks=facts.marks), rows)


def _has_cell(rows: list[list[Cell]], row: int, column: int) -> bool:
    return row < len(rows) and column < len(rows[row])


def _repeat_merged_cell(rows: list[list[Cell]], merge: CellRange) -> None:
    """Repeat a merged value in each of its rows that is not blank. A number is repeated across too, but no title."""
    value = rows[merge.top][merge.left]
    right = merge.left + 1 if isinstance(value, str) else merge.right
    for cells in rows[merge.top : merge.bottom]:
        if any(cell != "" for cell in cells):
            cells[merge.left : right] = [value] * len(cells[merge.left : right])
